"""Trying later steps again on the same connection, and leaving no trace."""

from collections.abc import Iterator
from contextlib import contextmanager

from .database import Database
from .queries import identifier

Mark = frozenset[tuple[str, str, str]]


def mark(db: Database) -> Mark:
    """The tables and views that exist now."""
    kinds = (
        f"from duckdb_{kind}s() select '{kind}', database_name, {kind}_name where not internal"
        for kind in ("table", "view")
    )
    return frozenset(db.execute(" union all ".join(kinds)))


@contextmanager
def rewound(db: Database, to: Mark | None = None) -> Iterator[None]:
    """Meanwhile, what was made since the mark is gone. Afterwards, all is as it was before."""
    db.execute("begin")
    try:
        if later := to and mark(db) - to:
            drops = (f"drop {kind} {identifier(at)}.main.{identifier(x)}" for kind, at, x in later)
            db.execute("; ".join(drops))
        yield
    finally:
        db.execute("rollback")
