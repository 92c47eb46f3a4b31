"""A delimited file for DuckDB to read: as it is, or a copy with its odd lines blanked."""

import codecs
import shutil
from bisect import bisect_right
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from ...study.errors import UserError
from ...study.queries import file_literal, literal
from ..limits import LINE_CHARACTERS
from ..sheet import Body, Line
from .records import END_OF_FILE, records

BLOCK_BYTES = 1 << 18

Starts = list[tuple[int, int]]
"""The first line and the first byte of each block."""


class _Unsure(Exception):
    """Only reading every row in Python can tell what the file holds, or what is wrong with it."""


def text_relation(path: Path, delimiter: str, width: int, *, header: bool) -> str:
    columns = ", ".join(f"'c{place}': 'varchar'" for place in range(width))
    return (
        f"read_csv({file_literal(path)}, auto_detect = false, header = {header}, "
        f"columns = {{{columns}}}, delim = {literal(delimiter)}, quote = '\"', escape = '\"', "
        f"strict_mode = true, compression = 'none', hive_partitioning = false, "
        f"max_line_size = {LINE_CHARACTERS})"
    )


@dataclass(frozen=True)
class DelimitedFile:
    path: Path
    name: str
    encoding: str
    delimiter: str
    width: int
    header_end: int

    def body(self, folder: Path) -> Body | None:
        if self.width < 2 or self.delimiter in ' "\r\n' or not self.delimiter.isascii():
            return None
        starts: Starts = []
        try:
            path = self._in_utf8(folder / "utf-8.csv")
            regular, rows = self._regular(path, folder / "regular.csv", starts)
        except (_Unsure, UserError, UnicodeError):
            return None

        def lines_at(numbers: Iterable[int]) -> Iterator[Line]:
            with path.open("rb") as file:
                cursor = _Cursor(self, file, starts)
                for number in numbers:
                    # Even a row of the header is read, since it may run over several lines.
                    if number >= cursor.next:
                        line = cursor.row(number)
                        if number > self.header_end:
                            yield line

        relation = text_relation(regular, self.delimiter, self.width, header=False)
        return Body(relation, rows, self.header_end, lines_at)

    def _in_utf8(self, copy: Path) -> Path:
        if self.encoding in ("utf-8", "utf-8-sig"):
            return self.path
        with (
            self.path.open(encoding=self.encoding, newline="") as given,
            copy.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            shutil.copyfileobj(given, file, BLOCK_BYTES)
        return copy

    def _regular(self, path: Path, copy: Path, starts: Starts) -> tuple[Path, int]:
        """The file to give to DuckDB, and its number of lines. Fills `starts`."""
        from .line_shapes import shapes

        number, is_copied, endings = 1, False, set[float]()
        with path.open("rb") as file, path.open("rb") as again, copy.open("wb") as target:
            cursor = _Cursor(self, again, starts)
            for offset, text, returns in _blocks(file):
                starts.append((number, offset))
                found = shapes(text, ord(self.delimiter), self.width)
                regular = self._blanked(found.text, found.odd, number, cursor)
                endings.add(returns / found.lines)
                if not is_copied and (regular != text or endings not in ({0}, {1})):
                    is_copied = True
                    with path.open("rb") as above:
                        blocks = islice(_blocks(above), len(starts) - 1)
                        target.writelines(block for _, block, _ in blocks)
                if is_copied:
                    target.write(regular)
                number += found.lines
        return (copy if is_copied else path), number - 1

    def _blanked(self, text: bytes, odd: list[int], first: int, cursor: "_Cursor") -> bytes:
        """Also blanks the lines that a quoted line break joins to an odd one."""
        blanked = list(range(cursor.next - first))
        if not (odd or blanked):
            return text
        lines = text.split(b"\n")
        for at in odd:
            if first + at >= cursor.next:
                if b'"' in lines[at]:
                    cursor.row(first + at)
                blanked += range(at, max(at + 1, cursor.next - first))
        for at in blanked:
            if at < len(lines) - 1:
                lines[at] = self.delimiter.encode() * (self.width - 1)
        return b"\n".join(lines)


def _blocks(file: BinaryIO) -> Iterator[tuple[int, bytes, int]]:
    """Whole lines that end in line feeds, their first byte, and how many had a carriage return."""
    offset = len(codecs.BOM_UTF8) * (file.read(3) == codecs.BOM_UTF8)
    file.seek(offset)
    while given := file.read(BLOCK_BYTES) + file.readline(LINE_CHARACTERS):
        text = given.replace(b"\r\n", b"\n") if b"\r" in given else given
        if len(given) >= LINE_CHARACTERS or b"\r" in text:
            raise _Unsure
        returns = len(given) - len(text)
        if not text.endswith(b"\n"):
            text, returns = text + b"\n", returns + bool(returns)
        yield offset, text, returns
        offset += len(given)


class _Cursor:
    """Reads single rows, from the top of a file downwards."""

    def __init__(self, dialect: DelimitedFile, file: BinaryIO, starts: Starts) -> None:
        self._dialect, self._file, self._starts = dialect, file, starts
        self.next = 0
        """The line after the last row that it read."""

    def row(self, number: int) -> Line:
        first, offset = self._starts[bisect_right(self._starts, (number + 1,)) - 1]
        if first > self.next:
            self._file.seek(offset)
            self.next = first
        deque(islice(self._file, number - self.next), maxlen=0)
        self.next = number
        given = self._dialect
        return next(records(self._texts(), given.delimiter, given.name, given.header_end, number))

    def _texts(self) -> Iterator[str]:
        while text := self._file.readline(LINE_CHARACTERS):
            self.next += 1
            yield text.decode().removesuffix(END_OF_FILE)
