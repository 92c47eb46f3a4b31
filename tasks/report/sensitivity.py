"""What would change the answer, in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...study.database import Row
from ...study.errors import counted
from ..vary.trials import TRENDS
from .formats import percent
from .results import Results


@dataclass(frozen=True)
class Sensitivities:
    rows: list[Row]
    """The first is the run itself."""
    notes: list[str]
    currents: Sequence[str] = ()
    """Each row's current rate, where new relativities or modifiers make them differ."""


def class_sensitivities(results: Results, rate: Row) -> Sensitivities:
    own = {"indicated": rate["indicated_rate"], "proposed": rate["rate"], "change": rate["change"]}
    exhibit = _exhibit(results, own, results.by_class["sensitivities"][rate["risk_class"]])
    currents = [
        results.formats.rate(row["proposed"] / (1 + row["change"]))
        if row["proposed"] and row["change"] is not None
        else ""
        for row in exhibit.rows
    ]
    if len(set(currents) - {""}) < 2:
        return exhibit
    note = "The current rate is net of the new relativities and modifiers, so it moves with them."
    return Sensitivities(exhibit.rows, [*exhibit.notes, note], currents)


def portfolio_sensitivities(results: Results) -> Sensitivities:
    own = {
        "indicated": sum(rate["indicated_premium"] for rate in results.rates),
        "proposed": results.facts.proposed_premium,
        "indicated_change": results.facts.indicated_change,
        "change": results.facts.overall_change,
    }
    return _exhibit(results, own, results.by_class["sensitivities"][None])


def _exhibit(results: Results, own: Row, scenarios: list[Row]) -> Sensitivities:
    rows = [own | {"label": "As in this report", "shift": None}]
    for row in scenarios:
        known = row["indicated"] is not None and own["indicated"] > 0
        shift = row["indicated"] / own["indicated"] - 1 if known else None
        rows.append(row | {"label": _label(results, row), "shift": shift})
    return Sensitivities(rows, _notes(results, {row["scenario"]: row for row in scenarios}))


def _label(results: Results, row: Row) -> str:
    scenario, subject, trend = row["scenario"], row["subject"], results.settings.trend
    if scenario == "largest_claim":
        return f"Without the largest claim ({results.formats.amount(float(subject))})"
    if scenario == "oldest_period":
        return f"Without the oldest period ({subject})"
    if scenario == "other_method":
        return f"By the method “{results.titles[subject]}”"
    point = TRENDS[scenario]
    way = "higher" if point > 0 else "lower"
    return f"Trend a point {way}, at {percent((trend.past if trend else 0) + point, 1)}"


def _notes(results: Results, rows: dict[str, Row]) -> list[str]:
    settings, notes = results.settings, ["Each row is a new calculation of the whole book."]
    if claim := rows.get("largest_claim"):
        large, development = settings.large_losses, settings.development
        estimated = {
            "the relativities": settings.factors,
            "the development factors": development and development.from_data,
            "the cap": large and large.quantile,
        }
        if held := [name for name, is_used in estimated.items() if is_used]:
            notes.append(f"The row without the claim keeps {' and '.join(held)} of this report.")
        if claim["others"]:
            others = counted(claim["others"], "other class", "other classes")
            notes.append(f"To save time, the largest claim of {others} is left out with it.")
    elif not settings.claims:
        several = ": its row holds several" * settings.has_counts
        notes.append(f"The data do not show the largest claim{several}.")
    if "trend_up" not in rows:
        notes.append("The method finds its own trend.")
    if not (other := rows.get("other_method")):
        notes.append("No other method is compared.")
    elif other["subject"] in {row["method"] for row in results.tables["backtest"]}:
        notes.append(f"Of the other methods, {results.titles[other['subject']]} forecast best.")
    else:
        notes.append("There are too few periods for a backtest to rank the methods.")
    return notes
