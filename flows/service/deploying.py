"""The study's deployment on Prefect's server: its schedule, its pause, and a run that is owed."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from uuid import UUID

from ...study.errors import UserError
from ...study.settings_file import Study
from .reporting import conclude
from .state import ServiceState, deployment_name
from .timetable import for_prefect, next_due, shown


def is_paused(deployment: Any) -> bool:
    """Prefect has a switch for the deployment, and one for its schedule."""
    return deployment.paused or not _has_active_schedule(deployment)


async def deploy(
    study: Study, state: ServiceState, runner: Any, client: Any
) -> tuple[UUID, datetime | None]:
    """Both switches stay as they are. Also returns when it has to be done again."""
    from prefect.exceptions import ObjectNotFound, PrefectHTTPStatusError
    from prefect.types.entrypoint import EntrypointType

    from .._rating import rating_flow

    name, now = deployment_name(study), datetime.now(UTC)
    try:
        existing = await client.read_deployment_by_name(name)
    except ObjectNotFound:  # under a new name, or on a rebuilt server, a pause still holds
        paused, active = state.paused, True
    else:
        other = Path(existing.parameters.get("settings", study.path))
        if other.exists() and not other.samefile(study.path):
            raise UserError(
                f"The server has {name} already, for {other}. Give this study another name."
            )
        paused, active = existing.paused, _has_active_schedule(existing)
        if state.paused and not is_paused(existing):  # it was resumed while nothing served
            changes = [each.updated for each in (existing, *existing.schedules) if each.updated]
            pass_over(study, state, min(max(changes, default=now), now))
    schedule, renewal = for_prefect(study.settings.schedule, now, active=active)
    deployment = await rating_flow.ato_deployment(
        name=name.partition("/")[2],
        schedule=schedule,
        paused=paused,
        parameters={"settings": str(study.path)},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    identity = await runner.aadd_deployment(deployment)
    state.note_pause(paused or not active)
    if not state.paused:  # its scheduler would miss a date that falls before it next looks
        with suppress(PrefectHTTPStatusError):
            body = {"start_time": now.isoformat()}
            await client.request("POST", f"/deployments/{identity}/schedule", json=body)
    return identity, renewal


async def catch_up(
    study: Study, state: ServiceState, client: Any, deployment: UUID, say: Callable[[str], None]
) -> None:
    """Whether the server holds a missed run depends on when it was last up, so our record decides.

    Overdue scheduled runs are removed, and one takes their place if any is owed.
    """
    from prefect.exceptions import ObjectNotFound

    now = datetime.now(UTC)
    for run in await runs_of(client, deployment, "SCHEDULED", expected_start_time={"before_": now}):
        if run.parameters.get("scheduled"):
            with suppress(ObjectNotFound):
                await client.delete_flow_run(run.id)
    if state.paused:
        pass_over(study, state, now)
    elif missed := _missed(study, state, now):
        say(f"The run due at {missed} was missed, and starts now.")
        await client.create_flow_run_from_deployment(
            deployment, parameters={"scheduled": True}, tags=["catch-up"]
        )


def pass_over(study: Study, state: ServiceState, until: datetime) -> None:
    """A date that falls in a pause is not made up afterwards."""
    if missed := _missed(study, state, until):
        state.cover(until)
        line = f"The run due at {missed} was left out, since the schedule was paused."
        conclude(state, f"paused-{until:%Y%m%d-%H%M%S}", line, None)


async def runs_of(client: Any, deployment: UUID, *states: str, **more: Any) -> list[Any]:
    """The newest first."""
    from prefect.client.schemas.filters import FlowRunFilter
    from prefect.client.schemas.sorting import FlowRunSort

    wanted = {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": states}}}
    return await client.read_flow_runs(
        flow_run_filter=FlowRunFilter.model_validate(wanted | more),
        sort=FlowRunSort.EXPECTED_START_TIME_DESC,
    )


def _missed(study: Study, state: ServiceState, now: datetime) -> str | None:
    schedule = study.settings.schedule
    due = next_due(schedule, state.covered_until() or now)
    return shown(schedule, due) if due <= now else None


def _has_active_schedule(deployment: Any) -> bool:
    return not deployment.schedules or any(each.active for each in deployment.schedules)
