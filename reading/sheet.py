"""What every kind of file is reduced to: a header, and rows of text below it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from ..study.findings import Severity

UNSAVED = "#FORMULA-WITH-NO-SAVED-VALUE"
"""Stands in the cell of a formula that nothing has calculated."""


class Merge(NamedTuple):
    """Merged cells: their first and last line, and their first and last place."""

    top: int
    bottom: int
    left: int
    right: int


class Covered(NamedTuple):
    merge: Merge
    text: str


class Line(NamedTuple):
    number: int
    """As a text editor or a spreadsheet shows it."""
    cells: list[str]
    merged: tuple[Covered, ...] = ()
    """The merged cells that reach into it."""


class Remark(NamedTuple):
    severity: Severity
    check: str
    message: str
    line: int | None = None


class Body(NamedTuple):
    """A sheet as DuckDB can read it, so that Python need see only some of its rows."""

    relation: str
    """A row for every line from the first, as the text columns c0, c1 and so on. An empty cell
    is null, and so is every cell of a line that only Python can read."""
    rows: int | None
    """How many rows `relation` must give for its row numbers to be line numbers."""
    header_end: int
    lines_at: Callable[[Iterable[int]], Iterator[Line]]
    """Those of `Sheet.lines` that start on these lines, which must ascend from the first."""


@dataclass
class Sheet:
    name: str
    header: Line
    lines: Callable[[], Iterator[Line]]
    """The rows below the header, through Python."""
    relation: str | None = None
    """Where there is nothing above or odd about the header, the rows below it as DuckDB finds
    them: the text columns c0, c1 and so on, with no line numbers."""
    body: Callable[[Path], Body | None] | None = None
    """Takes a folder for working files. Gives nothing if Python must read every row."""
    decimal: str | None = None
    """The decimal mark that the kind of file implies."""
    typed: bool = False
    """Whether plain numbers are the file's own, and so say nothing of its locale."""
    numeric: frozenset[int] = frozenset()
    """The places of columns that are stored as numbers. Their point is one in every locale."""
    ragged: bool = False
    """Whether rows may end early without that being a fault."""
    part: str | None = None
    """The sheet or table that was chosen, where the file has several."""
    remarks: list[Remark] = field(default_factory=list)
    """Each assumption made in reading it."""
    names: list[set[str]] = field(default_factory=list)
    """Under a header of two rows, the key of each way to name each column."""
    header_rows: list[list[str]] = field(default_factory=list)
    """The texts in each row of a header that has several."""
    faults: Mapping[int, Iterable[int]] = field(default_factory=dict)
    """By line, the places of a workbook's error cells and formulas with no saved value."""
    from_1904: bool = False
    """Whether its day numbers count from 1904, not 1900."""

    def above(self, number: int) -> "Sheet":
        def lines() -> Iterator[Line]:
            return takewhile(lambda line: line.number < number, self.lines())

        return replace(self, lines=lines, relation=None, body=None)

    def other_headers(self, taken: Iterable[str]) -> list[str]:
        """Those that name one column each, and are none of these."""
        keys = [key(cell) for cell in self.header.cells]
        used = {"", *map(key, taken)}
        pairs = zip(self.header.cells, keys, strict=True)
        return [cell for cell, name in pairs if name not in used and keys.count(name) == 1]

    def column(self, wanted: str) -> list[int]:
        """The places of the headers that match; an exact match wins over a loose one."""
        cells = self.header.cells
        exact = [place for place, cell in enumerate(cells) if cell == wanted]
        name = key(wanted)
        loose = exact or [place for place, cell in enumerate(cells) if key(cell) == name]
        return loose or [place for place, names in enumerate(self.names) if name in names]


def tidy(text: str) -> str:
    """Without stray spaces, invisible marks or a spreadsheet's ="..." wrapper."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def counted_from_1900(text: str) -> str:
    """A day number of the 1904 system as one of the usual system. Other text stays as it is."""
    found = re.fullmatch(r"([1-7][0-9]{4})([.,][0-9]+(?:e0)?)?", text.strip())
    return f"{int(found[1]) + 1462}{found[2] or ''}" if found else text


def key(header: str) -> str:
    return re.sub(r"[\s_]+", "", tidy(header)).casefold()
