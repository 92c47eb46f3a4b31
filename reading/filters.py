"""The conditions of `where`, and what they have left out."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

from ..study.sources import Excluded
from .labels import PLACEHOLDERS, label_key, number_label

_DECIMALS = re.compile(r"-?\d+\.\d+")


@dataclass
class Filter:
    """One column's condition. Values match as labels do, so 1.0 is 1."""

    values: dict[str, str]
    """By its key, each value as it is written."""
    keeps: bool
    """Whether the values are those to keep, or those to leave out."""
    is_numeric: bool
    met: set[str] = field(default_factory=set)
    refuses_a_value: bool = False
    """If it has refused blanks alone, the column is a flag, and a blank means no."""
    blanks: int = 0
    """The rows that are left out only because their cell is blank, NULL or the like."""
    first_blank: int | None = None

    @classmethod
    def of(cls, condition: Excluded | tuple[str, ...], *, is_numeric: bool) -> Self:
        keeps = not isinstance(condition, Excluded)
        values = condition.values if isinstance(condition, Excluded) else condition
        return cls({_key(value, is_numeric): value for value in values}, keeps, is_numeric)

    @property
    def takes_blanks(self) -> bool:
        return ("" in self.values) == self.keeps

    def passes(self, cell: str) -> bool:
        if is_named := (text := _key(cell, self.is_numeric)) in self.values:
            self.met.add(self.values[text])
        if is_named != self.keeps and not self.refuses_a_value:
            self.refuses_a_value = not self.cannot_judge(cell)
        return is_named == self.keeps

    def cannot_judge(self, cell: str) -> bool:
        """Whether the cell is left out though it says nothing, and might have been any value."""
        text = _key(cell, self.is_numeric)
        return self.keeps and text not in self.values and (not text or text in PLACEHOLDERS)

    def count_blanks(self, rows: int, first: int) -> None:
        self.blanks += rows
        self.first_blank = min(first, self.first_blank or first)


@lru_cache(maxsize=1024)
def _key(text: str, is_numeric: bool) -> str:
    """A column of decimals writes 1.5 as 1.50, and 1 as 1.000, which as text may be a thousand."""
    if not is_numeric:
        return number_label(text).casefold()
    key = label_key(text)
    return key.rstrip("0") if _DECIMALS.fullmatch(key) else key


@dataclass
class LeftOut:
    """Of the rows that Python has seen `where` leave out."""

    bound: set[str] = field(default_factory=set)
    """What they have in any field that binds."""
    figures: dict[int, Counter[str]] = field(default_factory=dict)
    """By the place of each number, how often they have each text."""
    short: list[int] = field(default_factory=list)
    """The lines of those with too few cells."""
