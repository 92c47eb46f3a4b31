"""Dates that move with the run, such as "last year end", so that settings roll forward."""

import re
from datetime import date, timedelta

from .calendar import MONTHS_IN, Calendar

FORMS = {
    "study.valuation_date": ("last", "end"),
    "rates.effective_date": ("next", "start"),
}
"""The settings that take such a date, with its first and last word."""


def relative_date(setting: str, phrase: str, today: date, start_month: int) -> date:
    """Never today itself: a year has not ended on its last day."""
    side, edge = FORMS[setting]
    words = " ".join(phrase.casefold().replace("-", " ").split())
    if found := re.fullmatch(rf"{side} (year|quarter|month) {edge}", words):
        calendar = Calendar(MONTHS_IN[found[1]], start_month, dated=True)
        period = calendar.period_of(today)
        return calendar.last_day(period - 1) if side == "last" else calendar.first_day(period + 1)
    if found := re.fullmatch(rf"{side} (\d\d) (\d\d)", words):
        if found.groups() == ("02", "29"):
            raise ValueError("most years have no 29 February. Write 02-28 or 03-01.")
        step = timedelta(-1 if side == "last" else 1)
        for day in (today + step * count for count in range(1, 367)):
            if (day.month, day.day) == (int(found[1]), int(found[2])):
                return day
    raise ValueError(
        f'write a date such as 2025-12-31; or "{side} year {edge}", "{side} quarter {edge}" or '
        f'"{side} month {edge}"; or a month and day, such as "{side} 07-01".'
    )
