"""Ending a deployed run that is stuck, or whose service has gone. It has a process of its own."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Self
from uuid import UUID

from ...study.errors import Failure
from ...study.processes import end_children, when_ended
from .reporting import Reporter

SERVICE_PID = "CREDRATE_SERVICE_PID"
KILLED = "The service was killed while it ran."
_LAST_WORDS_SECONDS = 30


def overdue(hours: float) -> str:
    return (
        f"It was stopped at its time limit of {hours:g} hours. If it needs longer, raise "
        "max_hours under [schedule]."
    )


class Watchdog:
    """Prefect's own time-out cannot interrupt a thread that waits, so this ends the process."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._done = threading.Event()
        self._reason: str | None = None

    def __enter__(self) -> Self:
        if self._reporter.served and (service := os.environ.get(SERVICE_PID)):
            when_ended(int(service), lambda: self._end(KILLED))
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()

    def limit(self, hours: float) -> None:
        def wait() -> None:
            if not self._done.wait(hours * 3600):
                self._end(overdue(hours))

        threading.Thread(target=wait, daemon=True).start()

    def require_alive(self) -> None:
        """A run that is being reported as failed must not go on to send."""
        if self._reason:
            raise Failure(self._reason)

    def _end(self, reason: str) -> None:
        if self._done.is_set():
            return
        self._reason = reason
        _briefly(lambda: self._reporter.failed(reason), _LAST_WORDS_SECONDS)
        _briefly(lambda: mark_crashed(UUID(self._reporter.flow_run), reason), 5)
        try:
            end_children()
        finally:
            os._exit(1)


def mark_crashed(flow_run: UUID, reason: str) -> None:
    from prefect.client.orchestration import get_client
    from prefect.states import Crashed

    with get_client(sync_client=True) as client:
        client.set_flow_run_state(flow_run, Crashed(message=reason), force=True)


def _briefly(work: Callable[[], None], seconds: float) -> None:
    """What does not get done here, the service does when it next looks."""

    def attempt() -> None:
        with suppress(Exception):
            work()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(seconds)
