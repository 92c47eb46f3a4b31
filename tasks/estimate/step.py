"""Storing what each method gave, and how well it would have forecast."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...credibility.book import Rating
from ...credibility.catalogue import METHODS
from ...credibility.columns import divide
from ...credibility.errors import NotApplicable
from ...credibility.estimates import FIGURES, Estimates
from ...credibility.experience import Experience
from ...study import findings
from ...study.database import Database, Row
from ...study.plan_settings import Modifiers
from ...study.queries import query
from ..adjust.step import Adjusted
from .backtest import score_forecasts, score_modifiers
from .choices import Choice
from .fitting import Fit
from .plan import apply_plan
from .selection import Estimated, select

_ROWS_AT_ONCE = 20_000


def estimate(db: Database, adjusted: Adjusted, fits: Sequence[Fit], plan: Modifiers) -> Estimated:
    """Fills the tables `estimates`, `parameters` and `backtest`."""
    db.execute(query("estimate/tables"))
    db.build("estimate/estimates", "view")
    book = adjusted.book
    db.insert(
        "methods", [(n, f.choice.name, METHODS[f.choice.name].title) for n, f in enumerate(fits)]
    )
    notes: list[str] = []
    parameters, waiting = [], []
    is_long = len((book.risks or book.classes).groups) > _ROWS_AT_ONCE
    for number, fit in enumerate(fits):
        levels = {
            "class": (fit.rating.classes, book.classes),
            "risk": (fit.rating.risks, book.risks),
        }
        for level, (result, experience) in levels.items():
            if result is not None and experience is not None:
                figures, texts = _fitted(number, level, result, experience, first_note=len(notes))
                notes += texts
                waiting.append(figures)
                if is_long:  # too many rows to copy
                    _store(db, [waiting.pop()])
                parameters += _parameters(fit.choice.name, level, result)
    _store(db, waiting)
    db.insert("notes", [(number, text or None) for number, text in enumerate(notes)])
    db.insert("parameters", parameters)
    score_forecasts(db, adjusted.earlier, {fit.choice.name: fit.forecasts for fit in fits})

    selected = next(fit for fit in fits if fit.choice.selected)
    _test_modifiers(db, adjusted, selected, plan)
    estimated = select(adjusted, selected.choice, selected.rating, plan)
    if estimated.planned is None and isinstance(risks := selected.rating.risks, str):
        findings.add(db, "warning", "risks_not_rated", f"{risks} Every modifier is 1.")
    return replace(estimated, runner_up=_runner_up(db, fits, estimated.method))


def _runner_up(db: Database, fits: Sequence[Fit], used: str) -> tuple[Choice, Rating] | None:
    """The best other method in the backtest; with no backtest, the most usual one that applies."""
    others = {
        fit.choice.name: (fit.choice, fit.rating)
        for fit in fits
        if not (fit.choice.selected or isinstance(fit.rating.classes, str))
    }
    tested = db.column(query("estimate/backtest_errors", used=used)) if others else []
    return next((others[x] for x in (*tested, "buhlmann_straub", *others) if x in others), None)


def _test_modifiers(db: Database, adjusted: Adjusted, selected: Fit, plan: Modifiers) -> None:
    past, book = selected.risk_forecast, adjusted.book
    if past is None or isinstance(past.classes, str) or book.risk_class is None:
        return
    period, costs = max(adjusted.earlier), past.classes.estimate
    if ledger := adjusted.earlier_ledger:
        with suppress(NotApplicable):
            classes = adjusted.earlier[period].classes
            then = apply_plan(ledger, plan, selected.choice, classes, costs)
            score_modifiers(db, book, period, costs, then.modifier, then.is_eligible)
    elif isinstance(past.risks, Estimates) and not plan.has_ledger:
        modifier = divide(past.risks.estimate, costs[book.risk_class])
        score_modifiers(db, book, period, costs, modifier, past.risks.exposure > 0)


def stored_parameters(db: Database) -> dict[tuple[str, str], Row]:
    """By method and level."""
    found: dict[tuple[str, str], Row] = {}
    for row in db.table("parameters"):
        value = row["text"] if row["value"] is None else row["value"]
        found.setdefault((row["method"], row["level"]), {})[row["name"]] = value
    return found


def _parameters(method: str, level: str, result: Estimates | str) -> list[tuple[object, ...]]:
    if isinstance(result, str):
        return []
    described = {**result.parameters, **({"interval": result.interval} if result.interval else {})}
    return [
        (method, level, name, *((None, value) if isinstance(value, str) else (float(value), None)))
        for name, value in described.items()
    ]


def _store(db: Database, parts: list[dict[str, NDArray[Any]]]) -> None:
    """Together, since a query takes longer than a few thousand rows."""
    if not parts:
        return
    join = np.concatenate if len(parts) > 1 else lambda one: np.ascontiguousarray(one[0])
    with db.holding({name: join([part[name] for part in parts]) for name in parts[0]}):
        db.execute(query("estimate/add_fitted"))


def _fitted(
    method_id: int,
    level: str,
    result: Estimates | str,
    experience: Experience,
    *,
    first_note: int,
) -> tuple[dict[str, NDArray[Any]], list[str]]:
    """Rows of the table `fitted`, and their notes, which are numbered on from `first_note`."""
    count = len(experience.groups)
    if isinstance(result, str):
        texts, codes = [f"Does not apply. {result}"], np.zeros(count, dtype=np.intp)
        figures = dict.fromkeys(FIGURES, np.full(count, np.nan)) | {
            "exposure": experience.group_exposure,
            "observed": np.where(experience.exposed, experience.group_mean, np.nan),
        }
    else:
        texts, codes = result.coded_notes()
        figures = {name: getattr(result, name) for name in FIGURES}
        if not np.isfinite(result.estimate).all():
            raise RuntimeError(f"{result.method} gave a {level} an estimate that is not a number")
    return figures | {
        "method_id": np.full(count, method_id, np.int8),
        "is_risk": np.full(count, level == "risk"),
        "id": np.arange(count),
        "note_id": first_note + codes,
        "no_credibility": np.full(count, not isinstance(result, str) and result.no_credibility),
    }, texts
