"""`credrate trigger`: a run of the served deployment, now."""

import json
import time
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from ...study.errors import Failure, UserError
from ...study.settings_file import Study
from ...study.workshop import Progress
from .._configured import configured_api_url
from .._servers import keep_quiet, point_at, require_reachable
from .serving import deployment_name
from .state import ServiceState

_POLLED_WITHIN = timedelta(seconds=45)


def trigger(
    study: Study, parameters: dict[str, Any], progress: Progress, *, wait: bool
) -> tuple[str, str | None]:
    """Returns the flow run's name and, after waiting for it, its run folder."""
    keep_quiet()
    state = ServiceState(study.path)
    service = state.service()
    nobody = UserError(
        f"Nothing is serving {study.path.name}. Start `credrate serve`, or use `credrate run`."
    )
    if service is None and not configured_api_url():
        raise nobody
    if service and service["api_url"] != configured_api_url():
        point_at(service["api_url"], state.folder / "prefect")
    require_reachable()

    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound

    with get_client(sync_client=True) as client:
        try:
            deployment = client.read_deployment_by_name(
                service["deployment"] if service else deployment_name(study)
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
            return run.name, None
        while not (now := client.read_flow_run(run.id).state) or not now.is_final():
            progress(f"Run {run.name}: {now.name if now else 'created'}")
            if service and state.service() is None:
                raise Failure(f"The service stopped before run {run.name} had finished.")
            time.sleep(1)
        if not now.is_completed():
            message = f"Run {run.name} {str(now.name).lower()}. {now.message}"
            raise UserError(message) if "UserError:" in message else Failure(message)
        return run.name, _run_folder(client, run.id)


def _run_folder(client: Any, run_id: UUID) -> str:
    from prefect.client.schemas.filters import ArtifactFilter

    wanted = ArtifactFilter.model_validate(
        {"flow_run_id": {"any_": [run_id]}, "key": {"any_": ["credrate-run"]}}
    )
    return json.loads(client.read_artifacts(artifact_filter=wanted)[0].data)[0]["folder"]
