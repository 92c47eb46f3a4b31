"""A whole file as text in DuckDB, without its totals and notes."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from ....reading.files import open_sheet
from ....reading.sheet import Sheet, key, tidy
from ....study.database import Database
from ....study.errors import UserError
from ....study.queries import file_literal, literal
from ....study.sources import Source
from .column import Column

_TOTAL = r"(grand |sub.?)?(totals?|totale|totaal|summe|gesamt)"


@dataclass
class Table:
    db: Database
    name: str
    headers: dict[str, str]
    """By the name of the column in DuckDB."""
    mark: str | None
    """The decimal mark that the kind of file implies."""

    def __post_init__(self) -> None:
        self.rows = self.db.count(self.name)
        self.columns = [
            Column(self.db, self.name, name, header, self.mark)
            for name, header in self.headers.items()
        ]

    def saying(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.says(*meanings)]

    def namesake(self, other: Column) -> Column | None:
        return next((each for each in self.columns if key(each.header) == key(other.header)), None)

    def filtered(self, column: Column, values: Sequence[str], *, keep: bool) -> "Table":
        listed = ", ".join(map(literal, values))
        name = f"{self.name}_{column.name}"
        self.db.execute(
            f"create temp table {name} as from {self.name} "
            f"where coalesce({column.name} in ({listed}), false) = {keep}"
        )
        return Table(self.db, name, self.headers, self.mark)


def read_table(
    db: Database, path: Path, section: str, table: str | None, scratch: Path
) -> tuple[Table, str | None]:
    """With the sheet that was chosen, where a workbook has several."""
    if not path.is_file():
        raise UserError(f"{path}: no such file. Correct the path.")
    source = Source(path=(str(path),), table=table)
    sheet = open_sheet(db, path.resolve(), str(path), source, section, (), scratch)
    if section == "claims" and any(remark.check == "unused_setting" for remark in sheet.remarks):
        raise UserError(f"{path}: --claims-table is for a DuckDB file, and this is none. Drop it.")
    cells = sheet.header.cells
    keys = [key(cell) for cell in cells]
    headers = {
        f"c{place}": tidy(cell)
        for place, cell in enumerate(cells)
        if keys[place] and keys.count(keys[place]) == 1
    }
    if not headers:
        raise UserError(f"{path}: no column has a name of its own. Add column names.")
    try:
        _store(db, section, headers, sheet.relation or _rewritten(sheet, scratch / section))
    except (duckdb.InvalidInputException, duckdb.ConversionException):
        _store(db, section, headers, _rewritten(sheet, scratch / section))
    return Table(db, section, headers, sheet.decimal), sheet.part


def _store(db: Database, name: str, headers: dict[str, str], relation: str) -> None:
    cells = ", ".join(f"nullif(trim({column}), '') as {column}" for column in headers)
    first = f"lower(coalesce({', '.join(headers)}))"
    filled = f"({' + '.join(f'({column} is not null)::int' for column in list(headers)[:50])})"
    width = min(len(headers), 50)
    db.execute(
        f"""
        create temp table {name} as from (select {cells} from {relation})
        where {filled} > {int(width > 2)}
            and {first} <> lower({literal(next(iter(headers.values())))})
            and not regexp_full_match({first}, '\\W*{_TOTAL}\\W*')
            and not ({filled} < {width} and regexp_matches({first}, '^{_TOTAL}\\b|\\b{_TOTAL}$'))
        """
    )


def _rewritten(sheet: Sheet, path: Path) -> str:
    """The rows that only Python can read, as a relation."""
    width = len(sheet.header.cells)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(range(width))
        writer.writerows((line.cells + [""] * width)[:width] for line in sheet.lines())
    columns = ", ".join(f"'c{place}': 'varchar'" for place in range(width))
    return (
        f"read_csv({file_literal(path)}, auto_detect = false, header = true, delim = ',', "
        f"""quote = '"', escape = '"', new_line = '\\r\\n', hive_partitioning = false, """
        f"max_line_size = 16000000, columns = {{{columns}}})"
    )
