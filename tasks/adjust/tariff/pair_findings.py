"""What a reader might not expect of a two-way table."""

from collections.abc import Collection, Mapping

from ....study import findings
from ....study.database import Database
from ....study.factor_settings import CLASS
from ...load.levels import Scale
from ...load.stored_tariff import Grid


def report_base(db: Database, grid: Grid, based: Collection[str], *, sets_rates: bool) -> None:
    if CLASS in grid.places and any(name in based for name in grid.places):
        message = (
            f"The table {grid.name} differs from class to class at the base level, so a "
            "policy there does not pay just the class's rate, or its override or minimum. "
            "To leave the table out, set pairs = 0 under [tariff]."
        )
        findings.add(db, "warning" if sets_rates else "info", "factor_levels", message)


def report_pooling(db: Database, grid: Grid, scales: Mapping[str, Scale]) -> None:
    for name, places in grid.places.items():
        if scales[name].edges is None and places.max() + 1 < len(places):
            message = (
                f"The table {grid.name} is too large for all {len(places):,} levels of {name}, so "
                "the thinnest share their entries, whatever their own experience. Group the levels."
            )
            findings.add(db, "warning", "factor_levels", message)
