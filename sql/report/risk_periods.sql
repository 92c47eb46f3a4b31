-- One row per risk and period that its modifier counts, with the losses that are set against each other.
-- Reads: arrays
select risk_id::integer as risk_id, period::integer as period, expected_loss, actual_loss
from arrays
