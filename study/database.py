"""A DuckDB connection that runs the files in `sql/`, and never reaches the network."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import Any, Literal, Self

import duckdb

from .queries import Value, identifier, query

Kind = Literal["table", "temp table", "temp view", "view"]
Row = dict[str, Any]

_OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}


class Database:
    def __init__(self, path: Path | None, *, read_only: bool = False, **config: Any) -> None:
        chosen = {name: value for name, value in config.items() if value is not None}
        self.connection = duckdb.connect(str(path or ":memory:"), read_only, _OFFLINE | chosen)
        self.execute("set enable_progress_bar = false")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def beside(self) -> Self:
        """A second connection, for another thread. It sees no temporary table."""
        other = copy(self)
        other.connection = self.connection.cursor()
        other.execute(f"use {identifier(self.value('select current_database()'))}")
        return other

    def use_copy(self) -> None:
        """From here on, this connection works on a copy of the stored tables, in memory."""
        stored = identifier(self.value("select current_database()"))
        self.execute(f"attach ':memory:' as own; copy from database {stored} to own; use own")

    def execute(self, sql: str, *values: Any) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, values).fetchall()

    def value(self, sql: str, *values: Any) -> Any:
        return self.execute(sql, *values)[0][0]

    def column(self, sql: str, *values: Any) -> list[Any]:
        return [row[0] for row in self.execute(sql, *values)]

    def rows(self, sql: str, *values: Any) -> list[Row]:
        result = self.connection.execute(sql, values)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def has_table(self, name: str) -> bool:
        here = "database_name = current_database() and table_name = ?"
        return bool(self.execute(f"from duckdb_tables() where {here}", name))

    def is_empty(self, table: str) -> bool:
        return not self.execute(f"from {table} limit 1")

    def keeps_order(self, select: str) -> bool:
        """Whether its plan only scans and projects, so that the rows come in their source's order.

        The text does not tell: DuckDB makes a join of `x in (...)`, and threads then mix the rows.
        """
        [operator] = json.loads(self.execute(f"explain (format json) {select}")[0][1])
        while operator["name"] == "PROJECTION":
            [operator] = operator["children"]
        return not operator["children"]

    def arrays(self, sql: str) -> dict[str, Any]:
        return self.connection.execute(sql).fetchnumpy()

    def table(self, name: str) -> list[Row]:
        return self.rows(f"from {name}")

    def columns(self, table: str) -> list[str]:
        return self.column(f"describe from {table}")

    def distinct(self, table: str, column: str) -> list[Any]:
        return self.column(f"select distinct {column} from {table} order by all")

    def count(self, table: str) -> int:
        return self.value(f"select count(*) from {table}")

    def build(
        self, name: str, /, kind: Kind = "temp table", called: str | None = None, **inputs: Value
    ) -> None:
        """Creates the table or view that a query file describes, under the file's name."""
        table = called or name.split("/")[-1]
        self.execute(f"create or replace {kind} {table} as\n{query(name, **inputs)}")

    def execute_over(self, name: str, select: str, statement: str) -> None:
        """Runs a statement that reads the query by this name. A view would be planned twice."""
        self.execute(f"with {name} as (\n{select}\n)\n{statement}")

    def project(self, name: str, columns: Mapping[str, str], table: str) -> None:
        """A view with an SQL expression for each column."""
        chosen = ", ".join(f'{expression} as "{column}"' for column, expression in columns.items())
        self.execute(f"create or replace temp view {name} as select {chosen} from {table}")

    def replace_rows(self, table: str, rows: Iterable[Sequence[Any]]) -> None:
        self.execute(f"delete from {table}")
        self.insert(table, rows)

    def keep(self, table: str) -> None:
        """Makes a temporary table one of the stored ones."""
        stored = identifier(self.value("select current_database()"))
        self.execute(f"create table {stored}.main.{table} as from temp.{table}")
        self.execute(f"drop table temp.{table}")

    def alias(self, name: str, table: str) -> None:
        self.execute(f"create or replace temp view {name} as from {table}")

    def create(self, table: str, columns: str, rows: Iterable[Sequence[Any]]) -> None:
        self.execute(f"create or replace temp table {table} ({columns})")
        self.insert(table, rows)

    def insert(self, table: str, rows: Iterable[Sequence[Any]]) -> None:
        """As one JSON text: binding values row by row is a hundred times slower."""
        if not (rows := list(rows)):
            return
        cells = ", ".join(f"cells[{place + 1}]" for place in range(len(rows[0])))
        self.execute(
            f"insert into {table} select {cells} "
            """from (select unnest(from_json(?, '[["varchar"]]')) as cells)""",
            json.dumps([[None if cell is None else str(cell) for cell in row] for row in rows]),
        )

    @contextmanager
    def undone(self) -> Iterator[None]:
        """Afterwards, every table is as it was before."""
        self.execute("begin")
        try:
            yield
        finally:
            self.execute("rollback")

    @contextmanager
    def holding(self, arrays: Mapping[str, Any]) -> Iterator[None]:
        """Meanwhile, queries can read numpy columns as the table `arrays`. NaN becomes NULL."""
        self.connection.register("arrays", dict(arrays))
        try:
            yield
        finally:
            self.connection.unregister("arrays")
