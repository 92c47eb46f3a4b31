-- One row per netted policy with a refund whose dates do not account for it: what is left of the premium,
-- per year of cover, is unlike that of any row that was written, both over the policy and in that term.
-- Reads: covers
with refunded as (
    select
        unit,
        risk_class,
        grouping(term_start) = 1 as is_whole,
        min((file_id, line)) filter (premium < 0) as refund,
        sum(premium::double) / nullif(sum(exposure::double), 0) as yearly,
        list(premium::double * 365 / term_days) filter (premium > 0 and term_days > 0) as written,
        sum(premium) = 0 and sum(exposure) = 0 as is_undone
    from covers
    where unit in (select unit from covers where premium < 0)
    group by unit, risk_class, rollup(term_start)
),

unlike as (
    from refunded
    where refund is not null and not is_undone
        and coalesce(len(list_filter(written, lambda rate: yearly between 0.75 * rate and 1.35 * rate)), 0) = 0
)

select (min(refund) filter (not is_whole))[1] as file_id, (min(refund) filter (not is_whole))[2] as line
from unlike
group by unit, risk_class
having bool_or(is_whole and yearly is not null and written is not null) and not bool_and(is_whole)
