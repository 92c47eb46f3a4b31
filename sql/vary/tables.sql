-- One row per scenario and class, with its rates; and one with no class, with the portfolio's premium.
-- The figures are null where the scenario cannot be rated. `others` counts the classes whose largest
-- claims were left out with this one's.
create table sensitivities (
    scenario varchar, subject varchar, risk_class varchar, others integer,
    indicated double, proposed double, indicated_change double, change double
);
