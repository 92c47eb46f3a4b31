"""The formulas from indicated rates to charged ones. They follow `price.charging`."""

from collections.abc import Callable

import numpy as np

from ....credibility.columns import divide
from ...price.pricing import Pricing
from ...price.today import REBASED
from .formulas import (
    ONE,
    Formula,
    absolute,
    both,
    either,
    highest,
    is_set,
    least,
    lowest,
    most,
    total,
    when,
)
from .inputs import Inputs
from .sheets import Names, Table

NO_LIMIT = 1e30
_HALVINGS = 80


def charged_rates(
    table: Table,
    worked: Names,
    inputs: Inputs,
    pricing: Pricing,
    *,
    indicated: Formula,
    current: Formula,
    exposure: Formula,
    multiplier: Formula,
    current_premium: Formula,
) -> tuple[Formula, Table]:
    """With the table that finds the rebalancing. It works at each class's mean relativity."""
    mix = table.factor("mean_relativity", np.where(pricing.volume.mix > 0, pricing.volume.mix, 1))
    if mix is not ONE:
        multiplier /= mix
        indicated = table.formula("mean_indicated", inputs.multiplied(indicated, mix), "rate")
    rated, has_target = current > 0, is_set(inputs.target_change)
    base = inputs.multiplied(current, mix)
    if pricing.today.may_rebase.any():
        means = np.nan_to_num(divide(pricing.today.premium, pricing.volume.exposure))
        paid = table.held("mean_rate_paid", means, "rate")
        neutral = table.formula("neutral_rate", inputs.multiplied(paid, ONE / multiplier), "rate")
        base = when(both(paid > 0, absolute(neutral - base) > base * REBASED), neutral, base)
    floor = when(is_set(inputs.max_decrease), base * (1 - inputs.max_decrease), 0)
    minimum = when(is_set(inputs.minimum_rate), inputs.multiplied(inputs.minimum_rate, mix), 0)
    low = table.formula("lowest_rate", most(floor, minimum), "rate")
    ceiling = most(base * (1 + inputs.max_increase), low)
    high = when(both(rated, is_set(inputs.max_increase)), ceiling, NO_LIMIT)
    high = table.formula("highest_rate", high, "rate")
    given = [np.nan if override is None else override.rate for override in pricing.overrides]
    override = table.input("override", np.array(given), "rate")

    limited = either(is_set(inputs.max_increase), is_set(inputs.max_decrease))
    counts = when(either(limited, has_target), when(rated, 1, 0), 1)
    weight = table.formula("weight", exposure * multiplier * counts, "money")
    aimed = (1 + inputs.target_change) * current_premium
    if multiplier is not ONE:
        aimed -= inputs.fixed_rate * total(rated * exposure * (1 - multiplier))
    aimed = when(has_target, aimed, total(weight * indicated))
    goal = worked.formula("premium_aimed_at", aimed, "money", "Of weight × rate, over the classes.")
    is_fixed = both(has_target, is_set(override))
    fixed = inputs.multiplied(override, mix)
    bottom = table.formula("solved_from", when(is_fixed, fixed, low), "rate")
    top = table.formula("solved_to", when(is_fixed, fixed, high), "rate")
    movable = both(weight > 0, indicated > 0, bottom < top)
    enough = when(top < NO_LIMIT, top, most(bottom, goal * 2 / weight))
    starts = table.formula("scale_from", when(movable, bottom / indicated, 1), "factor")
    ends = table.formula("scale_to", when(movable, enough / indicated, 1), "factor")

    def raised(scale: Formula) -> Formula:
        free = scale * indicated
        held = free + (bottom > free) * (bottom - free) - (free > top) * (free - top)
        return total(weight * held)

    search, found = _bisection(lowest(starts), highest(ends), raised, goal)
    is_missed = absolute(raised(ONE) - goal) > absolute(goal) * 1e-12
    meaning = "The one factor that meets it, within the limits."
    scale = worked.formula("rebalancing", when(is_missed, found, 1), "factor", meaning)
    own = when(either(has_target, rated), scale, when(limited, 1, scale))
    rate = least(most(indicated * own, low), high)
    if mix is not ONE:
        rate = inputs.multiplied(table.formula("mean_rate", rate, "rate"), ONE / mix)
    return when(is_set(override), override, rate), search


def _bisection(
    low: Formula, high: Formula, raised: Callable[[Formula], Formula], goal: Formula
) -> tuple[Table, Formula]:
    """A row per halving, so that it needs neither Goal Seek nor a circular reference."""
    rows: list[list[Formula]] = []
    for row in range(2, _HALVINGS + 2):
        ends = Formula(f"A{row}", low.value), Formula(f"B{row}", high.value)
        half = (ends[0] + ends[1]) / 2
        middle = Formula(f"C{row}", half.value)
        rows.append([low, high, half, raised(middle)])
        is_short = Formula(f"D{row}", rows[-1][-1].value) < goal
        low, high = when(is_short, middle, ends[0]), when(is_short, ends[1], middle)
    table = Table("Search", _HALVINGS)
    for name, cells in zip(("from", "to", "scale", "raises"), zip(*rows, strict=True), strict=True):
        texts, values = [f"={cell.text}" for cell in cells], [cell.value for cell in cells]
        table.row_by_row(name, texts, np.array(values), "money" if name == "raises" else "factor")
    return table, Formula(f"Search!$C${_HALVINGS + 1}", rows[-1][2].value)
