"""Turning a file's texts into numbers and dates. The whole column decides how it is read."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from dataclasses import field as default
from datetime import date
from decimal import Decimal
from typing import Any

from ..study.database import Database
from ..study.errors import place
from .cells.dates import is_no_date, read_date, stands_for_none
from .cells.numbers import LARGEST, MISSING, read_number
from .fields import Field
from .limits import LISTED_ERRORS
from .raw import SAMPLE_ROWS, RawFile

_SETTINGS = {"decimal": '"." or ","', "date_order": '"day-first" or "month-first"'}
_MEANING = {".": "a decimal point", ",": "a decimal comma"}
_LONGEST_LABEL = len("2024-07")  # a period that is no longer is never read as a day


@dataclass
class Column:
    """The distinct texts of one field in one file, and how each could be read."""

    raw: RawFile
    number: int
    field: Field
    setting: str
    """The setting that would settle its convention: decimal or date_order."""
    lines: dict[str, int] = default(default_factory=dict)
    readings: dict[str, Mapping[str, Any]] = default(default_factory=dict)
    blanks: list[str] = default(default_factory=list)
    stand_ins: list[str] = default(default_factory=list)
    """Texts that may stand for "not known": 1900-01-01, or a dash where 0 is written too."""
    proof: dict[str, str] = default(default_factory=dict)
    """Each convention that some text needs, and the first such text."""
    faults: list[tuple[int, str]] = default(default_factory=list)
    convention: str = ""
    remark: str | None = None
    styled: set[str] = default(default_factory=set)
    """The first texts that are in the column's style, if DuckDB is to read all such."""
    days: dict[str, str] = default(default_factory=dict)
    """Where the first text of each day stands for its other times, each such text's day."""
    varied: set[str] = default(default_factory=set)
    """Those of them that stand for some other text."""

    @property
    def is_abridged_at_fault(self) -> bool:
        """Whether what is reported of it needs the texts that were passed over."""
        faulty = {line for line, _ in self.faults}
        noted = {*self.blanks, *self.stand_ins}
        return any(text in noted or self.lines[text] in faulty for text in self.varied)

    @property
    def is_numeric(self) -> bool:
        """Whether the file stores it as numbers, so that its texts are only DuckDB's."""
        return self.raw.places[self.number] in self.raw.sheet.numeric

    @property
    def source(self) -> str:
        return f"d{self.number}" if self.days else f"t{self.number}"

    @property
    def in_sql(self) -> str:
        """The number, where DuckDB reads it."""
        return f"coalesce(s{self.number}, v{self.number})" if self.styled else f"v{self.number}"

    def fault(self, text: str, message: str) -> None:
        self.faults.append((self.lines[text], message))

    def errors(self) -> list[str]:
        name, header = self.raw.sheet.name, self.field.header
        listed = [
            f"{place(name, n, header)}: {text}" for n, text in sorted(self.faults)[:LISTED_ERRORS]
        ]
        if (more := len(self.faults) - len(listed)) > 0:
            listed.append(f"{place(name, None, header)}: and {more:,} more such values.")
        return listed

    def values(self) -> Iterable[tuple[str, Any]]:
        """Those that DuckDB cannot read itself, by their text in the column `source`."""
        for text, found in self.readings.items():
            if text not in self.styled:
                yield self.days.get(text, text), found[self.convention]


def read_column(db: Database, raw: RawFile, number: int, wanted: Field) -> Column | None:
    """None for a period column that holds labels, not dates."""
    long_texts = f"({raw.texts(number)}) as texts(text) where length(text) > {_LONGEST_LABEL}"
    if wanted.kind == "period" and db.is_empty(long_texts):
        return None
    column = Column(raw, number, wanted, "decimal" if wanted.is_number else "date_order")
    found = _first_of_each_day(db, column) if number in raw.timed else _texts(db, column)
    column.lines = dict(sorted(found, key=lambda pair: pair[1]))
    if wanted.is_number:
        _read_numbers(db, column)
    elif wanted.kind == "date" or any(
        len(t) > _LONGEST_LABEL and read_date(t) for t in column.lines
    ):
        _read_dates(column)
    else:
        return None
    return column


def _first_of_each_day(db: Database, column: Column) -> list[tuple[str, int]]:
    text = f"t{column.number}"
    found = db.execute(
        f"select arg_min({text}, line), min(line), d{column.number}, min({text}) < max({text}) "
        f"from {column.raw.view} where {text} is not null group by all"
    )
    column.days = {first: day for first, _, day, _ in found}
    column.varied = {first for first, _, _, is_varied in found if is_varied}
    return [(first, line) for first, line, _, _ in found]


def _texts(db: Database, column: Column) -> list[tuple[str, int]]:
    """Each text that Python must read, with its first line."""
    raw, number = column.raw, column.number
    first = _first_styled(db, raw, number)
    column.styled = set(first)
    rest = f"t{number} is not null" + f" and s{number} is null" * bool(first)
    found = db.execute(f"select t{number}, min(line) from {raw.view} where {rest} group by all")
    return [*first.items(), *found]


def _first_styled(db: Database, raw: RawFile, number: int) -> dict[str, int]:
    """The texts that can stand for all in the column's style, with their lines. Perhaps none."""
    if not (style := raw.styles.get(number)):
        return {}
    rows = db.execute(
        f"select t{number}, line from {raw.view} where s{number} is not null "
        f"order by line limit {SAMPLE_ROWS}"
    )
    first = dict(reversed(rows))
    return first if style.is_shown_by(first) else {}


