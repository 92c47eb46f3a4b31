-- One row per row of the claims files.
-- Reads: named_claims, period_labels
-- Takes: $has_periods
select
    file_id::smallint as file_id,
    line::integer as line,
    claim_id::varchar as claim_id,
    risk_class::varchar as risk_class,
    risk::varchar as risk,
    if($has_periods, period_labels.period, 1) as period,
    loss_date::date as loss_date,
    as_of::date as as_of,
    amount,
    match_key::varchar as match_key,
    deductible,
    "limit",
    is_catastrophe
from named_claims
left join period_labels on source = 'read_claims' and label = named_claims.period
