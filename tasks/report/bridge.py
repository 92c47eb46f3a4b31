"""Why a class's price moves: the whole book, then the class itself, then the limits."""

from ...study.database import Row
from .calculation import LIMITS
from .charts import BridgeStep
from .formats import change
from .results import Results

_Move = tuple[str, float]


def bridge_steps(results: Results, rate: Row) -> list[BridgeStep]:
    """From the current rate, or with none from the complement. The printed steps add up."""
    money = results.formats

    def rounded(value: float) -> float:
        return round(value * money.scale, money.rate_decimals) / money.scale

    def total(label: str, level: float) -> BridgeStep:
        return BridgeStep(label, level * money.scale, money.rate(level), is_total=True)

    def moved(level: float, moves: list[_Move]) -> list[BridgeStep]:
        steps = []
        for label, after in moves:
            if money.rate(after) != money.rate(level):
                text = money.rate(rounded(after) - rounded(level), signed=True)
                steps.append(BridgeStep(label, after * money.scale, text))
                level = after
        return steps

    if current := rate["current_rate"]:
        steps = [total("Current rate", current), *moved(current, _from_current(results, rate))]
    else:
        start = rate["complement"]
        steps = [total("Complement", start), *moved(start, _from_complement(rate))]
    if limits := moved(rate["indicated_rate"], _to_proposed(results, rate)):
        steps += [total("Indicated rate", rate["indicated_rate"]), *limits]
    return [*steps, total("Proposed rate", rate["rate"])]


def _from_current(results: Results, rate: Row) -> list[_Move]:
    if (shared := results.shared_change) is None:
        return [("Its costs against its current rate", rate["indicated_rate"])]
    return [
        (f"The whole book's {change(shared)}", rate["current_rate"] * (1 + shared)),
        ("This class against the book", rate["indicated_rate"]),
    ]


def _from_complement(rate: Row) -> list[_Move]:
    balanced = rate["estimate"] * rate["balance"]
    return [
        ("Own experience", rate["estimate"]),
        ("Balance to total losses", balanced),
        ("Off-balance of the modifiers", balanced * rate["off_balance"]),
        ("Expenses and profit", rate["indicated_rate"]),
    ]


def _to_proposed(results: Results, rate: Row) -> list[_Move]:
    """One step but for a target, since a class at its own limit makes up for no other."""
    indicated, proposed, limit = rate["indicated_rate"], rate["rate"], rate["limited_by"]
    scaled = indicated * rate["rebalancing"]
    if results.settings.rates.target_change is not None and limit != "override":
        return [("Overall target", scaled), (LIMITS.get(limit, ""), proposed)]
    return [(LIMITS[limit] if is_held(rate) else "Making up for others' limits", proposed)]


def is_held(rate: Row) -> bool:
    """Whether its own limit keeps it from its indicated rate, not just from a rebalanced one."""
    gap = rate["rate"] - rate["indicated_rate"]
    held = {"max_increase": gap < 0, "max_decrease": gap > 0, "minimum": gap > 0, "override": True}
    return held.get(rate["limited_by"], False)
