"""demo, init, check and run."""

from pathlib import Path
from typing import Annotated

import typer

from ..study.errors import UserError
from .options import SETTINGS, EffectiveDate, NoReports, SettingsFile, ValuationDate, day_of
from .terminal import progress, remark, say

Draft = Annotated[
    bool, typer.Option("--draft", help="A what-if: without Prefect, marked DRAFT, never sent.")
]
Pdf = Annotated[bool, typer.Option("--pdf", help="With --draft: PDFs as well as HTML.")]
_MOST_EXAMPLES = 999_999  # DuckDB's limit


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write it.")] = Path(
        "credrate-demo"
    ),
    draft: Draft = False,
    pdf: Pdf = False,
) -> None:
    """Write a simulated fleet portfolio with its settings, and rate it."""
    from ..study.demo import write_demo

    settings = write_demo(folder)
    remark(f"The simulated portfolio and its settings are in {folder}")
    run(settings, draft=draft, pdf=pdf)


def init(
    exposure: Annotated[
        Path, typer.Argument(help="The exposure file, or one table of experience.")
    ],
    claims: Annotated[Path | None, typer.Argument(help="The claims file.")] = None,
    out: Annotated[Path, typer.Option(help="The settings file to write.")] = SETTINGS,
    table: Annotated[str | None, typer.Option(help="The exposure table, in a DuckDB file.")] = None,
    claims_table: Annotated[str | None, typer.Option(help="The claims table, in one.")] = None,
) -> None:
    """Write a commented settings file, with the columns guessed from the files."""
    from ..tasks.load.guess.settings_text import write_settings

    for message in write_settings(exposure, claims, out, table, claims_table):
        remark(message)
    say(f"Wrote {out}. Check the lines marked as guessed, then: credrate check {out}")


def check(
    settings: SettingsFile = SETTINGS,
    valuation_date: ValuationDate = None,
    show_all: Annotated[
        bool, typer.Option("--all", help="Every row of each finding, not only the first five.")
    ] = False,
) -> None:
    """Read and check the data; print the findings and the control totals."""
    from ..flows.untracked import checked
    from ..study.settings_file import read_study
    from ..tasks.check.step import require_no_errors
    from .summary import findings_text, periods_text, reconciliation_text

    with checked(
        read_study(settings, {"study.valuation_date": day_of(valuation_date)}), remark
    ) as db:
        examples = min(db.count("findings") + 1, _MOST_EXAMPLES) if show_all else 5
        say(findings_text(db, examples=examples, with_info=True) or "No findings.")
        say(f"\n{periods_text(db)}\n\n{reconciliation_text(db)}")
        require_no_errors(db)


def run(
    settings: SettingsFile = SETTINGS,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The run folder. It must not exist.")
    ] = None,
    draft: Draft = False,
    pdf: Pdf = False,
    no_reports: NoReports = False,
    valuation_date: ValuationDate = None,
    effective_date: EffectiveDate = None,
) -> None:
    """Rate every class, and write the reports into a new run folder."""
    from ..study.settings_file import read_study
    from ..study.workshop import Plan
    from .summary import show_run

    if pdf and no_reports:
        raise UserError("--pdf asks for reports, and --no-reports for none. Choose one.")
    dates = {
        "study.valuation_date": day_of(valuation_date),
        "rates.effective_date": day_of(effective_date),
    }
    study = read_study(settings, dates)
    plan = Plan(draft=draft, html=not no_reports, pdf=not no_reports and (pdf or not draft))
    if draft:
        from ..flows.untracked import run_draft as start
    else:
        from ..flows.tracked import run_tracked as start
    with progress() as report:
        folder = start(study, plan, out, report)
    show_run(folder)
