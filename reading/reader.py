"""The one reader: a source's files become one typed view, or every fault in them is reported."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from pathlib import Path
from typing import Any

from ..study.database import Database
from ..study.errors import UserError, place
from ..study.queries import literal
from ..study.settings_file import Study
from ..study.sources import Source
from .cells.numbers import NARROW, WIDE, is_narrow
from .columns import Column, read_column, settle
from .fields import Field
from .files import find_files, open_sheet
from .inputs import register_input
from .label_numbers import Origin, Readings, readings_of
from .limits import LISTED_ERRORS
from .raw import RawFile, load_raw
from .remarks import report_filters, report_reading
from .sheet import Sheet

_WHITE = r"^[\s\x{a0}\x{200b}\x{feff}]*$"


@dataclass(frozen=True)
class Reader:
    """Reads the files that a study names into a database."""

    db: Database
    study: Study
    scratch: Path
    _origins: dict[tuple[str, str], list[Origin]] = default(default_factory=dict)
    """By section and field."""

    def read(
        self,
        source: Source,
        section: str,
        fields: list[Field],
        view: str,
        *,
        may_be_empty: bool = False,
        ragged: bool = False,
        before_line: int | None = None,
    ) -> None:
        """Creates the view: file_id, line, fingerprint, and a column for each field.

        With `ragged`, rows may end early as a matter of course. Reading stops at `before_line`.
        """
        db = self.db
        files = self._as_text(source, section, fields, ragged, before_line)
        columns = _columns(db, files.values(), fields, source, section)
        if any(column.is_abridged_at_fault for column in columns):
            files = {file_id: replace(raw, timed=set()) for file_id, raw in files.items()}
            columns = _columns(db, files.values(), fields, source, section)
        errors = [error for column in columns for error in column.errors()]
        errors += [error for raw in files.values() for error in _blanks(db, raw, fields, columns)]
        if errors:
            raise UserError("\n".join(errors))

        parts = [_typed(db, file_id, raw, fields, columns) for file_id, raw in files.items()]
        db.execute(f"create or replace temp view {view} as {' union all '.join(parts)}")
        if db.is_empty(view) and not may_be_empty:
            names = ", ".join(raw.sheet.name for raw in files.values())
            raise UserError(f"{names}: there are no rows below the header. Export it again.")
        for number, field in enumerate(fields):
            self._origins[section, field.name] = [
                Origin(raw, number, source.decimal, _marks(raw, columns)) for raw in files.values()
            ]
        for file_id, raw in files.items():
            report_reading(db, file_id, raw, [c for c in columns if c.raw is raw], view)
        if source.where:
            report_filters(db, source, section, list(files.values()), fields, view)

    def texts(self, section: str, name: str) -> list[str]:
        """Queries for at least every label that a field has."""
        return [origin.raw.texts(origin.number) for origin in self._origins[section, name]]

    def numbers(self, sections: Sequence[str], name: str) -> Readings:
        """What a field's labels would be as numbers."""
        return readings_of(self.db, (o for each in sections for o in self._origins[each, name]))

    def rows(self, view: str, *columns: str) -> list[tuple[Any, ...]]:
        """Each row's file, line and chosen columns, in the order of the files."""
        return self.db.execute(
            f"select file, line, {', '.join(columns)} from {view} "
            "join sources using (file_id) order by file_id, line"
        )

    def first_sheet(self, source: Source, section: str, wanted: Sequence[str]) -> Sheet:
        """For a source whose headers decide which fields it has."""
        name, path = next(iter(find_files(self.study, source, section).items()))
        return open_sheet(self.db, path, name, source, section, wanted, self.scratch)

    def release(self) -> None:
        """Frees every temporary table, the text as read among them, and the user's databases."""
        for table in self.db.column("select table_name from duckdb_tables() where temporary"):
            self.db.execute(f"drop table {table}")
        for alias in self.db.column(
            "select database_name from duckdb_databases() where database_name glob 'source_*'"
        ):
            self.db.execute(f"detach {alias}")

    def _as_text(
        self,
        source: Source,
        section: str,
        fields: list[Field],
        ragged: bool,
        before_line: int | None,
    ) -> dict[int, RawFile]:
        headers = [field.header for field in fields]
        files = {}
        for name, path in find_files(self.study, source, section).items():
            with register_input(self.db, section, name, path) as file_id:
                sheet = open_sheet(self.db, path, name, source, section, headers, self.scratch)
                sheet.ragged = ragged
                if before_line:
                    sheet = sheet.above(before_line)
                files[file_id] = load_raw(
                    self.db, sheet, fields, source, section, f"raw_{file_id}", self.scratch
                )
        return files


