"""Which periods are in the study, and where each lies in time. Times are in months from year 0."""

from dataclasses import astuple, dataclass
from datetime import date, timedelta
from typing import Self

from ...study import findings
from ...study.calendar import Calendar, in_months
from ...study.database import Database
from ...study.errors import SettingFault, UserError
from ...study.queries import query
from ...study.settings import Development, Periods, Settings
from ...study.sources import Claims, Exposure
from ..load.periods import period_in_settings
from ..load.step import Loaded, Shape
from .covers import build_covers
from .spans import Earning, labelled_spans, last_whole_period, policy_spans
from .valuation import Valuation, find_valuation

_FAR = 10**8
_MOST_PERIODS = 1_200


@dataclass(frozen=True)
class Dating:
    """The settings that place a study in time."""

    periods: Periods
    valuation_date: date | None
    policy_months: int
    development: Development | None
    effective_date: date | None

    @classmethod
    def of(cls, settings: Settings) -> Self:
        valued, term = settings.study.valuation_date, settings.rates.policy_months
        return cls(
            settings.periods, valued, term, settings.development, settings.rates.effective_date
        )


@dataclass(frozen=True)
class Window:
    """The table `periods`, and the dates that bound it."""

    calendar: Calendar
    periods: range
    valuation: Valuation
    cut_off: date | None
    """The last day of cover and of claims that count."""
    valued_month: float
    """Ages run up to here: the valuation, or else the end of the data."""

    @property
    def day_after(self) -> date | None:
        """The start of the next period: when the rates apply, unless a date is set."""
        return self.calendar.first_day(self.periods.stop) if self.calendar.dated else None


def set_window(
    db: Database, loaded: Loaded, exposure: Exposure, claims: Claims | None, asked: Dating
) -> Window:
    calendar, shape = loaded.calendar, loaded.shape
    valuation = Valuation(None, None)
    if calendar.dated:
        valuation = find_valuation(db, asked.valuation_date, claims, asked.development)
    elif asked.valuation_date:
        if not (claims and claims.as_of) or asked.development:
            raise SettingFault(
                ["study", "valuation_date"],
                "the periods have no dates, so it can only cut off claims by their as_of, and "
                "cannot give ages for development. Remove it, or give the periods as years.",
            )
        valuation = Valuation(asked.valuation_date, None)
    # Cover that has not run yet earns nothing.
    cut_off = valuation.day or (loaded.run_date if shape.has_cover_dates else None)
    db.execute(
        query("summarise/macros", start_month=calendar.start_month, period_months=calendar.months)
    )
    build_covers(db, exposure, shape, cut_off)
    exposed = _exposed_periods(db, calendar, shape, cut_off)
    term = asked.policy_months if shape.by_policy else 0
    last_whole = _FAR
    if cut_off and not asked.periods.partial:
        from_covers = shape.by_policy and shape.has_cover_dates
        last_whole = last_whole_period(db, calendar, cut_off, None if from_covers else term)
    periods = _chosen_periods(db, calendar, asked.periods, exposed, cut_off, last_whole)
    valued = calendar.first_month(exposed.stop)
    if valuation.day and calendar.dated:
        valued = in_months(valuation.day + timedelta(1))
    window = Window(calendar, periods, valuation, cut_off, float(valued))
    _fill_periods(db, loaded, window, asked, term)
    if shape.has_cover_dates and not valuation.day:
        _note_no_valuation(db, *db.execute(query("summarise/latest_dates"))[0])
    elif shape.by_policy and not (valuation.day or asked.development):
        message = (
            "None is set, so the latest policy period is taken as fully earned. If it is not, "
            "rates are too low: set valuation_date under [study]."
        )
        findings.add(db, "warning", "valuation", message)
    _note_past_effective_date(db, loaded, asked.effective_date or window.day_after)
    return window


def _note_past_effective_date(db: Database, loaded: Loaded, effective: date | None) -> None:
    if effective and effective < loaded.run_date:
        message = (
            f"The rates are effective on {effective}, which had passed when they were made, on "
            f"{loaded.run_date}. Check that the data are the latest, or set effective_date under "
            '[rates], such as "next 07-01".'
        )
        findings.add(db, loaded.staleness, "effective_date", message)


