"""Development, trend, large losses and on-level premium. Each is off unless it is set."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from ...credibility.columns import Floats, Integers
from ...study.adjustment_settings import Development, LargeLosses, Trend
from ...study.calendar import in_months
from ...study.database import Database
from ...study.errors import SettingFault, listing
from ...study.plan_settings import Modifiers
from ...study.queries import query
from ...study.settings import Rates, Settings
from ..summarise.step import Summaries
from .class_settings import class_setting
from .development import Developer
from .excess import excess_loads

ALL_PERIODS = 10**8


@dataclass(frozen=True)
class Adjustments:
    """The settings that turn reported losses and premium into those of the rating period."""

    development: Development | None
    trend: Trend | None
    large_losses: LargeLosses | None
    rates: Rates
    modifiers: Modifiers

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(
            settings.development,
            settings.trend,
            settings.large_losses,
            settings.rates,
            settings.modifiers,
        )

    def net_trend(self, years: float) -> float:
        """What trend does to the loss ratio in that time."""
        return self.trend.net**years if self.trend else 1.0


class Adjuster:
    """Builds `period_factors` and `adjusted_experience`, as they stood before any period."""

    def __init__(
        self, db: Database, summaries: Summaries, asked: Adjustments, parents: Integers
    ) -> None:
        self._db, self._summaries, self._asked, self._parents = db, summaries, asked, parents
        self.effective_date, start = self._start_of_rates()
        self._future_month = start + (asked.rates.months_in_force + asked.rates.policy_months) / 2
        db.execute(query("adjust/tables"))
        self._set_levels()
        self._developer = asked.development and Developer(
            db, summaries, asked.development, asked.trend
        )
        if not self._developer:
            db.build("adjust/class_development", is_developed=False)

    def set_factors(self, before: int) -> bool:
        """False where a backtest's earlier periods give no development factor."""
        db, trend = self._db, self._asked.trend
        if self._developer:
            self._developer.develop(before, final=before == ALL_PERIODS)
            db.build("adjust/class_development", is_developed=True)
        db.build(
            "adjust/period_factors",
            before_period=before,
            future_month=self._future_month,
            past_trend=trend.past if trend else 0.0,
            future_trend=trend.ahead if trend else 0.0,
            frequency_trend=(trend and trend.frequency) or 0.0,
            exposure_is_premium=self._summaries.shape.exposure_is_premium,
        )
        development = self._asked.development
        db.build(
            "adjust/loss_factors", by_maturity=bool(development and development.weigh_by_maturity)
        )
        db.build("adjust/cell_factors", "temp view")
        unknown = db.execute(query("adjust/undeveloped")) if self._developer else []
        if self._developer and unknown and before == ALL_PERIODS:
            periods = listing(f"{label} (at {age:g} months)" for label, age in unknown)
            raise SettingFault(
                ["development"],
                f"there is no factor for {periods}. {self._developer.advice()}",
            )
        return not unknown

    def apply_factors(self) -> float | None:
        """Returns the cap on a claim."""
        db, large = self._db, self._asked.large_losses
        cap = large.cap if large else None
        if large and large.quantile:
            cap = db.value(query("adjust/quantile_cap", quantile=large.quantile))
        if large and large.is_capped:
            floor = cap and db.value(query("adjust/cap_floor", cap=cap))
            db.build("adjust/capped_claims", cap=cap, floor=floor)
        db.build("adjust/capped_experience", cap=cap)
        loads, catastrophes = self._selected_loads
        if loads is None:
            loads = np.ones(len(self._parents))
            if large and cap is not None:
                loads = excess_loads(db, large.spread, self._parents)
        figures = {
            "class_id": np.arange(len(loads)),
            "excess_load": loads,
            "catastrophe_load": np.ones(len(loads)) if catastrophes is None else 1 + catastrophes,
        }
        with db.holding(figures):
            db.build("adjust/excess_loads")
        db.build("adjust/adjusted_experience")
        return cap

    def keep(self) -> None:
        """Stores the latest tables in the run."""
        development = self._asked.development
        self._db.keep("period_factors")
        self._db.keep("adjusted_experience")
        if development and not development.to_ultimate:
            self._db.keep("links")

    @cached_property
    def _selected_loads(self) -> list[Floats | None]:
        settings = ["large_losses", "excess_factor"], ["catastrophes", "load"]
        return [class_setting(self._db, keys, self._summaries.classes) for keys in settings]

    def _set_levels(self) -> None:
        db, shape = self._db, self._summaries.shape
        as_premium = shape.exposure_is_premium
        changed = not db.is_empty("rate_changes")
        if changed and shape.has_cover_dates:
            db.build(
                "adjust/cell_levels", has_risks=shape.has_risks, exposure_is_premium=as_premium
            )
            db.build("adjust/on_level_of_covers", called="on_level")
        elif changed:
            months = 0 if shape.by_policy else self._asked.rates.policy_months
            db.build("adjust/on_level", earning_months=float(months))
        trend = self._asked.trend
        of_exposure, of_premium = (trend.exposure, trend.premium) if trend else (None, None)
        if as_premium:
            of_exposure, of_premium = of_exposure or of_premium, None
        db.build(
            "adjust/class_factors",
            exposure_is_premium=as_premium,
            future_month=self._future_month,
            exposure_trend=of_exposure or 0.0,
            premium_trend=of_premium or 0.0,
        )

    def _start_of_rates(self) -> tuple[date | None, float]:
        window, effective = self._summaries.window, self._asked.rates.effective_date
        if window.calendar.dated:
            effective = effective or window.calendar.first_day(window.periods.stop)
            return effective, in_months(effective)
        if effective and self._asked.trend:
            raise SettingFault(
                ["trend"], "trend to an effective_date needs periods that are years or quarters."
            )
        return effective, window.calendar.first_month(window.periods.stop)
