"""Numeric bands under `[classes]`: "16-24", "65+" and "<18"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from ...reading.cells.numbers import read_number
from ...reading.label_numbers import Readings
from ...reading.labels import number_label
from ...reading.sheet import tidy
from ...study.errors import SettingFault

_NUMBER = r"(-?\d+(?:\.\d+)?)"


@dataclass(frozen=True, order=True)
class _Band:
    low: float
    high: float
    name: str
    text: str

    def holds(self, value: float) -> bool:
        """One of whole numbers takes their fractions too: 24.5 is in 16-24."""
        if self.text.startswith("<") and "=" not in self.text:
            return value < self.high
        whole = "." not in self.text
        return self.low <= value and (value < self.high + 1 if whole else value <= self.high)


class Bands:
    def __init__(self, names: Mapping[str, str], readings: Readings, decimal: str | None) -> None:
        """`names` are those of the codes in the settings that no row has as they stand.

        A code that its own file leaves in doubt is read by `decimal`, or as the other files are.
        """
        self._bands = sorted(
            _Band(*ends, name, text) for text, name in names.items() if (ends := _ends(text))
        )
        self.texts = {band.text for band in self._bands}
        for one, other in pairwise(self._bands):
            if other.low < one.high:
                raise SettingFault(
                    ["classes"], f"{one.text} and {other.text} overlap. Correct one."
                )
        self._readings = readings
        proofs = (values for each in readings.values() for values in each if len(values) == 1)
        marks = {mark for values in proofs for mark in values}
        self._decimal = decimal or (marks.pop() if len(marks) == 1 else "")

    def name_of(self, code: str) -> str | None:
        text = number_label(code)
        if not (self._bands and re.search(r"\d", text)):
            return None
        files = self._readings.get(text) or [read_number(text).values]
        options = [{v[self._decimal]} if self._decimal in v else set(v.values()) for v in files]
        values = sorted({value for each in options for value in each})
        names = {self._holder(float(value)) for value in values}
        if len(names) > 1:
            remedy = "Its cells differ in their decimal mark: write the column one way."
            if max(map(len, options)) > 1:
                remedy = 'Set decimal = "." or "," under [exposure].'
            raise SettingFault(
                ["classes"],
                f'"{text}" could be {values[0]} or {values[-1]}, which are in different bands. '
                + remedy,
            )
        return next(iter(names), None)

    def _holder(self, value: float) -> str | None:
        """A number on the edge of two bands is in the higher."""
        return next((band.name for band in reversed(self._bands) if band.holds(value)), None)


def has_bands(classes: Mapping[str, str | Sequence[str]]) -> bool:
    named = ([left] if isinstance(right, str) else right for left, right in classes.items())
    return any(_ends(tidy(text)) for texts in named for text in texts)


def _ends(text: str) -> tuple[float, float] | None:
    if found := re.fullmatch(rf"{_NUMBER} ?(?:-|–|to) ?{_NUMBER}", text):
        low, high = map(float, found.groups())
        return (low, high) if low <= high else None
    if found := re.fullmatch(rf"{_NUMBER} ?\+|>= ?{_NUMBER}", text):
        return float(found[1] or found[2]), inf
    if found := re.fullmatch(rf"<=? ?{_NUMBER}", text):
        return -inf, float(found[1])
    return None
