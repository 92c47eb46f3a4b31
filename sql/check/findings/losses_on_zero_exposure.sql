-- One row per loss that is excluded because its exposure is nil or negative.
-- Reads: excluded_claims, excluded_exposure, periods
with losses as (
    select file_id, line, risk_class, risk, period, amount, false as is_later
    from excluded_claims
    where unmatched = 2
    union all
    select file_id, line, risk_class, risk, period, loss, reason = 'not yet earned at the valuation date'
    from excluded_exposure
    where loss <> 0 and reason <> 'outside the experience period' and reason <> 'after the valuation date'
)
select
    'warning' as severity,
    file_id,
    line,
    format(
        'The loss of {} ({}) is excluded: {}',
        money(amount),
        concat_ws(', ', 'class ' || risk_class, 'risk ' || risk, label),
        if(
            is_later,
            'its cover starts after the valuation date. So the other rows may hold later losses too, '
                || 'which have no dates to cut them by. Set valuation_date to the day of the extract.',
            'it has no exposure above 0.'
        )
    ) as message,
    risk_class
from losses
left join periods using (period)
