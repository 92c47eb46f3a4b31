-- One row per band of change in premium, with the renewing risks in it. No band: today's is not known.
-- Reads: modifiers
with banded as (
    select
        *,
        case
            when premium_change is null then null
            when abs(premium_change) < 0.005 then 0
            else sign(premium_change)::integer
                * len(list_filter([0, 0.1, 0.25, 0.5], lambda edge: round(abs(premium_change), 9) > edge))
        end as band
    from modifiers
    where latest_exposure > 0
)
select
    band,
    count(*) as risks,
    sum(current_premium order by risk_class, risk) as current_premium,
    sum(premium order by risk_class, risk) as premium
from banded
group by band
order by band nulls last
