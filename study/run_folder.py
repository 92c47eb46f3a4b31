"""A run is built in a hidden sibling folder, and renamed into place only when it is whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from .errors import Failure, UserError
from .patience import patiently

_PREFIX = ".credrate-partial-"
_KEPT = "kept"
"""A file in a workshop whose run is whole but could not be moved: its folder, then its name."""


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
            require_free(destination)  # a kept run may just have taken its place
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
        # On Windows, mkdir's mode would cut the run off from the rights of the shared folder.
        workshop.mkdir(parents=True)
        with suppress(OSError):  # some shared drives have no modes
            workshop.chmod(workshop.stat().st_mode & ~0o077)
        yield workshop
    finally:
        _remove(workshop, lock)


def publish(folder: Path, destination: Path) -> None:
    """Flushes to disk first, so that a power cut cannot leave a finished name on empty files."""
    try:
        for path in [*folder.rglob("*"), folder]:
            patiently(partial(_flush, path))
    except PermissionError as error:
        raise _keep(folder, destination, error) from None
    try:
        patiently(partial(_move, folder, destination))
    except OSError as error:
        require_free(destination)  # another run took the name just now
        raise _keep(folder, destination, error) from None
    _flush(destination.parent)


def _move(folder: Path, destination: Path) -> None:
    require_free(destination)
    folder.rename(destination)


def _keep(folder: Path, destination: Path, error: OSError) -> Failure:
    (folder.parent / _KEPT).write_text(f"{folder.name}\n{destination.name}", encoding="utf-8")
    return Failure(
        f"The run is finished, but could not be moved to {destination} ({error.strerror}). "
        f"It is kept in {folder}. Move it there once no program, such as a virus scanner, has "
        "it open; or the next run will."
    )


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
            if kept := _kept_run(parent / name):
                with suppress(OSError, UserError):
                    _move(*kept)
            _remove(parent / name, lock)


def _remove(workshop: Path, lock: FileLock) -> None:
    if not _kept_run(workshop):
        shutil.rmtree(workshop, ignore_errors=True)
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


def _kept_run(workshop: Path) -> tuple[Path, Path] | None:
    """Where it is, and where it belongs."""
    try:
        folder, name = (workshop / _KEPT).read_text(encoding="utf-8").split("\n", 1)
    except (OSError, ValueError):
        return None
    kept = workshop / Path(folder).name
    return (kept, workshop.parent / Path(name).name) if kept.exists() else None
