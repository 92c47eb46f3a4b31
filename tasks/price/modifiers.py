"""Each risk's experience modifier: its estimate over its class's, within its limits."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...credibility.balancing import rebalance
from ...credibility.columns import Floats, divide
from ...study.plan_settings import Modifiers
from ..adjust.step import Adjusted
from ..estimate.plan import Planned
from ..estimate.selection import Estimated


@dataclass(frozen=True)
class Modified:
    """A figure per risk, and `mean` per class, weighted by the latest exposure."""

    indicated: Floats
    modifier: Floats
    mean: Floats


def find_modifiers(adjusted: Adjusted, estimated: Estimated, limits: Modifiers) -> Modified:
    """Only what the limits cost is spread over the class, so who has lapsed changes no price.

    A plan with weights of its own, or one modifier across classes, spreads nothing.
    """
    book, planned = adjusted.book, estimated.planned
    means = np.ones(len(book.classes.groups))
    if book.risks is None or book.risk_class is None:
        return Modified(np.empty(0), np.empty(0), means)
    indicated = np.ones(len(book.risk_class))
    if planned:
        indicated = planned.modifier
    elif estimated.risks is not None:
        expected = estimated.classes.estimate[book.risk_class]
        indicated = np.maximum(divide(estimated.risks.estimate, expected, 1.0), 0)
    previous = adjusted.last_modifiers if limits.max_swing else np.full(len(indicated), np.nan)
    lows, highs = _bounds(limits, previous, planned)
    spreads = limits.balance or not (limits.split or limits.has_weights or limits.across_classes)
    modifier = np.clip(indicated, lows, highs)
    bounds = np.searchsorted(book.risk_class, np.arange(len(means) + 1))
    for start, stop in pairwise(
        (bounds[[0, -1]] if limits.across_classes else bounds) if spreads else []
    ):
        latest, own = adjusted.renewing.risks[start:stop], indicated[start:stop]
        weights = latest if latest.any() else book.risks.group_exposure[start:stop]
        if limits.across_classes:
            weights = weights * estimated.classes.estimate[book.risk_class]
        if limits.balance and weights @ own <= 0:
            own = np.ones(stop - start)
        low, high = lows[start:stop], highs[start:stop]
        target = weights.sum() if limits.balance else weights @ own
        solved = rebalance(own, weights, low, high, float(target))
        modifier[start:stop] = np.clip(own * solved.scale, low, high)
    for number, (start, stop) in enumerate(pairwise(bounds)):
        if (latest := adjusted.renewing.risks[start:stop]).any():
            means[number] = latest @ modifier[start:stop] / latest.sum()
    return Modified(indicated, modifier, np.where(np.abs(means - 1) > 1e-12, means, 1.0))


def _bounds(limits: Modifiers, previous: Floats, planned: Planned | None) -> tuple[Floats, Floats]:
    """The minimum and the maximum outrank the swing, and a risk that is not eligible pays 1."""
    least, most, swing = limits.minimum or 0.0, limits.maximum or np.inf, limits.max_swing or 0.0
    low = np.clip(np.nan_to_num(previous * (1 - swing), nan=least), least, most)
    high = np.where(np.isnan(previous), most, np.clip(previous * (1 + swing), least, most))
    if planned is None:
        return low, high
    return np.where(planned.is_eligible, low, 1.0), np.where(planned.is_eligible, high, 1.0)
