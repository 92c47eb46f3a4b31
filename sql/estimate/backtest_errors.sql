-- One row per method, the best first: its forecast error, and that error against the error of Z = 0.
-- One large loss can outweigh all else, so every row covers the same periods: those that the method
-- used could forecast. Where another could not, it takes the used one's forecast.
-- Reads: backtest, methods
-- Takes: $used
with reference as (
    from backtest
    where method = if($used in (select method from backtest), $used, 'Z = 0')
),

scored as (
    select
        names.method,
        reference.period,
        reference.exposure,
        own.method is not null as is_own,
        coalesce(own.squared_error, reference.squared_error) as squared_error,
        baseline.squared_error as baseline
    from (select distinct method from backtest) as names
    cross join reference
    join backtest as baseline on baseline.method = 'Z = 0' and baseline.period = reference.period
    left join backtest as own on own.method = names.method and own.period = reference.period
)

select
    method,
    coalesce(any_value(title), method) as title,
    count(*) filter (is_own) as periods,
    count(*) filter (not is_own) as borrowed,
    sqrt(sum(squared_error order by period) / sum(exposure order by period)) as error,
    sum(squared_error order by period) / nullif(sum(baseline order by period), 0) as ratio
from scored
left join methods using (method)
group by method
having periods > 0
order by round(ratio, 9), borrowed, method
