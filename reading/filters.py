"""The conditions of `where`, and what they have left out."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Self

from ..study.sources import Excluded
from .filter_values import Named


@dataclass
class Filter:
    """One column's condition."""

    named: Named
    keeps: bool
    """Whether the values are those to keep, or those to leave out."""
    verdicts: dict[str, bool] = field(default_factory=dict)
    """Whether each text that it has seen passes."""
    met: set[str] = field(default_factory=set)
    lookalikes: dict[str, str] = field(default_factory=dict)
    """By a cell's text, a value that it does not match but may mean."""
    refuses_a_value: bool = False
    """If it has refused blanks alone, the column is a flag, and a blank means no."""
    blanks: int = 0
    """The rows that are left out only because their cell is blank, NULL or the like."""
    first_blank: int | None = None

    @classmethod
    def of(
        cls, condition: Excluded | tuple[str, ...], date_order: str | None, *, is_numeric: bool
    ) -> Self:
        keeps = not isinstance(condition, Excluded)
        values = condition.values if isinstance(condition, Excluded) else condition
        return cls(Named(values, date_order, is_numeric=is_numeric), keeps)

    @property
    def takes_blanks(self) -> bool:
        return (self.named.match("") is not None) == self.keeps

    def passes(self, cell: str) -> bool:
        if cell not in self.verdicts:
            self.verdicts[cell] = self._judge(cell)
        return self.verdicts[cell]

    def cannot_judge(self, cell: str) -> bool:
        """Whether the cell is left out though it says nothing, and might have been any value."""
        return self.keeps and self.named.is_missing(cell) and self.named.match(cell) is None

    def count_blanks(self, rows: int, first: int) -> None:
        self.blanks += rows
        self.first_blank = min(first, self.first_blank or first)

    def _judge(self, cell: str) -> bool:
        if (value := self.named.match(cell)) is not None:
            self.met.add(value)
            self.refuses_a_value |= not self.keeps
        elif not self.cannot_judge(cell):
            self.refuses_a_value |= self.keeps
            if (alike := self.named.lookalike(cell)) is not None:
                self.lookalikes[cell] = alike
        return (value is not None) == self.keeps


@dataclass
class LeftOut:
    """Of the rows that Python has seen `where` leave out."""

    bound: set[str] = field(default_factory=set)
    """What they have in any field that binds."""
    figures: dict[int, Counter[str]] = field(default_factory=dict)
    """By the place of each number, how often they have each text."""
    short: list[int] = field(default_factory=list)
    """The lines of those with too few cells."""
