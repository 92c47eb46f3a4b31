-- One row per risk, from its experience to the rate that it is charged. The modifier leaves alone
-- the part of the class's rate that pays for the fixed expense.
-- Reads: arrays, rates, rates_in_force, risks
-- Takes: $fixed_rate, $to_a_year
with renewals as (
    select
        risk_id,
        steady_sum(exposure) * $to_a_year as units,
        if(count(rate) = count(*), steady_sum(exposure * rate) * $to_a_year, null) as paid
    from rates_in_force
    group by risk_id
)

select
    risks.risk_class,
    risk,
    arrays.exposure,
    arrays.latest_exposure,
    arrays.claim_count,
    arrays.observed,
    arrays.complement,
    arrays.z,
    indicated_modifier,
    modifier,
    multiplied(rates.rate, modifier, $fixed_rate) as rate,
    arrays.expected_loss,
    actual_loss,
    expected_primary,
    actual_primary,
    weight,
    ballast,
    previous_modifier,
    units as renewal_exposure,
    arrays.latest_exposure * $to_a_year / nullif(units, 0) as relativity,
    paid as current_premium,
    units * multiplied(rates.rate, modifier * relativity, $fixed_rate) as premium,
    if(paid > 0, units * multiplied(rates.rate, modifier * relativity, $fixed_rate) / paid - 1, null) as premium_change
from arrays
join risks using (risk_id)
join rates using (class_id)
left join renewals using (risk_id)
where risk is not null and not has_left
order by risk_id
