"""One file's mapped columns as text in DuckDB, each row with its line."""

import csv
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from ..study.database import Database
from ..study.errors import UserError, quoted
from ..study.queries import file_literal
from ..study.sources import Source
from .bulk import Bulk, text_columns
from .cells.dates import TIMED
from .cells.number_styles import NumberStyle, number_style
from .cells.numbers import NARROW, PLAIN
from .fields import Field, locate
from .filters import Filter
from .sheet import Body, Line, Sheet, key
from .sieve import Sieve

SAMPLE_ROWS = 1_000
"""How many of a column's first cells show how it is written."""

_CALLED_TOTAL = (  # the last letter is far quicker to test
    "if(ends_with(c0, 'l') or ends_with(c0, 'L'), "
    "regexp_full_match(lower(c0), '(sub[ -]?|grand )?total'), false)"
)
_REFUSALS = (
    duckdb.InvalidInputException,
    duckdb.ConversionException,
    duckdb.NotImplementedException,  # from a CSV file that it cannot split between threads
)


@dataclass(frozen=True)
class RawFile:
    """`view` has line, fingerprint, sifted and called_total, and per field `t<n>`: its text.

    A plain number is in `v<n>` instead. One in its column's style is in `s<n>` as well. Where
    dates have times, `d<n>` is the text without the time.
    """

    sheet: Sheet
    view: str
    places: list[int]
    sieve: Sieve
    styles: dict[int, NumberStyle] = field(default_factory=dict)
    timed: set[int] = field(default_factory=set)
    filtered: str | None = None
    """A relation of the rows that `where` left out before the sieve."""
    distinct: dict[int, str] = field(default_factory=dict)
    """By place, a table of the texts in DuckDB's rows, even those that are left out."""

    def texts(self, number: int) -> str:
        """A query for at least every text of a field, which is often far quicker than the view."""
        if table := self.distinct.get(self.places[number]):
            return f"from {table} union all select t{number} from {self.view}_sifted"
        return f"select t{number} from {self.view}"


def load_raw(
    db: Database,
    sheet: Sheet,
    fields: list[Field],
    source: Source,
    section: str,
    view: str,
    scratch: Path,
) -> RawFile:
    """DuckDB settles the rows of a large file that it can. The sieve judges all others."""
    places = locate(sheet, fields, section)
    filtered = locate(
        sheet, [Field("", header, "label", "where") for header in source.where], section
    )
    filters = {
        at: Filter.of(condition, source.date_order, is_numeric=at in sheet.numeric)
        for at, condition in zip(filtered, source.where.values(), strict=True)
    }
    raw = RawFile(sheet, view, places, Sieve(sheet, fields, places, filters, source.total_rows))
    with TemporaryDirectory(dir=scratch) as name:
        folder = Path(name)
        body = sheet.body(folder) if sheet.body else None
        in_bulk = body and _load_in_bulk(db, _with_styles(raw, source.decimal), body, folder)
        if not in_bulk:
            _load_sifted(db, raw, sheet.lines(), view, folder)
    if source.where and len(source.path) == 1 and db.is_empty(view):
        found = " ".join(
            f'"{header}" has {quoted(sorted(condition.verdicts))}.'
            for header, condition in zip(source.where, filters.values(), strict=False)
            if condition.verdicts
        )
        message = f"{sheet.name}: no row passes where under [{section}]. Check its values. {found}"
        raise UserError(message.strip())
    return in_bulk or raw