def _exposed_periods(db: Database, calendar: Calendar, shape: Shape, cut_off: date | None) -> range:
    extent = query("summarise/labelled_extent")
    if shape.has_cover_dates:
        extent = query("summarise/earned_extent", by_policy=shape.by_policy)
    [(first, latest)] = db.execute(extent)
    if first is None:
        raise UserError(
            "No exposure above 0 has been earned. Check the exposure column and valuation_date."
        )
    return range(first, (min(latest, calendar.period_of(cut_off)) if cut_off else latest) + 1)


def _chosen_periods(
    db: Database,
    calendar: Calendar,
    asked: Periods,
    exposed: range,
    cut_off: date | None,
    last_whole: int,
) -> range:
    # Only a limit that was asked for excludes claims quietly; others lack exposure, and say so.
    low, high, latest = -_FAR, last_whole, exposed.stop - 1
    if asked.to is not None:
        high = min(high, period_in_settings(calendar, ["periods", "to"], asked.to, end=True))
    if asked.first is not None:
        low = period_in_settings(calendar, ["periods", "from"], asked.first)
    if asked.last is not None:
        low = max(low, min(latest, high) - asked.last + 1)
    db.execute(
        query("summarise/exclusion_for", first_period=low, last_period=high, valuation_date=cut_off)
    )
    periods = range(max(exposed.start, low), min(latest, high) + 1)
    if not periods:
        raise UserError(
            f"No period is left to rate: the exposure starts in {calendar.label(exposed.start)}. "
            "Check [periods] and valuation_date."
        )
    if len(periods) > _MOST_PERIODS:
        raise UserError(
            f"The exposure spans over {_MOST_PERIODS:,} periods. Correct the dates, "
            "or set [periods] last."
        )
    return periods


def _fill_periods(db: Database, loaded: Loaded, window: Window, asked: Dating, term: int) -> None:
    calendar, shape, cut_off = window.calendar, loaded.shape, window.cut_off
    labels = [
        loaded.period_names.get(period) or calendar.label(period) for period in window.periods
    ]
    cut = in_months(cut_off + timedelta(1)) if cut_off else None
    earnings = {
        period: Earning(calendar.first_month(period), calendar.months, term, cut)
        for period in window.periods
    }
    if not shape.has_cover_dates:
        given, developed = asked.periods.partial_exposure, asked.development is not None
        spans = labelled_spans(db, earnings, labels, given, developed=developed)
    elif shape.by_policy:
        spans = policy_spans(db, earnings)
    else:
        spans = [earning.span("earned", developed=False) for earning in earnings.values()]
    if shape.has_cover_dates and spans[-1].share < 1:
        remedy = "To leave it out, set partial = false under [periods]."
        message = f"{labels[-1]} is cut at {cut_off}. {remedy}"
        findings.add(db, "info", "partial_period", message)
    if shape.by_policy and asked.periods.basis != "policy":
        message = (
            "A loss on a row has no date, so each row counts in the period in which it starts."
        )
        findings.add(db, "info", "policy_periods", message)
    rows = []
    for period, label, span in zip(window.periods, labels, spans, strict=True):
        first, days = calendar.first_month(period), (None, None)
        if calendar.dated:
            days = calendar.first_day(period), calendar.last_day(period)
        times = first, span.last_month, span.loss_month, window.valued_month - first
        rows.append((period, label, *days, *times, *astuple(span)[2:]))
    db.insert("periods", rows)


def _note_no_valuation(db: Database, earned: date, claimed: date | None) -> None:
    late = claimed is not None and (earned - claimed).days > 90
    aside = f", while the last claim is dated {claimed}" if late else ""
    message = (
        f"None is set, so cover is earned up to {earned}{aside}. If the extracts were taken "
        "earlier, rates are too low: set valuation_date under [study]."
    )
    findings.add(db, "warning" if late else "info", "valuation", message)
