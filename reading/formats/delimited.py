"""CSV and other delimited text."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ...study.errors import UserError, place
from ...study.sources import Source
from ..headers import FIRST_ROWS, Heading, find_heading
from ..limits import COLUMNS, LINE_CHARACTERS, TITLE_ROWS
from ..sheet import Line, Remark, Sheet, key
from .delimited_body import DelimitedFile, text_relation
from .records import limited, records

_DELIMITERS = ",;\t|"
_RARE_DELIMITERS = " ~^:"
_SAMPLE = 1 << 18
BULK_BYTES = 100_000
"""Python reads a smaller file in less time than DuckDB takes to screen it."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def open_delimited(
    path: Path, name: str, source: Source, section: str, wanted: Sequence[str]
) -> Sheet:
    first_invalid = _first_invalid(path)
    encoding, assumed = _encoding(path, name, source, section, first_invalid)
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        head = file.read(_SAMPLE)
        head += file.readline(LINE_CHARACTERS + 1)
    if not head.strip():
        raise UserError(f"{name}: the file is empty. Export it again.")
    _require_text(name, head, section)
    declared = re.match(r'\ufeff?"?sep=(.)', head)
    chosen = source.delimiter or (declared[1] if declared else None)
    delimiter, heading = _find_header(head, chosen, wanted)
    if heading is None:
        raise UserError(f"{name}: no header in the first {TITLE_ROWS} lines. Add column names.")
    header, end = heading.header, heading.end

    def lines() -> Iterator[Line]:
        with path.open(encoding=encoding, newline="") as file:
            try:
                for line in records(limited(file, name), delimiter, name, end):
                    if line.number > end:
                        yield line
            except UnicodeError:
                raise UserError(
                    f"{name}: the text is not valid {encoding}. Set encoding under [{section}]."
                ) from None

    sheet = Sheet(name, header, lines, decimal="." if delimiter == "," else None)
    heading.describe(sheet, wanted)
    if assumed:
        message = (
            f"Not UTF-8, so read as {encoding}. If names look wrong, "
            f"set encoding under [{section}]."
        )
        sheet.remarks.append(Remark("warning", "assumed_encoding", message))
    simple = end == 1 and delimiter in _DELIMITERS and "\n" not in "".join(header.cells)
    if simple and encoding.startswith("utf-8") and len(header.cells) <= COLUMNS:
        sheet.relation = text_relation(path, delimiter, len(header.cells), header=True)
    is_invalid = first_invalid and encoding.startswith("utf-8")
    if path.stat().st_size >= BULK_BYTES and not is_invalid:
        sheet.body = DelimitedFile(path, name, encoding, delimiter, len(header.cells), end).body
    return sheet


def _first_invalid(path: Path) -> int | None:
    """The line of the first byte that is not UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        try:
            while chunk := file.read(_SAMPLE):
                if decoder.getstate()[0] or not chunk.isascii():
                    decoder.decode(chunk)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            before = file.tell() - len(error.object) + error.start
            file.seek(0)
            sizes = (min(_SAMPLE, left) for left in range(before, 0, -_SAMPLE))
            return 1 + sum(file.read(size).count(b"\n") for size in sizes)
    return None


def _encoding(
    path: Path, name: str, source: Source, section: str, first_invalid: int | None
) -> tuple[str, bool]:
    """The encoding, and whether it is only assumed."""
    with path.open("rb") as file:
        sample = file.read(_SAMPLE)
    marked = next((encoding for mark, encoding in _MARKS if sample.startswith(mark)), None)
    if marked and (marked != "utf-8-sig" or first_invalid is None):
        return marked, False
    if source.encoding:
        try:
            "".encode(source.encoding)
            b"a".decode(source.encoding, "ignore")
        except (LookupError, UnicodeError):
            raise UserError(
                f'[{section}] encoding: "{source.encoding}" is unknown. Try "cp1252" or "utf-8".'
            ) from None
        return codecs.lookup(source.encoding).name, False
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[start::2].count(0) > len(sample) / 4 > 4 * sample[1 - start :: 2].count(0):
            return encoding, False
    if first_invalid is None:
        return "utf-8", False
    if marked or re.search(rb"[a-z][\xc3-\xc5][\x80-\xbf]", sample):
        raise UserError(
            f"{place(name, first_invalid)}: this line is not UTF-8, though others are. "
            f"Export the file again in one encoding, or set encoding under [{section}]."
        )
    # Western text has an accent here and there; other scripts are whole words of such bytes.
    if re.search(rb"[\x80-\xff]{4}", sample):
        raise UserError(
            f"{place(name, first_invalid)}: this is neither UTF-8 nor Western European text. "
            f'Set encoding under [{section}], such as "cp1251", "gbk" or "cp932".'
        )
    return "cp1252", True


def _require_text(name: str, head: str, section: str) -> None:
    if "\0" in head or head.startswith("%PDF"):
        raise UserError(
            f"{name}: this is not text, a workbook, Parquet or DuckDB. Export it as CSV, "
            f"or set encoding under [{section}]."
        )
    if re.match(r"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        raise UserError(f"{name}: this is a web page or XML. Open it in Excel and save as xlsx.")
    for _ in limited(io.StringIO(head, newline=""), name):
        pass


def _find_header(
    head: str, delimiter: str | None, wanted: Sequence[str]
) -> tuple[str, Heading | None]:
    def headings(trials: Iterable[str]) -> Iterator[tuple[str, Heading]]:
        for trial in trials:
            lines: list[Line] = []
            with suppress(csv.Error):
                lines.extend(islice(records(io.StringIO(head, newline=""), trial), FIRST_ROWS))
            if heading := find_heading(lines, wanted):
                yield trial, heading

    usual, found = delimiter or _DELIMITERS, {}
    for trial, heading in headings(sorted(usual, key=head.count, reverse=True)):
        if heading.score[0] == len(set(map(key, wanted))) > 1:
            return trial, heading
        found[trial] = heading
    found = {trial: found[trial] for trial in usual if trial in found}  # a tie goes by this order
    if not delimiter and all(max(heading.score) < 2 for heading in found.values()):
        rows = head.splitlines()[:FIRST_ROWS]
        is_split = any(sum(mark in row for row in rows) > len(rows) / 2 for mark in _DELIMITERS)
        # A title has spaces too.
        found.update(
            (trial, heading)
            for trial, heading in headings(_RARE_DELIMITERS)
            if heading.score[0] > 1 or not is_split
        )
    best = max(found, key=lambda trial: found[trial].score, default=",")
    return best, found.get(best)
