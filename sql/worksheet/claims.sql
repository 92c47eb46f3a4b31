-- One row per claim among the largest of the chosen risk.
-- Reads: members, periods, risk_claims
select claim_id, label, loss_date, amount
from risk_claims
semi join members using (risk_id)
join periods using (period)
order by amount desc, period, loss_date, claim_id
