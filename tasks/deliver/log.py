"""`deliveries.jsonl`: the one file of a run that grows. A line per message, written as it goes."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from filelock import FileLock

from ...study.stored_run import DELIVERIES
from .parcels import Parcel

Status = Literal["sent", "refused", "unknown"]


@dataclass(frozen=True)
class Fate:
    status: Status
    time: str
    detail: str


def fates(folder: Path) -> dict[tuple[str, str], Fate]:
    """Each recipient, in lower case, with each file that was tried, and what last became of it."""
    found: dict[tuple[str, str], Fate] = {}
    with suppress(FileNotFoundError):
        for line in (folder / DELIVERIES).read_bytes().splitlines():
            with suppress(ValueError):  # a line that a power cut left unfinished
                entry = json.loads(line)
                fate = Fate(entry["status"], entry["time"], entry["detail"])
                found |= {(entry["recipient"].casefold(), file): fate for file in entry["files"]}
    return found


def logged(folder: Path, *statuses: Status) -> set[tuple[str, str]]:
    return {key for key, fate in fates(folder).items() if fate.status in statuses}


def recipients(folder: Path, status: Status) -> list[str]:
    return sorted({recipient for recipient, _ in logged(folder, status)})


@contextmanager
def sole_sender(folder: Path) -> Iterator[None]:
    """Holds other senders back, and proves before any mail goes that the log can be written."""
    with FileLock(folder / ".deliveries.lock"):
        with (folder / DELIVERIES).open("ab+") as log:
            log.seek(max(log.tell() - 1, 0))
            if log.read(1) not in (b"", b"\n"):
                log.write(b"\n")
        yield


def record(folder: Path, parcel: Parcel, status: Status, detail: str) -> None:
    entry = {
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "recipient": parcel.recipient,
        "files": parcel.files,
        "status": status,
        "detail": detail,
    }
    with (folder / DELIVERIES).open("a", encoding="utf-8") as log:
        log.write(json.dumps(entry) + "\n")
        log.flush()
        os.fsync(log.fileno())
