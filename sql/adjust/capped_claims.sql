-- One row per cell with claims above the cap, once developed and trended. Amounts are as reported.
-- $floor only spares the small claims the search for their cell.
-- Reads: cell_factors, sized_losses
-- Takes: $cap, $floor
select
    cell,
    sum(claims::decimal(18, 6))::double as claims,
    sum(amount) as amount,
    sum(square(amount)) as squares
from sized_losses
join cell_factors using (cell)
where amount::double / claims * loss_factor > $cap::double * frequency_trend
    and $cap::double is not null
    and amount::double / claims >= coalesce($floor::double, '-infinity')
group by cell
