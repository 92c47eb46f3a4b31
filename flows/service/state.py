"""What `credrate serve` keeps beside a study, in `.credrate/`."""

import json
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock, Timeout

from ...study.delivery_settings import Schedule, is_loopback
from ...study.errors import UserError
from ...study.lineage import final_runs, is_same_study
from ...study.patience import write_whole
from ...study.settings_file import Study, read_study
from ...study.slugs import slugs
from ...tasks.deliver.parcels import PORTFOLIO

FLOW_NAME = "credrate-rating"


def deployment_name(study: Study) -> str:
    return f"{FLOW_NAME}/{slugs([study.settings.study.name])[0]}"


@dataclass(frozen=True)
class Service:
    api_url: str
    deployment: str
    machine: str | None = None

    @property
    def is_in_reach(self) -> bool:
        """On a shared drive, another machine's loopback address would lead to our own."""
        is_here = self.machine in (None, socket.gethostname())
        return is_here or not is_loopback(urlsplit(self.api_url).hostname or "")


class ServiceState:
    def __init__(self, settings_file: Path) -> None:
        if settings_file.is_dir():
            settings_file /= "rating.toml"
        self.settings_file = settings_file
        self.folder = settings_file.parent / ".credrate" / settings_file.stem

    @contextmanager
    def serving(self, study: Study) -> Iterator[None]:
        """The lock goes with the process, so a killed service never looks alive."""
        if not self.folder.exists():
            self._follow_rename(study)
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.folder / "serve.lock", timeout=2)
        try:
            lock.acquire()
        except Timeout:
            raise UserError(
                f"{study.path.name} is being served already. Stop that first."
            ) from None
        try:
            (self.folder / "service.json").unlink(missing_ok=True)
            before, schedule = self.served_schedule(), study.settings.schedule
            is_edited = before is not None and not before.falls_as(schedule)
            if is_edited or not (self._noted() or self._run_times(scheduled_only=True)):
                self.cover(datetime.now(UTC))  # nothing is owed from before a schedule was set
            self._write("schedule.json", schedule.model_dump_json())
            self.remember(study)
            yield
        finally:
            lock.release()

    def announce(self, api_url: str, deployment: str) -> None:
        service = Service(api_url, deployment, socket.gethostname())
        self._write("service.json", json.dumps(asdict(service)))

    def was_served_here(self) -> bool:
        return (self.folder / "service.json").exists()

    def service(self) -> Service | None:
        """The service that is up now, if one is."""
        if self.was_served_here() and self.is_locked():
            with suppress(OSError):
                return Service(**json.loads((self.folder / "service.json").read_bytes()))
        return None

    def is_locked(self) -> bool:
        """Whether a service is up, or on its way."""
        lock = self.folder / "serve.lock"
        try:
            if lock.exists():
                with FileLock(lock, blocking=False):
                    return False
        except Timeout:
            return True
        except PermissionError:  # a colleague may only read here, and must go by the last word
            return self.was_served_here()
        return False

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Runs of one study queue here. A kill frees a lock, but not a slot on the server."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / "run.lock"):
            yield

    def covered_until(self) -> datetime | None:
        """No run is owed for a time up to this. A full run counts, whoever started it."""
        return max([*self._noted(), *self._run_times(scheduled_only=False)], default=None)

    def covers(self, due: datetime) -> bool:
        covered = self.covered_until()
        return covered is not None and due <= covered

    def cover(self, until: datetime) -> None:
        self._write("covered-until", max([until, *self._noted()]).astimezone(UTC).isoformat())

    def settle(self, started: datetime) -> None:
        """Notes a full run of a served study, whose folder may be anywhere."""
        with suppress(OSError):
            if self._noted():
                self.cover(started)

    @property
    def paused(self) -> bool:
        """As the service last saw it in Prefect."""
        return (self.folder / "paused").exists()

    def note_pause(self, paused: bool) -> None:
        if paused:
            self._write("paused", "")
        else:
            (self.folder / "paused").unlink(missing_ok=True)

    def served_schedule(self) -> Schedule | None:
        with suppress(OSError, ValueError):
            return Schedule.model_validate_json((self.folder / "schedule.json").read_bytes())
        with suppress(UserError):  # the first releases kept only the settings
            return read_study(self.folder / "rating.toml").settings.schedule
        return None

    def remember(self, study: Study) -> None:
        self._write("rating.toml", study.text)

    def last_good_study(self) -> Study | None:
        """Broken settings are a likely cause of failure, and must not silence the notice of it."""
        for path in (self.settings_file, self.folder / "rating.toml"):
            with suppress(UserError):
                study = read_study(path)
                return Study(study.settings, self.settings_file, study.text)
        return None

    def max_hours(self) -> float:
        study = self.last_good_study()
        return (study.settings.schedule if study else Schedule()).max_hours

    def _noted(self) -> list[datetime]:
        with suppress(FileNotFoundError, ValueError):
            return [datetime.fromisoformat((self.folder / "covered-until").read_text().strip())]
        return []

    def _run_times(self, *, scheduled_only: bool) -> list[datetime]:
        study = self.last_good_study()
        return [
            run.manifest.started
            for run in (final_runs(study) if study else ())
            if run.manifest.scheduled or (PORTFOLIO in run.manifest.outputs and not scheduled_only)
        ]

    def _follow_rename(self, study: Study) -> None:
        """A renamed settings file keeps its pause, its history and what it owes."""
        for copy in self.folder.parent.glob("*/rating.toml"):
            old = ServiceState(study.path.with_stem(copy.parent.name))
            if not (old.settings_file.exists() or old.is_locked()):
                with suppress(UserError):
                    if is_same_study(read_study(copy).settings, study.settings):
                        old.folder.rename(self.folder)
                        return

    def _write(self, name: str, text: str) -> None:
        write_whole(self.folder / name, text.encode())
