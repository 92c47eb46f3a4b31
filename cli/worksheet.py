"""worksheet: a page per risk."""

from pathlib import Path
from typing import Annotated

import typer

from .options import RunFolder, run_folder
from .terminal import remark, say


def worksheet(
    run: RunFolder,
    risks: Annotated[list[str], typer.Argument(metavar="RISK...", help="As in modifiers.csv.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default worksheets/<run id>.")
    ] = None,
    no_pdf: Annotated[bool, typer.Option("--no-pdf", help="HTML alone.")] = False,
) -> None:
    """Write a one-page worksheet for each risk, from a stored run."""
    from ..flows.untracked import worksheets
    from ..study.stored_run import StoredRun

    stored = StoredRun(run_folder(run))
    folder = out or Path("worksheets", stored.manifest.run_id)
    written = worksheets(stored, risks, folder, pdf=not no_pdf)
    for path in written.files:
        say(str(path))
    for text in ["These are a draft's rates."] * stored.manifest.draft + written.remarks:
        remark(f"warning: {text}")
