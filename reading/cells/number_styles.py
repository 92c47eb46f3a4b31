"""The way that a column writes most of its numbers, as SQL that reads those as Python would."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ...study.queries import literal
from .numbers import NARROW, PLAIN, WIDE, is_narrow, read_number

_AFFIXED = re.compile(r"([^\d.,]*)([0-9](?:.*[0-9])?)([^\d.,]*)")
_GROUPS = ".,'’ \xa0\u202f"
_MINUS = "-−–—("
_MOST_FORMS = 8
_EXACT_DIGITS = 28  # Python rounds a Decimal beyond these


@dataclass(frozen=True)
class NumberStyle:
    mark: str
    groups: str
    affixes: tuple[tuple[str, str], ...]
    """What stands before the digits and after them, such as "($" and ")"."""
    currency: str
    is_wide: bool

    def value(self, text: str) -> str:
        """SQL for the number in the column `text`. Null if it is written in any other way."""
        whole = r"\d{1,14}"
        if self.groups:
            whole += rf"|[1-9]\d{{0,2}}([{self.groups}]\d{{3}}){{1,3}}"
        number = rf"({whole})([{self.mark}]\d{'+' if self.is_wide else '{1,4}'})?"
        forms = "|".join(f"{_exactly(start)}{number}{_exactly(end)}" for start, end in self.affixes)
        fits = f"regexp_full_match({text}, {literal(forms)})"
        if self.is_wide:
            fits += f" and strlen({text}) <= {_EXACT_DIGITS}"
        extras = sorted({*self.groups, *"".join(map("".join, self.affixes))})
        digits = text
        for extra in extras:
            digits = f"replace({digits}, {literal(extra)}, '')"
        if self.mark == ",":
            digits = f"replace({digits}, ',', '.')"
        if signs := [f"contains({text}, '{sign}')" for sign in extras if sign in _MINUS]:
            digits = f"if({' or '.join(signs)}, '-', '') || {digits}"
        return f"case when {fits} then ({digits})::{WIDE if self.is_wide else NARROW} end"

    def is_shown_by(self, texts: Iterable[str]) -> bool:
        """Whether these texts tell all that any other of this style could tell of its column."""
        readings = [read_number(text) for text in texts]
        return (
            any(list(found.values) == [self.mark] for found in readings)
            and any(found.currency == self.currency for found in readings)
            and self.is_wide == any(not is_narrow(found.values[self.mark]) for found in readings)
        )


def number_style(sample: Iterable[str], decimal: str | None) -> NumberStyle | None:
    """None if the sample is plain, or does not prove the decimal mark that is set, or any."""
    readings = {text: read_number(text) for text in sample if not re.fullmatch(PLAIN, text)}
    proofs = Counter(next(iter(r.values)) for r in readings.values() if len(r.values) == 1)
    if not proofs or decimal not in (None, mark := proofs.most_common(1)[0][0]):
        return None
    fitting = {text: found for text, found in readings.items() if mark in found.values}
    currency = next((found.currency for found in fitting.values() if found.currency), "")
    parts = [found.groups() for text in fitting if (found := _AFFIXED.fullmatch(text))]
    forms = Counter((start, end) for start, _, end in parts).most_common(_MOST_FORMS)
    affixes = tuple(form for form, _ in forms if _is_neutral(*form, mark, currency))
    written = {character for _, digits, _ in parts for character in digits}
    groups = "".join(group for group in _GROUPS if group in written and group != mark)
    is_wide = not all(is_narrow(found.values[mark]) for found in fitting.values())
    return NumberStyle(mark, groups, affixes, currency, is_wide) if affixes else None


def _is_neutral(start: str, end: str, mark: str, currency: str) -> bool:
    """Whether the affixes give a number its sign and this currency, and change nothing else."""
    found = read_number(f"{start}1{mark}5{end}")
    sign = -1 if set(start + end) & set(_MINUS) else 1
    return found.values == {mark: sign * Decimal("1.5")} and found.currency in ("", currency)


def _exactly(text: str) -> str:
    return "".join(f"\\x{{{ord(character):x}}}" for character in text)
