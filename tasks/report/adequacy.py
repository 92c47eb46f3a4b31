"""Whether a rate is enough."""

from dataclasses import dataclass

from ...study.database import Row
from .formats import fixed, percent
from .results import Results


@dataclass(frozen=True)
class Level:
    name: str
    rate: float
    loss_ratio: float | None
    premium: float | None


@dataclass(frozen=True)
class Adequacy:
    levels: list[Level]
    sentences: list[str]


def adequacy(results: Results, rate: Row) -> Adequacy:
    """A class with nothing to renew has the loss ratio of one unit of exposure."""
    cost, renews = results.settings.rates.cost_in(rate["indicated_rate"]), rate["latest_exposure"]

    def level(name: str, prefix: str) -> Level:
        price, premium = rate[f"{prefix}rate"], rate[f"{prefix}premium"] if renews else None
        loss, charged = (rate["expected_loss"], premium) if renews else (cost, price)
        return Level(name, price, loss / charged if charged else None, premium)

    levels = [level("Current rate", "current_")] if rate["current_rate"] else []
    levels.append(level("Proposed rate", ""))
    sentences = [_range(results, rate)]
    if results.formats.rate(rate["rate"]) != results.formats.rate(rate["indicated_rate"]):
        levels.append(level("Indicated rate", "indicated_"))
        if renews:
            sentences.insert(0, _gap(results, rate))
    if abs(rate["mean_modifier"] - 1) >= 0.005:
        mean = fixed(rate["mean_modifier"], 3)
        sentences.insert(0, f"These allow for the risks' new modifiers, which average {mean}.")
    if not results.settings.rates.has_loads:
        sentences.insert(0, "No expenses or profit are loaded, so the indicated rate aims at 100%.")
    return Adequacy(levels, sentences)


def _gap(results: Results, rate: Row) -> str:
    gap = rate["premium"] - rate["indicated_premium"]
    amount = results.formats.amount(abs(gap))
    if gap > 0:
        return f"The proposed rate raises {amount} more than the class needs."
    limit = rate["limited_by"]
    cause = {"max_increase": "The limit", "override": "The override"}.get(
        limit, "The proposed rate"
    )
    return f"{cause} gives up {amount} of the premium that the class needs."


def _range(results: Results, rate: Row) -> str:
    low, high, money = rate["indicated_lower"], rate["indicated_upper"], results.formats
    if low is None:
        return "The data and the method give no range for the indicated rate."
    return (
        "Allowing for chance in the claims, a 90% range for the indicated rate is "
        f"{money.price(low)} to {money.price(high)}."
    ) + " It takes the class to be no different from its complement." * (rate["z"] == 0)


def portfolio_adequacy(results: Results) -> str | None:
    """Of the classes that have a current rate."""
    rated = [rate for rate in results.rates if rate["current_rate"]]
    loss, current, proposed = (
        sum(rate[name] for rate in rated)
        for name in ("expected_loss", "current_premium", "premium")
    )
    if not (current and proposed):
        return None
    return (
        f"The expected loss ratio is {percent(loss / current, 1)} at current rates, "
        f"and {percent(loss / proposed, 1)} at those proposed."
    )
