"""From indicated rates to those that are charged: the target, limits and overrides."""

from dataclasses import dataclass

import numpy as np

from ...credibility.balancing import rebalance
from ...credibility.columns import Floats, divide
from ...reading.labels import find_label
from ...study.errors import SettingFault, suggestion
from ...study.fixed_expense import multiplied
from ...study.settings import Override, Rates


@dataclass(frozen=True)
class Volume:
    """What each class's rate raises, with its relativities and its risks' modifiers."""

    exposure: Floats
    mix: Floats
    mean_modifier: Floats
    fixed_rate: float

    @property
    def multiplier(self) -> Floats:
        return self.mix * self.mean_modifier

    def premium(self, rates: Floats) -> Floats:
        return self.exposure * multiplied(rates, self.multiplier, self.fixed_rate)

    def class_rate(self, mean_charged: Floats) -> Floats:
        """The rate that, with them, averages this."""
        return multiplied(mean_charged, divide(1.0, self.multiplier, 1.0), self.fixed_rate)

    @property
    def footing(self) -> Floats:
        """The relativity at which a change is measured: the class's mean, whatever the base.

        With no fixed expense all give the same change, and 1 leaves no rounding error.
        """
        return np.where((self.mix > 0) & (self.fixed_rate > 0), self.mix, 1.0)

    def on_footing(self, rates: Floats) -> Floats:
        return multiplied(rates, self.footing, self.fixed_rate)

    def changed(self, rates: Floats, factor: Floats | float) -> Floats:
        """The rates that bring in `factor` times as much, before modifiers."""
        moved = multiplied(self.on_footing(rates) * factor, 1 / self.footing, self.fixed_rate)
        return np.where(factor == 1, rates, moved)


@dataclass(frozen=True)
class Charged:
    scale: Floats
    rate: Floats
    limit: list[str | None]
    shortfall: float


def _require_current(rates: Rates, current: Floats) -> None:
    for name in ("target_change", "max_increase", "max_decrease"):
        if getattr(rates, name) is not None and np.isnan(current).all():
            raise SettingFault(
                ["rates", name],
                "no class has a current rate. Set current under [rates], "
                "or premium under [exposure].",
            )


def find_overrides(rates: Rates, names: list[str]) -> dict[str, Override]:
    found: dict[str, Override] = {}
    for override in rates.overrides:
        wanted = override.risk_class
        name = find_label(wanted, names)
        if name is None:
            raise SettingFault(
                ["rates", "overrides"],
                f'there is no class "{wanted}". {suggestion(wanted, names, "classes")}',
            )
        if found.setdefault(name, override) is not override:
            raise SettingFault(["rates", "overrides"], f"{name} is overridden twice. Keep one.")
    return found


def charge(
    rates: Rates,
    indicated: Floats,
    current: Floats,
    current_premium: float,
    volume: Volume,
    overrides: list[Override | None],
) -> Charged:
    """With a target, other classes make up for an override; without one, it moves no others."""
    _require_current(rates, current)
    rated, weights = ~np.isnan(current), volume.exposure * volume.multiplier / volume.footing
    fall = 1 if rates.max_decrease is None else rates.max_decrease
    floor = np.where(rated, volume.changed(current, 1 - fall), 0.0)
    ceiling = np.full(len(current), np.inf)
    if rates.max_increase is not None:
        ceiling[rated] = volume.changed(current, 1 + rates.max_increase)[rated]
    low = np.maximum(floor, rates.minimum or 0.0)
    high = np.maximum(ceiling, low)  # the minimum rate outranks the limit on increases
    fixed = np.array([override.rate if override else np.nan for override in overrides])
    overridden = ~np.isnan(fixed)

    # A class with no current rate has no limits, and would take up all that the others cannot.
    limited = rates.max_increase is not None or rates.max_decrease is not None
    counted = weights * rated if limited or rates.target_change is not None else weights
    means = volume.on_footing(indicated)
    if rates.target_change is None:
        least, most = map(volume.on_footing, (low, high))
        solved = rebalance(means, counted, least, most, float(counted @ means))
        scale = np.where(rated | (not limited), solved.scale, 1.0)
    else:
        unmodified = volume.fixed_rate * (volume.exposure - weights)[rated].sum()
        target = (1 + rates.target_change) * current_premium - float(unmodified)
        least, most = (volume.on_footing(np.where(overridden, fixed, end)) for end in (low, high))
        solved = rebalance(means, counted, least, most, target)
        scale = np.full(len(indicated), solved.scale)
    free = volume.changed(indicated, scale)
    scale = np.where(volume.footing == 1, scale, divide(free, indicated, 1.0))
    rate = np.where(overridden, fixed, np.clip(free, low, high))
    at_low, at_high = (
        np.isclose(divide(rate, end), 1, rtol=1e-12, atol=0) & (rate != indicated)
        for end in (low, high)
    )
    limit = np.select(
        [overridden, at_low & (low > floor), at_low, at_high],
        ["override", "minimum", "max_decrease", "max_increase"],
        "",
    )
    return Charged(scale, rate, [name or None for name in limit.tolist()], solved.shortfall)
