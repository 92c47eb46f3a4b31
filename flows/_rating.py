"""The rating flow."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun
from prefect.logging import get_logger
from prefect.runtime import deployment, flow_run
from prefect.states import Completed

from ..study import findings
from ..study.settings_file import read_study
from ..study.stored_run import StoredRun
from ..study.workshop import Plan
from ..tasks.deliver.notices import failure_notice
from ..tasks.deliver.route import tell
from ..tasks.load.step import Loaded, load
from ._delivery import delivery_flow
from ._secrets import prefect_secret
from .dating import dated
from .service.state import FLOW_NAME, ServiceState
from .steps import Job, begun, destination_of

_ARTIFACT_ROWS = 1_000


@dataclass(frozen=True)
class HeadStart:
    """A run that the command line has opened, and may have begun to load while Prefect started."""

    job: Job
    loading: Future[Loaded] | None


head_start: ContextVar[HeadStart | None] = ContextVar("head_start", default=None)


def _report_crash(flow: Any, flow_run: FlowRun, state: Any) -> None:
    """A killed process cannot speak for itself; the runner calls this."""
    if flow_run.parameters.get("scheduled"):
        _notify(
            Path(flow_run.parameters["settings"]), f"Its process ended abruptly. {state.message}"
        )


@flow(name=FLOW_NAME, persist_result=False, on_crashed=[_report_crash])
def rating_flow(
    settings: str | Path = "rating.toml",
    out: str | Path | None = None,
    valuation_date: date | None = None,
    effective_date: date | None = None,
    reports: bool = True,
    send: bool = False,
    scheduled: bool = False,
) -> Any:
    """Rates a study, and returns the path of its run folder.

    Args:
        settings: The study's settings file. It and the data are read when the run starts.
        out: The run folder, which must not exist. By default runs/<run id> beside the settings.
        valuation_date: Takes the place of valuation_date under [study].
        effective_date: Takes the place of effective_date under [rates].
        reports: False for the figures alone.
        send: True to deliver the reports with no review.
        scheduled: Set by the schedule. Such a run is skipped if an earlier one has covered it.
    """
    path, folder = Path(settings).absolute(), Path(out) if out else None
    if ahead := head_start.get():
        assert folder is not None
        return _rate(ahead.job, folder, ahead.loading)

    state = ServiceState(path)
    dates = {"study.valuation_date": valuation_date, "rates.effective_date": effective_date}
    due = flow_run.scheduled_start_time
    try:
        with state.turn() if deployment.id else nullcontext():
            if scheduled and state.covers(due):
                return Completed(
                    name="Skipped", message="A scheduled run has already covered this date."
                )
            study = read_study(path, dates)
            plan = Plan(html=reports, pdf=reports, scheduled=scheduled)
            destination = destination_of(study, plan, folder)
            progress = get_run_logger().info
            with begun(dated(study, progress), plan, destination, progress) as job:
                _rate(job, destination, None)
            if scheduled:
                state.cover(max(due, plan.started))
        if send or (scheduled and study.settings.schedule.send):
            delivery_flow(destination)
    except Exception as error:
        if scheduled:
            _notify(path, str(error))
        raise
    return destination


def _rate(job: Job, destination: Path, loading: Future[Loaded] | None) -> Path:
    def as_task(name: str, work: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        tracked = task(name=name, cache_policy=NO_CACHE, persist_result=False)
        if work is load and loading:
            return tracked(loading.result)()
        return tracked(work)(*args, **kwargs)

    with job.study.locating():
        replace(job, step=as_task).rate(destination)
    _publish_artifacts(StoredRun(destination))
    return destination


def _publish_artifacts(stored: StoredRun) -> None:
    figures = ("exposure", "observed", "z", "estimate", "current_rate", "rate", "change")
    rates = [
        {"class": _inert(row["risk_class"]), **{name: row[name] for name in figures}}
        for row in stored.rates()
    ]
    with stored.database() as db:
        found = [
            {
                "severity": group.severity,
                "check": group.check,
                "count": group.count,
                "first": _inert(group.examples[0]),
            }
            for group in findings.grouped(db)
        ]
    where = [{"run": stored.manifest.run_id, "folder": str(stored.folder)}]
    for key, rows in (("rates", rates), ("findings", found), ("run", where)):
        shown = "" if len(rows) <= _ARTIFACT_ROWS else f", the first {_ARTIFACT_ROWS:,}"
        description = f"{key.capitalize()}: {stored.manifest.run_id}{shown}"
        create_table_artifact(rows[:_ARTIFACT_ROWS], key=f"credrate-{key}", description=description)


def _inert(text: str) -> str:
    """Prefect's UI renders cells as Markdown, where an image would be fetched."""
    return text.replace("<", "&lt;").replace("](", "]\\(")


def _notify(settings: Path, reason: str) -> None:
    study = ServiceState(settings).last_good_study()
    if study and (delivery := study.settings.delivery):
        notice = failure_notice(study, reason, None, [])
        for attempt in tell(study, delivery, delivery.actuary, notice, prefect_secret):
            get_logger("credrate").info("%s", attempt)
