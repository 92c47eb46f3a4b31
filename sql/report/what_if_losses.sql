-- One row per class and period: the factors that lead from its reported to its adjusted loss.
-- Reads: adjusted_experience, loss_factors, period_factors, periods
select
    class_id,
    risk_class,
    period,
    label,
    exposure,
    loss,
    loss_factors.development,
    trend_years,
    trended_loss,
    capped_loss,
    capped_claims * loss_factors.frequency_trend as claims_at_cap,
    excess_load,
    load
from adjusted_experience
join loss_factors using (class_id, period)
join period_factors using (period)
join periods using (period)
order by class_id, period
