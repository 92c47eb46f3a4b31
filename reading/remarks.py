"""What reading a file assumed or left out."""

from ..study import findings
from ..study.database import Database
from ..study.errors import counted, quoted
from ..study.queries import literal
from ..study.sources import Source
from .columns import Column
from .fields import Field
from .filters import Filter
from .raw import RawFile
from .row_faults import note_rows
from .totals import report_totals

_BLOCK = 5  # rows


def report_reading(
    db: Database, file_id: int, raw: RawFile, columns: list[Column], view: str
) -> None:
    name, sieve = raw.sheet.name, raw.sieve
    for severity, check, message, line in raw.sheet.remarks:
        findings.add(db, severity, check, message, file=name, line=line)
    for column in columns:
        if column.remark:
            findings.add(db, "info", "assumed_format", column.remark, file=name)
        if column.stand_ins:
            _note_stand_ins(db, column)
        is_written = not (raw.sheet.typed or column.is_numeric)
        if column.field.is_number and is_written and not column.field.percent:
            _note_change_of_style(db, column)
    if sieve.finds_totals:
        _note_kept_totals(db, raw)
    report_totals(db, raw, columns, f"{view} where file_id = {file_id}")
    totals = [*sieve.totals, *filter(None, [sieve.unlabelled])]
    aside = [*((line, "a total row") for line in totals), *sieve.others]
    db.insert(
        "findings",
        [
            ("info", "non_data_rows", name, line.number, f"Left out: {why}.", None)
            for line, why in aside
        ],
    )
    if doubtful := [line.number for line in sieve.totals if sieve.could_be_data(line)]:
        message = (
            f"{counted(len(doubtful), 'row')} with every key filled in, the first here, "
            "taken for totals by name. If they are data, set total_rows = false."
        )
        findings.add(db, "warning", "doubtful_totals", message, file=name, line=doubtful[0])
    counts = {
        "total row, note or repeated header": len(aside),
        "left out by where": sieve.counts["filtered"],
    }
    db.insert("set_aside", [(file_id, why, rows) for why, rows in counts.items() if rows])
    if filtered := sieve.counts["filtered"]:
        findings.add(
            db, "info", "filtered_rows", f"{counted(filtered, 'row')} left out by where.", file=name
        )
    if sieve.first_short:
        short = counted(sieve.counts["short"], "row")
        message = f"{short}, the first here. The missing last cells are read as blank."
        findings.add(db, "warning", "short_rows", message, file=name, line=sieve.first_short)


def _note_change_of_style(db: Database, column: Column) -> None:
    """Two exports that are pasted together can have 1409.91 above, and 7.493 for 7,493 below."""
    text, mark, view = f"t{column.number}", column.convention, column.raw.view
    doubtful = (
        f"{text} like '%{mark}___' and regexp_matches({text}, '^\\D*[1-9]\\d?\\d?.\\d{{3}}$')"
    )
    [(first, last, rows, example)] = db.execute(
        f"select min(line), max(line), count(*), arg_min({text}, line) from {view} where {doubtful}"
    )
    if rows < _BLOCK:
        return
    cents = f"v{column.number} % 1 <> 0 or regexp_matches({text}, '[{mark}]\\d\\d?\\D*$')"
    [(settling, among)] = db.execute(
        f"select count(*), count_if(line between {first} and {last}) from {view} where {cents}"
    )
    if settling >= _BLOCK and not among:
        message = (
            f'From here to line {last}, "{column.field.header}" has three decimals or none, unlike '
            f"the rest, so {example} is read as under a thousand. If that mark is for thousands, "
            "write the column one way."
        )
        findings.add(
            db, "warning", "mixed_numbers", message, file=column.raw.sheet.name, line=first
        )


def _note_kept_totals(db: Database, raw: RawFile) -> None:
    [(line, rows)] = db.execute(f"select min(line), count(*) from {raw.view} where called_total")
    if rows:
        message = (
            f"The first cell names a total in {counted(rows, 'row')}, the first here. "
            "With every key "
            "filled in, that is read as data. If it is a total, leave it out with where."
        )
        findings.add(db, "warning", "kept_totals", message, file=raw.sheet.name, line=line)


def _note_stand_ins(db: Database, column: Column) -> None:
    texts, field = column.stand_ins, column.field
    rows = db.count(
        f"{column.raw.view} where t{column.number} in ({', '.join(map(literal, texts))})"
    )
    outcome = "It is read as no date."
    if field.is_number:
        outcome = (
            "It is read as 0, but the column also writes 0, so it may mean that the amount is "
            "not known. If so, fill those in, or leave them out with where."
        )
    elif field.required:
        outcome = "That usually stands for no date, so those rows are left out. Fill it in."
    found = f'"{field.header}" is {texts[0].strip()} in {counted(rows, "row")}'
    message = f"{found}, the first here. {outcome}"
    severity = "warning" if field.is_number or field.required else "info"
    line = min(column.lines[text] for text in texts)
    findings.add(db, severity, "placeholders", message, file=column.raw.sheet.name, line=line)


def report_filters(
    db: Database, source: Source, section: str, files: list[RawFile], fields: list[Field], view: str
) -> None:
    """Over all the files of a source."""
    filters = zip(*(raw.sieve.filters.values() for raw in files), strict=True)
    for header, same in zip(source.where, filters, strict=False):
        named = {value for key, value in same[0].named.values.items() if key}
        if unmet := named.difference(*(condition.met for condition in same)):
            values = quoted(sorted(unmet))
            message = f'where under [{section}] names {values}, which no row has in "{header}".'
            findings.add(db, "warning", "unmet_filter", f"{message} Check the spelling.")
        for raw, condition in zip(files, same, strict=True):
            _note_lookalikes(db, raw.sheet.name, header, condition)
            if any(other.refuses_a_value for other in same):
                _note_unjudged(db, raw.sheet.name, header, condition)
    for number, field in enumerate(fields):
        if not field.binds:
            continue
        cut = [(value,) for raw in files for value in raw.sieve.left_out.bound]
        db.create("cut_values", "value varchar", cut)
        for relation in filter(None, (raw.filtered for raw in files)):
            db.execute(f"insert into cut_values select t{number} from {relation}")
        message = (
            "where keeps {rows}, the first here, "
            "of claims whose other snapshots it leaves out. The "
            "latest that is kept counts, so a claim that was later voided is still a loss. If so, "
            "take that condition away."
        )
        is_cut = f'"{field.name}" in (from cut_values)'
        note_rows(db, view, is_cut, "warning", "cut_histories", message)


def _note_lookalikes(db: Database, file: str, header: str, condition: Filter) -> None:
    if alike := condition.lookalikes:
        message = (
            f'"{header}" has {quoted(sorted(alike))}, which where does not take for '
            f"{quoted(sorted(set(alike.values())))}, so those rows are "
            f"{'left out' if condition.keeps else 'kept'}. If they mean the same, list them too."
        )
        findings.add(db, "warning", "lookalike_values", message, file=file)


def _note_unjudged(db: Database, file: str, header: str, condition: Filter) -> None:
    if condition.blanks:
        message = (
            f"where leaves out {counted(condition.blanks, 'row')}, the first here, only because "
            f'"{header}" is blank, NULL or the like. Fill it in. Or list that text, or "" for a '
            "blank, among the values to keep or under not."
        )
        findings.add(db, "warning", "blank_values", message, file=file, line=condition.first_blank)
