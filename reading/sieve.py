"""Telling a file's data from its totals, notes and repeated headers."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ..study.errors import UserError, place
from .cells.dates import read_date
from .cells.numbers import read_number
from .fields import Field
from .filters import Filter, LeftOut
from .mapped_cells import MappedCells, own_cells
from .sheet import Line, Remark, Sheet, key, tidy

TOTAL_HINTS = ("tota", "sum", "gesamt")
"""Every total's label contains one of these."""

_WORD = (
    r"(?:(?:grand|sub|overall|report)[ -]?)?(?:totals?|totale|totaal|sum|summe|gesamt(?:summe)?)"
)
_ALONE = re.compile(rf"\W*{_WORD}\W*", re.IGNORECASE)
_WITH_NAME = re.compile(
    rf"\W*{_WORD}\b(?: for| of)?\W*(.+?)\W*|(.+?)[ :-]+{_WORD}\W*", re.IGNORECASE
)
_HINT = re.compile("|".join(TOTAL_HINTS), re.IGNORECASE)
_RULE = re.compile(r"[\s=_+|-]*")
_WORDY = re.compile(r"\D*[a-zA-Z=]{4}|.*--")

LAST_LINES = 40
"""How many of a sheet's last rows could be notes."""

Elsewhere = Callable[[int, str, int], bool]
"""Whether data that bypass the sieve have, at a place, a label, above a line."""


