"""`credrate trigger`: a run of the served deployment, now."""

import json
import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from ...study.errors import Failure, UserError
from ...study.settings_file import Study
from ...study.workshop import Progress
from .._configured import configured_api_url
from .connecting import client_of
from .state import ServiceState, deployment_name

_POLLED_WITHIN = timedelta(seconds=45)


@dataclass(frozen=True)
class Triggered:
    """The flow run's name and, after waiting for it, its run folder and what would hold it."""

    name: str
    folder: str | None = None
    holds: str = ""


def trigger(
    study: Study, parameters: dict[str, Any], progress: Progress, *, wait: bool
) -> Triggered:
    state = ServiceState(study.path)
    service = state.service()
    nobody = UserError(
        f"Nothing is serving {study.path}. Start `credrate serve`, or use `credrate run`."
    )
    if service is None and not configured_api_url():
        raise nobody
    if service and not service.is_in_reach and not configured_api_url():
        raise UserError(
            f"{study.path.name} is served on {service.machine}, at an address that only that "
            "machine can reach. Trigger it there, or use `credrate run` here."
        )
    with client_of(service) as client:
        from prefect.exceptions import ObjectNotFound

        try:
            deployment = client.read_deployment_by_name(
                service.deployment if service else deployment_name(study)
            )
        except ObjectNotFound:
            raise nobody from None
        polled = (
            deployment.last_polled is not None
            and datetime.now(UTC) - deployment.last_polled < _POLLED_WITHIN
        )
        if not (service or deployment.work_pool_name or (polled and not state.was_served_here())):
            raise nobody
        run = client.create_flow_run_from_deployment(deployment.id, parameters=parameters)
        if not wait:
            return Triggered(run.name)
        progress(f"Run {run.name} is queued, and starts when any before it has ended")
        while not (now := client.read_flow_run(run.id).state) or not now.is_final():
            if now and now.is_running():
                progress(f"Run {run.name} is running")
            if service and state.service() is None:
                raise Failure(f"The service stopped before run {run.name} had finished.")
            time.sleep(1)
        if not now.is_completed():
            message = f"Run {run.name} {str(now.name).lower()}. {now.message}"
            raise UserError(message) if "UserError:" in message else Failure(message)
        return _finished(client, run)


def _finished(client: Any, run: Any) -> Triggered:
    from prefect.client.schemas.filters import ArtifactFilter

    wanted = ArtifactFilter.model_validate(
        {"flow_run_id": {"any_": [run.id]}, "key": {"any_": ["credrate-run"]}}
    )
    for artifact in client.read_artifacts(artifact_filter=wanted):
        [row] = json.loads(artifact.data)
        return Triggered(run.name, row["folder"], row.get("holds", ""))
    raise Failure(f"Run {run.name} has finished, but not said where. See `credrate status`.")
