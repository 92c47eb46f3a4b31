-- One row per cell with claims, and one with no cell for all the claims that found none.
select
    cell,
    sum("rows")::bigint as "rows",
    sum(amount) as loss,
    count_if(amount <> 0 or getvariable('count_nil'))::bigint as claim_count,
    max(amount) as largest,
    -- In decimals, because a sum of doubles depends on its order.
    sum(amount::decimal(18, 4)::decimal(38, 4) * amount::decimal(18, 4)) as squares
from matched_claims
group by cell
