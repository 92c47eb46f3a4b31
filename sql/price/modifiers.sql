-- One row per risk, from its experience to the rate that it is charged. The modifier leaves alone
-- the part of the class's rate that pays for the fixed expense.
-- Reads: arrays, rates, risks
-- Takes: $fixed_rate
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
    expected_loss,
    actual_loss,
    expected_primary,
    actual_primary,
    weight,
    ballast,
    previous_modifier
from arrays
join risks using (risk_id)
join rates using (class_id)
where risk is not null and not has_left
order by risk_id
