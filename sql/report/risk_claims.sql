-- One row per claim among the 16 largest of its risk, in the periods that its modifier counts.
-- Reads: experience, matched_claims, risk_periods
with largest as (
    select
        risk_id,
        max_by(struct_pack(claim_id, period, loss_date, amount := amount::double), (amount, period, loss_date, claim_id), 16) as claims
    from matched_claims
    join (select cell, risk_id from experience) using (cell)
    semi join risk_periods using (risk_id, period)
    where amount > 0
    group by risk_id
)
select *
from (select risk_id, unnest(claims, recursive := true) from largest)
order by risk_id, amount desc, period, loss_date, claim_id
