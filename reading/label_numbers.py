"""The number that a label stands for, which depends on the file that it is in."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from ..study.database import Database
from .cells.numbers import read_number
from .labels import number_label
from .raw import RawFile
from .sheet import tidy

Readings = Mapping[str, list[dict[str, Decimal]]]
"""By `number_label`, its value under each decimal mark, once for each file that has it."""


class Origin(NamedTuple):
    """One field in one file."""

    raw: RawFile
    number: int
    given: str | None
    """The decimal mark that is set for the file."""
    proved: set[str]
    """The marks that the file's figures need."""


def readings_of(db: Database, origins: Iterable[Origin]) -> Readings:
    """Where its file settles a label in doubt, it has one value under both marks."""
    found = defaultdict(list)
    for raw, number, given, proved in origins:
        texts = db.distinct(f"{raw.view} where t{number} is not null", f"t{number}")
        values = {text: read_number(tidy(text)).values for text in texts}
        own = {mark for marks in values.values() if len(marks) == 1 for mark in marks}
        is_stored = raw.places[number] in raw.sheet.numeric
        evidence = {"."} if is_stored else {given} if given else own or proved
        evidence = evidence or {raw.sheet.decimal}
        mark = next(iter(evidence)) if len(evidence) == 1 else None
        for text, marks in values.items():
            if mark and mark in marks and (is_stored or len(marks) > 1):
                found[number_label(text)].append(dict.fromkeys(".,", marks[mark]))
            else:
                found[number_label(text)].append(marks)
    return dict(found)
