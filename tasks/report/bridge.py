"""Why a class's price moves: the whole book, then the class itself, then the limits."""

from ...study.database import Row
from ..price.today import REBASED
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
    """The book's change is one of premium, so it starts from the rate that leaves premium alone."""
    start, moves = rate["current_rate"], []
    if abs((rate["neutral_rate"] or start) / start - 1) > REBASED:
        start = rate["neutral_rate"]
        moves.append(("Offset for new modifiers", start))
    if (shared := results.shared_change) is None:
        return [*moves, ("Its costs against its current rate", rate["indicated_rate"])]
    moves.append((f"The whole book's {change(shared)}", start * (1 + shared)))
    return [*moves, ("This class against the book", rate["indicated_rate"])]


def _from_complement(rate: Row) -> list[_Move]:
    balanced = rate["estimate"] * rate["balance"]
    return [
        ("Own experience", rate["estimate"]),
        ("Balance to total losses", balanced),
        ("Off-balance of the modifiers", balanced * rate["off_balance"]),
        ("Expenses and profit", rate["indicated_rate"]),
    ]


def _to_proposed(results: Results, rate: Row) -> list[_Move]:
    """One step, since a class at its own limit goes no further for a target or for others."""
    label = "Making up for others' limits"
    if is_held(rate):
        label = LIMITS[rate["limited_by"]]
    elif results.settings.rates.target_change is not None:
        label = "Overall target"
    return [(label, rate["rate"])]


def is_held(rate: Row) -> bool:
    """Whether its own limit keeps it from its indicated rate, not just from a rebalanced one."""
    gap = rate["rate"] - rate["indicated_rate"]
    held = {"max_increase": gap < 0, "max_decrease": gap > 0, "minimum": gap > 0, "override": True}
    return held.get(rate["limited_by"], False)
