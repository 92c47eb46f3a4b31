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
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        with ThreadPoolExecutor(1) as thread:
            # A Prefect task finds its flow through the context, which a thread does not inherit.
            future = thread.submit(copy_context().run, work)
            if not in_parallel:
                future.exception()
            yield future
    finally:
        sys.setswitchinterval(usual)


def import_for(methods: list[str], *, with_reports: bool) -> None:
    """Importing SciPy takes longer than all the fits of a small study."""
    if "bayes" in methods:
        import_module("scipy.special")  # first, since a tariff may ask for it meanwhile
        import_module("scipy.optimize")
    if with_reports:
        import_module("..tasks.report.step", __package__)
        import_module("xlsxwriter")