def _columns(
    db: Database, files: Iterable[RawFile], fields: list[Field], source: Source, section: str
) -> list[Column]:
    columns = [
        column
        for raw in files
        for number, field in enumerate(fields)
        if field.kind not in ("label", "id") and (column := read_column(db, raw, number, field))
    ]
    for column in columns:
        settle(column, getattr(source, column.setting), columns, section)
    return columns


def _marks(raw: RawFile, columns: list[Column]) -> set[str]:
    return {mark for c in columns if c.raw is raw and c.field.is_number for mark in c.proof}


def _blanks(db: Database, raw: RawFile, fields: list[Field], columns: list[Column]) -> list[str]:
    read = {column.number: column for column in columns if column.raw is raw}
    tests = {
        number: _is_blank(number, field, read.get(number))
        for number, field in enumerate(fields)
        if field.required
    }
    found = " union all ".join(f"select line from {raw.view} where {t}" for t in tests.values())
    if not tests or db.is_empty(f"({found})"):
        return []
    errors = []
    for number, test in tests.items():
        field = fields[number]
        lines = db.column(f"select line from {raw.view} where {test} order by line")
        remedy = (
            "A blank, NA, NaN or NULL is no number. Write 0 for nil, or remove the row."
            if field.is_number
            else "Fill it in, or remove the row."
        )
        errors += [
            f"{place(raw.sheet.name, line, field.header)}: the value is missing. {remedy}"
            for line in lines[:LISTED_ERRORS]
        ]
        if (more := len(lines) - LISTED_ERRORS) > 0:
            errors.append(
                f"{place(raw.sheet.name, None, field.header)}: and {more:,} more are missing."
            )
    return errors


def _is_blank(number: int, field: Field, column: Column | None) -> str:
    text = f"t{number}"
    test = f"({text} is null or regexp_matches({text}, '{_WHITE}'))"
    if column and field.is_number:
        test = f"{column.in_sql} is null and {test}"
    else:
        test = f"sifted and {test}"  # a row with a blank key never bypasses the sieve
    if column and column.blanks:
        test += f" or {text} in ({', '.join(map(literal, column.blanks))})"
    return test


def _typed(
    db: Database, file_id: int, raw: RawFile, fields: list[Field], columns: list[Column]
) -> str:
    selected = {number: f"t{number}" for number in range(len(fields))}
    joins = []
    for column in (column for column in columns if column.raw is raw):
        number, field = column.number, column.field
        values = list(column.values())
        if field.is_number:
            selected[number] = column.in_sql
            if not values:
                continue
            kind = NARROW if all(is_narrow(value) for _, value in values) else WIDE
            values = [(text, f"{value:f}") for text, value in values]
        else:
            kind = "date" if field.kind == "date" else "varchar"
        table = f"{raw.view}_values_{number}"
        db.create(table, f"text varchar, value {kind}", values)
        joins.append(f"left join {table} on {table}.text = {column.source}")
        selected[number] = (
            f"coalesce({table}.value, {column.in_sql})" if field.is_number else f"{table}.value"
        )
    named = ", ".join(
        f'{selected[number]} as "{field.name}"' for number, field in enumerate(fields)
    )
    return (
        f"select {file_id}::smallint as file_id, line, fingerprint, "
        f"{named} from {raw.view} {' '.join(joins)}"
    )
