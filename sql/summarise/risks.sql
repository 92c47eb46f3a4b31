-- One row per risk in each class. A class with no risks, or no experience, has one with no name.
-- A risk that has changed class has one history, which is kept with the row of its latest class.
-- Reads: class_moves, classes, present
with numbered as (
    select (row_number() over (order by class_id, risk) - 1)::integer as risk_id, class_id, risk_class, risk
    from classes
    left join present using (risk_class)
)

select numbered.*, coalesce(latest.risk_id, numbered.risk_id) as home_id, coalesce(has_left, false) as has_left
from numbered
left join class_moves using (risk_class, risk)
left join numbered as latest on latest.risk = class_moves.risk and latest.risk_class = class_moves.home
order by numbered.risk_id
