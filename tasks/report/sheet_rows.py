"""Fills a workbook's sheets with rows that DuckDB spells out, since a call per cell is slow.

XlsxWriter makes all the rest, and in each table's last row a blank cell of each column's format.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from ...study.database import Database
from ...study.queries import double_as_text, identifier

_BATCH = 500
_ZIP64_CELLS = 15_000_000  # a larger sheet could pass the 2 GB of a plain zip entry
_CELL_CHARACTERS = 32_767
_LAST_ROW = re.compile(r'<row r="\d+"(?:(?!<row).)*</row>(?=</sheetData>)')
_BLANK = re.compile(r'<c r="([A-Z]+)\d+" s="(\d+)"/>')
_CONTROLS = bytes(code for code in range(32) if code not in b"\t\n")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


@dataclass(frozen=True)
class Rows:
    """Some of a query's rows."""

    select: str
    kinds: Mapping[str, str]
    """Each column's SQL type."""
    start: int
    count: int


def fill_sheets(db: Database, outline: IO[bytes], sheets: list[Rows], path: Path) -> None:
    """`sheets` has the rows of each of the outline's first sheets."""
    parts = {f"xl/worksheets/sheet{n}.xml": rows for n, rows in enumerate(sheets, 1) if rows.count}
    with ZipFile(outline) as given, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for name in given.namelist():
            rows = parts.get(name)
            is_vast = rows is not None and rows.count * len(rows.kinds) > _ZIP64_CELLS
            with book.open(name, "w", force_zip64=is_vast) as part:
                if rows is None:
                    part.write(given.read(name))
                    continue
                text = given.read(name).decode()
                [last] = _LAST_ROW.finditer(text)
                part.write(text[: last.start()].encode())
                for batch in _spelled(db, rows, _BLANK.findall(last[0])):
                    part.write(batch)
                part.write(text[last.end() :].encode())


def _spelled(db: Database, rows: Rows, blanks: list[tuple[str, str]]) -> Iterator[bytes]:
    cells = [
        _cell(identifier(name), kind, f"""'<c r="{letter}', sheet_row, '" s="{style}"'""")
        for (name, kind), (letter, style) in zip(rows.kinds.items(), blanks, strict=True)
    ]
    numbered = (
        f"from (from ({rows.select}) limit {rows.count} offset {rows.start}) "
        "select *, (row_number() over () + 1)::varchar as sheet_row"
    )
    row = f"""concat('<row r="', sheet_row, '">', {", ".join(cells)}, '</row>')"""
    result = db.connection.execute(f"from ({numbered}) select {row}")
    while batch := result.fetchmany(_BATCH):
        yield _writable("".join([text for (text,) in batch]))


def _cell(column: str, kind: str, opening: str) -> str:
    """An inline string is never a formula. A null has no cell."""
    if kind == "VARCHAR":
        text = f"left({column}, {_CELL_CHARACTERS})"
        for character, name in (("&", "amp"), ("<", "lt"), (">", "gt")):
            text = f"replace({text}, '{character}', '&{name};')"
        rest = f"""' t="inlineStr"><is><t xml:space="preserve">', {text}, '</t></is></c>'"""
    else:
        value = {"BOOLEAN": f"{column}::integer", "DOUBLE": double_as_text(column)}
        rest = f"'><v>', {value.get(kind, column)}, '</v></c>'"
    cell = f"when {column} is not null then concat({opening}, {rest})"
    if kind in ("DOUBLE", "FLOAT"):
        error = f"""concat({opening}, ' t="e"><v>#NUM!</v></c>')"""
        cell = f"when not isfinite({column}) then {error} {cell}"
    return f"case {cell} end"


def _writable(text: str) -> bytes:
    """Excel writes a character that XML lacks as _x0001_, and so must escape that form too."""
    data = text.encode()
    if text.isascii() and b"_x" not in data and len(data.translate(None, _CONTROLS)) == len(data):
        return data
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text).encode()
