-- One row per class: its largest claim as reported. A row's loss is known to be one claim only where
-- its count says so, and to be the largest only where no other row's claims average more.
-- Reads: experience, loss_factors, sized_losses
-- Takes: $cap
select
    class_id,
    risk_id,
    cell,
    period,
    amount,
    1 as claims,
    is_largest_of_all,
    amount::double * loss_factor as trended,
    least(trended, $cap::double * frequency_trend) as capped
from (
    select
        class_id,
        max(amount::double / claims) = max(max(amount::double / claims)) over () as is_largest_of_all,
        unnest(max(struct_pack(size := amount::double / claims, several := -claims, period, risk_id, cell, amount)))
    from sized_losses
    join experience using (cell, period)
    where amount > 0
    group by class_id
)
join loss_factors using (class_id, period)
where several = -1
order by amount desc, class_id
