"""Each class's complement, where it is not the portfolio's own mean."""

from collections.abc import Mapping

import numpy as np

from ...credibility.columns import Floats, Integers, Labels, divide, factorize
from ...credibility.experience import Experience
from ...study import findings
from ...study.calendar import in_months
from ...study.database import Database
from ...study.errors import SettingFault, listing
from ...study.factor_settings import Factor
from ...study.settings import Rates
from ..summarise.step import Summaries
from .current_rates import current_rates
from .factors import Adjustments

_TABLES = {"manual": "loss cost in the manual", "current": "current rate that covers its expenses"}


def complements(
    db: Database, summaries: Summaries, asked: Adjustments, source: str, classes: Experience
) -> Floats | None:
    """From the periods that `adjusted_experience` now holds. NaN where a class has none."""
    if source == "portfolio":
        return None
    if source == "parent":
        return parent_means(classes)
    if source == "manual":
        given = {row["risk_class"]: row["loss_cost"] for row in db.table("manual")}
    else:
        growth = asked.net_trend(years_between_rates(db, summaries, asked))
        given = _trended_current(current_rates(db, summaries, asked.rates), asked.rates, growth)
    return np.array([given.get(name, np.nan) for name in classes.groups])


def report_missing(db: Database, source: str, classes: Experience, complement: Floats) -> None:
    """A parent with no losses gives way to the portfolio; a table must be whole."""
    missing = classes.groups[np.isnan(complement)]
    if source in _TABLES and len(missing):
        remedy = "Add one, check the new loads" if source == "current" else "Add one"
        raise SettingFault(
            ["credibility", "complement"],
            f"there is no {_TABLES[source]} for {listing(missing)}. "
            f"{remedy}, or choose another complement.",
        )
    for name in missing if classes.overall_mean > 0 else ():
        message = (
            f"The parent group of {name} has no losses, so its complement is the portfolio's mean."
        )
        findings.add(db, "warning", "complement", message, risk_class=name)


def report_scale(db: Database, source: str, factors: Mapping[str, Factor]) -> None:
    floating = [name for name, f in factors.items() if f.base is None and not f.relativities]
    if source == "manual" and floating:
        message = (
            f"The manual's loss costs are taken to be for the average of {listing(floating)}. If "
            "they are for one level, set base to it under [factors]."
        )
        findings.add(db, "warning", "complement", message)


def parent_codes(parents: tuple[Labels, ...]) -> Integers:
    return factorize("parents", list(zip(*parents, strict=True)))[1]


def parent_means(classes: Experience) -> Floats:
    parent = parent_codes(classes.parents)
    loss, exposure = (np.bincount(parent, x) for x in (classes.group_loss, classes.group_exposure))
    means = divide(loss, exposure)[parent]
    return np.where(means > 0, means, np.nan)


def years_between_rates(db: Database, summaries: Summaries, asked: Adjustments) -> float:
    """From the start of the current rates to that of the new ones."""
    rates, calendar = asked.rates, summaries.window.calendar
    if rates.current_effective_date and rates.effective_date:
        return (in_months(rates.effective_date) - in_months(rates.current_effective_date)) / 12
    if rates.current or not (
        rates.effective_date and calendar.dated and db.is_empty("rate_changes")
    ):
        return rates.months_in_force / 12
    # Premium shows the rates of its own period, however long ago that was.
    latest = calendar.first_month(summaries.window.periods[-1])
    return max(in_months(rates.effective_date) - latest, rates.months_in_force) / 12


def _trended_current(current: Mapping[str, float], rates: Rates, growth: float) -> dict[str, float]:
    """The loss cost inside each current rate as it was indicated, moved on to the new period."""
    costs = {name: rates.cost_in(rate * rates.residual) for name, rate in current.items()}
    return {name: cost * growth for name, cost in costs.items() if cost > 0}
