"""The workbook's cells: tables with a column per figure, and single figures that have names."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from .formulas import ONE, Formula, column

Role = Literal["text", "input", "held", "formula"]
Shown = Literal["rate", "money", "factor", "percent", "change", "count"]


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    shown: Shown
    values: Any
    formulas: Sequence[str] = ()


@dataclass
class Table:
    name: str
    rows: int
    columns: list[Column] = field(default_factory=list)

    def text(self, name: str, texts: Sequence[str]) -> None:
        self.columns.append(Column(name, "text", "count", texts))

    def input(self, name: str, values: Any, shown: Shown) -> Formula:
        return self._add(name, "input", shown, values)

    def held(self, name: str, values: Any, shown: Shown) -> Formula:
        return self._add(name, "held", shown, values)

    def factor(self, name: str, values: Any) -> Formula:
        """It is held fixed, and gets no column where it is 1 throughout."""
        return ONE if np.abs(values - 1).max() < 1e-12 else self.held(name, values, "factor")

    def formula(self, name: str, formula: Formula, shown: Shown) -> Formula:
        texts = [formula.in_row(self.name, row + 2) for row in range(self.rows)]
        return self.row_by_row(name, texts, formula.value, shown)

    def row_by_row(self, name: str, texts: Sequence[str], values: Any, shown: Shown) -> Formula:
        return self._add(name, "formula", shown, values, texts)

    def _add(
        self, name: str, role: Role, shown: Shown, values: Any, texts: Sequence[str] = ()
    ) -> Formula:
        values = np.broadcast_to(values, self.rows).astype(np.float64)
        self.columns.append(Column(name, role, shown, values, texts))
        return column(self.name, xl_col_to_name(len(self.columns) - 1), values)


@dataclass(frozen=True)
class Named:
    name: str
    role: Role
    shown: Shown
    value: float
    meaning: str
    formula: str = ""


@dataclass
class Names:
    """Each is a defined name, so that a formula reads in words."""

    cells: list[Named] = field(default_factory=list)

    def input(self, name: str, value: float | None, shown: Shown, meaning: str) -> Formula:
        return self._add(Named(name, "input", shown, np.nan if value is None else value, meaning))

    def held(self, name: str, value: float, shown: Shown, meaning: str) -> Formula:
        return self._add(Named(name, "held", shown, value, meaning))

    def formula(self, name: str, formula: Formula, shown: Shown, meaning: str) -> Formula:
        value = float(formula.value)
        return self._add(Named(name, "formula", shown, value, meaning, f"={formula.text}"))

    def _add(self, cell: Named) -> Formula:
        self.cells.append(cell)
        return Formula(cell.name, np.float64(cell.value))
