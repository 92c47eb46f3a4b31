"""The user's Dask cluster, as an executor that does not wait for ever for a worker."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

from .errors import Failure, UserError

_CONNECT_SECONDS = 20
WORKERLESS_SECONDS = 120
"""Long enough for a worker to be restarted."""


@contextmanager
def cluster_at(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise UserError(
            "[compute] dask_scheduler needs Dask. Install credrate with its [dask] extra."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Failure(
            f"No Dask scheduler answers at {address} ({error}). Check [compute]."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise Failure(f"The Dask scheduler at {address} has no workers. Start some.") from None
        with _Watched(client, address) as executor:
            yield executor


class _Watched(Executor):
    """Dask keeps work queued until a worker comes. This fails it when none has for too long."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)
        self._pending: set[Future[Any]] = set()
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, work: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        ours: Future[Any] = Future()
        self._pending.add(ours)
        ours.add_done_callback(self._pending.discard)

        def pass_on(theirs: Future[Any]) -> None:
            with suppress(InvalidStateError):
                if theirs.cancelled():
                    ours.set_exception(self._failure("dropped the work"))
                elif error := theirs.exception():
                    ours.set_exception(error)
                else:
                    ours.set_result(theirs.result())

        self._executor.submit(work, *args, **kwargs).add_done_callback(pass_on)
        return ours

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed.set()

    def _watch(self) -> None:
        last_seen = time.monotonic()
        while not self._closed.wait(1):
            with suppress(Exception):  # a scheduler that does not answer has no workers either
                if self._client.nthreads():
                    last_seen = time.monotonic()
            if time.monotonic() - last_seen > WORKERLESS_SECONDS:
                failure = self._failure(f"has had no worker for {WORKERLESS_SECONDS} seconds")
                for future in list(self._pending):
                    with suppress(InvalidStateError):
                        future.set_exception(failure)

    def _failure(self, what: str) -> Failure:
        return Failure(
            f"The Dask scheduler at {self._address} {what}. Start its workers, and run again."
        )
