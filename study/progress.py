"""Saying how far a long step has come, in the form that a terminal draws as a bar."""

import re
import time
from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

_COUNT = re.compile(r": ([\d,]+) of ([\d,]+)$")
_SECONDS_APART = 0.3  # in a tracked run, each is a line of the log


def so_far(step: str, done: int, total: int) -> str:
    return f"{step}: {done:,} of {total:,}"


def count_in(text: str) -> tuple[int, int] | None:
    found = _COUNT.search(text)
    return (int(found[1].replace(",", "")), int(found[2].replace(",", ""))) if found else None


def counting(items: Collection[T], step: str, progress: Callable[[str], None]) -> Iterator[T]:
    said = -_SECONDS_APART
    for done, item in enumerate(items):
        if time.monotonic() - said >= _SECONDS_APART:
            progress(so_far(step, done, len(items)))
            said = time.monotonic()
        yield item
