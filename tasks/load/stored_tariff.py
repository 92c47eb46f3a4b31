"""A tariff's tables, and applying them to rows. They are read from a run's database alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...credibility.columns import Floats, Integers
from ...study.database import Database, Row
from .levels import NEW, Scale


@dataclass(frozen=True)
class Grid:
    """The relativities of one factor, or of a pair."""

    name: str
    places: dict[str, Integers]
    """For each of its factors, each level's place on that axis."""
    relativity: Floats
    new_level: float

    def cells(self, codes: Mapping[str, Integers]) -> tuple[Integers, ...]:
        return tuple(places[codes[name]] for name, places in self.places.items())

    def of(self, codes: Mapping[str, Integers]) -> Floats:
        is_new = np.any([codes[name] == NEW for name in self.places], axis=0)
        return np.where(is_new, self.new_level, self.relativity[self.cells(codes)])


@dataclass(frozen=True)
class StoredTariff:
    scales: dict[str, Scale]
    grids: list[Grid]

    @classmethod
    def read(cls, db: Database, *, merges_case: bool) -> Self:
        """Empty for a run with no factors."""
        if not db.has_table("factor_tables"):
            return cls({}, [])
        levels: dict[str, list[Row]] = {}
        for row in db.table("factor_levels"):
            levels.setdefault(row["factor"], []).append(row)
        scales = {
            name: stored_scale(name, rows, merges_case=merges_case) for name, rows in levels.items()
        }
        axes: dict[str, dict[str, list[int]]] = {}
        for row in db.table("factor_places"):
            axes.setdefault(row["table_name"], {}).setdefault(row["factor"], []).append(
                row["place"]
            )
        values: dict[str, list[float]] = {}
        for row in db.table("relativities"):
            values.setdefault(row["factor"], []).append(row["relativity"])
        grids = []
        for row in db.table("factor_tables"):
            places = {name: np.array(found) for name, found in axes[row["factor"]].items()}
            shape = [found.max() + 1 for found in places.values()]
            relativity = np.reshape(values[row["factor"]], shape)
            grids.append(Grid(row["factor"], places, relativity, row["new_level"]))
        return cls(scales, grids)


def stored_scale(name: str, levels: list[Row], *, merges_case: bool) -> Scale:
    edges = [row["lower_edge"] for row in levels if row["lower_edge"] is not None]
    labels = [row["level"] for row in levels]
    return Scale(name, labels, np.array(edges) if edges else None, merges_case)
