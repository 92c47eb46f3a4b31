"""What is charged today, on the same footing as the new rates and their modifiers."""

from dataclasses import dataclass

import numpy as np

from ...credibility.columns import Floats, Mask
from ...study import findings
from ...study.database import Database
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


def todays_rates(in_force: InForce, names: list[str], volume: Volume) -> Today:
    """A class whose good risks have lapsed must not seem due a cut, which a limit would stop."""
    given = np.array([in_force.rates.get(name, np.nan) for name in names])
    charged = np.array([in_force.charged.get(name, np.nan) for name in names])
    unchanged = volume.class_rate(charged)
    is_mean = np.array([name in in_force.with_modifiers for name in names]) & (
        volume.mean_modifier != 1
    )
    is_rebased = (
        in_force.knows_modifiers & (volume.exposure > 0) & (np.abs(unchanged / given - 1) > REBASED)
    )
    rates = np.where(is_mean, unchanged, given)
    base, shift = np.where(is_rebased, unchanged, rates), (unchanged / given - 1) * is_rebased
    return Today(rates, volume.exposure * charged, base, unchanged, is_mean, np.nan_to_num(shift))


def report_today(db: Database, today: Today, names: list[str], volume: Volume) -> None:
    for number in np.flatnonzero(today.is_mean):
        message = (
            f"The risks of class {names[number]} have paid different rates, so its current rate is "
            f"their mean without the modifiers, which average {volume.mean_modifier[number]:.3f}. "
            "To give the class rate itself, set current under [rates]."
        )
        findings.add(db, "info", "current_level", message, risk_class=names[number])
    for number in np.flatnonzero(today.rebased_by):
        message = (
            f"With its new modifiers, class {names[number]} would bring in today's premium at a "
            f"class rate that is {today.rebased_by[number]:+.1%} from the "
            "current one. Any limit "
            "on its change is measured from there."
        )
        findings.add(db, "warning", "current_level", message, risk_class=names[number])