def settle(column: Column, given: str | None, siblings: list[Column], section: str) -> None:
    """Chooses the convention: the setting, else the column's own proof, else its neighbours'."""
    usual = "." if column.setting == "decimal" else "day-first"
    advice = f"Set {column.setting} = {_SETTINGS[column.setting]} under [{section}]."
    if given is None and len(column.proof) > 1:
        (one, first), (other, second) = sorted(
            column.proof.items(), key=lambda p: column.lines[p[1]]
        )[:2]
        column.fault(
            second,
            f"{second} needs {_MEANING.get(other, other)}, but {first} on line "
            f"{column.lines[first]} needs {_MEANING.get(one, one)}. Write the column one way.",
        )
        return
    column.convention = given or next(iter(column.proof), "")
    if not column.convention:
        doubtful = next((t for t, found in column.readings.items() if _is_doubtful(found)), None)
        column.convention = usual if doubtful is None else _borrowed(column, siblings)
        if doubtful is not None and not column.convention:
            column.fault(
                doubtful, f"{_either(doubtful, column)}, and nothing else settles it. {advice}"
            )
            return
        if doubtful is not None and not (column.convention == "." and "," not in doubtful):
            value = column.readings[doubtful][column.convention]
            column.remark = (
                f'"{column.field.header}": {doubtful} is read as {value}. If that is wrong: '
                f"{advice}"
            )
    for text, found in column.readings.items():
        if column.convention not in found:
            column.fault(
                text, f'{text} does not fit {column.setting} = "{column.convention}". Correct one.'
            )
    if given == "," and "." in column.proof and not column.faults:
        column.fault(
            column.proof["."], f'{column.proof["."]} does not fit decimal = ",". Correct one.'
        )


def _read_numbers(db: Database, column: Column) -> None:
    currencies: dict[str, str] = {}
    for text in column.lines:
        if text.strip().casefold() in MISSING:
            column.blanks.append(text)
            continue
        found = read_number(text)
        if not found.values:
            column.fault(text, f'"{text[:60]}" is not a number. Correct it, or remove the row.')
        elif found.percent and not column.field.percent:
            column.fault(
                text, f"{text} is a percentage, and this column holds amounts. Correct it."
            )
        elif max(map(abs, found.values.values())) >= LARGEST:
            column.fault(text, f"{text[:60]} is too large to be real. Correct it.")
        elif column.is_numeric:
            column.readings[text] = dict.fromkeys(_MEANING, found.values["."])
        else:
            column.readings[text] = found.values
            if len(found.values) == 1:
                column.proof.setdefault(next(iter(found.values)), text)
            if found.currency:
                currencies.setdefault(found.currency, text)
    dashes = [text for text in column.readings if "-" in text or not text.isascii()]
    if dashes := [text for text in dashes if not re.search(r"\d", text)]:
        zeros = any(
            not any(found.values()) for t, found in column.readings.items() if t not in dashes
        )
        if zeros or not db.is_empty(f"{column.raw.view} where {column.in_sql} = 0"):
            column.stand_ins = dashes
    if column.field.lenient:
        column.faults.clear()
    if len(currencies) > 1:
        first, second, *_ = currencies.values()
        column.fault(second, f"{second} is in another currency than {first}. Convert them to one.")
    if not (column.raw.sheet.typed or column.is_numeric) and "." not in column.proof:
        value = f"v{column.number}"
        [(line, example)] = db.execute(
            f"select min(line), arg_min({value}, "
            f"line) from {column.raw.view} where {value} % 1 <> 0"
        )
        if line is not None:
            text = f"{example.normalize():f}"
            column.lines.setdefault(text, line)
            column.proof.setdefault(".", text)


def _read_dates(column: Column) -> None:
    for text in column.lines:
        if stands_for_none(text):
            column.stand_ins.append(text)
        # Where a date is needed, one that can be read stays, to be left out with its row's reason.
        if is_no_date(text) or (
            text in column.stand_ins and not (column.field.required and read_date(text))
        ):
            column.blanks.append(text)
        elif found := read_date(text):
            column.readings[text] = found
            # Two-digit years fit year-first too often for that to count as doubt.
            usual = [order for order in found if order != "year-first"]
            if len(usual) < 2:
                column.proof.setdefault(usual[0] if usual else "year-first", text)
        else:
            column.fault(text, f'"{text[:60]}" is not a date. Write it as 2024-03-31.')


def _is_doubtful(readings: Mapping[str, Any]) -> bool:
    return len({value for order, value in readings.items() if order != "year-first"}) > 1


def _borrowed(column: Column, siblings: list[Column]) -> str:
    alike = [other for other in siblings if other.setting == column.setting]
    implied = column.raw.sheet.decimal if column.setting == "decimal" else None
    same_file = {c for other in alike if other.raw is column.raw for c in other.proof}
    same_field = {c for other in alike if other.number == column.number for c in other.proof}
    evidence = same_file or ({implied} if implied else same_field)
    return evidence.pop() if len(evidence) == 1 else ""


def _either(text: str, column: Column) -> str:
    def spelled(value: date | Decimal) -> str:
        return f"{value.day} {value:%B}" if isinstance(value, date) else f"{value.normalize():f}"

    first, second, *_ = column.readings[text].values()
    return f"{text} could be {spelled(first)} or {spelled(second)}"
