"""File operations that a virus scanner, an indexer or a shared drive may refuse for a while."""

import errno
import os
import time
from collections.abc import Callable
from pathlib import Path

PAUSES = (0.1, 0.4, 1.5, 3, 5, 10, 10, 30)


def patiently(operation: Callable[[], object]) -> None:
    for pause in PAUSES:
        try:
            operation()
        except OSError as error:
            if not (isinstance(error, PermissionError) or error.errno == errno.EBUSY):
                raise
            time.sleep(pause)
        else:
            return
    operation()


def write_whole(path: Path, data: bytes) -> None:
    """The file appears whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    partial.write_bytes(data)
    patiently(lambda: partial.replace(path))
