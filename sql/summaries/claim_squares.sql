-- One row per period: the sum of the squared claim amounts, for the spread of claim sizes.
select period, sum(squares) as squares
from claim_totals
join cells on cells.rowid = claim_totals.cell
group by period
