-- One row per class and risk that has a cell.
-- Reads: cells
select risk_class, risk, count(*) over (partition by risk) > 1 as is_in_several
from (select distinct risk_class, risk from cells)
