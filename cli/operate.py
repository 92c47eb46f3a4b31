"""serve, status, trigger and send."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..study.errors import Failure, UserError, counted, listing
from .options import (
    SETTINGS,
    EffectiveDate,
    NoReports,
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


def status(settings: SettingsFile = SETTINGS) -> None:
    """Show whether the study is served or paused, its next run, last outcome and what is owed."""
    from ..flows.service.status import status as lines

    for heading, text in lines(settings):
        say(f"{heading + ':':14}{text}")


def trigger(
    settings: SettingsFile = SETTINGS,
    wait: Annotated[
        bool, typer.Option("--wait", help="Wait for the run, and print its rates.")
    ] = False,
    valuation_date: ValuationDate = None,
    effective_date: EffectiveDate = None,
    no_reports: NoReports = False,
    send: Annotated[
        bool, typer.Option("--send", help="Deliver the reports, unless a warning holds them.")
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
        run = start(read_study(settings), parameters, report, wait=wait)
    if run.folder and Path(run.folder).is_dir():
        show_run(Path(run.folder))
    elif run.folder:
        say(f"Run {run.name} is in {run.folder}.")
    else:
        say(f"Run {run.name} is queued. `credrate status` shows how it ends.")
    if send and run.holds:
        from ..tasks.deliver.notices import command

        raise Failure(
            f"The reports were not sent, but are held for review: {run.holds}.\n"
            f"If they are right: {command('credrate', 'send', str(run.folder))}"
        )
    if send and run.folder:
        say("The reports have been sent.")


def send(
    run: Annotated[
        Path | None, typer.Argument(metavar="RUN", help="A run folder, or the id of one in ./runs.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Write .eml files, and send nothing.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the .eml files. By default RUN-mail.")
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(help="Take [delivery] from here, not from the run.")
    ] = None,
    test: Annotated[
        bool, typer.Option("--test", help="Check the route, with a message to each actuary.")
    ] = False,
    resend_unknown: Annotated[
        bool, typer.Option("--resend-unknown", help="Repeat messages that may have arrived.")
    ] = False,
) -> None:
    """Deliver a run's reports to underwriting. Sending again sends only what is missing."""
    if test:
        if dry_run:
            raise UserError("--test sends a message, and --dry-run none. Choose one.")
        _test_route(settings or run_folder(run or SETTINGS))
        return
    if run is None:
        raise UserError("Name the run to send. `credrate runs` lists them.")
    from ..tasks.deliver.sending import route_remarks

    folder = run_folder(run).resolve()
    for text in route_remarks(folder, settings):
        remark(text)
    if dry_run:
        from ..flows.untracked import dry_run as write_messages

        out = out or folder.with_name(f"{folder.name}-mail")
        with progress() as report:
            outcome = write_messages(folder, settings, out, report, resend_unknown=resend_unknown)
        _show(outcome, "Would send")
        for fault in outcome.faults:
            remark(f"warning: {fault}")
        if outcome.sent:
            say(f"The messages are in {out}")
    else:
        from ..flows.tracked import send_tracked

        outcomes: list[Outcome] = []
        try:
            with progress() as report:
                send_tracked(
                    folder, settings, report, outcomes.append, resend_unknown=resend_unknown
                )
        finally:
            for outcome in outcomes:
                _show(outcome, "Sent")


def _test_route(source: Path) -> None:
    from ..flows.tracked import secrets_for
    from ..study.manifest import NAME
    from ..study.settings_file import read_study
    from ..study.stored_run import StoredRun
    from ..tasks.deliver.notices import trial_notice
    from ..tasks.deliver.route import check_route, tell

    study = StoredRun(source).study() if (source / NAME).exists() else read_study(source)
    delivery = study.settings.delivery
    if delivery is None:
        raise UserError(f"{source} has no [delivery] table to test. Add one.")
    with secrets_for(study) as secrets:
        say(check_route(study, delivery, secrets))
        attempts = tell(study, delivery, delivery.actuary, trial_notice(study), secrets)
    for attempt in attempts:
        say(str(attempt) if attempt.fault else f"Sent a test message to {attempt.recipient}")
    if not attempts:
        remark("warning: no test message was sent, since [delivery] names no actuary.")
    if missed := [attempt.recipient for attempt in attempts if attempt.fault]:
        raise Failure(f"The test message did not reach {listing(missed)}.")


def _show(outcome: "Outcome", verb: str) -> None:
    if outcome.corrections:
        remark("warning: the run is intact. " + "\n".join(outcome.corrections))
    if outcome.unaddressed:
        remark(f"warning: no recipient is set for {listing(outcome.unaddressed)}.")
    for parcel in outcome.sent:
        say(f"{verb} {counted(len(parcel.files), 'report')} to {parcel.recipient}")
    if not outcome.sent and not outcome.faults:
        say("Everything has been delivered already.")


COMMANDS = (serve, status, trigger, send)
