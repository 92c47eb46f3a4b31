-- One row per row of the exposure files. A figure that the files do not have is null throughout.
-- Cover with a start and no end is open.
-- Reads: named_exposure, period_labels
-- Takes: $has_counts, $has_loss, $has_periods
select
    file_id,
    line,
    risk_class::varchar as risk_class,
    risk::varchar as risk,
    if($has_periods, period_labels.period, 1) as period,
    cover_start::date as cover_start,
    cover_end::date as cover_end,
    cancelled::date as cancelled,
    coalesce(exposure, 0) as exposure,
    premium,
    if($has_loss, coalesce(loss, 0), null) as loss,
    if($has_counts, coalesce(claim_count, 0), null) as claim_count,
    class_code::varchar as class_code,
    match_key::varchar as match_key,
    deductible,
    "limit"
from named_exposure
left join period_labels on source = 'read_exposure' and label = named_exposure.period
