-- One row per class that a risk's name is in.
-- Reads: risks
-- Takes: $risk
select *
from risks
where risk = $risk
