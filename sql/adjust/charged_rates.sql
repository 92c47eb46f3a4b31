-- One row per class: the mean of the given rates on the renewing book.
-- Reads: rates_in_force, risks
select
    risk_class,
    sum(exposure * rate order by risk_id, period) / sum(exposure order by risk_id, period) as rate
from rates_in_force
join risks using (risk_id)
where rate is not null
group by risk_class
