"""`credrate status`: the service, its schedule, the last outcome, and anything owed."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from ...study.errors import Failure, UserError, counted
from ...study.lineage import final_runs
from ...study.settings_file import Study, read_study
from ...tasks.deliver.owed import owed
from .._configured import configured_api_url
from .connecting import client_of
from .deploying import is_paused
from .journal import Journal
from .reporting import NOBODY
from .state import ServiceState, deployment_name
from .timetable import next_due, shown


def status(settings: Path) -> Iterator[tuple[str, str]]:
    """Each line with its heading. Settings that have been broken are a line too."""
    state = ServiceState(settings.absolute())
    try:
        study = read_study(settings)
    except UserError as fault:
        if (study := state.last_good_study()) is None:
            raise
        yield "Settings", f"the next run will fail. {fault}"
    yield from _service(study, state)
    yield from _outcomes(study, state)
    yield from (("Owed", line) for line in owed(study) or ["nothing"])
    if not (study.settings.delivery and study.settings.delivery.actuary):
        yield "Warning", NOBODY


def _service(study: Study, state: ServiceState) -> Iterator[tuple[str, str]]:
    service, paused, pool = state.service(), state.paused, None
    if configured_api_url() or (service and service.is_in_reach):
        try:
            with client_of(service) as client:
                from prefect.exceptions import ObjectNotFound

                try:
                    name = service.deployment if service else deployment_name(study)
                    deployment = client.read_deployment_by_name(name)
                    paused, pool = is_paused(deployment), deployment.work_pool_name
                except ObjectNotFound:
                    yield "Warning", "Prefect's server has no deployment of this study."
        except Failure as fault:
            yield "Warning", str(fault)
    condition = "down; `credrate serve` starts it"
    if service:
        condition = f"up on {service.machine or 'this machine'}, with {service.api_url}"
    elif state.is_locked():
        condition = "starting"
    elif pool:
        condition = f"deployed on the work pool {pool}"
    yield "Service", condition

    now, asked = datetime.now(UTC), study.settings.schedule
    schedule = (service and state.served_schedule()) or asked
    if not schedule.falls_as(asked):
        yield "Warning", "[schedule] has been edited. Restart the service for that to count."
    if paused:
        yield "Next run", "none; the schedule is paused in Prefect"
        return
    yield "Next run", shown(schedule, next_due(schedule, now))
    served = state.served_schedule()
    if served and served.falls_as(schedule):
        due = next_due(schedule, state.covered_until() or now)
        if due <= now:
            yield "Overdue", f"no full run has followed the date of {shown(schedule, due)}"


def _outcomes(study: Study, state: ServiceState) -> Iterator[tuple[str, str]]:
    schedule, entries = study.settings.schedule, Journal(state.folder).entries()
    if entries and not entries[-1].lines:
        heading = "Running" if state.is_locked() else "Unfinished"
        yield heading, f"a run begun at {shown(schedule, entries[-1].time)}"
    endings = [(entry.time, " ".join(entry.lines)) for entry in entries if entry.lines]
    noted = {entry.folder and Path(entry.folder).name for entry in entries}
    endings += [
        (run.manifest.started, f"Run {run.manifest.run_id} was rated.")
        for run in final_runs(study)
        if run.folder.name not in noted
    ]
    time, text = max(endings, default=(None, "none yet"))
    yield "Last outcome", f"{shown(schedule, time)}  {text}" if time else text
    if waiting := [entry for entry in entries if entry.notice]:
        yield "Untold", f"{counted(len(waiting), 'notice')} to the actuary. {waiting[-1].lines[-1]}"
