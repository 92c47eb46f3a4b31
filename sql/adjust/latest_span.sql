-- One row: the part of the latest period that its exposure is for.
-- Reads: period_experience, periods
select share / earned
from periods
where period = (select max(period) from period_experience)
