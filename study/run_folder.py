"""A run is built in a hidden sibling folder, and renamed into place only when it is whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from .errors import UserError

_PREFIX = ".credrate-partial-"


def new_run_id(started: datetime) -> str:
    return f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"


def require_free(destination: Path) -> None:
    if os.path.lexists(destination):
        raise UserError(f"{destination} exists, and a run never overwrites. Choose another --out.")


@contextmanager
def staging(destination: Path) -> Iterator[Path]:
    """A workshop beside the destination. Folders made only to hold it go with it."""
    require_free(destination)
    parent = destination.parent
    created = [folder for folder in (parent, *parent.parents) if not folder.exists()]
    try:
        with workshop_in(parent) as workshop:
            yield workshop
    finally:
        for folder in created:
            with suppress(OSError):
                folder.rmdir()


@contextmanager
def workshop_in(parent: Path) -> Iterator[Path]:
    """A hidden folder that is removed afterwards.

    Its lock shows that the owner is alive, so that later runs can clear what a kill left.
    """
    workshop = parent / f"{_PREFIX}{secrets.token_hex(6)}"
    lock = FileLock(f"{workshop}.lock", thread_local=False)
    try:
        parent.mkdir(parents=True, exist_ok=True)
        _clear_debris(parent)
        lock.acquire()
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise UserError(f"{parent}: cannot write here ({error.strerror}). Choose --out.") from None
    try:
        workshop.mkdir(parents=True, mode=0o700)
        yield workshop
    finally:
        _remove(workshop, lock)


def publish(folder: Path, destination: Path) -> None:
    """Flushes to disk first, so that a power cut cannot leave a finished name on empty files."""
    for path in [*folder.rglob("*"), folder]:
        _flush(path)
    require_free(destination)
    try:
        folder.rename(destination)
    except OSError:
        require_free(destination)  # another run took the name just now
        raise
    _flush(destination.parent)


def _flush(path: Path) -> None:
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _clear_debris(parent: Path) -> None:
    for name in {path.name.removesuffix(".lock") for path in parent.glob(f"{_PREFIX}*")}:
        lock = FileLock(parent / f"{name}.lock", blocking=False)
        with suppress(Timeout, OSError):
            lock.acquire()
            _remove(parent / name, lock)


def _remove(workshop: Path, lock: FileLock) -> None:
    shutil.rmtree(workshop, ignore_errors=True)
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()
