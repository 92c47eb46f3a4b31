-- The tables that are filled from Python, or that stay empty where they do not apply.
-- Times are in months from year 0.
create or replace table periods (
    period integer, label varchar, first_day date, last_day date,
    first_month double, last_month double, loss_month double, age double,
    -- Where the valuation date cuts a period short: the part of its exposure that has losses behind
    -- it, the share of a whole period that this leaves, and a whole period's average loss date.
    earned double, share double, whole_loss_month double,
    -- For policy periods whose exposure and premium are only what is earned: the months of a term.
    earning_term double
);
create or replace temp table class_moves (risk_class varchar, risk varchar, home varchar, has_left boolean);
create or replace table classes (class_id integer, risk_class varchar);

-- It is stored with the run, since the view `risk_experience` uses it.
create or replace macro ratios(exposure, premium, premium_exposure, loss, claim_count) as {
    'frequency': claim_count::double / exposure::double,
    'severity': loss::double / nullif(claim_count, 0)::double,
    'loss_cost': loss::double / exposure::double,
    'loss_ratio': if(premium_exposure = exposure, loss::double / nullif(premium, 0)::double, null)
};
