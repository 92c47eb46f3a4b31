-- One row per class to rate. One that has a complement of its own is rated even with no experience.
-- Reads: current_rates, manual, present
-- Takes: $complement
select risk_class from present
union
select risk_class from manual where $complement = 'manual'
union
select risk_class from current_rates where $complement = 'current'
