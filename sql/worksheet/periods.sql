-- One row per period of the chosen risk, as reported, in all the classes that its modifier looks at.
-- Reads: experience, members, periods
select
    period,
    label,
    sum(exposure)::double as exposure,
    sum(claim_count)::double as claim_count,
    sum(loss)::double as loss
from experience
semi join members using (risk_id)
join periods using (period)
group by period, label
order by period
