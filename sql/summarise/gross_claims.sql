-- One row per claim, in place of placed_claims where there is no deductible or limit. Its amounts
-- keep their narrower type, which is far quicker to add up.
-- Reads: located_claims
select *, amount as gross
from located_claims
