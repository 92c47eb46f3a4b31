"""Keeping a process from outliving the one that it works for, on any system."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil


def when_ended(pid: int, action: Callable[[], object]) -> None:
    """Acts, in another thread, once that process has gone. Windows has no signal for this."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(pid)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        action()

    threading.Thread(target=watch, daemon=True).start()


def end_children(*, spared: int | None = None, grace: float = 0) -> None:
    """All that this process started, but for one and its own. They have `grace` seconds to stop."""
    children = psutil.Process().children(recursive=True)
    if spared:
        with suppress(psutil.NoSuchProcess):
            kept = psutil.Process(spared)
            children = list(set(children) - {kept, *kept.children(recursive=True)})
    if grace:
        _signal(children, psutil.Process.terminate)
        _, children = psutil.wait_procs(children, timeout=grace)
    _signal(children, psutil.Process.kill)
    psutil.wait_procs(children, timeout=grace)


def _signal(processes: list[psutil.Process], end: Callable[[psutil.Process], None]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            end(process)
