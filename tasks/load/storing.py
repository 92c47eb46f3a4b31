"""Storing the rows as loaded, which is much of a large run's time."""

from collections.abc import Mapping

from ...study.database import Database
from ...study.queries import identifier, query

_CONSTANTS = ("null", "false")


def store_rows(db: Database, name: str, columns: Mapping[str, str], **inputs: bool) -> None:
    """Creates the view `name`, over a table of just the columns that the files have.

    `columns` has the SQL that each is made from. Nulls would take as long to store as figures.
    """
    select = query(f"load/{name}", **inputs)
    kinds = {column: kind for column, kind, *_ in db.execute(f"describe {select}")}
    sources = {column: sql.split("::")[0] for column, sql in columns.items() if column != "period"}
    absent = {column: sql for column, sql in sources.items() if sql in _CONSTANTS}
    stored = (identifier(column) for column in kinds if column not in absent)
    shown = (
        (f"{absent[column]}::{kind} as " if column in absent else "") + identifier(column)
        for column, kind in kinds.items()
    )
    db.execute(f"create table loaded_{name} as select {', '.join(stored)} from ({select})")
    db.execute(f"create view {name} as select {', '.join(shown)} from loaded_{name}")
