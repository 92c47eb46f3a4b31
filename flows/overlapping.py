"""Giving a second core something to do while DuckDB, which frees the interpreter, has the first."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from importlib import import_module
from typing import TypeVar

T = TypeVar("T")

_SWITCH_SECONDS = 0.0002  # by default, each small query would wait 5 ms to get the interpreter back


@contextmanager
def meanwhile(work: Callable[[], T], *, in_parallel: bool) -> Iterator[Future[T]]:
    """The work has ended when this does. Its result, or its fault, is the future's."""
    usual = sys.getswitchinterval()
    with ThreadPoolExecutor(1) as thread:
        sys.setswitchinterval(_SWITCH_SECONDS)
        # A Prefect task finds its flow through the context, which a thread does not inherit.
        future = thread.submit(copy_context().run, work)
        future.add_done_callback(lambda _: sys.setswitchinterval(usual))
        if not in_parallel:
            future.exception()
        yield future


def import_for(methods: list[str]) -> None:
    """Importing the optimiser takes longer than all the fits of a small study."""
    if "bayes" in methods:
        import_module("scipy.optimize")
