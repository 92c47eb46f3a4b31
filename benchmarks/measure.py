"""Timing: rivals run in turn, and each one's median counts."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

CREDRATE = str(Path(sys.executable).with_name("credrate"))
# An installed package has its bytecode, so a checkout may keep its own.
_AS_INSTALLED = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float | None = None


def call(work: Callable[[], object]) -> Callable[[], Cost]:
    """The second of two calls, or whichever follows another program would meet cold memory."""

    def timed() -> Cost:
        work()
        start = time.perf_counter()
        work()
        return Cost(time.perf_counter() - start)

    return timed


def command(*words: object, self_timed: bool = False) -> Callable[[], Cost]:
    """Peak memory is that of the process and its children together, sampled ten times a second.

    A `self_timed` command prints its own seconds last, to leave its start-up out.
    """

    def timed() -> Cost:
        start, peak, ended = time.perf_counter(), [0], threading.Event()
        process = psutil.Popen(
            list(map(str, words)), stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=_AS_INSTALLED
        )

        def watch() -> None:
            while not ended.wait(0.1):
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak.append(sum(member.memory_info().rss for member in family))

        threading.Thread(target=watch, daemon=True).start()
        output, errors = process.communicate()
        seconds = time.perf_counter() - start
        ended.set()
        if process.returncode:
            raise RuntimeError(errors.decode())
        return Cost(float(output.split()[-1])) if self_timed else Cost(seconds, max(peak) / 1e6)

    return timed


def race(title: str, rivals: Mapping[str, Callable[[], Cost]], rounds: int) -> list[float]:
    """Prints each rival's median, and its ratio to the first one's. Gives the medians."""
    costs: dict[str, list[Cost]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, rival in rivals.items():
            costs[name].append(rival())
    print(f"\n{title} (median of {rounds})")
    medians = {name: median(cost.seconds for cost in found) for name, found in costs.items()}
    for name, seconds in medians.items():
        ratio = seconds / next(iter(medians.values()))
        print(f"  {name:46}{seconds:9.3f} s{ratio:9.2f} x{_peak(costs[name])}", flush=True)
    return list(medians.values())


def machine() -> str:
    return (
        f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"Python {sys.version.split()[0]}"
    )


def _peak(costs: Sequence[Cost]) -> str:
    peak = max(cost.megabytes or 0 for cost in costs)
    return f"{peak:9,.0f} MB" if peak else ""
