"""`credrate serve`: the standing service that runs a study on its schedule and on demand."""

import asyncio
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from ...study.delivery_settings import is_loopback
from ...study.errors import Failure, UserError
from ...study.processes import end_children
from ...study.settings_file import Study
from ...study.workshop import Plan
from ...tasks.deliver.notices import stopped_notice
from ...tasks.deliver.owed import owed
from ...tasks.deliver.route import check_route, needs_prefect
from ...tasks.deliver.smtp import NoRoute
from .._configured import configured_api_url
from .._secrets import prefect_secret
from .._servers import Server, keep_quiet, require_reachable
from ..preflight import preflight
from .deploying import catch_up, deploy
from .reporting import NOBODY, conclude
from .state import ServiceState, deployment_name
from .supervising import Supervisor
from .watchdog import SERVICE_PID

Say = Callable[[str], None]

_POLL_SECONDS = 3


def serve(study: Study, host: str, port: int | None, say: Say) -> None:
    """Returns when it is stopped by SIGINT or SIGTERM."""
    keep_quiet()
    state, checks_later = ServiceState(study.path), needs_prefect(study.settings.delivery)
    if not checks_later:
        _check_route(study, say)
    if not (configured_api_url() or is_loopback(host)):
        _require_password(host)
    with suppress(KeyboardInterrupt), state.serving(study):
        preflight(study, Plan())
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with _server(state, host, port, say) as server:
            require_reachable()
            if checks_later:
                _check_route(study, say)
            os.environ[SERVICE_PID] = str(os.getpid())
            asyncio.run(_serve(study, state, server, say))


def _check_route(study: Study, say: Say) -> None:
    """A mail server that is only down for now must not keep the service from starting."""
    delivery = study.settings.delivery
    if not (delivery and delivery.actuary):
        say(f"warning: {NOBODY}")
    if delivery:
        try:
            say(f"Delivery: {check_route(study, delivery, prefect_secret)}")
        except NoRoute as fault:
            if not fault.temporary:
                raise
            say(f"warning: {fault}\n`credrate send --test` tries it again.")


def _require_password(host: str) -> None:
    if not os.environ.get("PREFECT_SERVER_API_AUTH_STRING"):
        raise UserError(
            f"Anyone who can reach {host} could run code through Prefect's server. "
            "Set PREFECT_SERVER_API_AUTH_STRING=user:password, or leave --host out."
        )


@contextmanager
def _server(state: ServiceState, host: str, port: int | None, say: Say) -> Iterator[Server | None]:
    if url := configured_api_url():
        say(f"Prefect server: {url}")
        yield None
        return
    server = Server(host, port, state.folder / "prefect", standing=True)
    try:
        from .. import _rating  # noqa: F401  # seconds of importing, while the server starts

        server.wait()
        say(f"Prefect UI: {server.address}")
        yield server
    finally:
        server.stop(gently=True)


async def _serve(study: Study, state: ServiceState, server: Server | None, say: Say) -> None:
    import httpx
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound
    from prefect.runner import Runner

    # Pausing on shutdown would also delete the scheduled runs.
    runner = Runner(
        name="credrate",
        limit=1,
        pause_on_shutdown=False,
        query_seconds=_POLL_SECONDS,
        prefetch_seconds=0,
    )
    spared = server.process.pid if server else None
    supervisor = Supervisor(study, state, say, spared)
    async with get_client() as client:
        deployment, renewal = await deploy(study, state, runner, client)
        await supervisor.close_orphans(client, deployment)
        await catch_up(study, state, client, deployment, say)
        running = asyncio.create_task(runner.start())
        while not (runner.started or running.done()):  # it handles SIGTERM too; ours must be last
            await asyncio.sleep(0.01)
        stop = _stop_signal()
        state.announce(str(client.api_url).rstrip("/"), deployment_name(study))
        say(f"Deployment: {deployment_name(study)}")
        supervisor.say_outcomes()
        for line in owed(study):
            say(f"Owed: {line}")
        supervisor.say_schedule()
        say("Serving. `credrate trigger` starts a run now; Ctrl-C stops.")
        try:
            while not (stop.is_set() or running.done()):
                if server and server.process.poll() is not None:
                    log = state.folder / "prefect" / "server.log"
                    raise Failure(f"Prefect's server has stopped. See {log}.")
                try:
                    if renewal and datetime.now(UTC) > renewal:
                        deployment, renewal = await deploy(study, state, runner, client)
                    await supervisor.look(client, deployment)
                except ObjectNotFound:
                    raise Failure("Its deployment has been deleted in Prefect.") from None
                except (httpx.HTTPError, OSError) as error:  # the runner gives up if it lasts
                    say(f"warning: the runs could not be looked at: {error!r}")
                supervisor.say_outcomes()
                with suppress(TimeoutError):
                    await asyncio.wait_for(stop.wait(), _POLL_SECONDS)
            if not stop.is_set():
                raise Failure(f"Prefect's runner has stopped: {running.exception()!r}")
        except Exception as error:
            name, notice = f"stopped-{os.getpid()}", stopped_notice(study, str(error))
            await asyncio.to_thread(conclude, state, name, f"The service failed: {error}", notice)
            raise
        finally:
            await asyncio.to_thread(end_children, spared=spared, grace=8)
            running.cancel()
            await asyncio.wait([running], timeout=10)
            with suppress(httpx.HTTPError):
                reason = "The service was stopped while it ran."
                await supervisor.close_orphans(client, deployment, reason)
            supervisor.say_outcomes()


def _stop_signal() -> asyncio.Event:
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop
