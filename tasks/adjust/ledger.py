"""The risks' experience as a rating plan counts it: in its window, and under its own cap."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...credibility.columns import Floats, Integers
from ...study.database import Database, Row
from ...study.plan_settings import Modifiers
from ...study.queries import query
from ..summarise.step import Summaries
from .class_settings import class_setting
from .excess import credible_ratios


@dataclass(frozen=True)
class Ledger:
    """A figure per risk and period in the window, but for `holder`."""

    holder: Integers
    """For each risk, who holds its modifier."""
    risk: Integers
    risk_class: Integers
    period: Integers
    exposure: Floats
    claim_count: Floats
    actual: Floats
    actual_primary: Floats
    units: Floats
    """The expected loss, if `is_given`; else that for a class estimate of 1."""
    is_given: bool
    primary_share: Floats
    unreported: Floats
    """The share of the expected loss that stands in for what is not yet reported."""
    by_size: list[Row]
    """The given weights and ballasts."""


@dataclass(frozen=True)
class Entries:
    """What a ledger is made from: every period's cells, and the figures that the settings give."""

    plan: Modifiers
    owner: Integers
    holder: Integers
    cells: Mapping[str, Any]
    classes: int
    by_class: Mapping[str, Floats | None]
    by_size: list[Row]


def read_entries(db: Database, summaries: Summaries, plan: Modifiers, cap: float | None) -> Entries:
    owner, holder = db.arrays(query("adjust/holders", across_classes=plan.across_classes)).values()
    cap = plan.cap or (None if plan.expected else cap)
    return Entries(
        plan,
        owner.astype(np.intp),
        holder.astype(np.intp),
        db.arrays(query("adjust/ledger", losses=plan.losses, cap=cap, split=plan.split)),
        len(summaries.classes),
        {
            key: class_setting(db, ["modifiers", key], summaries.classes)
            for key in ("expected", "expected_ratio", "primary_share")
        },
        db.table("size_settings"),
    )


def ledger_of(entries: Entries) -> Ledger | None:
    """None where the window holds no period."""
    cells = entries.cells
    if not (window := entries.plan.window(np.unique(cells["period"]).tolist())):
        return None
    ids, kept = entries.owner[cells["risk_id"]], np.isin(cells["period"], window)

    def share(key: str, part: str, whole: str) -> Floats:
        given = entries.by_class[key]
        if given is None:
            given = credible_ratios(
                ids, cells["period"], cells[part], cells[whole], entries.classes
            )
        return given[ids]

    table, ratio = entries.by_class["expected"], entries.by_class["expected_ratio"]
    if table is None:
        units = cells["exposure"] * cells["level"] * share("expected_ratio", "actual", "whole_loss")
    else:
        units = cells["table_exposure"] * (table if ratio is None else table * ratio)[ids]
    primary_share = np.ones(len(ids))
    if entries.plan.split:
        primary_share = share("primary_share", "actual_primary", "actual")
    return Ledger(
        holder=entries.holder,
        risk=cells["risk_id"][kept].astype(np.intp),
        risk_class=ids[kept],
        period=cells["period"][kept],
        exposure=cells["exposure"][kept],
        claim_count=cells["claim_count"][kept],
        actual=cells["actual"][kept],
        actual_primary=cells["actual_primary"][kept],
        units=units[kept],
        is_given=table is not None,
        primary_share=primary_share[kept],
        unreported=cells["unreported"][kept],
        by_size=entries.by_size,
    )
