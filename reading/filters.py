"""The conditions of `where`, and what they have left out."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Self

from ..study.sources import Excluded
from .sheet import tidy


@dataclass
class Filter:
    """One column's condition."""

    values: set[str]
    keeps: bool
    """Whether the values are those to keep, or those to leave out."""
    met: set[str] = field(default_factory=set)
    refuses_a_value: bool = False
    """If it has refused blanks alone, the column is a flag, and a blank means no."""
    blanks: int = 0
    """The rows that are left out only because their cell is blank."""
    first_blank: int | None = None

    @classmethod
    def of(cls, condition: Excluded | tuple[str, ...]) -> Self:
        keeps = not isinstance(condition, Excluded)
        values = condition.values if isinstance(condition, Excluded) else condition
        return cls({tidy(value).casefold() for value in values}, keeps)

    def passes(self, cell: str) -> bool:
        if is_named := (text := tidy(cell).casefold()) in self.values:
            self.met.add(text)
        self.refuses_a_value |= bool(text) and is_named != self.keeps
        return is_named == self.keeps

    def cannot_judge(self, cell: str) -> bool:
        """Whether the cell is blank, and so might have been any value."""
        return self.keeps and "" not in self.values and not tidy(cell)

    def count_blanks(self, rows: int, first: int) -> None:
        self.blanks += rows
        self.first_blank = min(first, self.first_blank or first)


@dataclass
class LeftOut:
    """Of the rows that Python has seen `where` leave out."""

    bound: set[str] = field(default_factory=set)
    """What they have in any field that binds."""
    figures: dict[int, Counter[str]] = field(default_factory=dict)
    """By the place of each number, how often they have each text."""
    short: list[int] = field(default_factory=list)
    """The lines of those with too few cells."""
