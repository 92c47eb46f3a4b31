"""Fitting the tariff, applying it to each cell, and storing it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....credibility.columns import Floats
from ....credibility.errors import NotApplicable
from ....credibility.rating_factors.fitting import Coded, Rows, Table, fit_factors
from ....study import findings
from ....study.database import Database
from ....study.errors import SettingFault, listing
from ....study.factor_settings import CLASS, Factor, Tariff
from ....study.queries import query
from ....study.sources import Claims
from ...load.stored_tariff import Grid
from ...summarise.step import Summaries
from ..claim_sizes import ClaimSizes
from .exhibits import class_mix, lift
from .experience import Leveled, Leveller
from .pair_findings import report_base, report_pooling
from .profiles import distinct
from .scales import base_of, table_of
from .tables import Charged, fitted_table, given_table, pair_table

_HELD_OUT = 3  # in ten
_SHARED = 0.05
_DWARFED = 1e9
_ENOUGH_RESIDUALS = 10


@dataclass(frozen=True)
class Dimensions:
    """The settings of the further factors."""

    factors: Mapping[str, Factor]
    tariff: Tariff
    claims: Claims | None
    merges_case: bool
    with_lift: bool
    has_manual: bool
    sets_rates: bool
    """Whether a class rate is overridden, or has a minimum."""


class TariffFitter:
    def __init__(self, db: Database, summaries: Summaries, asked: Dimensions) -> None:
        self._db, self._shape, self._asked = db, summaries.shape, asked
        self._leveller = Leveller(
            db, summaries, asked.factors, asked.claims, merges_case=asked.merges_case
        )

    def apply(
        self, cap: float | None, sizes: ClaimSizes, *, is_final: bool, is_trial: bool
    ) -> None:
        """Fills `cell_mix` and `class_mix`, and stores the final tariff."""
        book = self._leveller.experience(cap, is_final=is_final)
        given = self._given(book)
        try:
            tables = self._charged(book, given, self._fit(book, given, sizes))
        except NotApplicable as reason:
            if is_final:
                raise SettingFault(["factors"], f"they cannot be fitted. {reason}") from None
            tables = list(given.values())  # as they would have been rated then
        new = _product([table.grid for table in tables], book)
        cells, place = distinct(book.profiles.cell)
        exposure = book.profiles.exposure
        mix, today = (
            np.bincount(place, exposure * x) / np.bincount(place, exposure)
            for x in (new, self._current(book))
        )
        with self._db.holding(
            {"cell": self._leveller.cell_ids(cells), "mix": mix, "current_mix": today}
        ):
            self._db.build("adjust/tariff/cell_mix")
        self._db.build("adjust/tariff/class_mix")
        if is_final and not is_trial:
            _require_costly_bases(tables)
            self._store(book, tables)
            self._report(book)
            for grid in (table.grid for table in tables if table.kind == "pair"):
                report_pooling(self._db, grid, book.scales)
                if not self._asked.has_manual:
                    bases = self._bases(book)
                    report_base(self._db, grid, bases, sets_rates=self._asked.sets_rates)
            if self._asked.with_lift:
                self._db.insert("lift", self._lift(book, given, sizes))

    def _table(self, book: Leveled, name: str, *, is_current: bool) -> Floats:
        return table_of(book.scales[name], self._leveller.given[name, is_current])

    def _bases(self, book: Leveled) -> dict[str, int]:
        return {
            name: base_of(book.scales[name], factor.base)
            for name, factor in self._asked.factors.items()
            if factor.base is not None
        }

    def _given(self, book: Leveled) -> dict[str, Charged]:
        return {
            name: given_table(
                book.scales[name],
                np.nan_to_num(self._table(book, name, is_current=False), nan=1.0),
                np.bincount(
                    book.codes[name], book.profiles.exposure, len(book.scales[name].labels)
                ),
                self._table(book, name, is_current=True),
            )
            for name, factor in self._asked.factors.items()
            if factor.relativities
        }

    def _fit(
        self, book: Leveled, given: Mapping[str, Charged], sizes: ClaimSizes
    ) -> Sequence[Table]:
        """The class is fitted too, so that no factor takes on the classes' differences."""
        profiles, tariff = book.profiles, self._asked.tariff
        if len(given) == len(self._asked.factors):
            return []
        bases = self._bases(book)
        coded = [
            Coded(
                name,
                book.codes[name],
                len(scale.labels),
                0 if scale.edges is None else len(scale.edges),
                bases.get(name),
            )
            for name, scale in book.scales.items()
            if name not in given
        ]
        # The rows' scatter includes the factors' own effect, so the fit's residuals are preferred.
        spare = np.count_nonzero(profiles.exposure > 0) - 1 - sum(each.size - 1 for each in coded)
        rows = Rows(
            exposure=profiles.exposure,
            loss=profiles.loss,
            claim_count=np.maximum(profiles.claim_count, 0) if self._shape.has_counts else None,
            squares=None if sizes.is_scatter and spare >= _ENOUGH_RESIDUALS else sizes.squares,
            offset=_product([table.grid for table in given.values()], book) if given else None,
            risk=book.risk,
        )
        limited = [name for name, factor in self._asked.factors.items() if factor.is_limited]
        return fit_factors(
            rows, coded, pairs=tariff.pairs, credibility=tariff.credibility, unpaired=limited
        ).tables

    def _charged(
        self, book: Leveled, given: Mapping[str, Charged], fit: Sequence[Table]
    ) -> list[Charged]:
        tables, pairs = dict(given), []
        for table in fit:
            name = table.factors[0]
            if len(table.factors) > 1:
                bases, manual = self._bases(book), self._asked.has_manual
                pairs.append(pair_table(table, book.codes, book.latest, bases, has_manual=manual))
            elif name != CLASS:
                scale, today = book.scales[name], self._table(book, name, is_current=True)
                latest = np.bincount(book.codes[name], book.latest, len(scale.labels))
                tables[name] = fitted_table(table, scale, self._asked.factors[name], latest, today)
        return [*(tables[name] for name in self._asked.factors), *pairs]

    def _current(self, book: Leveled) -> Floats:
        """Each profile's relativity today. A fitted factor with no `current` is a new one."""
        if book.earlier_relativity is not None:
            return book.earlier_relativity
        found = np.ones(len(book.latest))
        for name, factor in self._asked.factors.items():
            table = self._table(book, name, is_current=factor.current is not None)
            found *= np.nan_to_num(table, nan=1.0)[book.codes[name]]
        return found

    def _store(self, book: Leveled, tables: list[Charged]) -> None:
        db = self._db
        db.execute(query("adjust/tariff/tables"))
        for name, scale in book.scales.items():
            edges = [
                *([] if scale.edges is None else scale.edges.tolist()),
                *[None] * len(scale.labels),
            ]
            db.insert(
                "factor_levels",
                [(name, *level) for level in zip(scale.labels, edges, strict=False)],
            )
        for table in tables:
            grid = table.grid
            db.insert("factor_tables", [(grid.name, table.kind, table.gain, grid.new_level)])
            db.insert("relativities", rows := table.rows(book.scales))
            for name, places in grid.places.items():
                db.insert("factor_places", [(grid.name, name, place) for place in places.tolist()])
            labels = [str(row[1]) for row in rows]
            cells = np.ravel_multi_index(grid.cells(book.codes), grid.relativity.shape)
            db.insert("factor_mix", class_mix(grid, labels, cells, book.codes[CLASS], book.latest))

    def _report(self, book: Leveled) -> None:
        for name, factor in self._asked.factors.items():
            for key in factor.given("relativities", "current"):
                absent = np.isnan(self._table(book, name, is_current=key == "current"))
                absent &= np.bincount(book.codes[name], minlength=len(absent)) > 0
                if labels := np.array(book.scales[name].labels)[absent].tolist():
                    message = (
                        f"The table under {key} for {name} has nothing for {listing(labels)}, "
                        "so it is taken as 1."
                    )
                    findings.add(self._db, "warning", "factor_levels", message)
        is_fitted = any(factor.relativities is None for factor in self._asked.factors.values())
        if is_fitted and book.shared_loss > _SHARED:
            message = (
                f"{book.shared_loss:.0%} of the losses are of policies with several rows "
                "at different "
                "levels, and are shared among them, which pulls the relativities towards 1. "
                "Set key in both tables to what tells those rows apart."
            )
            findings.add(self._db, "warning", "factor_levels", message)

    def _lift(
        self, book: Leveled, given: Mapping[str, Charged], sizes: ClaimSizes
    ) -> list[tuple[object, ...]]:
        """On the last period, or with only one on three profiles in ten."""
        held, what = book.period == book.period.max(), "period"
        if held.all():
            held, what = book.profiles.mark % np.uint64(10) < _HELD_OUT, "rows"
        seen, unseen = book.where(~held), book.where(held)
        if not (seen.profiles.loss.sum() > 0 and unseen.profiles.loss.sum() > 0):
            return []
        share = seen.profiles.loss.sum() / book.profiles.loss.sum()
        try:
            fit = self._fit(
                seen, given, replace(sizes, squares=sizes.squares and sizes.squares * share)
            )
        except NotApplicable:
            return []
        grids = [
            Grid("", dict(zip(t.factors, t.groups, strict=True)), t.relativity, 1.0) for t in fit
        ]
        forecast = _product([*grids, *(table.grid for table in given.values())], unseen)
        return lift(forecast, unseen.profiles.exposure, unseen.profiles.loss, what)


def _require_costly_bases(tables: list[Charged]) -> None:
    """Without credibility a level with no loss costs next to nothing, and the rest dwarf it."""
    for table in tables:
        if table.kind == "fitted" and table.figures["indicated"].max() > _DWARFED:
            raise SettingFault(
                ["factors", table.grid.name, "base"],
                "that level has no loss, so no other can be set against it. Choose a larger one.",
            )


def _product(grids: list[Grid], book: Leveled) -> Floats:
    found = np.ones(len(book.latest))
    for grid in grids:
        found *= grid.of(book.codes)
    return found
