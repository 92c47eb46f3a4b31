-- Periods are consecutive numbers: with calendar years, the year itself.
-- Takes: $period_months, $start_month
create or replace temp macro period_of(day) as (
    (year(day) * 12 + month(day) - $start_month) // $period_months
)::integer;

create or replace temp macro first_day_of(period) as (
    date '2000-01-01'
    + to_months((period * $period_months + $start_month - 24001)::integer)
)::date;

-- Cover from 29 February runs through 28 February, so its anniversary is 1 March.
create or replace temp macro anniversary(start, years) as (
    (date_trunc('month', start) + to_years(years::integer))::date + (day(start) - 1)::integer
);

-- Where sums of two decimal types meet, DuckDB keeps the fewer places. This keeps them all.
create or replace temp macro exact(amount) as amount::decimal(38, 16);

-- Only a true part of an amount passes through floating point.
create or replace temp macro pro_rata(amount, part, whole) as
    if(part = whole, exact(amount), exact(amount::double * part / whole));

-- In decimals, because a sum of doubles depends on its order.
create or replace temp macro square(amount) as
    amount::decimal(18, 4)::decimal(38, 4) * amount::decimal(18, 4);

create or replace temp macro money(amount) as format('{:,.2f}', amount::double);

-- What is left of `claims` equal claims after a deductible and a limit on each. A recovery stands.
create or replace temp macro net_of(amount, claims, deductible, cap) as
    if(amount > 0, least(greatest(amount - claims * coalesce(deductible, 0), 0), claims * cap), amount);

-- A relativity or a modifier leaves alone the part of a rate that pays for the fixed expense.
create or replace temp macro multiplied(rate, multiplier, fixed_rate) as
    multiplier * rate + (1 - multiplier) * least(fixed_rate, rate);

-- A sum of doubles that no order of the rows affects. For many small groups, `order by` is far slower.
create or replace temp macro steady_sum(x) as list_sum(list_sort(list(x)));
