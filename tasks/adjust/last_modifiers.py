"""The table `last_modifiers`: each risk's modifier of last year."""

import numpy as np

from ...credibility.columns import Floats
from ...reading.labels import label_key
from ...study.database import Database
from ...study.errors import SettingFault
from ...study.plan_settings import Modifiers


def modifiers_from(db: Database, table: str, plan: Modifiers) -> Floats:
    """Each risk's in that table: that of its class, if it had several. NaN for a new risk."""
    known: dict[str, dict[str | None, float]] = {}
    for row in db.table(table):
        known.setdefault(label_key(row["risk"]), {})[row["risk_class"]] = row["modifier"]
    found = np.full(db.count("risks"), np.nan)
    for row in db.table("risks") if known else ():
        own = known.get(label_key(row["risk"] or ""), {})
        last = next(reversed(own.values()), np.nan)  # that of its largest class
        found[row["risk_id"]] = last if plan.across_classes else own.get(row["risk_class"], last)
    return found


def match_last_modifiers(db: Database, plan: Modifiers) -> Floats:
    found = modifiers_from(db, "previous_modifiers", plan)
    if plan.max_swing and np.isnan(found).all():
        raise SettingFault(
            ["modifiers", "max_swing"], "none of last year's modifiers is for a risk of this study."
        )
    with db.holding({"risk_id": np.arange(len(found)), "modifier": found}):
        db.build("adjust/last_modifiers")
    return found
