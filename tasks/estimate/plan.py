"""Each risk's modifier under a rating plan, before any limit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...credibility.book import rate_risks
from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats, Mask, divide
from ...credibility.experience import Experience
from ...credibility.split_plan import split_constants, split_modifier
from ...study.plan_settings import Modifiers
from ..adjust.ledger import Ledger
from .choices import Choice


@dataclass(frozen=True)
class Planned:
    """A figure per risk. Risks of one holder share theirs."""

    modifier: Floats
    is_eligible: Mask
    figures: Mapping[str, Floats]
    """Columns of the table `modifiers`."""
    cells: Mapping[str, Floats]
    """What those totals add up: a figure per entry of the ledger."""


def apply_plan(
    ledger: Ledger,
    plan: Modifiers,
    choice: Choice,
    classes: Experience,
    costs: Floats,
) -> Planned:
    """`costs` are the classes' estimates. NotApplicable means that no weights were found."""
    holder, count = ledger.holder[ledger.risk], int(ledger.holder.max()) + 1
    expected = ledger.units * (1 if ledger.is_given else np.maximum(costs, 0)[ledger.risk_class])
    expected_primary = expected * ledger.primary_share
    cells = {
        "exposure": ledger.exposure,
        "claim_count": ledger.claim_count,
        "expected_loss": expected,
        "actual_loss": ledger.actual + expected * ledger.unreported,
        "expected_primary": expected_primary,
        "actual_primary": ledger.actual_primary + expected_primary * ledger.unreported,
    }
    total = {name: np.bincount(holder, column, count) for name, column in cells.items()}
    size, actual = total["expected_loss"], total["actual_loss"]
    weight = ballast = np.full(count, np.nan)
    if plan.has_weights:
        weight, ballast = _by_size(ledger, "weight", size, 1), _by_size(ledger, "ballast", size, 0)
    elif plan.split:
        base = _by_period(ledger, cells, classes)
        primary = _matrix(ledger, cells["actual_primary"] - expected_primary)
        excess = _matrix(ledger, cells["actual_loss"] - expected) - primary
        parts = (replace(base, ratio=1 + divide(x, base.exposure)) for x in (primary, excess))
        of_primary, of_excess = split_constants(*(replace(x, claims_seen=None) for x in parts))
        ballast = np.full(count, of_primary)
        weight = np.zeros(count) if np.isinf(of_excess) else (size + ballast) / (size + of_excess)

    if plan.has_weights or plan.split:
        none = np.zeros(count)
        primary, usual = (
            total[f"{x}_primary"] if plan.split else none for x in ("actual", "expected")
        )
        modifier = split_modifier(primary, actual - primary, size, size - usual, weight, ballast)
        z = divide(usual + weight * (size - usual), size + ballast)
    else:
        method, settings = METHODS[choice.name], choice.settings
        if method.nested or method.trends:  # they have no form for risks alone
            method, settings = METHODS["buhlmann_straub"], {}
        relative, unit = _by_period(ledger, cells, classes), divide(size, total["exposure"])
        risks = replace(
            relative,
            exposure=divide(relative.exposure, unit[:, None]),
            ratio=relative.ratio * unit[:, None],
        )
        fitted = rate_risks(method, risks, unit, settings)
        modifier, z = divide(fitted.estimate, unit, 1.0), fitted.z
    is_eligible = (size >= (plan.min_expected or 0)) & (size > 0)
    figures = total | {
        "z": np.where(is_eligible, z, 0.0),
        "weight": weight,
        "ballast": np.where(np.isinf(ballast), np.nan, ballast),
    }
    if not plan.split:
        figures |= dict.fromkeys(("expected_primary", "actual_primary"), np.full(count, np.nan))
    return Planned(
        np.where(is_eligible, np.maximum(modifier, 0), 1.0)[ledger.holder],
        is_eligible[ledger.holder],
        {name: column[ledger.holder] for name, column in figures.items()},
        cells,
    )


def _by_size(ledger: Ledger, setting: str, expected: Floats, default: float) -> Floats:
    """A risk below a table's first row takes that row."""
    rows = [row for row in ledger.by_size if row["setting"] == setting]
    steps = sorted((row["expected"], row["value"]) for row in rows) or [(0.0, default)]
    edges, values = np.array(steps, np.float64).T
    # An expected loss that is on an edge must not fall below it by rounding.
    return values[np.maximum(np.searchsorted(edges, expected * (1 + 1e-12), "right") - 1, 0)]


def _matrix(ledger: Ledger, column: Floats) -> Floats:
    """A row per holder, and a column per period."""
    periods, place = np.unique(ledger.period, return_inverse=True)
    shape = (int(ledger.holder.max()) + 1, len(periods))
    cell = ledger.holder[ledger.risk] * len(periods) + place
    return np.bincount(cell, column, shape[0] * shape[1]).reshape(shape)


def _by_period(ledger: Ledger, cells: Mapping[str, Floats], classes: Experience) -> Experience:
    """Actual over expected loss, weighted by expected loss."""
    expected, actual = (_matrix(ledger, cells[name]) for name in ("expected_loss", "actual_loss"))
    counts = None if classes.claim_count is None else _matrix(ledger, ledger.claim_count)
    return Experience(
        np.arange(len(expected)),
        np.unique(ledger.period),
        expected,
        divide(actual, expected),
        counts,
        severity_cv=classes.severity_cv,
        next_period=classes.next_period,
        claim_squares=classes.claim_squares,
        claims_seen=classes.claims_seen,
    )
