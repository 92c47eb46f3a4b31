-- rates.csv: one row per class.
-- Reads: rates
-- Takes: $has_reports
select
    risk_class as class,
    exposure,
    loss,
    claim_count,
    observed,
    method,
    z,
    complement,
    estimate,
    current_rate,
    indicated_rate,
    rate,
    change,
    if($has_reports, 'classes/' || slug || '.html', null) as report,
    adjusted_loss,
    latest_exposure,
    weighted_observed,
    limited_by,
    mean_modifier,
    premium_change,
    unadjusted_exposure,
    expected_loss,
    current_premium,
    indicated_premium,
    premium,
    indicated_lower,
    indicated_upper
from rates
order by class_id
