"""Each ending of an unattended run: a line in the journal and, where it matters, a notice."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from ...study.errors import Failure, UserError
from ...study.settings_file import Study
from ...study.stored_run import StoredRun
from ...tasks.deliver.notices import Fate, Notice, failure_notice, holds, run_notice
from ...tasks.deliver.route import tell
from .._secrets import prefect_secret
from .journal import Entry, Journal
from .state import ServiceState

NOBODY = "nobody is told how a run ends. Set actuary under [delivery]."


@dataclass(frozen=True)
class Reporter:
    state: ServiceState
    flow_run: str
    scheduled: bool
    send: bool
    served: bool
    dates: Mapping[str, object] = field(default_factory=dict)
    """Those that were asked for in place of the settings', by the name of the parameter."""

    @classmethod
    def of(cls, run: Any) -> Self:
        """From Prefect's record of a flow run."""
        given = run.parameters
        state = ServiceState(Path(given.get("settings", "rating.toml")).absolute())
        scheduled, send = bool(given.get("scheduled")), bool(given.get("send"))
        dates = {name: given.get(name) for name in ("valuation_date", "effective_date")}
        return cls(state, str(run.id), scheduled, send, bool(run.deployment_id), dates)

    def sends(self, study: Study) -> bool:
        return self.send or (self.scheduled and study.settings.schedule.send)

    def began(self, study: Study, destination: Path) -> None:
        if self._is_unattended:
            Journal(self.state.folder).put(Entry(name=self.flow_run, folder=str(destination)))
        if self.served:
            self.state.remember(study)

    def skipped(self) -> str:
        line = "A scheduled run was skipped: a full run, or a pause, has covered its date."
        self._conclude(line, None)
        return line

    def rated(self, stored: StoredRun, study: Study, fate: Fate) -> None:
        endings = {"ready": "is ready for review", "sent": "was delivered"}
        ending = endings.get(fate) or f"is held for review: {'; '.join(holds(stored))}"
        is_news = self.scheduled or fate == "held"
        notice = run_notice(stored, study, fate) if is_news else None
        self._conclude(f"Run {stored.manifest.run_id} {ending}.", notice)

    def failed(self, reason: str, *, mail: bool = True) -> None:
        entry, rated = Journal(self.state.folder).get(self.flow_run), None
        if entry and entry.folder:
            with suppress(UserError):
                rated = StoredRun(Path(entry.folder))
        study, notice = self.state.last_good_study(), None
        if study and mail:
            flags = ["--send"] if self.sends(study) else []
            for name, day in self.dates.items():
                flags += [f"--{name.replace('_', '-')}", str(day)] if day else []
            notice = failure_notice(study, reason, rated, flags)
        subject = "The scheduled run" if self.scheduled else "A run on demand"
        if rated:
            subject = f"Run {rated.manifest.run_id} was rated, and then"
        self._conclude(f"{subject} failed: {reason}", notice)

    @contextmanager
    def reporting_faults(self) -> Iterator[None]:
        """Bad data in a run on demand that sends nothing are for whoever asked for it."""
        try:
            yield
        except UserError as error:
            self.failed(str(error), mail=self.scheduled or self.send)
            raise
        except Exception as error:
            self.failed(str(error) if isinstance(error, Failure) else repr(error))
            raise

    @property
    def _is_unattended(self) -> bool:
        return self.served or self.scheduled or self.send

    def _conclude(self, line: str, notice: Notice | None) -> None:
        if self._is_unattended:
            conclude(self.state, self.flow_run, line, notice)


def conclude(state: ServiceState, name: str, line: str, notice: Notice | None) -> None:
    journal = Journal(state.folder)
    with journal.locked():
        entry = journal.get(name) or Entry(name=name)
        if not entry.lines:
            entry.time, entry.lines, entry.notice = datetime.now(UTC), [line], notice
            journal.put(entry)
            _tell(state, journal, entry)


def tell_again(state: ServiceState) -> None:
    """The notices that found no way out before."""
    journal = Journal(state.folder)
    with journal.locked():
        for entry in journal.entries():
            since = f"This notice is late: it is of {entry.time:%Y-%m-%d %H:%M} UTC."
            _tell(state, journal, entry, f"{since} `credrate status` has the latest.\n\n")


def _tell(state: ServiceState, journal: Journal, entry: Entry, preface: str = "") -> None:
    if entry.notice is None:
        return
    study = state.last_good_study()
    delivery = study.settings.delivery if study else None
    if study and delivery and delivery.actuary:
        waiting = [address for address in delivery.actuary if address not in entry.told]
        notice = Notice(entry.notice.subject, preface + entry.notice.body)
        attempts = tell(study, delivery, waiting, notice, prefect_secret)
        entry.told += [attempt.recipient for attempt in attempts if attempt.may_have_gone]
        entry.lines += [str(attempt) for attempt in attempts if str(attempt) not in entry.lines]
        if entry.told and not any(attempt.worth_repeating for attempt in attempts):
            entry.notice = None
    else:
        entry.lines.append(NOBODY[0].upper() + NOBODY[1:])
        entry.notice = None
    journal.put(entry)
