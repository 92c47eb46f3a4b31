-- One row per period, for the classes that have a current rate: from earned premium and reported loss to
-- those of the rating period. Premium that is not on-levelled is exposure at the current rates.
-- Reads: adjusted_experience, class_experience, periods, rates
-- Takes: $exposure_is_premium, $fixed_rate, $is_on_level
with cells as (
    select
        adjusted.*,
        (if($exposure_is_premium, reported.exposure, reported.premium))::double * earned as earned_premium,
        adjusted.exposure_trend * adjusted.premium_trend as growth,
        case
            when $exposure_is_premium then adjusted.unadjusted_exposure
            when $is_on_level and adjusted.premium_exposure = adjusted.unadjusted_exposure
                then adjusted.premium * adjusted.premium_trend
            else adjusted.unadjusted_exposure * multiplied(current_rate, mix, $fixed_rate)
        end as projected_premium
    from adjusted_experience as adjusted
    join class_experience as reported using (class_id, period)
    join periods using (period)
    join (select class_id, current_rate from rates) using (class_id)
    where current_rate is not null
)
select
    label,
    if(count(earned_premium) = count(*), sum(earned_premium order by class_id), null) as earned_premium,
    sum(projected_premium / growth order by class_id) as current_premium,
    sum(projected_premium order by class_id) as projected_premium,
    sum(projected_premium * maturity order by class_id) as weighted_premium,
    sum(loss order by class_id) as loss,
    sum(developed_loss order by class_id) as developed_loss,
    sum(trended_loss order by class_id) as trended_loss,
    sum(adjusted_loss / maturity order by class_id) as projected_loss,
    sum(adjusted_loss order by class_id) as weighted_loss
from cells
join periods using (period)
group by period, label
order by period
