-- One row per cell, in place of cell_keys where claims name their class, or no risk is in two.
-- Reads: cells
-- Takes: $match_on_class
select
    risk,
    case when $match_on_class then risk_class end as claim_class,
    period,
    if(exposure > 0, rowid, null) as cell,
    (exposure > 0)::integer as exposed_cells,
    rowid as only_cell
from cells
