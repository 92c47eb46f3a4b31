-- The tables that are filled from Python, or that stay empty where they do not apply.
create or replace temp table links (age double, next_age double, link double, segment varchar);
create or replace temp table class_patterns (class_id integer, pattern varchar);
create or replace temp table development (pattern varchar, period integer, development double);
create or replace temp table cell_levels (cell bigint, written decimal(38, 16), today decimal(38, 16));
create or replace temp table on_level (class_id integer, period integer, on_level double);
create or replace temp table cell_mix (cell bigint, mix double, current_mix double);
create or replace temp table class_mix (class_id integer, period integer, mix double, current_mix double);
create or replace temp table valuations (day date, month double);
create or replace temp table capped_claims (cell bigint, claims double, amount decimal(38, 4), squares decimal(38, 8));
