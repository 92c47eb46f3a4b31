-- One row per claim, net of its deductible and limit.
-- Reads: located_claims
select * replace (net_of(amount, 1, deductible, "limit") as amount), amount as gross
from located_claims
