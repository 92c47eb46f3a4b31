"""The deliveries that a study still owes."""

from collections.abc import Iterator
from contextlib import suppress

from ...study.errors import UserError, listing
from ...study.lineage import effective_date, final_runs
from ...study.settings_file import Study
from ...study.stored_run import DELIVERIES, StoredRun
from . import log
from .notices import holds, send_command
from .parcels import PORTFOLIO, addressed


def owed(study: Study) -> list[str]:
    """A line for each run and fault, with the command that mends it."""
    return [line for run in _open_runs(study) for line in _lines(run, study)]


def _open_runs(study: Study) -> list[StoredRun]:
    """The last run that began to go out, and a later one unless it is only a second look."""
    runs = [run for run in final_runs(study) if PORTFOLIO in run.manifest.outputs]
    begun = [run for run in runs if (run.folder / DELIVERIES).exists()][-1:]
    if not begun:
        return runs[-1:]
    later = runs[runs.index(begun[0]) + 1 :]
    is_due = any(
        run.manifest.scheduled or effective_date(run) != effective_date(begun[0]) for run in later
    )
    return begun + later[-1:] * is_due


def _lines(run: StoredRun, study: Study) -> Iterator[str]:
    fates, name, command = log.fates(run.folder), run.folder.name, send_command(run, study)
    missing: dict[str, set[str]] = {}
    for recipient, files in _addressed(run, study).items():
        for file in files:
            fate = fates.get((recipient.casefold(), file))
            missing.setdefault(fate.status if fate else "untried", set()).add(recipient)
    if untried := listing(sorted(missing.get("untried", ()))):
        reasons = [] if fates else holds(run)
        why = f"awaits review ({'; '.join(reasons)})" if reasons else "awaits review"
        yield f"{name} {'was cut short' if fates else why}, and is not sent to {untried}: {command}"
    if refused := listing(sorted(missing.get("refused", ()))):
        yield f"{name} was refused for {refused}: {command}"
    if unknown := listing(sorted(missing.get("unknown", ()))):
        yield f"{name} may or may not have reached {unknown}: {command} --resend-unknown"


def _addressed(run: StoredRun, study: Study) -> dict[str, list[str]]:
    """By today's settings, in which an address may have been corrected; else by the run's own."""
    for delivery in filter(None, (study.settings.delivery, run.study().settings.delivery)):
        with suppress(UserError):
            return addressed(delivery, run.rates())[0]
    return {}
