"""One spelling for each class, parent and risk, across all the files."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from ..study import findings
from ..study.database import Database
from ..study.errors import UserError, place, quoted
from ..study.findings import Severity
from ..study.queries import literal
from .row_faults import Use, first_place, note_rows
from .sheet import tidy

_SPREADSHEET_NUMBER = re.compile(r"(-?\d+)\.0+|(-?\d+\.\d+)e0")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.000")
_DECIMAL_COMMA = re.compile(r"(?!-?[1-9]\d{0,2},\d{3}$)-?\d+,\d+")
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d|\d[.,]\d{5,}e\+\d\d")
_EXPONENT = re.compile(r"\d([.,]\d+)?e\+[01]\d")  # as R writes a round number

PLACEHOLDERS = (
    "null",
    "na",
    "n/a",
    "#n/a",
    "#na",
    "nan",
    "<na>",
    "(null)",
    "\\n",
    "-",
    "?",
    ".",
    "#ref!",
    "#value!",
)
"""What exports write for a label that is missing, in lower case."""


def clean(label: str) -> str:
    """Excel's 120002.0 is the code 120002, and R's 1e+05 is 100000."""
    text = tidy(label)
    if _EXPONENT.fullmatch(text) and (number := Decimal(text.replace(",", "."))) % 1 == 0:
        return str(int(number))
    found = _SPREADSHEET_NUMBER.fullmatch(text)
    return (found[1] or found[2]) if found else text


def number_label(label: str) -> str:
    """As `clean`, but 25.000 stays, since it may not be 25."""
    return tidy(label) if _THOUSANDS.fullmatch(tidy(label)) else clean(label)


def with_point(label: str) -> str:
    """1,5 is 1.5. But 1,500 stays, since it may not be."""
    text = tidy(label)
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def label_key(label: str) -> str:
    return clean(label).casefold()


def find_label(wanted: str, labels: Sequence[str]) -> str | None:
    """The label that a setting means: as it is written, or else but for case and spacing."""
    if wanted in labels:
        return wanted
    key = label_key(wanted)
    return next((label for label in reversed(labels) if label_key(label) == key), None)


class Spellings:
    """Finds the labels that need another spelling, and gives the SQL that applies it."""

    def __init__(
        self,
        db: Database,
        name: str,
        uses: Sequence[Use],
        *,
        merge_case: bool,
        numbers: bool = False,
        among: Sequence[str] = (),
    ) -> None:
        """Where the labels are `numbers`, 25.000 is left as it is: it may not be 25.

        `among` are quick queries for these labels and perhaps more. Mostly they show no suspect.
        """
        self._table = f"spellings_{name}"
        suspects = []
        if not among or _suspects(db, among):
            suspects = _suspects(db, [f"select {column} from {view}" for view, column in uses])
        suspects = [
            label for label in suspects if not (numbers and _THOUSANDS.fullmatch(tidy(label)))
        ]
        variants: defaultdict[str, list[str]] = defaultdict(list)
        for label in sorted(suspects):
            variants[label_key(label) if merge_case else clean(label)].append(label)
        for label in variants.get("", ()):
            file, line = first_place(db, uses, label)
            raise UserError(f"{place(file, line)}: the {name.split('_')[0]} is blank. Fill it in.")
        rounded = next((label for label in sorted(suspects) if _ROUNDED.fullmatch(label)), None)
        if rounded:
            file, line = first_place(db, uses, rounded)
            message = (
                f"{rounded} has lost digits, so different codes may have merged. Export it as text."
            )
            findings.add(db, "warning", "rounded_codes", message, file=file, line=line)

        if written := [label for label in sorted(suspects) if _EXPONENT.fullmatch(label)]:
            message = f"{written[0]} is read as {clean(written[0])}; {{rows}} of that form."
            _note(db, uses, written, "info", "merged_labels", message)
        if missing := [label for label in sorted(suspects) if label_key(label) in PLACEHOLDERS]:
            _note_missing(db, name.split("_")[0], uses, missing)

        changed = [group for group in variants.values() if group != [clean(group[0])]]
        self._needed = bool(changed)
        if changed:
            self._choose(db, name, uses, changed)

    def applied(self, column: str) -> str:
        if not self._needed:
            return column
        return f"coalesce((select chosen from {self._table} where written = {column}), {column})"

    def _choose(
        self, db: Database, name: str, uses: Sequence[Use], groups: list[list[str]]
    ) -> None:
        """The commonest spelling in the first file wins."""
        view, column = uses[0]
        counts = dict(db.execute(f"select {column}, count(*) from {view} group by all"))
        pairs, merged = [], []
        for group in groups:
            weight: defaultdict[str, int] = defaultdict(int)
            for label in group:
                weight[clean(label)] += counts.get(label, 0)
            chosen = min(weight, key=lambda text: (-weight[text], text))
            pairs += [(label, chosen) for label in group]
            if len(group) > 1:
                message = f'{quoted(group)} are one {name.split("_")[0]}: "{chosen}".'
                merged.append(("info", "merged_labels", None, None, message, None))
        db.create(self._table, "written varchar, chosen varchar", pairs)
        db.insert("findings", merged)


def _suspects(db: Database, queries: Sequence[str]) -> list[str]:
    """Plain ASCII labels with no twin in another case are left as they are."""
    return db.column(
        f"""
        with labels as (select distinct label from ({" union all ".join(queries)}) as found(label))
        select label from labels
        window same as (
            partition by regexp_replace(lower(label), '\\s+|\\.0+\\s*$|e0$', '', 'g')
        )
        qualify count(*) over same > 1 or list_contains(?, lower(label))
            or bool_or(not regexp_full_match(label, '[\\w/-]+')) over same
            or (select bool_or(strlen(label) <> length(label) or label like '=%') from labels)
        """,
        list(PLACEHOLDERS),
    )


def _note_missing(db: Database, noun: str, uses: Sequence[Use], labels: list[str]) -> None:
    """A class can really be called NA, so it is kept. Rows that share an id would be merged."""
    names = quoted(labels)
    if noun == "id":
        file, line = first_place(db, uses, labels[0])
        raise UserError(
            f"{place(file, line)}: the id is {names}, which would merge rows. Fill it in."
        )
    message = (
        f"The {noun} is {names} in {{rows}}, the first here. That is taken as a name like any "
        "other. If it means that none is known, fill those in, or leave them out with where."
    )
    _note(db, uses, labels, "warning", "placeholders", message)


def _note(
    db: Database,
    uses: Sequence[Use],
    labels: list[str],
    severity: Severity,
    check: str,
    message: str,
) -> None:
    wanted = ", ".join(map(literal, labels))
    for view, column in uses:
        note_rows(db, view, f"{column} in ({wanted})", severity, check, message)
