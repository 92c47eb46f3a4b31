"""Faults in rows that are typed already, reported with their file and line."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from numpy.typing import NDArray

from ..study import findings
from ..study.database import Database
from ..study.errors import UserError, counted, place
from ..study.findings import Severity
from ..study.queries import query
from .limits import LISTED_ERRORS

_SORTED_AT_ONCE = 4_000_000

Use = tuple[str, str]
"""A view, and its column that holds a label."""


def refuse_rows(db: Database, view: str, condition: str, header: str | None, message: str) -> None:
    found = _places(db, view, condition)
    if not found:
        return
    listed = [f"{place(file, line, header)}: {message}" for file, line, _ in found]
    if (more := found[0][2] - len(found)) > 0:
        listed.append(f"And {counted(more, 'more row')} like these.")
    raise UserError("\n".join(listed))


def note_rows(
    db: Database, view: str, condition: str, severity: Severity, check: str, message: str
) -> None:
    """One finding, at the first such row. In `message`, {rows} stands for their number."""
    for file, line, count in _places(db, view, condition)[:1]:
        before, _, after = message.rpartition("{rows}")
        findings.add(
            db, severity, check, before + counted(count, "row") + after, file=file, line=line
        )


def note_blanks(
    db: Database,
    view: str,
    condition: str,
    header: str,
    outcome: str,
    severity: Severity = "warning",
) -> None:
    message = f'"{header}" is blank in {{rows}}, the first here. {outcome}'
    note_rows(db, view, condition, severity, "blank_values", message)


def note_repeats(db: Database, view: str) -> None:
    if len(repeated := _repeated_fingerprints(db, view)):
        db.alias("read_rows", view)
        with db.holding({"repeated": repeated}):
            db.execute(f"insert into findings {query('load/repeated_rows')}")


def _repeated_fingerprints(db: Database, view: str) -> NDArray[np.uint64]:
    """Sorting is faster than grouping. Two shares at a time use two cores, and little memory."""
    shares, found = -(-db.count(view) // _SORTED_AT_ONCE) or 1, []
    with ThreadPoolExecutor(2) as threads:
        for share in range(shares):
            chosen = f"where fingerprint % {shares} = {share}" * (shares > 1)
            prints = db.arrays(f"select fingerprint from {view} {chosen}")["fingerprint"]
            found.append(threads.submit(_repeated, prints))
            wait(found[:-1])
    return np.concatenate([share.result() for share in found])


def _repeated(prints: NDArray[np.uint64]) -> NDArray[np.uint64]:
    prints.sort()
    return prints[1:][prints[1:] == prints[:-1]]


def _places(db: Database, view: str, condition: str) -> list[tuple[str, int, int]]:
    if db.is_empty(f"{view} where {condition}"):  # as is usual, and much less to plan
        return []
    return db.execute(
        f"select file, line, count(*) over () from (from {view} where {condition}) "
        f"join sources using (file_id) order by file_id, line limit {LISTED_ERRORS}"
    )


def first_place(db: Database, uses: Sequence[Use], label: str) -> tuple[str, int]:
    """The file and line where a label first stands."""
    places = " union all ".join(
        f"select file_id, line from {view} where {column} = $1" for view, column in uses
    )
    return db.execute(
        f"select file, line from ({places}) join sources using (file_id) order by all limit 1",
        label,
    )[0]
