"""Whether a file's grand total agrees with its rows."""

from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext

from ..study import findings
from ..study.database import Database
from ..study.errors import UserError, place
from .cells.numbers import LARGEST, read_number
from .columns import Column
from .raw import RawFile
from .sheet import Line

_DIGITS = 60  # enough to add up exactly


def report_totals(db: Database, raw: RawFile, columns: Sequence[Column], rows: str) -> None:
    """`rows` is a relation of the file's typed rows."""
    name, sieve = raw.sheet.name, raw.sieve
    for totals in filter(None, [sieve.plain_totals, sieve.unlabelled and [sieve.unlabelled]]):
        last, differences = totals[-1], _differences(db, raw, totals, columns, rows)
        could_be_data = all(condition.takes_blanks for condition in sieve.filters.values())
        if differences != [] and last is sieve.unlabelled and could_be_data:
            raise UserError(
                f"{place(name, last.number, sieve.fields[0].header)}: the value is missing, "
                "and the row is no total of the others. Fill it in, or remove the row."
            )
        if differences:
            message = f"{' '.join(differences)} Rows may be missing from the extract."
            findings.add(db, "warning", "grand_total", message, file=name, line=last.number)
        elif differences is not None:
            message = "The grand total agrees with the sum of the rows."
            findings.add(db, "info", "grand_total", message, file=name, line=last.number)


def _differences(
    db: Database, raw: RawFile, totals: Sequence[Line], columns: Sequence[Column], rows: str
) -> list[str] | None:
    """None where nothing can be compared.

    The last total, or all of them together, may be of all the rows or of those that are kept.
    """
    differences, compared = [], False
    for column in (c for c in columns if c.field.is_number and not c.field.percent):
        cells = [(total.cells[raw.places[column.number] :] or [""])[0] for total in totals]
        if not (readings := read_number(cells[-1]).values):
            continue
        compared = True
        kept = db.value(f"select coalesce(sum({column.field.name}), 0) from {rows}")
        marks = [column.convention] if column.proof else [column.convention, *".,"]
        marks = ["."] if column.is_numeric else list(dict.fromkeys(marks))
        wholes = [kept + _sum_left_out(db, column, mark) for mark in marks]
        figures = [*readings.values(), *(_added(Counter(cells), mark) for mark in marks)]
        if any(_agrees(stated, ours) for stated in figures for ours in (kept, *wholes)):
            continue
        stated = min(readings.values(), key=lambda value: abs(value - wholes[0]))
        part = f", of which where keeps {kept.normalize():,f}" * (wholes[0] != kept)
        differences.append(
            f'The total of "{column.field.header}" is {stated:,f}, '
            f"but the rows add up to {wholes[0].normalize():,f}{part}."
        )
    return differences if compared else None


def _agrees(stated: Decimal, ours: Decimal) -> bool:
    return abs(stated - ours) <= Decimal(10) ** min(int(stated.as_tuple().exponent), 0) / 2


def _sum_left_out(db: Database, column: Column, mark: str) -> Decimal:
    """Of the rows that `where` left out."""
    raw, found = column.raw, Decimal(0)
    texts = Counter(raw.sieve.left_out.figures.get(raw.places[column.number], ()))
    if raw.filtered:
        found = db.value(f"select coalesce(sum({column.in_sql}), 0) from {raw.filtered}")
        rest = f"{raw.filtered} and {column.in_sql} is null and t{column.number} is not null"
        texts.update(dict(db.execute(f"select t{column.number}, count(*) from {rest} group by 1")))
    with localcontext(prec=_DIGITS):
        return found + _added(texts, mark)


def _added(texts: Counter[str], mark: str) -> Decimal:
    """As in a spreadsheet, what is no number counts as nil. It rounds as DuckDB does."""
    found = Decimal(0)
    for text, count in texts.items():
        values = read_number(text).values
        if abs(value := values.get(mark, next(iter(values.values()), LARGEST))) < LARGEST:
            with localcontext(prec=_DIGITS, rounding=ROUND_HALF_UP):
                found += count * round(value, 16)
    return found
