-- One row per cell with claims, and rows with no cell for the claims that found none. It agrees
-- with matched_claims, but adds up first, so that far fewer rows have to find their cell.
-- Reads: cell_keys, placed_claims
-- Takes: $count_nil, $is_summed
with totals as (
    select
        risk,
        risk_class,
        if(excluded is null and lost is null, period, null) as period,
        if($is_summed, sum("rows")::bigint, count(*)) as "rows",
        sum(amount) as loss,
        if($count_nil, count(*), count(nullif(amount, 0))) as claim_count,
        max(amount) as largest
    from placed_claims
    group by all
)
select cell, "rows", loss, claim_count, largest
from totals
left join cell_keys
    on totals.risk is not distinct from cell_keys.risk
    and totals.risk_class is not distinct from cell_keys.claim_class
    and totals.period = cell_keys.period
