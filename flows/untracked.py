"""What needs no Prefect: a draft, a check, a single fit, a quote, a worksheet and a dry run."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..study import findings
from ..study.database import Database
from ..study.run_folder import workshop_in
from ..study.settings_file import Study
from ..study.sources import Source
from ..study.stored_run import StoredRun
from ..study.workshop import Plan, Progress, Workshop, open_workshop
from ..tasks.check.step import find_faults
from ..tasks.load.wide_exposure import with_layout
from .dating import dated
from .steps import (
    begun,
    destination_of,
    unstored,
)
from .verifying import require_readable, require_verified

if TYPE_CHECKING:
    from ..tasks.deliver.sending import Outcome
    from ..tasks.worksheet.step import Written


def run_draft(study: Study, plan: Plan, out: Path | None, progress: Progress) -> Path:
    destination = destination_of(study, plan, out)
    with begun(dated(study, progress), plan, destination, progress) as job:
        job.rate(destination)
    return destination


@contextmanager
def checked(study: Study, progress: Progress) -> Iterator[Database]:
    """With every finding, errors too."""
    with unstored(dated(study, progress), progress) as job:
        summaries = job.summarise(job.load())
        progress("Checking the data")
        find_faults(job.shop.db, summaries, study.settings.exposure, study.settings.claims)
        yield job.shop.db


@contextmanager
def fitted(study: Study, progress: Progress) -> Iterator[Workshop]:
    """With no period set, the headers show whether the table is wide."""
    with unstored(study, progress) as job:
        job = replace(job, study=with_layout(job.shop.db, job.shop.scratch, study))
        job.estimate(job.adjust(job.check(job.summarise(job.load())), backtest=False))
        yield job.shop


@contextmanager
def quoted(stored: StoredRun, source: Source) -> Iterator[tuple[Path, list[str]]]:
    """The prices as a CSV file, which goes when this ends, and the remarks on them."""
    from ..tasks.quote.step import quote

    require_readable(stored)
    study = replace(stored.study(), path=Path("quote").absolute(), text="")
    with (
        workshop_in(Path(tempfile.gettempdir())) as root,
        open_workshop(root, study.settings.compute, stored=False) as shop,
    ):
        target = shop.folder / "quotes.csv"
        remarks = quote(shop.db, shop.scratch, study, stored, source, target)
        found = (group for group in findings.grouped(shop.db) if group.severity != "info")
        yield target, [*(text for group in found for text in group.examples), *remarks]


def worksheets(stored: StoredRun, risks: Sequence[str], out: Path, *, pdf: bool) -> "Written":
    from ..tasks.worksheet.step import write_worksheets

    require_readable(stored)
    return write_worksheets(stored, risks, out, pdf=pdf)


def dry_run(
    folder: Path, settings: Path | None, out: Path, progress: Progress, *, resend_unknown: bool
) -> "Outcome":
    from ..tasks.deliver.sending import preview, to_send

    stored, study = to_send(folder, settings)
    corrections = require_verified(stored, lambda step: progress(f"Verifying the run: {step}"))
    return replace(
        preview(stored, study, out, resend_unknown=resend_unknown), corrections=corrections
    )
