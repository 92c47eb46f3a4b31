"""The rating flow."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun
from prefect.runtime import deployment, flow_run
from prefect.states import Completed

from ..study.run_folder import require_free
from ..study.settings_file import Study, read_study
from ..study.stored_run import StoredRun
from ..study.workshop import Plan
from ..tasks.deliver.notices import holds
from ..tasks.load.step import Loaded, load
from ._artifacts import publish_artifacts
from ._delivery import delivery_flow
from .dating import dated
from .service.reporting import Reporter
from .service.state import FLOW_NAME, ServiceState
from .service.watchdog import Watchdog
from .steps import Job, begun, destination_of


@dataclass(frozen=True)
class HeadStart:
    """A run that the command line has opened, and may have begun to load while Prefect started."""

    job: Job
    loading: Future[Loaded] | None


head_start: ContextVar[HeadStart | None] = ContextVar("head_start", default=None)


def _report_crash(flow: Any, flow_run: FlowRun, state: Any) -> None:
    """A killed process cannot speak for itself; the runner calls this."""
    if flow_run.deployment_id or flow_run.parameters.get("scheduled"):
        Reporter.of(flow_run).failed(f"Its process ended abruptly. {state.message}")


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
        send: True to deliver the reports with no review, unless a warning holds them.
        scheduled: Set by the schedule. Such a run is skipped if a full one has covered it.
    """
    path, folder = Path(settings).absolute(), Path(out) if out else None
    if ahead := head_start.get():
        assert folder is not None
        return _rate(ahead.job, folder, ahead.loading)

    state, due = ServiceState(path), flow_run.scheduled_start_time
    dates = {"study.valuation_date": valuation_date, "rates.effective_date": effective_date}
    asked = {"valuation_date": valuation_date, "effective_date": effective_date}
    reporter = Reporter(state, str(flow_run.id), scheduled, send, bool(deployment.id), asked)
    with reporter.reporting_faults(), ExitStack() as stack:
        watchdog = stack.enter_context(Watchdog(reporter))
        if deployment.id:
            stack.enter_context(state.turn())
            watchdog.limit(state.max_hours())
        if scheduled and state.covers(due):
            return Completed(name="Skipped", message=reporter.skipped())
        plan = Plan(html=reports, pdf=reports, scheduled=scheduled)
        study = read_study(path, dates, plan.started)
        destination = destination_of(study, plan, folder)
        require_free(destination)  # or a notice would take another run's folder for this one's
        reporter.began(study, destination)
        progress = get_run_logger().info
        with begun(dated(study, progress), plan, destination, progress) as job:
            _rate(job, destination, None)
        if scheduled:
            state.cover(max(due, plan.started))
        watchdog.require_alive()
        _pass_on(StoredRun(destination), study, reporter)
    return destination


def _pass_on(stored: StoredRun, study: Study, reporter: Reporter) -> None:
    if not reporter.sends(study):
        reporter.rated(stored, study, "ready")
    elif reasons := holds(stored):
        get_run_logger().warning("Not sent, but held for review: %s", "; ".join(reasons))
        reporter.rated(stored, study, "held")
    else:
        delivery_flow(stored.folder)
        reporter.rated(stored, study, "sent")


def _rate(job: Job, destination: Path, loading: Future[Loaded] | None) -> Path:
    def as_task(name: str, work: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        tracked = task(name=name, cache_policy=NO_CACHE, persist_result=False)
        if work is load and loading:
            return tracked(loading.result)()
        return tracked(work)(*args, **kwargs)

    with job.study.locating():
        replace(job, step=as_task).rate(destination)
    if job.plan.pdf:
        ServiceState(job.study.path).settle(job.plan.started)
    try:
        publish_artifacts(StoredRun(destination))
    except Exception as error:  # the folder is the record, and it is finished
        get_run_logger().warning("The artifacts could not be published: %s", error)
    return destination
