"""Delimited text to cells. This is the reading that any faster one must agree with."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from ...study.errors import UserError, place
from ..limits import LINE_CHARACTERS
from ..sheet import Line

csv.field_size_limit(max(csv.field_size_limit(), LINE_CHARACTERS))

_FIGURE = re.compile(r"[\W\d]*\d[\W\d]*")

END_OF_FILE = "\x1a"
"""The mark with which old systems end a file."""


def limited(file: io.TextIOBase, name: str) -> Iterator[str]:
    for number, text in enumerate(iter(lambda: file.readline(LINE_CHARACTERS + 1), ""), 1):
        if len(text) > LINE_CHARACTERS:
            raise UserError(
                f"{place(name, number)}: over {LINE_CHARACTERS:,} characters. Check the line ends."
            )
        yield text.removesuffix(END_OF_FILE)


def records(
    texts: Iterable[str], delimiter: str, name: str | None = None, header: int = 0, first: int = 1
) -> Iterator[Line]:
    """With a `name`, a quote that swallows later rows is an error."""
    lines: list[str] = []

    def remembered() -> Iterator[str]:
        for text in texts:
            lines.append(text)
            yield text

    reader = csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            if (
                name
                and number > header
                and (len(lines) > 1 or (cells[-1:] and cells[-1].endswith("\n")))
            ):
                list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
                if _is_several_rows(lines, delimiter, len(cells)):
                    raise UserError(
                        f'{place(name, number)}: a quote (") opens here and closes on line '
                        f"{number + len(lines) - 1}, so the rows between would be one cell. "
                        "Remove both, or double them inside a quoted cell."
                    )
            yield Line(number, cells)
            number = reader.line_num + first
            lines.clear()
    except csv.Error:
        if name is None:
            raise
        raise UserError(
            f'{place(name, number)}: a quote (") opens here and is not closed properly. '
            "Close it, or remove it."
        ) from None


def _is_several_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether its first and last lines are both whole rows, with figures in the same places."""
    rows = [line.split(delimiter) for line in (lines[0], lines[-1])]
    if len(lines) < 2 or min(map(len, rows)) < max(width, 3):
        return False
    first, second = ({at for at, cell in enumerate(row) if _FIGURE.fullmatch(cell)} for row in rows)
    return len(first & second) > len(first) / 2
