"""When a run is due. cronsim alone reads the cron expression; Prefect is given what it found."""

import re
from datetime import UTC, datetime
from itertools import islice
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from cronsim import CronSim

from ...study.delivery_settings import Schedule

if TYPE_CHECKING:
    from prefect.schedules import Schedule as PrefectSchedule

SLUG = "rating"
_DATES = 300  # Prefect takes a rule of up to 6,500 characters


def next_due(schedule: Schedule, after: datetime) -> datetime:
    return next(_dates(schedule, after))


def shown(schedule: Schedule, moment: datetime) -> str:
    return f"{moment.astimezone(ZoneInfo(schedule.timezone)):%Y-%m-%d %H:%M} {schedule.timezone}"


def for_prefect(
    schedule: Schedule, now: datetime, *, active: bool
) -> "tuple[PrefectSchedule, datetime | None]":
    """With the time at which it is to be renewed, if it is a list of dates that will run out."""
    from prefect.schedules import Cron, RRule

    dates = list(islice(_dates(schedule, now), _DATES))
    common = {"active": active, "slug": SLUG, "parameters": {"scheduled": True}}
    if _has_one_reading(schedule.cron, dates):
        return Cron(schedule.cron, timezone=schedule.timezone, **common), None
    listed = ",".join(f"{date.astimezone(UTC):%Y%m%dT%H%M%SZ}" for date in dates)
    return RRule(f"RDATE:{listed}", timezone="UTC", **common), dates[len(dates) // 2]


def _dates(schedule: Schedule, after: datetime) -> CronSim:
    return CronSim(schedule.cron, after.astimezone(ZoneInfo(schedule.timezone)))


def _has_one_reading(cron: str, dates: list[datetime]) -> bool:
    """Single numbers and stars, no weekday, and no time that a change of the clocks moves."""
    found = re.fullmatch(r"(\*|\d+) (\*|\d+) (?:\*|\d+) (?:\*|\d+) \*", cron)
    if not found:
        return False
    minute, hour = found.groups()
    if "*" in (minute, hour):
        return dates[0].tzname() == "UTC"
    return all((date.hour, date.minute) == (int(hour), int(minute)) for date in dates)
