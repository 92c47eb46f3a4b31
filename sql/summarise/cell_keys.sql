-- One row per risk and period, and the cell that it leads to, for claims that name no class.
-- Reads: cells
select
    risk,
    null::varchar as claim_class,
    period,
    if(count_if(exposure > 0) = 1, max(case when exposure > 0 then rowid end), null) as cell,
    count_if(exposure > 0)::integer as exposed_cells,
    if(count(*) = 1, max(rowid), null) as only_cell
from cells
group by all
