"""The CSV files: full precision, per single unit of exposure."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ...study.database import Database
from ...study.findings import leading_checks
from ...study.queries import double_as_text, identifier, literal, query
from ...study.workshop import Workshop
from ..review.step import Reviewed


def write_csv_files(shop: Workshop, reviewed: Reviewed, *, has_reports: bool) -> list[Path]:
    exports = {
        "rates": query("report/exports/rates", has_reports=has_reports),
        "findings": query("report/exports/findings", leading=leading_checks()),
    }
    if reviewed.has_modifiers:
        exports["modifiers"] = query("report/exports/modifiers")
    if reviewed.has_factors:
        exports["relativities"] = query("report/exports/relativities")
    # One file seldom keeps every core busy, so the longest goes beside the rest.
    with shop.db.beside() as other, ThreadPoolExecutor(1) as thread:
        estimates = query("report/exports/estimates", only_risk_method=None)
        longest = thread.submit(write_csv, other, estimates, shop.folder / "estimates.csv")
        paths = [write_csv(shop.db, sql, shop.folder / f"{x}.csv") for x, sql in exports.items()]
        return [*paths, longest.result()]


def write_csv(db: Database, select: str, path: Path) -> Path:
    columns = ", ".join(
        _cell(column, kind) for column, kind, *_ in db.execute(f"describe {select}")
    )
    db.execute(
        f"copy (select {columns} from ({select})) to {literal(path)} (format csv, header, "
        "use_tmp_file false, preserve_order true)"
    )
    return path


def _cell(column: str, kind: str) -> str:
    name = identifier(column)
    if kind.startswith("DECIMAL"):
        return f"rtrim(rtrim({name}::varchar, '0'), '.') as {name}"
    if kind == "DOUBLE":
        return f"{double_as_text(name)} as {name}"
    if kind == "VARCHAR":  # a spreadsheet takes these first characters for a formula
        starts = " or ".join(f"starts_with({name}, '{first}')" for first in "=+-@\t\r")
        risky = f"({starts}) and not regexp_full_match({name}, '-?\\d+(\\.\\d+)?')"
        return f"if({risky}, '''' || {name}, {name}) as {name}"
    return name
