"""Where the heavy work runs: on this machine's cores, or on the user's Dask cluster."""

import os
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext

from .cluster import cluster_at
from .settings import Compute


def core_count(compute: Compute) -> int:
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return compute.workers or min(usable or 1, 16)


def fitting_cluster(compute: Compute) -> AbstractContextManager[Executor | None]:
    return cluster_at(compute.dask_scheduler) if compute.dask_scheduler else nullcontext()


def fitting_threads(
    compute: Compute, fits: int, *, is_small: bool
) -> AbstractContextManager[Executor]:
    """Threads, since numpy releases the interpreter. With a cluster, one waits for each fit.

    On short arrays, handing the interpreter to and fro takes longer than the work.
    """
    if compute.dask_scheduler:
        return _threads(fits)
    return _threads(1 if is_small else min(core_count(compute), 4))


def rendering_executor(compute: Compute, batches: int) -> AbstractContextManager[Executor]:
    """Processes, since WeasyPrint holds the interpreter."""
    if compute.dask_scheduler:
        return cluster_at(compute.dask_scheduler)
    workers = min(core_count(compute), batches)
    return _threads(1) if workers < 2 else _processes(workers)


@contextmanager
def _threads(workers: int) -> Iterator[Executor]:
    pool = ThreadPoolExecutor(workers)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    # Unlike the standard pool, loky never imports the caller's main script again.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=_end_with, initargs=(os.getpid(),))
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _end_with(parent: int) -> None:
    """A worker whose parent was killed would otherwise wait for ever."""
    from .processes import when_ended

    when_ended(parent, lambda: os._exit(1))
