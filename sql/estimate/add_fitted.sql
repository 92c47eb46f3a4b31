-- Adds some methods' figures for the classes and the risks.
-- Reads: arrays
insert into fitted by name
from arrays
