"""Worksheets, from a run that is as it was stored."""

from collections.abc import Sequence
from pathlib import Path

from ..study.errors import Failure
from ..study.stored_run import DATABASE, SETTINGS, StoredRun
from ..tasks.audit.verification import altered_files
from ..tasks.worksheet.step import Written, write_worksheets


def worksheets(stored: StoredRun, risks: Sequence[str], out: Path, *, pdf: bool) -> Written:
    if faults := altered_files(stored, (DATABASE, SETTINGS)):
        raise Failure("\n".join([f"{stored.folder} is not as it was stored:", *faults]))
    return write_worksheets(stored, risks, out, pdf=pdf)
