"""A study's settings, with one thing changed."""

from ...study.adjustment_settings import Trend
from ...study.settings import Settings


def with_trend_moved(settings: Settings, by: float) -> Settings:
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


def with_last_periods(settings: Settings, count: int) -> Settings:
    periods = settings.periods.model_copy(update={"first": None, "last": count})
    return settings.model_copy(update={"periods": periods})
