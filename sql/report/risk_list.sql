-- One row per risk, by class, and in it from the largest premium down.
-- Reads: modifiers
select risk_class, risk, renewal_exposure as exposure, relativity, modifier, current_premium, premium, premium_change
from modifiers
order by risk_class, premium desc nulls last, risk
