-- One row per class, from its experience to the rate that is charged.
-- Reads: adjusted_experience, arrays, class_experience, class_texts, classes
-- Takes: $has_claims, $loss_share, $method
with reported as (
    select class_id, sum(loss) as loss, sum(claim_count) as claim_count
    from class_experience
    group by class_id
),

plain as (
    select class_id, sum(unadjusted_exposure order by period) as unadjusted_exposure
    from adjusted_experience
    group by class_id
)

select
    class_id,
    risk_class,
    exposure,
    coalesce(loss, 0) as loss,
    if($has_claims, coalesce(claim_count, 0), claim_count) as claim_count,
    observed,
    $method as method,
    z,
    complement,
    estimate,
    current_rate,
    indicated_rate,
    rate,
    rate / current_rate - 1 as change,
    adjusted_loss,
    latest_exposure,
    weighted_observed,
    balance,
    $loss_share as loss_share,
    rebalancing,
    limited_by,
    override_reason,
    slug,
    mean_modifier,
    premium_change,
    coalesce(unadjusted_exposure, 0) as unadjusted_exposure,
    off_balance,
    gearing,
    neutral_rate,
    expected_loss,
    current_premium,
    indicated_premium,
    premium,
    indicated_lower,
    indicated_upper
from arrays
join classes using (class_id)
join class_texts using (class_id)
left join plain using (class_id)
left join reported using (class_id)
order by class_id
