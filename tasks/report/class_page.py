"""What one class's report holds. Nothing here is about another class's risks or claims."""

from dataclasses import replace
from statistics import median
from typing import Any

from markupsafe import Markup

from ...credibility.catalogue import METHODS
from ...study.database import Row
from . import charts
from .adequacy import adequacy
from .bridge import bridge_steps
from .calculation import calculation
from .formats import decimals_for
from .narrative import flags, why
from .plan import worked_modifier
from .results import Results
from .sensitivity import class_sensitivities
from .standards import full_credibility


def class_context(results: Results, rate: Row) -> dict[str, Any]:
    name, money, colour = rate["risk_class"], results.formats, results.settings.report.colour
    experience = results.by_class["experience"][name]
    exposures = [row["exposure"] for row in experience] or [100]
    money = replace(
        money, exposure_decimals=decimals_for(median(exposures), 3)
    )  # to suit a thin class
    estimates = sorted(
        results.by_class["estimates"][name], key=lambda row: list(METHODS).index(row["method"])
    )
    selected = next(row for row in estimates if row["method"] == results.method)
    methods = [_method_row(results, row) for row in estimates]
    return {
        "rate": rate,
        "money": money,
        "why": why(results, rate, selected),
        "flags": flags(results, rate, selected),
        "no_credibility": selected["no_credibility"],
        "bridge": charts.bridge(bridge_steps(results, rate), money.rate_unit, colour),
        "adequacy": adequacy(results, rate),
        "sensitivities": class_sensitivities(results, rate),
        "experience": experience,
        "experience_chart": _experience_chart(results, rate, experience),
        "methods": methods,
        "method_notes": _shared_notes(methods),
        "methods_chart": _methods_chart(results, rate, methods),
        "full_credibility": full_credibility(results, rate),
        "mix": results.by_class["mix"][name],
        "risks": results.by_class["risks"][name],
        "worked_modifier": next(map(worked_modifier, results.by_class["risks"][name]), None),
        "claims": results.by_class["claims"][name],
        "calculation": calculation(results, rate, experience),
        "movement": results.movements.get(name),
    }


def _method_row(results: Results, row: Row) -> Row:
    note = row["note"] or ""
    absent = "does not apply" if row["estimate"] is None else ""
    return row | {
        "title": results.titles[row["method"]],
        "selected": row["method"] == results.method,
        "absent": absent,
        "interval": results.parameters.get((row["method"], "class"), {}).get("interval", ""),
        "note": note.removeprefix("Does not apply. "),
    }


def _shared_notes(methods: list[Row]) -> dict[str, list[str]]:
    notes: dict[str, list[str]] = {}
    for row in (row for row in methods if row["note"]):
        notes.setdefault(row["note"], []).append(row["title"])
    return notes


def _experience_chart(results: Results, rate: Row, experience: list[Row]) -> Markup | None:
    if len(results.periods) < 2 or not experience:
        return None
    money = results.formats
    own = {
        row["period"]: row["adjusted_loss"] / row["exposure"] * money.scale for row in experience
    }
    return charts.by_period(
        [row["label"] for row in results.periods],
        [own.get(row["period"]) for row in results.periods],
        (f"Complement, {money.rate(rate['complement'])}", rate["complement"] * money.scale),
        money.rate_unit,
        results.settings.report.colour,
        f"Adjusted loss {money.unit} of {rate['risk_class']}, {results.span}, "
        f"beside {results.complement_name}. The table has the figures.",
    )


def _methods_chart(results: Results, rate: Row, methods: list[Row]) -> Markup | None:
    if len(methods) < 2 or all(row["absent"] for row in methods):
        return None
    money = results.formats

    def scaled(value: float | None) -> float | None:
        return None if value is None else value * money.scale

    rows = [
        charts.Dot(row["title"], None, remark=row["absent"], bold=row["selected"])
        if row["absent"]
        else charts.Dot(
            row["title"],
            scaled(row["estimate"]),
            scaled(row["lower"]),
            scaled(row["upper"]),
            bold=row["selected"],
        )
        for row in methods
    ]
    return charts.dots(
        rows,
        f"Estimated loss cost and its range, {money.rate_unit}",
        results.settings.report.colour,
        "Each method's estimate, with its range where it has one. The table has the figures.",
        reference=None
        if rate["observed"] is None
        else ("Own experience", rate["observed"] * money.scale),
    )
