"""The database of a Prefect server of our own. Creating its tables is most of a first start, so
a blank copy is kept."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

from ..study.patience import patiently

_NAME = "prefect.db"


def prepare_database(home: Path) -> bool:
    """Whether `home` now has one. What is damaged goes, and the server then builds it afresh."""
    own, blank = home / _NAME, _blank()
    if own.exists() and _is_damaged(own):
        own.replace(home / f"{_NAME}.damaged")
        for journal in home.glob(f"{_NAME}-*"):
            journal.unlink()
    if not own.exists():
        copy = home / f"{_NAME}.partial"
        with suppress(OSError):  # with no cache, starts are only slower
            shutil.copyfile(blank, copy)
            if _is_damaged(copy):
                copy.unlink()
                blank.unlink()
            else:
                patiently(lambda: copy.replace(own))
    return own.exists()


def keep_blank_database(home: Path) -> None:
    blank = _blank()
    partial = blank.with_suffix(f".{os.getpid()}")
    with suppress(OSError, sqlite3.Error):
        blank.parent.mkdir(parents=True, exist_ok=True)
        with (
            closing(sqlite3.connect(home / _NAME)) as source,
            closing(sqlite3.connect(partial)) as copy,
        ):
            source.backup(copy)
        partial.replace(blank)


def _is_damaged(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path)) as db:
            is_whole = db.execute("pragma quick_check").fetchall() == [("ok",)]
            return not (is_whole and db.execute("pragma table_info(flow_run)").fetchall())
    except sqlite3.OperationalError:  # it is in use, by a server that has yet to end
        return False
    except sqlite3.DatabaseError:
        return True


def _blank() -> Path:
    cache = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    )
    return Path(cache) / "credrate" / f"prefect-{version('prefect')}.db"
