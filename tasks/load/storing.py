"""Storing the rows as loaded, which is much of a large run's time."""

from collections.abc import Mapping

from ...study.database import Database
from ...study.queries import identifier, query

_CONSTANTS = ("null", "false")
_IDS = ("claim_id", "risk", "match_key")
_MANY_ROWS = 500_000  # above it, compressing the ids takes twice as long as storing all else


def store_rows(db: Database, name: str, columns: Mapping[str, str], **inputs: bool) -> None:
    """Creates the view `name`, over a table of just the columns that the files have.

    `columns` has the SQL that each is made from. Nulls would take as long to store as figures.
    """
    select = query(f"load/{name}", **inputs)
    kinds = {column: kind for column, kind, *_ in db.execute(f"describe {select}")}
    sources = {column: sql.split("::")[0] for column, sql in columns.items() if column != "period"}
    absent = {column: sql for column, sql in sources.items() if sql in _CONSTANTS}
    stored = {column: kind for column, kind in kinds.items() if column not in absent}
    plain = _IDS if db.count(f"named_{name}") > _MANY_ROWS else ()
    definitions = (
        f"{identifier(column)} {kind}" + " using compression uncompressed" * (column in plain)
        for column, kind in stored.items()
    )
    shown = (
        (f"{absent[column]}::{kind} as " if column in absent else "") + identifier(column)
        for column, kind in kinds.items()
    )
    chosen = ", ".join(map(identifier, stored))
    db.execute(f"create table loaded_{name} ({', '.join(definitions)})")
    db.execute(f"insert into loaded_{name} select {chosen} from ({select})")
    db.execute(f"create view {name} as select {', '.join(shown)} from loaded_{name}")
