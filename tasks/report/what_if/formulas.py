"""Spreadsheet formulas that know their own values.

A workbook stores a value beside each formula, and that is what a preview or Excel's protected view
shows. Building both from one expression keeps them alike.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

_COLUMN = re.compile(r"\{(\w+)!([A-Z]+):(\d+)\}")  # its sheet, its letters and its last row
_ATOM = 9
_OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    ">": (0, operator.gt),
    "<": (0, operator.lt),
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, np.divide),
    "^": (3, np.power),
}


@dataclass(frozen=True)
class Formula:
    """The value is a number, or one for each row. NaN is an empty cell."""

    text: str
    value: Any
    binding: int = _ATOM

    def in_row(self, sheet: str, row: int) -> str:
        def cell(found: re.Match[str]) -> str:
            return f"{found[1]}!" * (found[1] != sheet) + f"{found[2]}{row}"

        return "=" + _COLUMN.sub(cell, self.text)

    @property
    def over_all_rows(self) -> str:
        return _COLUMN.sub(r"\1!$\2$2:$\2$\3", self.text)

    def between(self, first: int, last: int) -> str:
        return _COLUMN.sub(rf"\1!\g<2>{first}:\g<2>{last}", self.text)

    def __add__(self, other: "Term") -> "Formula":
        return _joined(self, "+", other)

    def __radd__(self, other: float) -> "Formula":
        return _joined(other, "+", self)

    def __sub__(self, other: "Term") -> "Formula":
        return _joined(self, "-", other)

    def __rsub__(self, other: float) -> "Formula":
        return _joined(other, "-", self)

    def __mul__(self, other: "Term") -> "Formula":
        return _joined(self, "*", other)

    def __truediv__(self, other: "Term") -> "Formula":
        return _joined(self, "/", other)

    def __pow__(self, other: "Term") -> "Formula":
        return _joined(self, "^", other)

    def __gt__(self, other: "Term") -> "Formula":
        return _joined(self, ">", other)

    def __lt__(self, other: "Term") -> "Formula":
        return _joined(self, "<", other)


Term = Formula | float

ONE = Formula("1", 1.0)
"""A factor that a study does not have. It is left out of products."""
EMPTY = Formula('""', np.nan)


def column(sheet: str, letters: str, values: Any) -> Formula:
    return Formula(f"{{{sheet}!{letters}:{len(values) + 1}}}", values)


def when(condition: Formula, then: Term, otherwise: Term) -> Formula:
    return _call("IF", np.where, condition, then, otherwise)


def both(*conditions: Formula) -> Formula:
    return _call("AND", lambda *values: reduce(np.logical_and, values), *conditions)


def either(*conditions: Formula) -> Formula:
    return _call("OR", lambda *values: reduce(np.logical_or, values), *conditions)


def is_set(cell: Formula) -> Formula:
    return _call("ISNUMBER", lambda value: ~np.isnan(value), cell)


def least(one: Term, other: Term) -> Formula:
    return _call("MIN", np.fmin, one, other)


def most(one: Term, other: Term) -> Formula:
    return _call("MAX", np.fmax, one, other)


def absolute(term: Formula) -> Formula:
    return _call("ABS", np.abs, term)


def total(rows: Formula) -> Formula:
    """Of arithmetic on columns. A function such as MIN would not work row by row in here."""
    name = "SUM" if rows.binding == _ATOM else "SUMPRODUCT"
    return Formula(f"{name}({rows.over_all_rows})", np.sum(rows.value))


def lowest(rows: Formula) -> Formula:
    return Formula(f"MIN(1,{rows.over_all_rows})", min(1.0, np.min(rows.value)))


def highest(rows: Formula) -> Formula:
    return Formula(f"MAX(1,{rows.over_all_rows})", max(1.0, np.max(rows.value)))


def total_by(groups: Formula, rows: Formula) -> Formula:
    """For each row, the sum over its group. Groups are whole numbers, since text is a pattern."""
    codes = groups.value.astype(np.intp)
    text = f"SUMIF({groups.over_all_rows},{groups.text},{rows.over_all_rows})"
    return Formula(text, np.bincount(codes, rows.value)[codes])


def _formula(term: Term) -> Formula:
    return term if isinstance(term, Formula) else Formula(repr(term).upper(), term)


def _call(name: str, work: Callable[..., Any], *terms: Term) -> Formula:
    parts = [_formula(term) for term in terms]
    text = f"{name}({','.join(part.text for part in parts)})"
    return Formula(text, work(*(part.value for part in parts)))


def _joined(left: Term, sign: str, right: Term) -> Formula:
    one, other = _formula(left), _formula(right)
    if sign in "*/" and other is ONE:
        return one
    if sign == "*" and one is ONE:
        return other
    binding, work = _OPERATORS[sign]
    first = one.text if one.binding >= binding else f"({one.text})"
    second = other.text if other.binding > binding else f"({other.text})"
    with np.errstate(all="ignore"):  # in a branch that is not taken
        return Formula(first + sign + second, work(one.value, other.value), binding)
