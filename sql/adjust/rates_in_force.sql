-- One row per cell of the renewing book, with the rate that it pays today. Given rates carry the risk's
-- relativities, and its last modifier where that is known. Otherwise its premium shows the rate.
-- Reads: current_rates, current_risk_rates, last_modifiers, renewing, risks
-- Takes: $exposure_is_premium, $fixed_rate, $is_given
select
    risk_id,
    period,
    exposure,
    case
        when not $is_given then if($exposure_is_premium, 1, renewing.rate)
        when given.rate > 0 then multiplied(
            coalesce(own.rate, multiplied(given.rate, coalesce(modifier, 1), coalesce(given.fixed_rate, $fixed_rate))),
            current_mix,
            coalesce(given.fixed_rate, $fixed_rate)
        )
    end as rate
from renewing
join risks using (risk_id)
left join current_rates as given using (risk_class)
left join current_risk_rates as own using (risk_class, risk)
left join last_modifiers using (risk_id)
