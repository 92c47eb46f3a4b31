-- One row per class whose largest claim is over a quarter of its losses, and over twice its mean.
-- Reads: cells, claim_totals, class_experience, matched_claims
with totals as (
    select risk_class, sum(loss)::double as loss, sum(claim_count)::double as claims
    from class_experience
    group by risk_class
    having sum(loss) > 0
),

large as (
    select risk_class, max(largest) as largest
    from claim_totals
    join cells on cells.rowid = claim_totals.cell
    where largest::double > (select min(loss) / 4 from totals)
    group by risk_class
),

dominated as (
    select *, largest::double / loss as share
    from totals
    join large using (risk_class)
    where share > greatest(0.25, least(2 / claims, 0.9))
),

suspects as (
    select * from matched_claims where amount >= (select min(largest) from dominated)
)

select
    'warning' as severity,
    min((file_id, line))[1] as file_id,
    min((file_id, line))[2] as line,
    format(
        'One claim of {} is {:.0f}% of the reported losses of class {}.',
        money(largest),
        100 * share,
        dominated.risk_class
    ) as message,
    dominated.risk_class
from dominated
join suspects on suspects.amount = dominated.largest
join cells on cells.rowid = suspects.cell and cells.risk_class = dominated.risk_class
group by dominated.risk_class, largest, share
