"""What the portfolio report holds."""

from typing import Any

from markupsafe import Markup

from ...study.database import Row
from . import charts
from .formats import class_name
from .indication import indication_exhibit, suggested_trends
from .narrative import overview, portfolio_flags
from .results import Results
from .sensitivity import portfolio_sensitivities
from .tariff import factor_exhibits, lift_exhibit
from .triangle import triangle_exhibits

_NAMED_CLASSES = 16  # up to here a chart has a row per class; beyond, it shows their spread

_BANDS = ("by 10% or less", "by 10% to 25%", "by 25% to 50%", "by over 50%")

_PARAMETERS = {
    "collective": "Collective mean",
    "within": "Variance within groups, v",
    "between": "Variance between groups, a",
    "k": "K = v / a: the exposure that earns Z = 50%",
    "severity_cv": "Coefficient of variation of claim size",
    "full_credibility_claims": "Claims for full credibility",
    "full_credibility_exposure": "Exposure for full credibility",
    "rho": "Correlation from one period to the next",
    "tau": "Standard error of the complement",
    "decay": "Mean weight of a period against the next",
}


def portfolio_context(results: Results) -> dict[str, Any]:
    return {
        "rates": results.rates,
        "overview": overview(results),
        "flags": portfolio_flags(results),
        "sensitivities": portfolio_sensitivities(results),
        "premium_moves": _premium_moves(results),
        "outturn": _outturn(results),
        "changes_chart": _changes_chart(results),
        "shrinkage_chart": _shrinkage_chart(results),
        "z_chart": _z_chart(results),
        "factors": factor_exhibits(results),
        "lift": lift_exhibit(results),
        "indication": indication_exhibit(results),
        "trends": suggested_trends(results),
        "triangles": triangle_exhibits(results),
        "parameters": _parameters(results),
    }


def _premium_moves(results: Results) -> list[Row]:
    rows = results.tables.get("moves", [])
    if all(row["band"] is None for row in rows):
        return []
    return [row | {"label": _band_name(row["band"])} for row in rows]


def _band_name(band: int | None) -> str:
    if not band:
        return "Today's premium is not known" if band is None else "Under 0.5% either way"
    return f"{'Up' if band > 0 else 'Down'} {_BANDS[abs(band) - 1]}"


def _outturn(results: Results) -> dict[str, Any] | None:
    if not (rows := results.tables.get("outturn")):
        return None
    labels = {row["period"]: row["label"] for row in results.periods}
    ends = min(row["first_period"] for row in rows), max(row["last_period"] for row in rows)
    return {"rows": rows, "span": " to ".join(dict.fromkeys(labels[end] for end in ends))}


def _changes_chart(results: Results) -> Markup | None:
    rated = [rate for rate in results.rates if rate["current_rate"]]
    if not rated:
        return None
    before = [100 * (rate["indicated_rate"] / rate["current_rate"] - 1) for rate in rated]
    after = [100 * rate["change"] for rate in rated]
    names, colour = ("Indicated", "Proposed, after limits"), results.settings.report.colour
    description = (
        f"Changes run from {min(before):+.0f}% to {max(before):+.0f}% before limits, "
        f"and from {min(after):+.0f}% to {max(after):+.0f}% after."
    )
    if len(rated) > _NAMED_CLASSES:
        return charts.histogram(before, after, names, colour, description)
    rows = [
        charts.Dot(class_name(rate["risk_class"]), new, hollow=old)
        for rate, old, new in zip(rated, before, after, strict=True)
    ]
    return charts.dots(
        rows,
        "Change from the current rate",
        colour,
        description,
        reference=("No change", 0),
        names=names,
        suffix="%",
    )


def _shrinkage_chart(results: Results) -> Markup:
    money, colour = results.formats, results.settings.report.colour
    rates = [rate for rate in results.rates if rate["observed"] is not None]
    pairs = [(rate["observed"] * money.scale, rate["estimate"] * money.scale) for rate in rates]
    description = (
        "Each class's own experience, and its estimate. The table of rates has the figures."
    )
    if len(rates) > _NAMED_CLASSES:
        titles = f"Own experience, {money.rate_unit}", f"Estimate, {money.rate_unit}"
        return charts.scatter(pairs, titles, colour, description)
    rows = [
        charts.Dot(class_name(rate["risk_class"]), new, hollow=old)
        for rate, (old, new) in zip(rates, pairs, strict=True)
    ]
    return charts.dots(
        rows,
        f"Loss cost, {money.rate_unit}",
        colour,
        description,
        names=("Own experience", "Estimate"),
    )


def _z_chart(results: Results) -> Markup | None:
    points = [
        (r["exposure"], 100 * r["z"])
        for r in results.rates
        if r["z"] is not None and r["exposure"] > 0
    ]
    if not any(z for _, z in points):
        return None
    titles = "Exposure of the class (logarithmic scale)", "Weight on own experience, Z"
    description = "Each class's Z against its exposure. The table of rates has the figures."
    return charts.scatter(
        points, titles, results.settings.report.colour, description, against_size=True
    )


def _parameters(results: Results) -> list[tuple[str, Any, Any]]:
    """The selected method's, for classes and for risks."""
    classes, risks = results.structure, results.parameters.get((results.method, "risk"), {})
    return [
        (
            _PARAMETERS.get(name, name.replace("_", " ").capitalize()),
            classes.get(name),
            risks.get(name),
        )
        for name in classes | risks
        if name not in ("interval", "leader")
    ]
