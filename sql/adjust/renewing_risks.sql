-- One row per risk, with the exposure that it will be charged on, with and without relativities.
-- Reads: renewing, risks
select
    coalesce(steady_sum(exposure * mix), 0) as exposure,
    coalesce(steady_sum(exposure), 0) as unadjusted,
    risks.class_id
from risks
left join renewing using (risk_id)
group by risk_id, risks.class_id
order by risk_id
