-- One row per class and period: its losses under the cap and above it, and what multiplies the former.
-- Reads: adjusted_experience
select class_id, period, capped_loss, if(capped_claims > 0, trended_loss - capped_loss, 0) as excess, excess_load, load
from adjusted_experience
order by class_id, period
