"""What the service keeps an eye on between runs, so that no ending goes unreported."""

import asyncio
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from ...study.processes import end_children
from ...study.settings_file import Study
from .deploying import is_paused, pass_over, runs_of
from .journal import Journal
from .reporting import Reporter, tell_again
from .state import ServiceState
from .timetable import next_due, shown
from .watchdog import KILLED, mark_crashed, overdue

_GRACE = timedelta(minutes=1)  # for a run's own watchdog to act first
_TELL_AGAIN = timedelta(hours=1)


class Supervisor:
    def __init__(
        self, study: Study, state: ServiceState, say: Callable[[str], None], spared: int | None
    ) -> None:
        """`spared` is the process of the service's own Prefect server."""
        self._study, self._state, self._say, self._spared = study, state, say, spared
        self._journal = Journal(state.folder)
        self._said = {entry.name: len(entry.lines) for entry in self._journal.entries()}
        self._reported: set[UUID] = set()
        self._since = self._tell_at = datetime.now(UTC)
        self._due = next_due(study.settings.schedule, self._since)

    def say_schedule(self) -> None:
        schedule = self._study.settings.schedule
        if self._state.paused:
            self._say("The schedule is paused in Prefect. No run is due until it is resumed there.")
        else:
            self._say(f"Next run: {shown(schedule, next_due(schedule, datetime.now(UTC)))}")

    def say_outcomes(self) -> None:
        for entry in self._journal.entries():
            for line in entry.lines[self._said.get(entry.name, 0) :]:
                self._say(f"{shown(self._study.settings.schedule, datetime.now(UTC))}  {line}")
            self._said[entry.name] = len(entry.lines)

    async def close_orphans(self, client: Any, deployment: UUID, reason: str = KILLED) -> None:
        """While this service has no run of its own, any that Prefect shows as going is dead."""
        for run in await runs_of(client, deployment, "PENDING", "RUNNING", "CANCELLING"):
            await self._report(run, reason)
            await asyncio.to_thread(mark_crashed, run.id, reason)

    async def look(self, client: Any, deployment: UUID) -> None:
        now, state = datetime.now(UTC), self._state
        paused = is_paused(await client.read_deployment(deployment))
        if now >= self._due:
            self._due = next_due(self._study.settings.schedule, now)
            if paused or state.paused:
                await asyncio.to_thread(pass_over, self._study, state, now)
        if paused != state.paused:
            state.note_pause(paused)
            self.say_schedule()
        runs = await runs_of(client, deployment, "RUNNING", "FAILED", "CRASHED", "CANCELLED")
        going = [run for run in runs if run.state.is_running()]
        for run in runs:
            if run in going:
                await self._enforce_limit(run, is_ours=len(going) == 1)
            elif run.state.timestamp > self._since:
                await self._report(
                    run, f"It is {run.state.name}. {run.state.message or ''}".strip()
                )
        if now >= self._tell_at:
            self._tell_at = now + _TELL_AGAIN
            await asyncio.to_thread(tell_again, state)

    async def _enforce_limit(self, run: Any, *, is_ours: bool) -> None:
        """For a process so stuck that its own watchdog is too."""
        hours = self._state.max_hours()
        if datetime.now(UTC) - run.state.timestamp > timedelta(hours=hours) + _GRACE:
            await self._report(run, overdue(hours))
            if is_ours:
                await asyncio.to_thread(end_children, spared=self._spared)
            await asyncio.to_thread(mark_crashed, run.id, overdue(hours))

    async def _report(self, run: Any, reason: str) -> None:
        """Most runs have reported their own end, and then this adds nothing."""
        if run.id not in self._reported:
            self._reported.add(run.id)
            await asyncio.to_thread(Reporter.of(run).failed, reason)
