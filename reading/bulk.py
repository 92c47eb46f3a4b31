"""The rows of a large file that are surely data, which Python never sees.

DuckDB holds a row for every line. Those that the sieve could treat in any other way than to keep
or to filter them are marked as `sifted`, and go through it, as do the last.
"""

import re
from collections.abc import Iterator

from ..study.database import Database
from ..study.queries import literal
from .sheet import Body, Line
from .sieve import LAST_LINES, TOTAL_HINTS, Sieve

_SINGLE_QUESTIONS = 20
_FILLER = "[^a-z0-9]*"


def text_columns(sieve: Sieve) -> dict[int, str]:
    """By place, the column that has every cell as it is written."""
    pairs = enumerate(zip(sieve.fields, sieve.places, strict=True))
    return {at: f"t{number}" for number, (field, at) in pairs if not field.is_number}


class Bulk:
    """`table` has `sifted`, `t<n>` per field, `f<place>` per filter, and `k<place>` for a place
    that the sieve watches and no field has as text."""

    def __init__(self, db: Database, table: str, body: Body, sieve: Sieve, rows: int) -> None:
        self._db, self._table, self._body, self._sieve = db, table, body, sieve
        self._texts = text_columns(sieve)
        self._questions = 0
        self._first_lines: dict[int, dict[str, int]] = {}
        self.distinct: dict[int, str] = {}
        """By a key's place, a table of each text that any row below the header has there."""
        self._doubtful = self._mark_doubtful()
        self._last = self._last_lines(rows)
        above = f"rowid >= {body.header_end} and rowid < {self._last.start - 1}"
        self._settled = f"{above} and not sifted" if self._doubtful else above
        self._passes = self._filter()
        sieve.elsewhere = self._has_label

    @property
    def kept(self) -> str:
        """A relation of the rows that are data."""
        return f"{self._table} where {self._settled} and {self._passes}"

    @property
    def filtered(self) -> str:
        return f"{self._table} where {self._settled} and not ({self._passes})"

    def lines_to_sift(self) -> Iterator[Line]:
        head = range(1, self._body.header_end + 1)
        between = [n for n in self._doubtful if head.stop <= n < self._last.start]
        return self._body.lines_at([*head, *between, *self._last])

    def _mark_doubtful(self) -> list[int]:
        """DuckDB finds the texts that are at all unusual, and the sieve judges each once."""
        db, table, sieve = self._db, self._table, self._sieve
        below = f"rowid >= {self._body.header_end}"
        tests = []
        for at, headers in sieve.signs().items():
            text = self._texts.get(at, f"k{at}")
            texts = self.distinct[at] = f"{table}_texts_{at}"
            db.execute(
                f"create temp table {texts} as select distinct {text} as text "
                f"from {table} where {below}"
            )
            unusual = db.column(
                f"from {texts} where text is null or regexp_matches(text, ?)", _unusual(headers)
            )
            if None in unusual:
                tests.append(f"{text} is null")
            if doubted := [(cell,) for cell in unusual if cell and sieve.doubts(cell, headers)]:
                db.create(f"{table}_doubted_{at}", "text varchar", doubted)
                tests.append(f"{text} in (from {table}_doubted_{at})")
        if not tests:
            return []
        db.execute(f"update {table} set sifted = true where {' or '.join(tests)}")
        return db.column(f"select rowid + 1 from {table} where sifted order by all")

    def _last_lines(self, rows: int) -> range:
        """From a line that starts a row, and with enough rows that are not blank."""
        first, needed, doubtful = rows + 1, LAST_LINES, set(self._doubtful)
        while needed and first > self._body.header_end + 1:
            first -= 1
            needed -= first not in doubtful
        return range(first, rows + 1)

    def _filter(self) -> str:
        """The condition for a row to pass. Those that do not are counted."""
        rows, filters = f"{self._table} where {self._settled}", self._sieve.filters
        tests, blanks = {}, {}
        for at, condition in filters.items():
            cells = self._db.column(f"select distinct f{at} from {rows}")
            named = [cell for cell in cells if condition.passes(cell) == condition.keeps]
            tests[at] = f"{'' if condition.keeps else 'not '}{_among(f'f{at}', named)}"
            if unjudged := list(filter(condition.cannot_judge, cells)):
                blanks[at] = _among(f"f{at}", unjudged)
        passes = " and ".join(["true", *tests.values()])
        if filters:
            self._sieve.counts["filtered"] += self._db.count(f"{rows} and not ({passes})")
        might = " and ".join(f"({test} or {blanks.get(at, 'false')})" for at, test in tests.items())
        for at, is_blank in blanks.items():
            found = f"select count(*), min(rowid) + 1 from {rows} and {is_blank} and {might}"
            [(count, first)] = self._db.execute(found)
            if count:
                filters[at].count_blanks(count, first)
        return passes

    def _has_label(self, at: int, label: str, line: int) -> bool:
        """A footnote asks once, and is worth a scan. Subtotals ask often, and get an index."""
        text = f"coalesce({self._texts[at]}, '')"
        self._questions += 1
        if self._questions <= _SINGLE_QUESTIONS:
            found = f"from {self.kept} and {text} = ? and rowid < {line - 1} limit 1"
            return bool(self._db.execute(found, label))
        if at not in self._first_lines:
            firsts = f"select {text}, min(rowid) + 1 from {self.kept} group by all"
            self._first_lines[at] = dict(self._db.execute(firsts))
        return self._first_lines[at].get(label, line) < line


def _among(column: str, texts: list[str]) -> str:
    return f"{column} in ({', '.join(map(literal, texts))})" if texts else "false"


def _unusual(headers: set[str]) -> str:
    """Matches any text that is not plain ASCII, has no letter or digit, or could be a label."""
    spelled = [_FILLER.join(re.findall("[a-z0-9]", header)) for header in ["", *sorted(headers)]]
    return f"(?i)[^ -~]|{'|'.join(TOTAL_HINTS)}|^{_FILLER}({'|'.join(spelled)}){_FILLER}$"
