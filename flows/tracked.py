"""Running the flows from the command line, on whichever server there is."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..study.run_folder import require_free
from ..study.settings_file import Study
from ..study.workshop import Plan, Progress
from ..tasks.deliver.sending import Outcome, to_send
from ._servers import require_reachable, some_server
from .dating import dated
from .service.state import ServiceState
from .steps import begun, destination_of


def run_tracked(study: Study, plan: Plan, out: Path | None, progress: Progress) -> Path:
    """A temporary server starts while the data load, and bad data end the wait for it."""
    destination = destination_of(study, plan, out)
    require_free(destination)
    with (
        some_server(_service_url(study)) as server,
        begun(dated(study, progress), plan, destination, progress) as job,
        ThreadPoolExecutor(1) as background,
    ):
        loading = background.submit(job.load) if server else None
        from ._rating import HeadStart, head_start, rating_flow

        if server and loading:
            loading.result()
            progress("Starting Prefect")
            server.wait()
        require_reachable()
        token = head_start.set(HeadStart(job, loading))
        try:
            rating_flow.with_options(flow_run_name=plan.run_id)(
                str(study.path), str(destination), reports=plan.html
            )
        finally:
            head_start.reset(token)
            _flush_prefect()
    return destination


def send_tracked(
    folder: Path, settings: Path | None, progress: Progress, tell: Callable[[Outcome], None]
) -> None:
    _, study = to_send(folder, settings)
    with some_server(_service_url(study)) as server:
        progress("Starting Prefect")
        from ._delivery import delivery_flow, watcher

        if server:
            server.wait()
        require_reachable()
        progress("Verifying and sending")
        watcher.set(tell)
        try:
            delivery_flow(str(folder), str(settings) if settings else None)
        finally:
            _flush_prefect()


def _service_url(study: Study) -> str | None:
    service = ServiceState(study.path).service()
    return service["api_url"] if service else None


def _flush_prefect() -> None:
    """Its workers would otherwise go on calling a temporary server that has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=10)
    EventsWorker.drain_all(timeout=10)
