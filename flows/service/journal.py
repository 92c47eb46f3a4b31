"""What became of each unattended run, and whether the actuary has heard. A small file for each."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel, Field

from ...study.patience import write_whole
from ...tasks.deliver.notices import Notice

_KEPT = 100


class Entry(BaseModel):
    name: str
    """The flow run's id, where there is one."""
    time: datetime = Field(default_factory=lambda: datetime.now(UTC))
    folder: str | None = None
    """Where the run goes, once it is whole."""
    lines: list[str] = []
    """The outcome, and then who was told. There are none while it runs."""
    notice: Notice | None = None
    """Kept for as long as it has still to reach someone."""
    told: list[str] = []


class Journal:
    """A disk that takes no more is a likely cause of failure, so no fault here stops a notice."""

    def __init__(self, state_folder: Path) -> None:
        self._folder = state_folder / "outcomes"

    def entries(self) -> list[Entry]:
        """Oldest first."""
        found = filter(None, (self.get(path.stem) for path in self._folder.glob("*.json")))
        return sorted(found, key=lambda entry: entry.time)

    def get(self, name: str) -> Entry | None:
        with suppress(OSError, ValueError):
            return Entry.model_validate_json((self._folder / f"{name}.json").read_bytes())
        return None

    def put(self, entry: Entry) -> None:
        with suppress(OSError):
            write_whole(self._folder / f"{entry.name}.json", entry.model_dump_json().encode())
            for old in self.entries()[:-_KEPT]:
                (self._folder / f"{old.name}.json").unlink()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """A run, its watchdog and the service may all see one ending. Only the first reports it."""
        with ExitStack() as stack:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self._folder / "lock"))
            yield
