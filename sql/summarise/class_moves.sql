-- One row per class of each risk that has changed class. A risk that is in two classes at once, for
-- more than the period of a move, is two risks: a fleet's vans and its trucks, or a code used twice.
-- Reads: cells, covers, present
with several as (
    select risk_class, risk, period
    from cells
    where exposure > 0 and risk in (select risk from present where is_in_several)
),

days as (
    select risk_class, risk, min(cover_start) - date '2000-01-01' as began, max(earned_until) - date '2000-01-01' as ended
    from covers
    where risk in (select risk from several) and earned_until > cover_start and exposure > 0
    group by all
),

stays as (
    select
        risk_class,
        risk,
        coalesce(any_value(began), min(period)) as began,
        coalesce(any_value(ended), max(period)) as ended
    from several
    left join days using (risk_class, risk)
    group by risk_class, risk
),

side_by_side as (
    select one.risk
    from several as one
    join several as other on other.risk = one.risk and other.period = one.period and other.risk_class > one.risk_class
    group by one.risk, one.risk_class, other.risk_class
    having count(*) > 1
    union
    select risk from stays group by risk, began having count(*) > 1
)

select
    risk_class,
    risk,
    arg_max(risk_class, (ended, began)) over whole as home,
    ended < max(ended) over whole as has_left
from stays
where risk not in (select risk from side_by_side)
window whole as (partition by risk)
qualify count(*) over whole > 1
