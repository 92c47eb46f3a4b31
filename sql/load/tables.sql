-- The tables that loading fills. Later steps add to `findings`. docs/audit.md describes them.
create table facts (name varchar, value varchar);
create table sources (
    file_id smallint, role varchar, file varchar, sha256 varchar, bytes bigint, modified timestamp
);
create table set_aside (file_id smallint, reason varchar, "rows" bigint);
create table findings (
    severity varchar, "check" varchar, file varchar, line integer, message varchar,
    risk_class varchar
);
create table class_parents (risk_class varchar, depth integer, parent varchar);
create table manual (risk_class varchar, loss_cost double);
create table current_rates (risk_class varchar, rate double, fixed_rate double);
create table current_risk_rates (risk_class varchar, risk varchar, rate double);
create table class_settings (setting varchar, risk_class varchar, value double);
create table size_settings (setting varchar, expected double, value double);
create table class_segments (risk_class varchar, segment varchar);
create table previous_modifiers (risk_class varchar, risk varchar, modifier double);
create table given_relativities (factor varchar, is_current boolean, level varchar, relativity double);
create table current_relativities (file_id smallint, line integer, relativity double);
create table triangle (origin integer, age double, amount decimal(38, 16), segment varchar);
create table rate_changes (effective_date date, month double, change double, risk_class varchar);
create table previous_relativities (factor varchar, level varchar, exposure double, relativity double);
create table previous_rates (
    risk_class varchar, method varchar, weighted_observed double, z double, complement double,
    estimate double, balance double, loss_share double, indicated_rate double, rate double,
    gearing double
);
create table previous_costs (
    risk_class varchar, label varchar, is_latest boolean, loss_month double, trend double, loss_cost double,
    premium_level double
);
create table previous_risks (risk_class varchar, risk varchar, modifier double);

create temp table class_names (written varchar, chosen varchar);
create temp table split_classes (name varchar);
create temp table period_labels (source varchar, label varchar, period integer);
