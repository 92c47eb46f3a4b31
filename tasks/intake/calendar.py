"""Periods as consecutive numbers, whatever their labels look like."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from .dates import month_number
from .labels import clean

MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}

_YEAR = r"((?:18|19|20|21)\d\d)"
_PREFIX = r"(?:[a-z]{1,17}[ _.-]*){0,2}?"


class Span(NamedTuple):
    """What a label stands for. `months` is 0 for a day, and None for a bare index such as 7."""

    months: int | None
    first: int
    """Its first month, counted from year 0; or the index."""


@dataclass(frozen=True)
class Calendar:
    months: int
    start_month: int
    dated: bool

    def period_of_month(self, month: int) -> int:
        return (month - self.start_month + 1) // self.months

    def period_of(self, day: date) -> int:
        return self.period_of_month(day.year * 12 + day.month - 1)

    def period_of_span(self, span: Span) -> int:
        return span.first if span.months is None else self.period_of_month(span.first)

    def first_month(self, period: int) -> int:
        return period * self.months + self.start_month - 1

    def first_day(self, period: int) -> date:
        year, month = divmod(self.first_month(period), 12)
        return date(year, month + 1, 1)

    def last_day(self, period: int) -> date:
        return self.first_day(period + 1) - timedelta(1)

    def label(self, period: int) -> str:
        if not self.dated:
            return str(period)
        if self.months == 1:
            return f"{self.first_day(period):%Y-%m}"
        year, part = divmod(period, 12 // self.months)
        name = str(year) if self.start_month == 1 else f"{year}/{(year + 1) % 100:02d}"
        return name if self.months == 12 else f"{name} Q{part + 1}"


def in_months(day: date) -> float:
    """The start of a day, in months from year 0. Every month is a twelfth of a year."""
    first = day.replace(day=1)
    length = ((first + timedelta(32)).replace(day=1) - first).days
    return day.year * 12 + day.month - 1 + (day.day - 1) / length


def read_spans(labels: Iterable[str], start_month: int) -> dict[str, Span | None]:
    """None for a label that is no period. 2011-12 is a year only if all the labels are like it."""
    texts = {label: clean(label).casefold() for label in labels}
    split_years = [
        re.fullmatch(rf"{_PREFIX}{_YEAR} ?[-/–] ?(\d\d|\d{{4}})", t) for t in texts.values()
    ]
    if all(found and (int(found[1]) + 1 - int(found[2])) % 100 == 0 for found in split_years):
        years = (int(found[1]) for found in split_years if found)
        return {
            label: Span(12, year * 12 + start_month - 1)
            for label, year in zip(texts, years, strict=True)
        }
    return {label: _span(text, start_month) for label, text in texts.items()}


def _span(text: str, start_month: int) -> Span | None:
    if found := re.fullmatch(rf"{_YEAR}-(\d\d)-\d\d", text):
        return Span(0, int(found[1]) * 12 + int(found[2]) - 1)
    if found := re.fullmatch(rf"{_PREFIX}{_YEAR}(?:/\d\d)?[ _./-]*q([1-4])", text):
        return Span(3, int(found[1]) * 12 + start_month - 1 + 3 * (int(found[2]) - 1))
    if found := re.fullmatch(rf"(?:q([1-4])|([1-4])q)[ _./-]*{_YEAR}", text):
        return _span(f"{found[3]}q{found[1] or found[2]}", start_month)
    if found := re.fullmatch(rf"{_YEAR}(?:[-/m]|(?=\d\d$))(0?[1-9]|1[0-2])", text):
        return Span(1, int(found[1]) * 12 + int(found[2]) - 1)
    if found := re.fullmatch(rf"(0?[1-9]|1[0-2])[-/.]{_YEAR}", text):
        return Span(1, int(found[2]) * 12 + int(found[1]) - 1)
    found = re.fullmatch(rf"([a-z]{{3,9}})[ ./-]*(?:{_YEAR}|(\d\d))", text)
    if found and (month := month_number(found[1])):
        return Span(1, int(found[2] or f"20{found[3]}") * 12 + month - 1)
    if found := re.fullmatch(rf"{_PREFIX}{_YEAR}", text):
        return Span(12, int(found[1]) * 12 + start_month - 1)
    if found := re.fullmatch(rf"{_PREFIX}(\d{{1,3}})", text):
        return Span(None, int(found[1]))
    return None
