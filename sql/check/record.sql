-- Adds the rows of the query `found` to the findings, under the name of their check.
-- Reads: found, sources
-- Takes: $check
insert into findings
select severity, $check, file, line, message, risk_class
from found
left join sources using (file_id)
