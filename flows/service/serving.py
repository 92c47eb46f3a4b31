"""`credrate serve`: the standing service that runs a study on its schedule and on demand."""

import asyncio
import ipaddress
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from uuid import UUID

import psutil

from ...study.errors import Failure, UserError
from ...study.settings_file import Study
from ...study.slugs import slugs
from ...study.workshop import Plan
from .._configured import configured_api_url
from .._servers import Server, keep_quiet, require_reachable
from ..preflight import preflight
from .state import FLOW_NAME, ServiceState, next_due

Say = Callable[[str], None]

_POLL_SECONDS = 3


def deployment_name(study: Study) -> str:
    return f"{FLOW_NAME}/{slugs([study.settings.study.name])[0]}"


def serve(study: Study, host: str, port: int | None, say: Say) -> None:
    """Returns when it is stopped by SIGINT or SIGTERM."""
    preflight(study, Plan())
    keep_quiet()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    state = ServiceState(study.path)
    with (
        suppress(KeyboardInterrupt),
        state.serving(study),
        _server(state, host, port, say) as server,
    ):
        require_reachable()
        asyncio.run(_serve(study, state, server, say))


@contextmanager
def _server(state: ServiceState, host: str, port: int | None, say: Say) -> Iterator[Server | None]:
    if url := configured_api_url():
        say(f"Prefect server: {url}")
        yield None
        return
    if not _is_loopback(host) and not os.environ.get("PREFECT_SERVER_API_AUTH_STRING"):
        raise UserError(
            f"Anyone who can reach {host} could run code through Prefect's server. "
            "Set PREFECT_SERVER_API_AUTH_STRING=user:password, or leave --host out."
        )
    server = Server(host, port, state.folder / "prefect", standing=True)
    try:
        server.wait()
        say(f"Prefect UI: {server.address}")
        yield server
    finally:
        server.stop(gently=True)


async def _serve(study: Study, state: ServiceState, server: Server | None, say: Say) -> None:
    from prefect.runner import Runner
    from prefect.settings import get_current_settings

    # Pausing on shutdown would also delete the scheduled runs.
    runner = Runner(
        name="credrate",
        limit=1,
        pause_on_shutdown=False,
        query_seconds=_POLL_SECONDS,
        prefetch_seconds=0,
    )
    deployment = await _deploy(study, runner)
    await _catch_up(study, state, deployment, say)

    stop = asyncio.Event()
    running = asyncio.create_task(runner.start())
    while not (runner.started or running.done()):  # it handles SIGTERM too; ours must come after
        await asyncio.sleep(0.01)
    loop = asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    state.announce(str(get_current_settings().api.url), deployment_name(study))
    schedule = study.settings.schedule
    say(f"Deployment: {deployment_name(study)}")
    say(f"Next run: {next_due(schedule, datetime.now(UTC)):%Y-%m-%d %H:%M} {schedule.timezone}")
    say("Serving. `credrate trigger` starts a run now; Ctrl-C stops.")
    try:
        while not (stop.is_set() or running.done()):
            if server and server.process.poll() is not None:
                raise Failure(
                    f"Prefect's server has stopped. See {state.folder / 'prefect' / 'server.log'}."
                )
            await asyncio.sleep(0.2)
        if running.done():
            running.result()
    finally:
        await asyncio.to_thread(_end_runs, server)
        running.cancel()
        await asyncio.wait([running], timeout=10)


async def _deploy(study: Study, runner: Any) -> UUID:
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from .._rating import rating_flow

    name = deployment_name(study)
    with suppress(ObjectNotFound):
        async with get_client() as client:
            other = Path(
                (await client.read_deployment_by_name(name)).parameters.get("settings", study.path)
            )
        if other.exists() and not other.samefile(study.path):
            raise UserError(
                f"The server has {name} already, for {other}. Give this study another name."
            )
    schedule = study.settings.schedule
    deployment = await rating_flow.ato_deployment(
        name=name.partition("/")[2],
        schedule=Cron(
            schedule.cron, timezone=schedule.timezone, slug="rating", parameters={"scheduled": True}
        ),
        parameters={"settings": str(study.path)},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    return await runner.aadd_deployment(deployment)


async def _catch_up(study: Study, state: ServiceState, deployment: UUID, say: Say) -> None:
    """Whether the server holds a missed run depends on when it was last up, so our record decides.

    Overdue scheduled runs are removed, and one takes their place if any is owed.
    """
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.filters import FlowRunFilter
    from prefect.exceptions import ObjectNotFound

    now, covered = datetime.now(UTC), state.covered_until()
    if covered is None:
        state.cover(now)
        return
    overdue = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "expected_start_time": {"before_": now},
        }
    )
    async with get_client() as client:
        for run in await client.read_flow_runs(flow_run_filter=overdue):
            if run.parameters.get("scheduled"):
                with suppress(ObjectNotFound):
                    await client.delete_flow_run(run.id)
        if (missed := next_due(study.settings.schedule, covered)) <= now:
            say(f"The run due at {missed:%Y-%m-%d %H:%M} was missed, and starts now.")
            await client.create_flow_run_from_deployment(
                deployment, parameters={"scheduled": True}, tags=["catch-up"]
            )


def _end_runs(server: Server | None) -> None:
    """Every process that this one started, but for the server: runs still report to it."""
    spared = server.process.pid if server else None
    children = [child for child in psutil.Process().children(recursive=True) if child.pid != spared]
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for child in children:
            with suppress(psutil.NoSuchProcess):
                end(child)
        _, children = psutil.wait_procs(children, timeout=8)


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
