"""What the portfolio report shows of the further factors."""

from dataclasses import dataclass

from markupsafe import Markup

from ...study.database import Row
from ..adjust.tariff.scales import base_of
from ..load.stored_tariff import stored_scale
from .factor_charts import levels_chart, lift_chart
from .formats import significant
from .results import Results

_ROOM = 96  # characters of labels that fit across a chart
_MOST_LEVELS = 16


@dataclass(frozen=True)
class FactorExhibit:
    name: str
    chart: Markup
    shown: int
    levels: int
    base: str | None


def factor_exhibits(results: Results) -> list[FactorExhibit]:
    exhibits = []
    for name, factor in results.settings.factors.items():
        stored = [row for row in results.tables["levels"] if row["factor"] == name]
        scale = stored_scale(name, stored, merges_case=results.settings.study.merge_labels)
        base = None if factor.base is None else scale.labels[base_of(scale, factor.base)]
        rows = [row for row in stored if row["exposure"] > 0]
        fits = sum(len(row["level"]) + 3 for row in rows) < _ROOM * 0.8
        levels = [
            row
            | {
                "is_band": row["lower_edge"] is not None,
                "short": row["level"] if fits else _short(row),
            }
            for row in rows
        ]
        shown = levels if factor.bands else _largest(levels)
        low, high = (extreme(shown, key=lambda row: row["relativity"]) for extreme in (min, max))
        description = (
            f"The relativities of {name} run from {low['relativity']:.2f} for {low['level']} "
            f"to {high['relativity']:.2f} for {high['level']}."
        )
        colour = results.settings.report.colour
        chart = levels_chart(shown, colour, description, is_ordered=factor.bands is not None)
        exhibits.append(FactorExhibit(name, chart, len(shown), len(levels), base))
    return exhibits


def lift_exhibit(results: Results) -> Markup | None:
    parts, money = results.tables.get("lift", []), results.formats
    if len(parts) < 2:
        return None
    description = (
        f"Actual loss costs run from {money.price(parts[0]['actual'])} where the forecast is "
        f"lowest to {money.price(parts[-1]['actual'])} where it is highest."
    )
    return lift_chart(
        parts, money.scale, money.rate_unit, results.settings.report.colour, description
    )


def _short(row: Row) -> str:
    """Among many bands, each is known by its lower edge."""
    edge = row["lower_edge"]
    return (
        row["level"]
        if edge is None or edge == float("-inf")
        else significant(edge, 6) + "+" * row["level"].endswith("+")
    )


def _largest(levels: list[Row]) -> list[Row]:
    """As many as their labels leave room for, in their own order."""
    width = min(max(len(row["short"]) for row in levels), 14) + 1
    count = min(max(_ROOM // width, 7), _MOST_LEVELS)
    kept = {row["level"] for row in sorted(levels, key=lambda row: -row["exposure"])[:count]}
    return [row for row in levels if row["level"] in kept]
