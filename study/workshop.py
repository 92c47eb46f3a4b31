"""Where a run is built, and what was asked of it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from .database import Database
from .errors import Failure
from .queries import literal
from .run_folder import new_run_id
from .settings import Compute
from .stored_run import DATABASE

Progress = Callable[[str], None]

_COMPACT = ", block_size 16384, storage_version 'v1.2.0'"  # that layout packs small blocks tighter


@dataclass(frozen=True)
class Plan:
    """What was asked for."""

    draft: bool = False
    html: bool = True
    pdf: bool = True
    scheduled: bool = False
    started: datetime = field(default_factory=lambda: datetime.now(UTC))
    run_id: str = field(default_factory=lambda: new_run_id(datetime.now(UTC)))


@dataclass(frozen=True)
class Workshop:
    db: Database
    folder: Path
    """What becomes the run folder."""
    scratch: Path
    is_small: bool = False


@contextmanager
def open_workshop(
    root: Path, compute: Compute, *, stored: bool = True, is_small: bool = False
) -> Iterator[Workshop]:
    """With `stored` false the database stays in memory.

    Each table fills whole blocks, so a small study gets the smallest. They would slow a large one.
    Its queries are too short to share between threads.
    """
    folder, scratch = root / "run", root / "scratch"
    folder.mkdir()
    scratch.mkdir()
    with Database(
        None,
        memory_limit=_database_share(compute.memory) if compute.memory else None,
        threads=1 if is_small else compute.workers,
        temp_directory=str(scratch / "spill"),
    ) as db:
        if not is_small:  # trying these on every column takes long, and they save 3% of the file
            db.execute("set disabled_compression_methods = 'rle,alprd'")
        if stored:
            # A run that stops is thrown away, so there is nothing for a log to recover.
            options = "recovery_mode no_wal_writes" + _COMPACT * is_small
            db.execute(f"attach {literal(folder / DATABASE)} as run ({options}); use run")
        try:
            yield Workshop(db, folder, scratch, is_small)
        except duckdb.OutOfMemoryException as error:
            raise Failure(_short_of_memory(compute, error)) from None


def _short_of_memory(compute: Compute, error: Exception) -> str:
    """DuckDB's own advice is in SQL, which a user has nowhere to type."""
    cause = str(error).splitlines()[0]
    if compute.memory:
        remedy = f'Raise memory = "{compute.memory}" under [compute], or set workers = 1 there.'
    else:
        remedy = "Set workers = 1 under [compute], or use a machine with more memory."
    return f"The run needs more memory. {remedy} ({cause})"


def _database_share(memory: str) -> str:
    """A third is left for Python and its arrays."""
    number = memory.rstrip("MGTiB ")
    return f"{0.65 * float(number):f}{memory.removeprefix(number)}"
