"""Spreading back what a cap takes away: a load on each class's capped losses."""

from contextlib import suppress

import numpy as np

from ...credibility.columns import Floats, Integers, divide
from ...credibility.errors import NotApplicable
from ...credibility.experience import Experience
from ...credibility.methods.buhlmann import buhlmann_straub
from ...study.database import Database
from ...study.errors import SettingFault
from ...study.queries import query


def excess_loads(db: Database, spread: str, parents: Integers) -> Floats:
    ids, periods, capped, excess = db.arrays(query("adjust/excess_losses")).values()
    return spread_excess(ids, periods, capped, excess, spread, parents)


def spread_excess(
    ids: Integers, periods: Integers, capped: Floats, excess: Floats, spread: str, parents: Integers
) -> Floats:
    """`parents` numbers each class's parent. Whatever the spread, the total is restored."""
    if not excess.any():
        return np.ones(len(parents))
    if capped.sum() <= 0:
        raise SettingFault(["large_losses"], "the capped losses add up to nothing. Raise the cap.")
    overall = excess.sum() / capped.sum()
    ratios = np.full(len(parents), overall)
    if spread == "parent":
        under, over = (np.bincount(parents[ids], x, parents.max() + 1) for x in (capped, excess))
        ratios = np.where(under > 0, divide(over, under), overall)[parents]
    elif spread == "class":
        ratios = credible_ratios(ids, periods, excess, capped, len(parents))
    raised = ratios[ids] @ capped
    return 1 + (ratios * (excess.sum() / raised) if raised > 0 else np.full(len(parents), overall))


def credible_ratios(
    ids: Integers, periods: Integers, part: Floats, whole: Floats, count: int
) -> Floats:
    """Each class's part over its whole, weighed against the book's by Bühlmann-Straub."""
    if whole.sum() <= 0:
        return np.ones(count)
    ratios, weights = np.full(count, part.sum() / whole.sum()), np.maximum(whole, 0)
    by_period = Experience.from_columns(
        group=ids, period=periods, exposure=weights, ratio=divide(part, weights)
    )
    with suppress(NotApplicable):  # one class, or one period: nothing tells the classes apart
        ratios[by_period.groups] = buhlmann_straub(by_period).estimate
    return ratios
