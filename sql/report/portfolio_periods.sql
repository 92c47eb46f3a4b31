-- One row per period: the whole portfolio's experience, and the factors that adjust it.
-- Reads: adjusted_experience, period_factors, periods
with totals as (
    select
        period,
        sum(exposure order by class_id) as exposure,
        sum(premium order by class_id) as premium,
        sum(premium / exposure_trend order by class_id) as untrended_premium,
        bool_and(coalesce(premium_exposure = unadjusted_exposure, false)) as whole_premium,
        bool_or(maturity <> 1 or exposure_trend <> 1) as is_reweighted,
        sum(claim_count order by class_id) as claim_count,
        sum(loss order by class_id) as loss,
        sum(adjusted_loss order by class_id) as adjusted_loss,
        sum(capped_claims) as capped_claims,
        sum(capped_loss order by class_id) as capped_loss,
        sum(capped_loss * excess_load order by class_id) as spread_loss,
        sum(capped_loss * excess_load * catastrophe_load order by class_id) as loaded_loss
    from adjusted_experience
    group by period
)
select
    label,
    last_day,
    share,
    periods.earned,
    totals.*,
    coalesce(spread_loss / nullif(capped_loss, 0), 1) as excess_load,
    development,
    trend,
    trend_years,
    on_level,
    exposure_trend,
    premium_trend
from totals
join period_factors using (period)
join periods using (period)
order by period
