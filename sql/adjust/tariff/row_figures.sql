-- One row per exposure row and period, with its adjusted exposure, and any adjusted loss on it.
-- Reads: adjusted_experience, class_factors, experience, loss_factors, tariff_parts
-- Takes: $cap
select
    cell,
    file_id::bigint * 4294967296 + line as row_key,
    part.exposure::double * own.exposure_factor * loss_factors.maturity as exposure,
    coalesce(
        if(
            part.loss is null,
            null,
            least(part.loss::double * loss_factor, greatest(part.claim_count, 1)::double * $cap::double * frequency_trend)
        ) * load,
        0
    ) as loss,
    coalesce(part.claim_count, 0)::double as claim_count
from tariff_parts as part
join experience using (cell)
join loss_factors using (class_id, period)
join class_factors as own using (class_id, period)
join adjusted_experience using (class_id, period)
