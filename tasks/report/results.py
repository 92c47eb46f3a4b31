"""Everything that the reports say, read once from the run's database."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from math import isclose
from typing import Self

import numpy as np

from ...study.calendar import ONE_PERIOD
from ...study.database import Database, Row
from ...study.facts import Facts
from ...study.findings import Group
from ...study.queries import query
from ...study.settings import Settings
from ...study.stored_run import rate_rows
from ..adjust.last_modifiers import modifiers_from
from ..estimate.step import stored_parameters
from ..load.previous_costs import class_periods
from ..price.movement import Movement, footing, movements, releveled
from .formats import Formats

ALL_CLASS_AVERAGE = "the all-class average"

_COMPLEMENTS = {
    "portfolio": "the portfolio average",
    "parent": "the parent group's average",
    "manual": "the manual loss cost",
    "current": "the loss cost in the current rate",
}


@dataclass(frozen=True)
class Results:
    settings: Settings
    facts: Facts
    formats: Formats
    rates: list[Row]
    periods: list[Row]
    """The portfolio's adjusted experience and factors, by period."""
    titles: dict[str, str]
    parameters: dict[tuple[str, str], Row]
    """By method and level."""
    findings: list[Group]
    previous_method: str | None
    movements: dict[str, Movement]
    tables: dict[str, list[Row]]
    """Small tables about the whole study, by name."""
    by_class: dict[str, defaultdict[str | None, list[Row]]]

    @classmethod
    def of(cls, db: Database, settings: Settings, facts: Facts, found: list[Group]) -> Self:
        rates = rate_rows(db)
        previous = db.table("previous_rates")
        relativities = db.table("relativities") if settings.factors else []
        scale = footing(db.table("previous_relativities"), relativities)
        by_class = {
            "experience": query("report/class_periods"),
            "estimates": query("report/class_estimates"),
            "findings": query("report/class_findings"),
            "sensitivities": "from sensitivities",
            "mix": query("report/class_mix") if settings.factors else None,
            "risks": query("report/notable_risks") if settings.has_risks else None,
            "claims": query("report/largest_claims") if settings.claims else None,
        }
        tables = {name: db.table(name) for name in ("sources", "reconciliation", "quintiles")}
        if settings.development and settings.development.from_data:
            tables |= {"triangle": db.rows(query("report/triangle")), "links": db.table("links")}
        if settings.factors:
            tables["pair_cells"] = db.rows(query("report/pair_cells"))
            tables["factors"] = db.rows(query("report/factor_summaries"))
            tables |= {"levels": db.rows(query("report/factor_levels")), "lift": db.table("lift")}
        indication = query(
            "report/indication",
            exposure_is_premium=settings.exposure_is_premium,
            is_on_level=bool(settings.on_level and not settings.rates.current),
            fixed_rate=settings.rates.fixed_rate,
        )
        tables |= {
            "indication": db.rows(indication),
            "trend_cells": db.rows(query("report/trend_cells")),
        }
        if settings.has_risks:
            tables["moves"] = db.rows(query("report/premium_moves"))
        levels = {}
        if facts.previous:
            levels = releveled(db.table("previous_costs"), class_periods(db))
            then = modifiers_from(db, "previous_risks", settings.modifiers)
            with db.holding({"risk_id": np.arange(len(then)), "modifier": then}):
                tables["outturn"] = db.rows(query("report/outturn"))
        tables["backtest"] = db.rows(
            query("estimate/backtest_errors", used=settings.credibility.method)
        )
        return cls(
            settings=settings,
            facts=facts,
            formats=formats_of(db, settings, rates),
            rates=rates,
            periods=db.rows(query("report/portfolio_periods")),
            titles={row["method"]: row["title"] for row in db.table("methods")},
            parameters=stored_parameters(db),
            findings=found,
            previous_method=previous[0]["method"] if previous else None,
            movements={m.risk_class: m for m in movements(previous, rates, scale, levels)}
            if previous
            else {},
            tables=tables,
            by_class={
                name: _by_class(db.rows(sql) if sql else []) for name, sql in by_class.items()
            },
        )

    @property
    def method(self) -> str:
        return self.settings.credibility.method

    @property
    def structure(self) -> Row:
        """The selected method's parameters for classes."""
        return self.parameters.get((self.method, "class"), {})

    @cached_property
    def complement_name(self) -> str:
        settings, given = self.settings, self.settings.methods.get(self.method, {})
        source = settings.credibility.source
        if source == "portfolio" and {"collective", "prior", "values"} & set(given):
            return "the prior mean that was set"
        if source == "portfolio" and self.method == "hierarchical" and settings.exposure.parents:
            return "the parent group's estimate"
        if source == "portfolio" and self.method == "regression":
            return "the portfolio's trend line"
        if self.averages_classes:
            return ALL_CLASS_AVERAGE
        return _COMPLEMENTS[source]

    @cached_property
    def about_single_classes(self) -> set[str]:
        """The checks whose warnings name a class, and so belong in its report alone."""
        return {row["check"] for rows in self.by_class["findings"].values() for row in rows}

    @property
    def averages_classes(self) -> bool:
        """Whether the complement is other than total loss over total exposure."""
        loss, exposure = (
            sum(row[name] for row in self.periods) for name in ("adjusted_loss", "exposure")
        )
        pooled = all(
            isclose(rate["complement"], loss / exposure, rel_tol=1e-6) for rate in self.rates[:1]
        )
        return self.settings.credibility.source == "portfolio" and not pooled

    @cached_property
    def shared_change(self) -> float | None:
        """The book's indicated change, where several classes share it."""
        several = sum(bool(rate["current_rate"]) for rate in self.rates) > 1
        return self.facts.indicated_change if several else None

    @property
    def renewing(self) -> str:
        return renewing_book(self.settings, self.periods[-1], self.facts.calendar.months)

    @property
    def span(self) -> str:
        """Such as "2019 to 2023", or "periods 1 to 7"."""
        first, last = self.periods[0]["label"], self.periods[-1]["label"]
        if first == ONE_PERIOD:
            return "the experience period"
        if first == last:
            return first if self.facts.calendar.dated else f"period {first}"
        return f"{first} to {last}" if self.facts.calendar.dated else f"periods {first} to {last}"


def renewing_book(settings: Settings, latest: Row, months: int) -> str:
    """What the premiums are worked out on. `latest` is a row of `periods`."""
    book = f"the exposure of {'period ' * (latest['last_day'] is None)}{latest['label']}"
    is_cut = latest.get("share", 1) < latest.get("earned", 1)
    if settings.by_policy and settings.exposure.start:
        book = "the policies that are next to renew"
    elif latest["label"] == ONE_PERIOD:
        book = "the exposure in the data"
    elif settings.by_policy:
        book += ", as far as it is written" * is_cut
    elif "share" in latest and (is_cut or months < 12):  # the first release did not scale it
        book += ", scaled to a year"
    trend = settings.trend
    return book + ", with its trend" * bool(trend and trend.given("exposure", "premium"))


def formats_of(db: Database, settings: Settings, rates: list[Row]) -> Formats:
    cells = db.rows(query("report/typical_cells"))
    return Formats.of(
        settings.report,
        (rate["rate"] for rate in rates),
        (cell["loss"] for cell in cells),
        (cell["exposure"] for cell in cells),
    )


def _by_class(rows: list[Row]) -> defaultdict[str | None, list[Row]]:
    grouped: defaultdict[str | None, list[Row]] = defaultdict(list)
    for row in rows:
        grouped[row["risk_class"]].append(row)
    return grouped
