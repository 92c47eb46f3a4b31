"""How the reports write numbers and dates. Scaling and rounding happen here and nowhere else."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from math import floor, log10
from statistics import median
from typing import Self

from ...study.settings import Report

ABSENT = "–"


def decimals_for(value: float, digits: int) -> int:
    return max(digits - 1 - floor(log10(abs(value))), 0) if value else 0


def fixed(value: float | None, decimals: int, *, signed: bool = False) -> str:
    if value is None:
        return ABSENT
    text = f"{abs(float(value)):,.{decimals}f}"
    if not text.strip("0.,"):
        return text
    return ("−" if value < 0 else "+" if signed else "") + text


def significant(value: float | None, digits: int = 4) -> str:
    """Without trailing zeros, and never in exponent form."""
    if value is None:
        return ABSENT
    text = fixed(value, min(decimals_for(value, digits), 18))
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    return ABSENT if value is None else fixed(100 * value, decimals, signed=signed) + "%"


def change(value: float | None) -> str:
    return percent(value, 1, signed=True)


def weight(z: float | None) -> str:
    """Z as a percentage that never rounds some weight to none, or most to all."""
    if z is not None and (0 < z < 0.0005 or 0.9995 <= z < 1):
        return "under 0.1%" if z < 0.5 else "over 99.9%"
    return percent(z, 1 if z is not None and (0 < z < 0.01 or 0.99 < z < 1) else 0)


def class_name(name: str) -> str:
    """A bare number does not read as a name."""
    return f"Class {name}" if name.isdigit() else name


def day(value: date | str | None) -> str:
    value = date.fromisoformat(value) if isinstance(value, str) else value
    return "" if value is None else f"{value.day} {value:%B %Y}"


def _decimals(values: Iterable[float | None]) -> int:
    return decimals_for(median([value for value in values if value and value > 0] or [1e3]), 3)


@dataclass(frozen=True)
class Formats:
    """One number of decimals for all of a run's rates, so that columns line up."""

    currency: str
    scale: float
    unit: str
    rate_decimals: int
    money_decimals: int
    exposure_decimals: int

    @classmethod
    def of(
        cls,
        report: Report,
        rates: Iterable[float],
        losses: Iterable[float],
        exposures: Iterable[float],
    ) -> Self:
        scaled = [rate * report.scale for rate in rates if rate > 0] or [1.0]
        typical = decimals_for(median(scaled), 4)
        decimals = min(max(typical, decimals_for(min(scaled), 3)), typical + 2)
        if report.scale == 1:
            unit = f"per {report.exposure_unit or 'unit of exposure'}"
        else:
            unit = f"per {significant(report.scale, 9)} of {report.exposure_unit or 'exposure'}"
        money, exposure = _decimals(losses), _decimals(exposures)
        currency = report.currency + ("\xa0" if report.currency[-1:].isalpha() else "")
        return cls(
            currency,
            report.scale,
            unit,
            2 if decimals == 1 else decimals,
            2 if money == 1 else money,
            exposure,
        )

    def for_risks(self, amounts: Iterable[float | None], exposures: Iterable[float | None]) -> Self:
        """A risk's figures are far smaller than a class's."""
        money, exposure = _decimals(amounts), _decimals(exposures)
        return replace(self, money_decimals=2 if money == 1 else money, exposure_decimals=exposure)

    @property
    def rate_unit(self) -> str:
        return f"{self.currency.strip()} {self.unit}".strip()

    def rate(self, value: float | None, *, signed: bool = False) -> str:
        return fixed(
            None if value is None else value * self.scale, self.rate_decimals, signed=signed
        )

    def price(self, value: float | None) -> str:
        return self._with_currency(self.rate(value))

    def working(self, value: float) -> str:
        """A rate in a calculation, with the digits that it takes to reach the printed result."""
        scaled = value * self.scale
        digits = max(self.rate_decimals + 4 + floor(log10(abs(scaled) or 1)), 7)
        if abs(scaled * 10**self.rate_decimals % 1 - 0.5) < 1e-3:  # it would read as a tie
            digits += 4
        return significant(scaled, digits)

    def money(self, value: float | None) -> str:
        return fixed(value, self.money_decimals)

    def amount(self, value: float | None) -> str:
        return self._with_currency(self.money(value))

    def exposure(self, value: float | None) -> str:
        if value and abs(value) < 10**-self.exposure_decimals:
            return significant(value, 2)
        return fixed(value, self.exposure_decimals)

    def _with_currency(self, text: str) -> str:
        if text == ABSENT:
            return text
        return f"−{self.currency}{text[1:]}" if text.startswith("−") else self.currency + text
