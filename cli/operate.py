"""serve, trigger and send."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..study.errors import UserError, counted, listing
from .options import (
    SETTINGS,
    EffectiveDate,
    NoReports,
    RunFolder,
    SettingsFile,
    ValuationDate,
    day_of,
    run_folder,
)
from .terminal import progress, remark, say

if TYPE_CHECKING:
    from ..tasks.deliver.sending import Outcome


def serve(
    settings: SettingsFile = SETTINGS,
    host: Annotated[
        str, typer.Option(help="Where Prefect's server listens, if none is configured.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="By default 4200, or any that is free.")
    ] = None,
) -> None:
    """Run the study on its schedule, and whenever it is triggered, until stopped."""
    from ..flows.service import serving
    from ..study.settings_file import read_study

    serving.serve(read_study(settings), host, port, say)


def trigger(
    settings: SettingsFile = SETTINGS,
    wait: Annotated[
        bool, typer.Option("--wait", help="Wait for the run, and print its rates.")
    ] = False,
    valuation_date: ValuationDate = None,
    effective_date: EffectiveDate = None,
    no_reports: NoReports = False,
    send: Annotated[
        bool, typer.Option("--send", help="Deliver the reports with no review.")
    ] = False,
) -> None:
    """Start a run of the served study now."""
    from ..flows.service.trigger import trigger as start
    from ..study.settings_file import read_study
    from .summary import show_run

    if send and no_reports:
        raise UserError("--send needs reports. Leave out --no-reports.")
    dates = {"valuation_date": day_of(valuation_date), "effective_date": day_of(effective_date)}
    parameters = {name: day.isoformat() for name, day in dates.items() if day} | {
        "reports": not no_reports,
        "send": send,
    }
    with progress() as report:
        name, folder = start(read_study(settings), parameters, report, wait=wait)
    if folder and Path(folder).is_dir():
        show_run(Path(folder))
    else:
        say(f"Run {name} is in {folder}." if folder else f"Run {name} is queued.")


def send(
    run: RunFolder,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Write .eml files, and send nothing.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the .eml files. By default RUN-mail.")
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(help="Take [delivery] from here, not from the run.")
    ] = None,
) -> None:
    """Deliver a run's reports to underwriting. Sending again sends only what is missing."""
    folder = run_folder(run).resolve()
    if dry_run:
        from ..flows.untracked import dry_run as write_messages

        out = out or folder.with_name(f"{folder.name}-mail")
        with progress() as report:
            outcome = write_messages(folder, settings, out, report)
        _show(outcome, "Would send")
        say(f"The messages are in {out}")
    else:
        from ..flows.tracked import send_tracked

        outcomes: list[Outcome] = []
        try:
            with progress() as report:
                send_tracked(folder, settings, report, outcomes.append)
        finally:
            for outcome in outcomes:
                _show(outcome, "Sent")


def _show(outcome: "Outcome", verb: str) -> None:
    if outcome.corrections:
        remark("warning: the run is intact. " + "\n".join(outcome.corrections))
    if outcome.unaddressed:
        remark(f"warning: no recipient is set for {listing(outcome.unaddressed)}.")
    for parcel in outcome.sent:
        say(f"{verb} {counted(len(parcel.files), 'report')} to {parcel.recipient}")
    if not outcome.sent and not outcome.refused:
        say("Everything has been delivered already.")


COMMANDS = (serve, trigger, send)
