-- One row per row that repeats an earlier one in every column of its file, mapped or not.
-- Reads: arrays, read_rows, sources
with repeats as (
    select fingerprint, min((file_id, line)) as original
    from read_rows
    where fingerprint in (select repeated from arrays)
    group by fingerprint
)
select
    'warning' as severity,
    'repeated_rows' as "check",
    sources.file,
    read_rows.line,
    format(
        'Repeats line {}{} in every column, and is kept.',
        original[2],
        if(originals.file = sources.file, '', ' of ' || originals.file)
    ) as message,
    null as risk_class
from read_rows
join repeats using (fingerprint)
join sources using (file_id)
join sources as originals on originals.file_id = original[1]
where (read_rows.file_id, read_rows.line) <> original
