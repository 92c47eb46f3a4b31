"""The scenarios that need the experience adjusted again, each with one setting changed."""

from dataclasses import dataclass

from ...credibility.catalogue import METHODS
from ...study.adjustment_settings import Trend
from ...study.database import Database
from ...study.settings import Settings
from ..summarise.step import Summaries

TRENDS = {"trend_up": 0.01, "trend_down": -0.01}


@dataclass(frozen=True)
class Trial:
    name: str
    settings: Settings
    without_period: str | None = None
    """The label of a period that it leaves out, so that the summaries change too."""


def list_trials(db: Database, summaries: Summaries, settings: Settings) -> list[Trial]:
    alone = settings.credibility.model_copy(update={"compare": ()})
    settings = settings.model_copy(update={"credibility": alone})
    moves = {} if METHODS[alone.method].trends else TRENDS
    trials = [Trial(name, _with_trend_moved(settings, by)) for name, by in moves.items()]
    oldest, *later = db.distinct("period_experience", "period")
    if later:
        label = next(row["label"] for row in db.table("periods") if row["period"] == oldest)
        shorter = _with_last_periods(settings, summaries.window.periods[-1] - oldest)
        trials.append(Trial("oldest_period", shorter, label))
    return trials


def _with_trend_moved(settings: Settings, by: float) -> Settings:
    """Both steps of the loss trend move. Of frequency and severity, it is severity."""
    trend = settings.trend or Trend(annual=0)
    moved = {"annual": trend.past + by}
    if trend.frequency is not None:
        moved = {"severity": (1 + trend.past + by) / (1 + trend.frequency) - 1}
    elif trend.severity is not None:
        moved = {"severity": trend.past + by}
    if trend.future is not None:
        moved["future"] = trend.future + by
    return settings.model_copy(update={"trend": trend.model_copy(update=moved)})


def _with_last_periods(settings: Settings, count: int) -> Settings:
    periods = settings.periods.model_copy(update={"first": None, "last": count})
    return settings.model_copy(update={"periods": periods})
