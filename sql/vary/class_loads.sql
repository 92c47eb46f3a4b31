-- One row per class and period, in the order of adjust/excess_losses: what multiplies its capped loss.
-- Reads: adjusted_experience
select excess_load, load
from adjusted_experience
order by class_id, period
