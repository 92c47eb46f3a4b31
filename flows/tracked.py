"""Running the flows from the command line, on whichever server there is."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from ..study.run_folder import require_free
from ..study.settings_file import Study
from ..study.workshop import Plan, Progress
from ..tasks.deliver.route import needs_prefect
from ..tasks.deliver.sending import Outcome, to_send
from ..tasks.deliver.smtp import Secrets
from ._secrets import prefect_secret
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
    folder: Path,
    settings: Path | None,
    progress: Progress,
    tell: Callable[[Outcome], None],
    *,
    resend_unknown: bool,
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
            delivery_flow(str(folder), str(settings) if settings else None, resend_unknown)
        finally:
            _flush_prefect()


@contextmanager
def secrets_for(study: Study) -> Iterator[Secrets]:
    """Prefect is started only if the mail's secret is kept there."""
    if not needs_prefect(study.settings.delivery):
        yield prefect_secret
        return
    with some_server(_service_url(study)) as server:
        if server:
            server.wait()
        require_reachable()
        yield prefect_secret


def _service_url(study: Study) -> str | None:
    service = ServiceState(study.path).service()
    return service.api_url if service and service.is_in_reach else None


def _flush_prefect() -> None:
    """Its workers would otherwise go on calling a temporary server that has gone.

    They are private to Prefect, so a release without them costs only the last lines of its log.
    """
    for module, name in (("logging.handlers", "APILogWorker"), ("events.worker", "EventsWorker")):
        with suppress(Exception):
            getattr(import_module(f"prefect.{module}"), name).drain_all(timeout=10)
