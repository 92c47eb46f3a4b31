"""Dates in any usual form."""

import re
from datetime import date, timedelta

ORDERS = ("day-first", "month-first", "year-first")

TIMED = (
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}[ T][0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?"
    r"( ?[AP]M)?(Z|[+-][0-9]{2}(:?[0-9]{2})?)?"
)
"""A date and a time, of which only what stands before the first space or T has any meaning."""

_NONE = re.compile(r"(0+[-/.]0+[-/.]0+|0+|-|na|n/a|null|none|nat|nan|#n/a|1899-12-3[01])?")
# What databases and spreadsheets write for no date, and which a reader could take for one.
_STAND_IN = re.compile(
    r"(0001|1753|1900)[-/.]?0?1[-/.]?0?[01]|0?[01][-/.]0?[01][-/.](0001|1753|1900)|3[01][-/.]12[-/.]1899"
    r"|12[-/.]3[01][-/.]1899|0?[01][- ]jan[a-z]*[- ]1900"
)
_TIME = re.compile(
    r"(?:,? |t|:)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?"
    r" ?(?:[ap]\.?m\.?)? ?(?:z|utc|[+-]\d\d:?(?:\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d{1,2}) ?[-/. ] ?(\d{1,4})\.?", re.ASCII)
_DAY = r"(\d{1,2})(?:st|nd|rd|th)?"
_NAMED = (
    (re.compile(rf"{_DAY}[-/. ]*([a-z]{{3,9}})[-/., ]*(\d\d|\d{{4}})"), (2, 1, 0)),
    (re.compile(rf"([a-z]{{3,9}})[-/. ]*{_DAY}[-/., ]+(\d\d|\d{{4}})"), (2, 0, 1)),
    (re.compile(rf"(\d{{4}})[-/. ]*([a-z]{{3,9}})[-/. ]*{_DAY}"), (0, 1, 2)),
)
MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_NEVER = (2999, 3000, 4000, 4712, 9998, 9999)  # the years that systems give to an open end
_EXCEL_EPOCH = date(1899, 12, 30)
_SERIALS = range(10_000, 80_000)  # 1927 to 2119


def is_no_date(text: str) -> bool:
    return bool(_NONE.fullmatch(_bare(text)))


def stands_for_none(text: str) -> bool:
    return bool(_STAND_IN.fullmatch(_bare(text)))


def read_date(text: str) -> dict[str, date]:
    """The date under each order that fits the text. None: it is not a date."""
    bare = _bare(text)
    if found := _NUMERIC.fullmatch(bare):
        first, second, third = found.groups()
        if len(first) == 4:
            return _in_any_order(_date(first, second, third))
        readings = {
            "day-first": _date(third, second, first),
            "month-first": _date(third, first, second),
            "year-first": _date(first, second, third),
        }
        return {order: day for order, day in readings.items() if day}
    if re.fullmatch(r"[0-9]{8}", bare):
        if day := _date(bare[:4], bare[4:6], bare[6:]):
            return _in_any_order(day)
        return read_date(f"{bare[:2]}/{bare[2:4]}/{bare[4:]}")
    if found := re.fullmatch(r"([0-9]{5})(?:[.,][0-9]+(?:e0)?)?", bare):
        serial = int(found[1])
        return _in_any_order(_EXCEL_EPOCH + timedelta(serial) if serial in _SERIALS else None)
    for pattern, places in _NAMED:
        if found := pattern.fullmatch(bare):
            year, name, day = (found.groups()[place] for place in places)
            return _in_any_order(_date(year, str(month_number(name)), day))
    return {}


def month_number(name: str) -> int:
    """0 where it is no month."""
    return next((n for n, month in enumerate(MONTHS, 1) if month.startswith(name.lower())), 0)


def _bare(text: str) -> str:
    return _WEEKDAY.sub("", _TIME.sub("", " ".join(text.lower().split()).removeprefix("'")))


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
    try:
        return (
            date(number, int(month), int(day))
            if 1900 <= number <= 2200 or number in _NEVER
            else None
        )
    except ValueError:
        return None


def _in_any_order(day: date | None) -> dict[str, date]:
    return dict.fromkeys(ORDERS, day) if day else {}
