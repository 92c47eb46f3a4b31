"""A simulated book, written again as other systems export it."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import duckdb

from .simulated import SETTINGS

_FIGURES = "columns('^(exposure|premium|amount)$')"
_DOLLARS = "printf('$%,.2f', {0}::double) as {0}"
_DAY = "strftime(make_date(year::int, 1, 1) + claim::int % 365, '%m/%d/%Y') as date"
_NOTE = "case claim::int % 10000 when 0 then 'Café' || chr(10) || 'fire' end as note"
_STATUS = "case when claim::int % 50 = 0 then 'Void' else 'Closed' end as status"


@dataclass(frozen=True)
class Export:
    """`exposure` and `claims` select each file's columns from the clean one's."""

    title: str
    exposure: str = "*"
    claims: str = "*"
    options: str = ""
    above: str = ""
    below: str = ""
    encoding: str = "utf-8"
    settings: str = SETTINGS


EXPORTS = {
    "european": Export(
        "a title, semicolons and decimal commas",
        *[f"columns('^(class|claim|risk|year)$'), replace({_FIGURES}, '.', ',')"] * 2,
        options=", delimiter ';'",
        above="Simulated extract\n\n",
    ),
    "filtered": Export(
        "where, which leaves out 2% of the claims",
        claims=f"*, {_STATUS}",
        settings=SETTINGS + 'where = { status = { not = ["Void"] } }\n',
    ),
    "american": Export(
        'month-first dates and "$1,234.50"',
        f"* replace ({_DOLLARS.format('premium')})",
        f"claim, risk, {_DAY}, {_DOLLARS.format('amount')}",
        settings=SETTINGS.replace('period = "year"\namount', 'date = "date"\namount'),
    ),
    "rough": Export(
        "cp1252, CRLF, quoted line breaks and a note",
        claims=f"*, {_NOTE}",
        options=", new_line '\\r\\n'",
        below="\r\nSimulated data\r\n",
        encoding="cp1252",
    ),
}


def exported(clean: Path, name: str, extra: str) -> Path:
    """Writes the files beside the clean book's, unless they are there. Gives the settings."""
    form, folder = EXPORTS[name], clean.with_name(f"{clean.name}-{name}")
    settings, body = folder / "rating.toml", folder / "body.csv"
    if not settings.exists():
        folder.mkdir(exist_ok=True)
        for file, columns in (("exposure.csv", form.exposure), ("claims.csv", form.claims)):
            with duckdb.connect() as db:
                db.execute("set enable_progress_bar = false")
                db.read_csv(str(clean / file), all_varchar=True).to_view("clean")
                db.execute(
                    f"copy (select {columns} from clean) to ? (header{form.options})", [str(body)]
                )
            with (
                body.open(encoding="utf-8", newline="") as rows,
                (folder / file).open("w", encoding=form.encoding, newline="") as target,
            ):
                target.write(form.above)
                shutil.copyfileobj(rows, target)
                target.write(form.below)
        body.unlink()
    settings.write_text(form.settings + extra, encoding="utf-8")
    return settings
