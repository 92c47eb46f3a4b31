"""Parquet files, and tables in DuckDB files. A row's number stands for its line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import duckdb

from ...study.database import Database
from ...study.errors import UserError, listing, place, suggestion
from ...study.queries import file_literal, identifier, literal
from ...study.sources import Source
from ..sheet import Body, Line, Remark, Sheet, key
from .local_time import is_known, is_local, local_time, require_known
from .parquet_zones import stated_zones

_NUMBER = re.compile("U?[A-Z]*INT|DOUBLE|FLOAT|DECIMAL")
_NEVER_EMPTY = re.compile(f"{_NUMBER.pattern}|DATE|TIME|BOOLEAN")
_BATCH = 10_000


def open_parquet(
    db: Database, path: Path, name: str, source: Source, section: str, wanted: Sequence[str]
) -> Sheet:
    file = file_literal(path)
    try:
        # INT96 is Spark's instant in UTC, which DuckDB takes for a plain timestamp.
        old = db.column(f"select name from parquet_schema({file}) where type = 'INT96'")
        notes = dict(db.execute(f"select key, value from parquet_kv_metadata({file})"))
        zones = dict.fromkeys(old, "") | stated_zones(notes)
        table = f"read_parquet({file}, hive_partitioning = false)"
        return _sheet(db, name, table, source, section, wanted, zones)
    except duckdb.Error as error:
        raise UserError(
            f"{name}: this Parquet file is damaged ({error}). Export it again."
        ) from None


def open_table(
    db: Database, path: Path, name: str, source: Source, section: str, wanted: Sequence[str]
) -> Sheet:
    attached = db.column("select database_name from duckdb_databases() where path = ?", str(path))
    alias = (
        attached[0] if attached else f"source_{db.value('select count(*) from duckdb_databases()')}"
    )
    try:
        if not attached:
            db.execute(f"attach {literal(path)} as {alias} (read_only)")
        tables = {
            table if schema == "main" else f"{schema}.{table}": (schema, table, kind)
            for schema, table, kind in db.execute(
                "select table_schema, table_name, table_type from information_schema.tables "
                "where table_catalog = ? order by all",
                alias,
            )
        }
        if source.table is None and len(tables) != 1:
            raise UserError(f"{name}: set table under [{section}]. It has: {listing(tables, 30)}.")
        chosen = (source.table or next(iter(tables))).removeprefix("main.")
        if chosen not in tables:
            raise UserError(
                f'{name}: there is no table "{chosen}". {suggestion(chosen, tables, "tables")}'
            )
        *path_in_file, kind = tables[chosen]
        table = ".".join([alias, *map(identifier, path_in_file)])
        return _sheet(db, name, table, source, section, wanted, {}, is_view=kind == "VIEW")
    except duckdb.Error as error:
        raise UserError(
            f"{name}: this DuckDB file cannot be read ({error}). "
            "Close any program that writes to it."
        ) from None


def _sheet(
    db: Database,
    name: str,
    table: str,
    source: Source,
    section: str,
    wanted: Sequence[str],
    zones: dict[str, str],
    *,
    is_view: bool = False,
) -> Sheet:
    if source.timezone is not None:
        require_known(db, source.timezone, section)
    kinds = {header: kind for header, kind, *_ in db.execute(f"describe select * from {table}")}
    advice = f'Set timezone under [{section}], such as "Europe/Berlin", or "UTC".'
    texts, remarks = [], []
    for at, (header, kind) in enumerate(kinds.items()):
        value = identifier(header)
        if instant := _instant(value, kind, header in zones):
            used = key(header) in map(key, [*wanted, *source.where])
            stated = zones.get(header, "")
            zone = source.timezone or (stated if is_local(stated) else None)
            if zone and not is_known(db, zone):
                if used:
                    where = place(name, None, header)
                    raise UserError(f'{where}: its time zone, "{zone}", is unknown. {advice}')
                zone = None
            value = local_time(instant, zone or "UTC")
            if used and not zone and _has_times(db, table, value):
                message = (
                    f'"{header}" has times but no local zone, so its days are those of UTC, '
                    f"and may be a day off. {advice}"
                )
                remarks.append(Remark("warning", "assumed_zone", message))
        text = f"{value}::varchar"
        texts.append(
            f"{text} as c{at}" if _NEVER_EMPTY.match(kind) else f"nullif({text}, '') as c{at}"
        )
    relation = f"(select {', '.join(texts)} from {table})"

    def lines() -> Iterator[Line]:
        with db.connection.cursor() as cursor:
            cursor.execute(f"from {relation}")
            rows = (row for batch in iter(lambda: cursor.fetchmany(_BATCH), []) for row in batch)
            for number, row in enumerate(rows, 1):
                yield Line(number, [cell or "" for cell in row])

    def body(_: Path) -> Body:
        if not is_view:
            return _body(db, table, texts)
        db.execute(f"create or replace temp table view_rows as from {table}")
        return _body(db, "view_rows", texts)

    header = Line(0, list(kinds))
    numeric = frozenset(at for at, kind in enumerate(kinds.values()) if _NUMBER.match(kind))
    return Sheet(name, header, lines, relation, body, decimal=".", numeric=numeric, remarks=remarks)


def _body(db: Database, table: str, texts: list[str]) -> Body:
    """The table is read twice, so it must keep its order, which a view need not."""

    def lines_at(numbers: Iterable[int]) -> Iterator[Line]:
        db.create("wanted_rows", "number bigint", [(number,) for number in numbers])
        db.execute(
            f"""
            create or replace temp table found_rows as
            select "row number ", {", ".join(texts)}
            from (select row_number() over () as "row number ", * from {table})
            where "row number " in (from wanted_rows)
            order by 1
            """
        )
        for start in range(0, db.count("found_rows"), _BATCH):
            for number, *cells in db.execute(f"from found_rows limit {_BATCH} offset {start}"):
                yield Line(number, [cell or "" for cell in cells])

    return Body(f"(select {', '.join(texts)} from {table})", None, 0, lines_at)


def _instant(column: str, kind: str, in_utc: bool) -> str | None:
    """The column as a TIMESTAMPTZ, if it holds instants."""
    if not kind.startswith("TIMESTAMP") or kind.endswith("]"):
        return None
    if "TIME ZONE" in kind or "TZ" in kind:
        return f"{column}::timestamptz"
    return f"timezone('UTC', {column}::timestamp)" if in_utc else None


def _has_times(db: Database, table: str, value: str) -> bool:
    return bool(db.execute(f"from {table} where {value} <> date_trunc('day', {value}) limit 1"))
