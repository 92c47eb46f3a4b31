"""The experience at the level of the rating period: in full, and as it stood before each period."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ...credibility.book import Book
from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats
from ...credibility.forecasts import LEAST_HISTORY
from ...study.database import Database
from ...study.errors import SettingFault
from ...study.queries import query
from ..check.step import Checked
from ..load.step import Shape
from .books import class_book, class_parents, with_claims_seen, with_risks
from .claim_sizes import ClaimSizes, claim_sizes, list_sizes
from .complements import (
    complements,
    parent_codes,
    report_missing,
    report_scale,
    years_between_rates,
)
from .current_rates import InForce, in_force
from .factors import ALL_PERIODS, Adjuster, Adjustments
from .last_modifiers import match_last_modifiers
from .ledger import Ledger, ledger_of, read_entries
from .renewing import Renewing, find_renewing, list_latest
from .tariff.fitting import Dimensions, TariffFitter

_TESTED_PERIODS = 12


@dataclass(frozen=True)
class Adjusted:
    """The tables `period_factors` and `adjusted_experience`, and the same figures as arrays."""

    shape: Shape
    book: Book
    earlier: dict[int, Book]
    """By the period that a backtest forecasts from it."""
    complement: str
    in_force: InForce
    renewing: Renewing
    cap: float | None
    effective_date: date | None
    years_between_rates: float
    net_trend: float
    """What trend does to the loss ratio in that time."""
    last_modifiers: Floats
    ledger: Ledger | None
    earlier_ledger: Ledger | None
    """As it stood before the last period that is tested."""


def adjust(
    db: Database,
    checked: Checked,
    asked: Adjustments,
    dimensions: Dimensions,
    *,
    complement: str,
    methods: Collection[str],
    backtest: bool,
    is_trial: bool,
) -> Adjusted:
    """Only what `methods` use is worked out. A trial stores nothing."""
    summaries, shape = checked.summaries, checked.summaries.shape
    parents = class_parents(db, summaries)
    families = parent_codes(parents) if parents else np.zeros(len(summaries.classes), np.intp)
    adjuster = Adjuster(db, summaries, asked, families)
    is_dated = summaries.window.calendar.dated
    runs_on = bool(asked.trend or (asked.rates.effective_date and is_dated))
    periods = db.distinct("period_experience", "period")
    tested = periods[LEAST_HISTORY:][-_TESTED_PERIODS:] if backtest else []
    nested = any(METHODS[name].nested for name in methods)
    is_unrepeated = not db.value(query("adjust/has_repeats"))
    needs_sizes = (
        is_unrepeated
        or bool(dimensions.factors)
        or any(METHODS[name].claim_sizes for name in methods)
    )
    plan, large, ledgers = asked.modifiers, asked.large_losses, {}
    is_capped = bool((large and large.is_capped) or plan.cap or plan.split)
    list_sizes(db, shape, is_capped=is_capped, wanted=needs_sizes)
    list_latest(db, summaries, asked.rates.policy_months)
    tariff = TariffFitter(db, summaries, dimensions) if dimensions.factors else None

    def book_before(period: int | None, cap: float | None) -> Book:
        sizes = ClaimSizes()
        if needs_sizes:
            sizes = claim_sizes(db, shape, cap, with_squares=is_unrepeated or bool(tariff))
        if tariff:
            tariff.apply(cap, sizes, is_final=period is None, is_trial=is_trial)
            db.build("adjust/adjusted_experience")
        book = class_book(db, summaries, period, runs_to_the_rates=runs_on)
        known = {
            "severity_cv": sizes.severity_cv,
            "claim_squares": sizes.squares if is_unrepeated else None,
        }
        book = replace(book, classes=replace(book.classes, parents=parents, **known))
        given = complements(db, summaries, asked, complement, book.classes)
        if given is not None:
            if period is None:
                report_missing(db, complement, book.classes, given)
                report_scale(db, complement, dimensions.factors)
            book = replace(
                book, complement=np.where(np.isnan(given), book.classes.overall_mean, given)
            )
        needs_risks = period is None or nested or period == tested[-1]
        if shape.has_risks and needs_risks:
            book = with_risks(db, book, cap, exposure_is_premium=shape.exposure_is_premium)
        if plan.has_ledger and (period is None or period == tested[-1]):
            ledgers[period] = ledger_of(read_entries(db, summaries, plan, cap))
            if period is None and not ledgers[period]:
                raise SettingFault(["modifiers", "skip"], "it leaves no period. Lower it.")
        return with_claims_seen(book)

    earlier = {
        period: book_before(period, adjuster.apply_factors())
        for period in tested
        if adjuster.set_factors(period)
    }
    adjuster.set_factors(ALL_PERIODS)
    cap = adjuster.apply_factors()
    book = book_before(None, cap)
    renewing = find_renewing(db, summaries)
    last_modifiers = match_last_modifiers(db, plan)
    current = in_force(db, summaries, asked.rates)
    age = years_between_rates(db, summaries, asked)
    if not is_trial:
        adjuster.keep()
    return Adjusted(
        shape,
        book,
        earlier,
        complement,
        current,
        renewing,
        cap,
        adjuster.effective_date,
        age,
        asked.net_trend(age),
        last_modifiers,
        ledgers.pop(None, None),
        next(iter(ledgers.values()), None),
    )
