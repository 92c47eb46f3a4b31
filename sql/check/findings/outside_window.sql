-- One row per file and reason for rows that fall outside the study's dates, with the first of them.
-- Reads: excluded_claims, excluded_exposure
with outside as (
    select file_id, line, reason, "rows" from excluded_claims
    union all
    select file_id, line, reason, "rows" from excluded_exposure where "rows" > 0
)
select
    'info' as severity,
    file_id,
    min(line) as line,
    format(
        '{:,} row{} excluded, the first here: {}.', sum("rows")::bigint, if(sum("rows") > 1, 's', ''), reason
    ) as message,
    null as risk_class
from outside
where reason in (
    'after the valuation date', 'outside the experience period', 'not yet earned at the valuation date'
)
group by file_id, reason