def _load_in_bulk(db: Database, raw: RawFile, body: Body, folder: Path) -> RawFile | None:
    """None if DuckDB does not find the rows that it should, in the order of their lines."""
    sieve, table = raw.sieve, f"{raw.view}_rows"
    extras = {"sifted": "false"} | {f"f{at}": f"coalesce(c{at}, '')" for at in sieve.filters}
    extras |= {f"k{at}": f"c{at}" for at in sieve.signs() if at not in text_columns(sieve)}
    rows, select = None, _select(raw, extras, body.relation)
    with suppress(*_REFUSALS):
        if db.keeps_order(select):
            rows = db.value(f"create temp table {table} as {select}")
    if not rows or body.rows not in (None, rows) or not _is_numbered(db, table, rows):
        db.execute(f"drop table if exists {table}")
        return None
    bulk = Bulk(db, table, body, sieve, rows)
    _load_sifted(db, raw, bulk.lines_to_sift(), f"{raw.view}_sifted", folder)
    db.execute(
        f"create temp view {raw.view} as "
        f"select (rowid + 1)::integer as line, false as sifted, * exclude ({', '.join(extras)}) "
        f"from {bulk.kept} union all from {raw.view}_sifted"
    )
    return replace(raw, filtered=bulk.filtered, distinct=bulk.distinct)


def _is_numbered(db: Database, table: str, rows: int) -> bool:
    """Row ids stand for lines. They start elsewhere than at 0 inside a transaction."""
    return db.value(f"select max(rowid) + 1 from {table}") == rows


def _load_sifted(
    db: Database, raw: RawFile, lines: Iterable[Line], table: str, folder: Path
) -> None:
    width, path = len(raw.sheet.header.cells), folder / "sifted.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ((number, *cells[:width]) for number, cells, _ in raw.sieve.data(lines))
        csv.writer(file).writerows(rows)
    columns = ", ".join(f"'c{at}': 'varchar'" for at in range(width))
    relation = f"""read_csv(
        {file_literal(path)}, auto_detect = false, header = false, delim = ',', quote = '"',
        escape = '"', new_line = '\\r\\n', hive_partitioning = false, max_line_size = 16000000,
        columns = {{'line': 'integer', {columns}}}
    )"""
    select = _select(raw, {"line": "line", "sifted": "true"}, relation)
    db.execute(f"create temp table {table} as {select}")


def _with_styles(raw: RawFile, decimal: str | None) -> RawFile:
    """A guess from the first rows. A cell that does not fit it is left to Python."""
    sample = [line.cells for line in islice(raw.sheet.lines(), SAMPLE_ROWS)]
    styles, timed = {}, set[int]()
    for number, (wanted, at) in enumerate(zip(raw.sieve.fields, raw.places, strict=True)):
        cells = [row[at] for row in sample if at < len(row)]
        mark = None if at in raw.sheet.numeric else decimal
        if wanted.is_number and (style := number_style(cells, mark)):
            styles[number] = style
        elif wanted.kind in ("date", "period") and any(re.fullmatch(TIMED, c) for c in cells):
            timed.add(number)
    return replace(raw, styles=styles, timed=timed)


def _select(raw: RawFile, first: dict[str, str], relation: str) -> str:
    """The fingerprint goes by name: a row repeated in a file with another column order counts."""
    names = raw.sheet.header.cells
    order = sorted(range(len(names)), key=lambda at: key(names[at]))
    columns = first | {"fingerprint": f"hash({', '.join(f'c{at}' for at in order)})"}
    columns["called_total"] = _CALLED_TOTAL
    tested = ["*"]
    for number, (wanted, at) in enumerate(zip(raw.sieve.fields, raw.places, strict=True)):
        cell = columns[f"t{number}"] = f"c{at}"
        if wanted.is_number:
            tested.append(f"regexp_full_match({cell}, '{PLAIN}') as plain{number}")
            columns[f"v{number}"] = f"case when plain{number} then {cell}::{NARROW} end"
            columns[f"t{number}"] = f"case when not plain{number} then {cell} end"
        if style := raw.styles.get(number):
            columns[f"s{number}"] = f"case when not plain{number} then {style.value(cell)} end"
        if number in raw.timed:
            day = f"split_part(replace({cell}, 'T', ' '), ' ', 1)"
            columns[f"d{number}"] = f"if(regexp_full_match({cell}, '{TIMED}'), {day}, {cell})"
    named = ", ".join(f"{value} as {name}" for name, value in columns.items())
    return f"select {named} from (select {', '.join(tested)} from {relation})"
