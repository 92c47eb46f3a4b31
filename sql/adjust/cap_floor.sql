-- One row: an amount that no claim above the cap is below, as reported. Null if there is none.
-- Reads: loss_factors
-- Takes: $cap
select if(min(loss_factor) > 0, 0.999 * min($cap * frequency_trend / loss_factor), null)
from loss_factors
