"""The CSV files: full precision, per single unit of exposure."""

from pathlib import Path

from ...study.database import Database
from ...study.findings import leading_checks
from ...study.queries import double_as_text, identifier, literal, query
from ...study.workshop import Workshop
from ..estimate.selection import Estimated
from ..review.step import Reviewed


def write_estimates(shop: Workshop, estimated: Estimated) -> list[Path]:
    """The longest file, which need not wait for the prices."""
    select = query("report/exports/estimates", only_risk_method=None)
    return [write_csv(shop.db, select, shop.folder / "estimates.csv")]


def write_csv_files(shop: Workshop, reviewed: Reviewed, *, has_reports: bool) -> list[Path]:
    exports = {
        "rates": query("report/exports/rates", has_reports=has_reports),
        "findings": query("report/exports/findings", leading=leading_checks()),
    }
    if reviewed.has_modifiers:
        exports["modifiers"] = query("report/exports/modifiers")
    if reviewed.has_factors:
        exports["relativities"] = query("report/exports/relativities")
    return [write_csv(shop.db, sql, shop.folder / f"{name}.csv") for name, sql in exports.items()]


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
