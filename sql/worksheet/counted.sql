-- One row per period that the chosen risk's modifier counts.
-- Reads: members, risk_periods
select period, sum(expected_loss order by risk_id) as expected, sum(actual_loss order by risk_id) as actual
from risk_periods
semi join members using (risk_id)
group by period
