-- One row per method: its forecast error over the periods where it applied, and that error
-- against the error of Z = 0 over the same periods.
-- Reads: backtest, methods
select
    method,
    coalesce(any_value(title), method) as title,
    count(*) as periods,
    sqrt(sum(tested.squared_error order by period) / sum(tested.exposure order by period)) as error,
    sum(tested.squared_error order by period) / nullif(sum(baseline.squared_error order by period), 0) as ratio
from backtest as tested
join (select period, squared_error from backtest where method = 'Z = 0') as baseline using (period)
left join methods using (method)
group by method
order by round(ratio, 9), method
