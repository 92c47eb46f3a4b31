"""Numbers as locales and accountants write them."""

import re
from decimal import Decimal
from typing import NamedTuple

MISSING = frozenset({"", "na", "n/a", "null", "nan"})
LARGEST = Decimal(10) ** 19
WIDE = "decimal(38, 16)"
NARROW = "decimal(18, 4)"

PLAIN = r"-?(\d{1,14}(\.\d\d?|\.\d{4})?|(0|\d{4,14})\.\d{3})"
"""What DuckDB may cast unseen: nothing is rounded, and no point can be a thousands mark."""

_CURRENCY = re.compile(
    r"(?:US|CA|AU|NZ|HK|MX|[ACRS])?\$|[€£¥₹₩₪₺₽]|zł|Kč|\b[Kk]r\b\.?|\bFr\b\.?"
    r"|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|ZAR|INR|CNY|BRL|MXN|SGD|HKD"
)
_EXPONENT = r"(?:[eE][+-]?\d{1,3})?"
_TYPED = re.compile(r"-?\d+(?:\.\d+)?e[+-]?\d+")
_SIMPLE = re.compile(r"-?\d{1,18}\.\d{4,}")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}"
    return re.compile(rf"{plain}|(?:{grouped})(?:[{decimal}]\d*)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Reading(NamedTuple):
    """The value under each decimal mark that fits the text. Neither: it is not a number."""

    values: dict[str, Decimal]
    currency: str = ""
    percent: bool = False


def read_number(text: str) -> Reading:
    if _SIMPLE.fullmatch(text) and text.isascii():
        return Reading({".": Decimal(text)})
    if _TYPED.fullmatch(text):  # a spreadsheet's own number, which has no locale
        return Reading(dict.fromkeys(_PATTERNS, Decimal(text)))
    found = _CURRENCY.search(text)
    body = " ".join(_CURRENCY.sub("", text, count=1).split())
    body = re.sub("[−–—]", "-", body).replace("’", "'").removeprefix("'")
    currency = found[0] if found else ""
    if body in ("-", "--"):
        return Reading(dict.fromkeys(_PATTERNS, Decimal(0)), currency)
    sign = 1
    if body.startswith("(") and body.endswith(")"):
        sign, body = -1, body[1:-1]
    elif body.startswith(("-", "+")):
        sign, body = (-1 if body[0] == "-" else 1), body[1:]
    elif body.endswith("-") and not body.endswith((",-", ".-")):
        sign, body = -1, body[:-1]
    body = re.sub(r"(?<=\d[.,])--?$", "00", body.strip())  # 1.250,- is a whole amount
    percent = body.endswith("%")
    body = body.removesuffix("%").strip()
    values = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(body):
            digits = re.sub(rf"[^\d{mark}eE+-]", "", body).replace(",", ".")
            values[mark] = sign * Decimal(digits) / (100 if percent else 1)
    return Reading(values, currency, percent)


def is_narrow(value: Decimal) -> bool:
    """Whether it fits 64 bits with four decimals, which is several times faster."""
    return abs(value) < 10**14 and value == round(value, 4)
