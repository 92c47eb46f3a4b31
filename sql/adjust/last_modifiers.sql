-- One row per risk that had a modifier last year.
-- Reads: arrays
select risk_id, modifier
from arrays
where modifier is not null
