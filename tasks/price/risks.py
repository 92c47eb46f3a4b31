"""The table `modifiers`: each risk from its experience to its rate."""

import numpy as np

from ...credibility.columns import divide
from ...study.database import Database
from ..adjust.step import Adjusted
from .pricing import Pricing

_OF_A_PLAN = (
    "expected_loss",
    "actual_loss",
    "expected_primary",
    "actual_primary",
    "weight",
    "ballast",
)


def store_modifiers(db: Database, adjusted: Adjusted, pricing: Pricing) -> None:
    estimated, modified = pricing.balanced, pricing.modified
    book, costs = adjusted.book, estimated.classes.estimate
    if book.risks is None or book.risk_class is None:
        return
    rows = np.arange(len(book.risk_class))
    history, scale = book.histories(costs), book.against_home(costs)
    home, absent = rows if book.home is None else book.home, np.full(len(rows), np.nan)
    counts = history.claim_count
    figures = {
        "risk_id": rows,
        "exposure": history.group_exposure[home] / scale,
        "latest_exposure": adjusted.renewing.risks,
        "claim_count": absent if counts is None else counts.sum(axis=1)[home],
        "observed": np.where(history.exposed, history.group_mean, np.nan)[home] * scale,
        "complement": costs[book.risk_class],
        "z": absent if estimated.risks is None else np.ascontiguousarray(estimated.risks.z),
        "indicated_modifier": modified.indicated,
        "modifier": modified.modifier,
        **dict.fromkeys(_OF_A_PLAN, absent),
        "previous_modifier": adjusted.last_modifiers,
    }
    if planned := estimated.planned:
        figures |= planned.figures
        ratio = divide(figures["actual_loss"], figures["expected_loss"], np.nan)
        figures["observed"] = ratio * figures["complement"]
        figures["claim_count"] = absent if counts is None else figures["claim_count"]
    with db.holding(figures):
        db.build(
            "price/modifiers",
            "table",
            fixed_rate=pricing.volume.fixed_rate,
            to_a_year=adjusted.renewing.to_a_year,
        )
