"""Reading the files, guessing, and writing the settings down."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from ....study.database import Database
from ....study.errors import UserError
from .factors import factor_comments
from .one_file import guess_one_file
from .proposal import Section, toml
from .scale import guess_scale
from .table import Table, read_table
from .timing import is_fiscal
from .two_files import guess_two_files

_EXTRAS = """\
[credibility]
method = "buhlmann_straub"  # or "auto", which blends variants by their record on these data

# Nothing below applies until you take away the # before it.
# [periods]
# last = 5                  # the latest five periods only
# start_month = 7           # if a year starts in July
# [trend]
# annual = 0.04
# [large_losses]
# quantile = 0.99           # cap each claim here, and spread the excess back
# spread = "class"          # by each class's own record of large claims, not evenly over all
# [rates]
# variable_expense = 0.25   # without loads, the rates are loss costs
# profit = 0.05
# max_increase = 0.15
# max_decrease = 0.15
"""


def write_settings(
    exposure: Path,
    claims: Path | None,
    target: Path,
    table: str | None = None,
    claims_table: str | None = None,
) -> list[str]:
    """Returns what the user should be told. Each remark is in the file too."""
    if target.exists():
        raise UserError(f"{target} exists, and is left as it is. Choose another with --out.")
    folder, claims = target.absolute().parent, claims or (exposure if claims_table else None)
    study, ours, theirs, names, report = sections = [
        Section(name) for name in ("study", "exposure", "claims", "classes", "report")
    ]
    with (
        tempfile.TemporaryDirectory() as scratch,
        Database(None, temp_directory=scratch) as db,
    ):
        rows = _open(db, exposure, table, ours, folder, Path(scratch))
        if claims is None:
            guess_one_file(rows, ours, names)
        else:
            claim_rows = _open(db, claims, claims_table, theirs, folder, Path(scratch))
            guess_two_files(rows, claim_rows, ours, theirs, names)
        guess_scale(ours, theirs if claims else None, report)
        factors = factor_comments(rows, ours)
        if theirs["date"] and any(map(is_fiscal, ours["period"])):
            ours.warn("the periods are fiscal years. Set start_month under [periods].")
    study.put("name", folder.name or "Rating study")
    if ours["start"]:
        study.lines.append(
            "# valuation_date = 2025-12-31  # the day the extracts were taken; "
            "cover is earned up to it"
        )
    blocks = [
        "# Check each line marked as guessed, then: credrate check, and credrate run.",
        *("\n".join([f"[{each.name}]", *each.lines]) for each in sections if each.lines),
        _EXTRAS + factors,
    ]
    folder.mkdir(parents=True, exist_ok=True)
    target.write_text("\n\n".join(blocks), encoding="utf-8")
    return [remark for section in sections for remark in section.remarks]


def _open(
    db: Database, path: Path, table: str | None, section: Section, folder: Path, scratch: Path
) -> Table:
    try:
        rows, sheet = read_table(db, path, section.name, table, scratch)
    except UserError as fault:
        flag = "--claims-table" if section.name == "claims" else "--table"
        said = str(fault).replace(f"set table under [{section.name}]", f"name a table with {flag}")
        raise UserError(said) from None
    if not rows.rows:
        raise UserError(f"{path}: there are no rows below the header to guess from. Add some.")
    path = path.absolute()
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path, folder))
    section.lines += [
        f"# Its columns: {', '.join(map(toml, rows.headers.values()))}",
        f"path = {toml(path.as_posix())}",
        *([f"table = {toml(table)}"] if table else []),
    ]
    if sheet:
        section.put("sheet", sheet)
    return rows
