"""Whether a cell is one of the values that `where` names, or only looks like one."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from .cells.dates import read_date
from .cells.numbers import read_number
from .labels import PLACEHOLDERS, label_key, number_label, with_point
from .sheet import tidy

_DECIMALS = re.compile(r"-?\d+\.\d+")
_FLAGS = dict.fromkeys(("true", "yes", "y"), 1) | dict.fromkeys(("false", "no", "n"), 0)

_Meaning = Decimal | int | date | None
"""None is a missing value."""


class Named:
    """Values match as labels do, so 1.0 is 1. One like 2024-03-04 matches that day in any form."""

    def __init__(self, values: Iterable[str], date_order: str | None, *, is_numeric: bool) -> None:
        self._order, self._is_numeric = date_order, is_numeric
        self.values = {self._key(value): value for value in values}
        """By its key, each value as it is written."""
        self._has_dates = any(read_date(key) and not read_number(key).values for key in self.values)
        self._meanings = {
            meaning: value for value in self.values.values() for meaning in self._meant(value)
        }

    def match(self, cell: str) -> str | None:
        if (value := self.values.get(self._key(cell))) is not None or not self._has_dates:
            return value
        days = set(self._days(cell))
        return self.values.get(days.pop().isoformat()) if len(days) == 1 else None

    def lookalike(self, cell: str) -> str | None:
        """02 may be another code than 2, 1,000 need not be 1000, and NULL is not always a blank."""
        meanings = self._meant(cell) if self._meanings else ()
        return next((self._meanings[each] for each in meanings if each in self._meanings), None)

    def is_missing(self, cell: str) -> bool:
        return self._key(cell) in ("", *PLACEHOLDERS)

    def _key(self, text: str) -> str:
        """A column of decimals writes 1.5 as 1.50, and 1 as 1.000, which as text may be 1,000."""
        if not self._is_numeric:
            return number_label(with_point(text)).casefold()
        key = label_key(with_point(text))
        return key.rstrip("0") if _DECIMALS.fullmatch(key) else key

    def _days(self, text: str) -> list[date]:
        days = read_date(text)
        return [days[self._order]] if self._order in days else list(days.values())

    def _meant(self, text: str) -> list[_Meaning]:
        if self.is_missing(text):
            return [None]
        if (word := tidy(text).casefold()) in _FLAGS:
            return [_FLAGS[word]]
        numbers = [Decimal(word)] if word.isdecimal() else read_number(word).values.values()
        return [*numbers, *(self._days(text) if self._has_dates else ())]
