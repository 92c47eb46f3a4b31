"""The table `renewing`: the book that the new rates will be charged on."""

from dataclasses import dataclass

import numpy as np

from ...credibility.columns import Floats, divide
from ...study.database import Database
from ...study.queries import query
from ..summarise.step import Summaries


@dataclass(frozen=True)
class Renewing:
    """The latest exposure, times its relativities."""

    risks: Floats
    classes: Floats
    unadjusted: Floats
    """Of each class, without them."""
    mix: Floats
    """Each class's mean relativity. One that has lapsed keeps its last."""
    to_a_year: float
    """What makes a year's premium of it, where the latest period is shorter."""


def list_latest(db: Database, summaries: Summaries, policy_months: int) -> None:
    """Creates `latest`: the cells of that book."""
    shape, window = summaries.shape, summaries.window
    if shape.by_policy and shape.has_cover_dates:
        db.build(
            "adjust/latest_terms",
            called="latest",
            valuation_date=window.cut_off,
            months=max(policy_months, window.calendar.months),
            has_risks=shape.has_risks,
        )
    else:
        db.build("adjust/latest_cells", "temp view", "latest")


def find_renewing(db: Database, summaries: Summaries) -> Renewing:
    db.build("adjust/renewing", exposure_is_premium=summaries.shape.exposure_is_premium)
    risks, unadjusted, classes = db.arrays(query("adjust/renewing_risks")).values()
    adjusted, plain = (np.bincount(classes, x, len(summaries.classes)) for x in (risks, unadjusted))
    mix = divide(adjusted, plain, 1.0)
    if not plain.all():
        last = {name: new for name, new, _ in db.execute(query("adjust/latest_mix"))}
        mix = np.where(plain == 0, [last.get(name, 1.0) for name in summaries.classes], mix)
    to_a_year = 1.0
    if not summaries.shape.by_policy:  # by policy, a risk's exposure is that of its whole term
        to_a_year = 12 / summaries.window.calendar.months / db.value(query("adjust/latest_span"))
    return Renewing(risks, adjusted, plain, mix, to_a_year)
