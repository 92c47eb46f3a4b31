-- One row per class: the losses of the periods that are new since the previous run, and those that it
-- expected on their exposure. `worth` is what a reported unit counts for, so its change since that run's
-- latest period is the change in mix and in rate level. `arrays` has that run's modifiers.
-- Reads: adjusted_experience, arrays, cell_mix, class_experience, experience, periods,
--     previous_costs
with modified as (
    select
        class_id,
        period,
        sum(exposure::double * coalesce(mix, 1) * coalesce(modifier, 1) order by risk_id)
            / sum(exposure::double * coalesce(mix, 1) order by risk_id) as modifier
    from experience
    join arrays using (risk_id)
    left join cell_mix using (cell)
    group by class_id, period
),

cells as (
    select
        class_id,
        adjusted.risk_class,
        period,
        label,
        loss_month,
        developed_loss,
        modifier,
        adjusted.claim_count,
        reported.exposure::double * earned as units,
        adjusted.exposure / maturity / units as worth
    from adjusted_experience as adjusted
    join class_experience as reported using (class_id, period)
    join modified using (class_id, period)
    join periods using (period)
),

shared as (
    select max(period) as period from periods semi join (from previous_costs where is_latest) using (label)
)

select
    class_id,
    new.risk_class,
    min(new.period) as first_period,
    max(new.period) as last_period,
    sum(new.units order by new.period) as exposure,
    sum(new.claim_count order by new.period) as claim_count,
    sum(
        new.units * new.worth / old.worth * new.modifier * loss_cost
            * pow(1 + trend, (new.loss_month - earlier.loss_month) / 12)
        order by new.period
    ) as expected,
    sum(new.developed_loss order by new.period) as actual
from previous_costs as earlier
join cells as old using (risk_class, label)
join cells as new using (class_id)
where new.period > (select period from shared)
group by class_id, new.risk_class
order by class_id
