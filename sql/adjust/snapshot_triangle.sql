-- One row per origin period and valuation, at its age in months. At a valuation, a claim that is
-- not listed again keeps its last known value.
-- Reads: class_segments, exposure, placed_claims, valuations
-- Takes: $is_segmented, $period_months, $start_month
with stays as (
    select
        coalesce(match_key, risk) as unit,
        coalesce(period, period_of(cover_start)) as period,
        risk_class,
        sum(exposure) > 0 as is_exposed
    from exposure
    where $is_segmented
    group by all
),

-- A claim that has no class is of the one that its risk had in its period, or nearest to that.
homes as (
    select
        unit,
        claim.period,
        max_by(risk_class, (is_exposed, -abs(stays.period - claim.period), -stays.period, risk_class)) as home
    from (select distinct coalesce(match_key, risk) as unit, period from placed_claims) as claim
    join stays using (unit)
    group by unit, claim.period
),

history as (
    select
        last(segment) over whole as segment,
        last(placed_claims.period) over whole as origin,
        as_of,
        lead(as_of) over (partition by claim_id order by as_of, line) as replaced_on,
        amount
    from placed_claims
    left join homes on unit = coalesce(match_key, risk) and homes.period = placed_claims.period
    left join class_segments on class_segments.risk_class = coalesce(placed_claims.risk_class, home)
    where as_of <= (select max(day) from valuations) and is_catastrophe is not true
    window whole as (
        partition by claim_id order by as_of, line rows between unbounded preceding and unbounded following
    )
),

standing as (
    select segment, origin, month, sum(amount) as amount
    from history
    join valuations on as_of <= day and day < coalesce(replaced_on, date '9999-12-31')
    group by all
)

select
    known.segment,
    known.origin,
    round(valuations.month - (known.origin * $period_months + $start_month - 1), 6) as age,
    coalesce(amount, 0) as amount
from (select distinct segment, origin from history) as known
cross join valuations
left join standing
    on standing.segment is not distinct from known.segment
    and standing.origin = known.origin
    and standing.month = valuations.month
where age > 0
