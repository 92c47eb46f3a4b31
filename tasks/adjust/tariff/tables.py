"""From fitted or given relativities to the tables that are charged."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ....credibility.balancing import rebalance
from ....credibility.columns import Floats, Integers
from ....credibility.rating_factors.fitting import Table
from ....study.factor_settings import CLASS, Factor
from ...load.levels import Scale
from ...load.stored_tariff import Grid
from .scales import base_of

Codes = Mapping[str, Integers]

_NAMED_LEVELS = 3


@dataclass(frozen=True)
class Charged:
    grid: Grid
    kind: str
    """"fitted", "given" or "pair"."""
    gain: float | None
    figures: dict[str, Floats]
    """The other columns of the table `relativities`, in the shape of the grid."""

    def rows(self, scales: Mapping[str, Scale]) -> list[tuple[object, ...]]:
        axes = [_axis_labels(scales[name], places) for name, places in self.grid.places.items()]
        absent = np.full(self.grid.relativity.shape, np.nan)
        figures = {**self.figures, "relativity": self.grid.relativity}
        names = (
            "exposure",
            "observed",
            "z",
            "relativity",
            "lower",
            "upper",
            "indicated",
            "current",
        )
        columns = [figures.get(name, absent).ravel().tolist() for name in names]
        return [
            (self.grid.name, " × ".join(levels), *(None if np.isnan(x) else x for x in values))
            for levels, *values in zip(product(*axes), *columns, strict=True)
        ]


def given_table(scale: Scale, relativity: Floats, exposure: Floats, current: Floats) -> Charged:
    grid = Grid(scale.name, {scale.name: np.arange(len(relativity))}, relativity, 1.0)
    return Charged(grid, "given", None, {"exposure": exposure, "current": current})


def fitted_table(
    table: Table, scale: Scale, factor: Factor, latest: Floats, current: Floats
) -> Charged:
    """It averages 1 on `latest`, each level's latest exposure, unless it has a base level."""
    base = None if factor.base is None else base_of(scale, factor.base)

    def unit(values: Floats) -> float:
        known = ~np.isnan(values) & (latest > 0)
        if base is not None and values[base] > 0:
            return float(values[base])
        return float(np.average(values[known], weights=latest[known])) if known.any() else 1.0

    figures = _scaled(table, unit(table.relativity)) | {"current": current / unit(current)}
    relativity, today = figures["indicated"], figures["current"]
    low = np.nan_to_num(today * (1 - (1 if factor.max_decrease is None else factor.max_decrease)))
    high = np.full(len(today), np.inf)
    if factor.max_increase is not None:
        high = np.nan_to_num(today * (1 + factor.max_increase), nan=np.inf)
    spread = (
        1.0 if base is not None else rebalance(relativity, latest, low, high, latest.sum()).scale
    )
    relativity = np.clip(relativity * spread, low, high)
    average = 1.0 if base is None else float(np.average(relativity, weights=latest))
    grid = Grid(scale.name, {scale.name: table.groups[0]}, relativity, average)
    return Charged(grid, "fitted", table.gain, figures)


def pair_table(
    table: Table, codes: Codes, latest: Floats, bases: Mapping[str, int], *, has_manual: bool
) -> Charged:
    """It averages 1 on `latest`, each profile's latest exposure, once moved to any base levels."""
    name, places = " × ".join(table.factors), dict(zip(table.factors, table.groups, strict=True))
    grid, levels = Grid(name, places, table.relativity, 1.0), np.ones(1)
    if CLASS in places:
        levels = _class_levels(grid, codes, latest, bases if has_manual else {})
        grid = replace(grid, relativity=grid.relativity / levels)
    at_base = {
        **codes,
        **{each: np.full(len(latest), bases[each]) for each in bases.keys() & places},
    }
    mean, unit = (float(np.average(grid.of(each), weights=latest)) for each in (codes, at_base))
    figures = _scaled(table, unit * levels)
    grid = Grid(name, places, figures["indicated"], mean / unit)
    return Charged(grid, "pair", table.gain, figures)


def _class_levels(grid: Grid, codes: Codes, latest: Floats, bases: Mapping[str, int]) -> Floats:
    """What a pair holds of each class's own level, which belongs in the class's rate.

    That is its entry at the other factor's base, or else its mean.
    """
    [other] = grid.places.keys() - {CLASS}
    axis = list(grid.places).index(other)
    if other in bases:
        return np.take(grid.relativity, [grid.places[other][bases[other]]], axis)
    weights = np.zeros(grid.relativity.shape)
    np.add.at(weights, grid.cells(codes), latest)
    weights += weights.sum(axis, keepdims=True) == 0
    return np.average(grid.relativity, axis, weights, keepdims=True)


def _scaled(table: Table, unit: Floats | float) -> dict[str, Floats]:
    scaled = {name: getattr(table, name) / unit for name in ("observed", "lower", "upper")}
    return scaled | {"exposure": table.exposure, "z": table.z, "indicated": table.relativity / unit}


def _axis_labels(scale: Scale, places: Integers) -> list[str]:
    members: list[list[str]] = [[] for _ in range(places.max() + 1)]
    for label, place in zip(scale.labels, places, strict=True):
        members[place].append(label)
    return [_group_label(labels, is_banded=scale.edges is not None) for labels in members]


def _group_label(labels: list[str], *, is_banded: bool) -> str:
    if is_banded and len(labels) > 1:
        return f"{labels[0]} … {labels[-1]}"
    more = f" and {len(labels) - _NAMED_LEVELS:,} more" * (len(labels) > _NAMED_LEVELS)
    return ", ".join(labels[:_NAMED_LEVELS]) + more
