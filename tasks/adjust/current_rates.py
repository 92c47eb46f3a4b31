"""The rates in force."""

from dataclasses import dataclass, field

from ...study import findings
from ...study.database import Database
from ...study.errors import listing
from ...study.fixed_expense import multiplied
from ...study.manifest import NAME
from ...study.queries import query
from ...study.settings import Rates
from ..summarise.step import Summaries


@dataclass(frozen=True)
class InForce:
    rates: dict[str, float]
    charged: dict[str, float]
    """The mean rate that each class pays, with relativities and any modifiers that are known."""
    with_modifiers: set[str] = field(default_factory=set)
    """The classes whose rate is a mean over risks that pay different ones."""
    is_of_a_run: bool = False
    knows_modifiers: bool = False


def current_rates(db: Database, summaries: Summaries, rates: Rates) -> dict[str, float]:
    """Each class's, at relativities of 1 under the new tariff."""
    return _at_base(db, _mean_rates(db, summaries, rates), rates)


def in_force(db: Database, summaries: Summaries, rates: Rates) -> InForce:
    """The same for the final rates, with a finding for any that is not up to date."""
    charged, shape = _mean_rates(db, summaries, rates), summaries.shape
    sources = (row["file"] for row in db.table("sources") if row["role"] == "rates.current")
    is_of_a_run = any(file.endswith(f"/{NAME}") for file in sources)
    if (
        shape.exposure_is_premium
        and rates.current
        and (is_of_a_run or not db.is_empty("rate_changes"))
    ):
        message = (
            "The exposure is premium, and the current rates multiply it. If that premium holds "
            "them already, as charged or through [on_level], they count twice. Then take current "
            "out of [rates]; to compare with a run, set previous under [study]."
        )
        findings.add(db, "warning", "current_premium", message)
    db.build(
        "adjust/rates_in_force",
        "temp view",
        is_given=rates.current is not None,
        exposure_is_premium=shape.exposure_is_premium,
        fixed_rate=rates.fixed_rate,
    )
    by_risk = rates.current and not all(map(db.is_empty, ("current_risk_rates", "last_modifiers")))
    if is_of_a_run or by_risk:
        found = _at_base(db, charged, rates)
        if by_risk:
            charged |= db.execute(query("adjust/charged_rates"))
        return InForce(found, charged, is_of_a_run=is_of_a_run, knows_modifiers=True)
    if shape.exposure_is_premium or not charged:
        return InForce(_at_base(db, charged, rates), charged)
    modified = set(db.column(query("adjust/modified_classes")) if shape.has_risks else ())
    if rates.current:
        if modified:
            message = (
                f"The risks of {listing(sorted(modified))} have paid different rates, but a table "
                "of class rates has no modifiers, so the overall change is against a premium "
                "without them. To measure it against the premium charged, "
                "take current out of [rates]."
            )
            findings.add(db, "warning", "current_premium", message)
        return InForce(_at_base(db, charged, rates), charged)
    written = {}
    if shape.by_policy and shape.has_cover_dates:
        written = dict(db.execute(query("adjust/renewing_rates")))
    if db.is_empty("rate_changes"):
        _flag_stale(db, set(written))
    return InForce(_at_base(db, charged | written, rates), charged | written, modified)


def _mean_rates(db: Database, summaries: Summaries, rates: Rates) -> dict[str, float]:
    """From `[rates] current` and today's relativities, or the latest premium over exposure."""
    if rates.current:
        mix = {name: today for name, _, today in db.execute(query("adjust/latest_mix"))}
        return {
            name: _times(rate, mix.get(name, 1), rates.fixed_rate if fixed is None else fixed)
            for name, rate, fixed in db.execute("from current_rates where rate > 0")
        }
    if summaries.shape.exposure_is_premium:
        return dict.fromkeys(summaries.classes, 1.0)
    on_level = not db.is_empty("rate_changes")
    return {
        name: rate * movement if is_stale and movement and not on_level else rate
        for name, rate, _, is_stale, movement in db.execute(query("adjust/premium_rates"))
    }


def _at_base(db: Database, means: dict[str, float], rates: Rates) -> dict[str, float]:
    mix = {name: new for name, new, _ in db.execute(query("adjust/latest_mix"))}
    return {
        name: _times(mean, 1 / mix.get(name, 1), rates.fixed_rate) for name, mean in means.items()
    }


def _times(rate: float, relativity: float, fixed_rate: float) -> float:
    return float(multiplied(rate, relativity, fixed_rate))


def _flag_stale(db: Database, fresh: set[str]) -> None:
    remedy = "To give the rates in force, set current under [rates], or [on_level]."
    for name, _, label, is_stale, movement in db.execute(query("adjust/premium_rates")):
        if is_stale and name not in fresh:
            moved = (
                f"moved by the {movement - 1:+.1%} of the other classes since"
                if movement
                else "as it stood"
            )
            message = (
                f"Class {name} has no premium after {label}. "
                f"Its current rate is that period's, {moved}. {remedy}"
            )
            findings.add(db, "warning", "current_level", message, risk_class=name)
    if abs(gap := db.value(query("adjust/later_premium")) or 0) > 0.01:
        message = (
            "Current rates are those of the last period that is used. A later one, which is left "
            f"out, has rates that differ by {gap:+.1%}. {remedy}"
        )
        findings.add(db, "warning", "current_premium", message)