@dataclass
class Sieve:
    """Picks out a sheet's data rows, and remembers the rest."""

    sheet: Sheet
    fields: list[Field]
    places: list[int]
    filters: dict[int, Filter]
    finds_totals: bool
    totals: list[Line] = field(default_factory=list)
    others: list[tuple[Line, str]] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    left_out: LeftOut = field(default_factory=LeftOut)
    first_short: int | None = None
    plain_totals: list[Line] = field(default_factory=list)
    """Those just called "Total". The last is the grand total, unless each is that of a part."""
    unlabelled: Line | None = None
    """A last row with numbers alone. It is a total only if it adds up."""
    elsewhere: Elsewhere = lambda *_: False

    def __post_init__(self) -> None:
        pairs = list(zip(self.fields, self.places, strict=True))
        self._keys = [at for wanted, at in pairs if not wanted.is_number and wanted.required]
        self._numbers = [at for wanted, at in pairs if wanted.is_number]
        self._binding = [at for wanted, at in pairs if wanted.binds]
        self._values = [at for wanted, at in pairs if wanted.kind not in ("label", "id")]
        self._seen: dict[int, set[str]] = {
            at: set() for wanted, at in pairs if wanted.kind == "label"
        }
        self.left_out.figures = {at: Counter() for at in self._numbers}
        self._mapped = MappedCells(self.sheet, self.fields, self.places, self.filters)
        self._watched = sorted({0, *self._keys})
        self._header = [key(self.sheet.header.cells[at]) for at in self.places]

    def signs(self) -> dict[int, set[str]]:
        """The places whose cells `doubts` must judge, and the key of each header that could recur.

        A full row in which it doubts none is data, unless it is filtered or among the last.
        """
        above = {key(cell) for row in self.sheet.header_rows for cell in row}
        places = self._keys or self.places[:1]
        return {at: {key(self.sheet.header.cells[at]), *above} for at in places}

    def doubts(self, cell: str, headers: set[str]) -> bool:
        text = tidy(cell)
        is_total = self.finds_totals and (_ALONE.fullmatch(text) or _WITH_NAME.fullmatch(text))
        return bool(is_total or _RULE.fullmatch(text) or key(cell) in headers)

    def data(self, lines: Iterable[Line]) -> Iterator[Line]:
        held: deque[Line] = deque()
        for line in self._mapped.visible(lines):
            if not "".join(line.cells).strip():
                continue
            held.append(line)
            if len(held) > LAST_LINES and (kept := self._sift(held.popleft())):
                yield kept
        for line in held:  # a cut-off last row must not pass for a note
            for at, seen in self._seen.items():
                seen.update(line.cells[at : at + 1] if self._has_value(line) else ())
        may_have_notes = not self._ends_plainly(held)
        while may_have_notes and held and self._is_note(held[-1]):
            self.others.append((held.pop(), "a note below the table"))
        if held and self._is_bare(held[-1]):
            self.unlabelled = held.pop()
        written = len(held[-1].cells) if held else 0
        yield from filter(None, map(self._sift, held))
        if held:
            self._suspect_end(held[-1].number, written)

    def _suspect_end(self, last: int, written: int) -> None:
        """A short last row that `where` leaves out may be a trailer, and is no error."""
        message = "cells are missing from the last row alone, so the file seems cut short."
        if last not in self.left_out.short:
            if self.first_short == last and written <= max(self.places):
                raise UserError(f"{place(self.sheet.name, last)}: {message} Export it again.")
        elif self.first_short in (None, last) and len(self.left_out.short) == 1:
            self.first_short = None
            message = f"{message.capitalize()} Unless that row is a trailer, export it again."
            self.sheet.remarks.append(Remark("warning", "short_rows", message, last))

    def _sift(self, line: Line) -> Line | None:
        width = len(self.sheet.header.cells)
        cells = line.cells
        written = len(cells)
        cells += [""] * (width - written)
        keys = [cells[at] for at in self._watched]
        suspect = self.finds_totals and (not all(keys) or _HINT.search("".join(keys)))
        if suspect and (label := self._total_label(line)) is not None:
            self._keep_total(line, label)
            return None
        if self.finds_totals and line.merged and (label := self._merged_total(line)):
            self._keep_total(line, label)
            return None
        if line.merged and self._mapped.continues_above(line):
            self.others.append((line, "merged with the row above, which counts once"))
            return None
        repeats = self.sheet.header_rows
        if repeats and [tidy(cell) for cell in cells if cell.strip()] in repeats:
            self.others.append((line, "the header again"))
            return None
        probe = cells[(self._numbers or self.places)[0]]
        if not probe[-1:].isdigit() or self._header[-1][-1:].isdigit():
            if [key(cells[at]) for at in self.places] == self._header:
                self.others.append((line, "the header again"))
                return None
            if _RULE.fullmatch(whole := "".join(cells)) and "--" in whole.replace("=", "-"):
                self.others.append((line, "a ruled line"))
                return None
        if len(cells) > width and "".join(cells[width:]).strip():
            raise UserError(
                f"{place(self.sheet.name, line.number)}: {len(cells)} cells, but the header has "
                f"{width}. Put quotes around any value that contains the separator."
            )
        if line.merged or line.number in self.sheet.faults:
            self._mapped.prepare_filters(line)
        failed = [at for at, condition in self.filters.items() if not condition.passes(cells[at])]
        if written < width and not self.sheet.ragged:
            if failed:
                self.left_out.short.append(line.number)
            if all(at >= written for at in failed):
                self.counts["short"] += 1
                self.first_short = self.first_short or line.number
        if failed:
            self._leave_out(line, failed)
            return None
        self._mapped.settle(line)
        for at, seen in self._seen.items():
            seen.add(cells[at])
        return line

    def _leave_out(self, line: Line, failed: list[int]) -> None:
        self.counts["filtered"] += 1
        self.left_out.bound.update(line.cells[at] for at in self._binding)
        for at, texts in self.left_out.figures.items():
            texts[line.cells[at]] += 1
        is_unjudged = all(self.filters[at].cannot_judge(line.cells[at]) for at in failed)
        if is_unjudged and self.could_be_data(line):
            for at in failed:
                self.filters[at].count_blanks(1, line.number)

    def _total_label(self, line: Line) -> str | None:
        """A word such as "Total" in a key column, or first in a row that lacks a key."""
        keys = self._cells(line, self._keys)
        first = next(tidy(cell) for cell in line.cells if cell.strip())
        for at, text in [*zip(self._keys, keys, strict=True), (None, first)]:
            if _ALONE.fullmatch(text) and (at is not None or not all(keys)):
                return text
            if named := _WITH_NAME.fullmatch(text):
                name = named[1] or named[2]
                rest = [other for other in keys if other and other != text]
                # "Total Care Ltd" is a name, unless its row has nothing else to place it.
                if not rest and len(keys) > 1:
                    return text
                names = dict.fromkeys(self._seen, name)
                if (at is not None or not all(keys)) and self._knows(names, line):
                    return text
        return None

    def _merged_total(self, line: Line) -> str | None:
        """The label of a subtotal that has keys only because they are merged down over it."""
        own = own_cells(line)
        return None if any(self._cells(own, self._keys)) else self._total_label(own)

    def could_be_data(self, line: Line) -> bool:
        """Whether it has every key that a row of data needs."""
        return all(self._cells(line, self._keys))

    def _keep_total(self, line: Line, label: str) -> None:
        self.totals.append(line)
        alone = not any(text and text != label for text in self._cells(line, self._keys))
        if alone and _ALONE.fullmatch(label) and "sub" not in label.casefold():
            self.plain_totals.append(line)

    def _is_bare(self, line: Line) -> bool:
        if not self.finds_totals or not self._keys:
            return False
        is_labelled = any(self._cells(line, [*self._keys, *self.filters]))
        return not is_labelled and self._total_label(line) is None

    def _ends_plainly(self, last: Sequence[Line]) -> bool:
        """In a bare table, a last row that has all it needs is data, however little that is."""
        if not self.sheet.relation or self.filters or self.totals or self.others or not last:
            return False
        needed = [
            at for wanted, at in zip(self.fields, self.places, strict=True) if wanted.required
        ]
        return last[-1].number - last[0].number < len(last) and all(
            len(line.cells) >= len(self.sheet.header.cells)
            and all(line.cells[at] for at in needed)
            and not any(_HINT.search(line.cells[at]) for at in self._keys)
            and not any(_WORDY.match(line.cells[at]) for at in self._numbers)
            for line in last
        )

    def _is_note(self, line: Line) -> bool:
        filled = [cell for cell in line.cells if cell.strip()]
        wordy = bool(re.search(r"[^\W\d_]{2}", filled[0]))
        if not wordy or any(merge.top < line.number for merge, _ in line.merged):
            return False
        if self._mapped.has_fault(line) and any(self._cells(line, self._keys)):
            return False
        if len(filled) > 1 and (self._has_value(line) or all(self._cells(line, self.places))):
            return False
        labels = {at: cell for at, cell in enumerate(line.cells) if at in self._seen}
        return not self._knows(labels, line)

    def _knows(self, labels: dict[int, str], line: Line) -> bool:
        """Whether the data so far have any of these labels in its place."""
        return any(label in self._seen[at] for at, label in labels.items()) or any(
            self.elsewhere(at, label, line.number) for at, label in labels.items()
        )

    def _has_value(self, line: Line) -> bool:
        texts = self._cells(line, self._values)
        return any(read_number(text).values or read_date(text) for text in texts)

    @staticmethod
    def _cells(line: Line, places: list[int]) -> list[str]:
        return [tidy(line.cells[at]) if at < len(line.cells) else "" for at in places]
