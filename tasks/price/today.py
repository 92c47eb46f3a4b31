"""What is charged today, on the same footing as the new rates and their modifiers."""

from dataclasses import dataclass

import numpy as np

from ...credibility.columns import Floats, Mask, divide
from ...study import findings
from ...study.database import Database
from ...study.settings import Rates
from ..adjust.current_rates import InForce
from .charging import Volume

REBASED = 0.02  # a smaller shift of the mean modifier leaves the limits on the class rate itself


@dataclass(frozen=True)
class Today:
    """A figure per class, and NaN where it has no current rate."""

    rates: Floats
    premium: Floats
    limit_base: Floats
    """The rate that the limits on a change are measured from."""
    neutral: Floats
    """The class rate at which its risks, with their new modifiers, pay what they do now."""
    is_mean: Mask
    """Where the modifiers have been taken out of a mean rate."""
    rebased_by: Floats
    may_rebase: Mask
    """Where today's modifiers are known, so that a shift in them can be."""
    unlimited_shift: Floats
    """Where they are not: what the new ones do to the premium, if that is much."""


def todays_rates(in_force: InForce, names: list[str], volume: Volume) -> Today:
    """A class whose good risks have lapsed must not seem due a cut, which a limit would stop."""
    given = np.array([in_force.rates.get(name, np.nan) for name in names])
    charged = np.array([in_force.charged.get(name, np.nan) for name in names])
    unchanged = volume.class_rate(charged)
    is_mean = np.array([name in in_force.with_modifiers for name in names]) & (
        volume.mean_modifier != 1
    )
    rates, premium = np.where(is_mean, unchanged, given), volume.exposure * charged
    is_shifted = np.abs(volume.on_footing(unchanged) / volume.on_footing(rates) - 1) > REBASED
    may_rebase = in_force.knows_modifiers & (volume.exposure > 0)
    is_rebased = may_rebase & is_shifted
    unlimited = (divide(volume.premium(rates), premium, 1.0) - 1) * (is_shifted & ~may_rebase)
    base, shift = np.where(is_rebased, unchanged, rates), (unchanged / given - 1) * is_rebased
    shift, unlimited = np.nan_to_num([shift, unlimited])
    return Today(rates, premium, base, unchanged, is_mean, shift, may_rebase, unlimited)


def report_today(
    db: Database, today: Today, names: list[str], volume: Volume, rates: Rates
) -> None:
    is_limited = rates.max_increase is not None or rates.max_decrease is not None
    for number in np.flatnonzero(today.unlimited_shift * is_limited):
        message = (
            f"The new modifiers move the premium of class {names[number]} by "
            f"{today.unlimited_shift[number]:+.1%}, which its limits do not hold."
        )
        if rates.current:
            message += " Give today's, even if all are 1, as previous under [modifiers]."
        severity = "warning" if rates.current else "info"
        findings.add(db, severity, "current_level", message, risk_class=names[number])
    for number in np.flatnonzero(today.is_mean):
        message = (
            f"The risks of class {names[number]} have paid different rates, so its current rate is "
            f"their mean without the modifiers, which average {volume.mean_modifier[number]:.3f}. "
            "To give the class rate itself, set current under [rates]."
        )
        findings.add(db, "info", "current_level", message, risk_class=names[number])
    for number in np.flatnonzero(today.rebased_by):
        message = (
            f"With its new modifiers{' and fixed expense' * bool(rates.fixed_expense)}, class "
            f"{names[number]} would bring in today's premium at a class rate that is "
            f"{today.rebased_by[number]:+.1%} from the current one. "
            "Any limit on its change is measured from there."
        )
        findings.add(db, "warning", "current_level", message, risk_class=names[number])
