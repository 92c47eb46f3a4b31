-- One row per claim and exposure row, with that row's share of the adjusted claim.
-- Reads: adjusted_experience, claim_shares, experience, loss_factors
-- Takes: $cap
select
    cell,
    file_id::bigint * 4294967296 + line as row_key,
    0::double as exposure,
    share * least(amount::double * loss_factor, $cap::double * frequency_trend) * load as loss,
    share * claim_shares.claim_count as claim_count,
    claim
from claim_shares
join experience using (cell)
join loss_factors using (class_id, period)
join adjusted_experience using (class_id, period)
