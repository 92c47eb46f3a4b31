"""Which lines of delimited text DuckDB reads exactly as Python does.

Such a line is a whole row with the header's number of cells, and any quote in it encloses a cell
or is doubled within one. Each line is judged by itself, so a stray quote spoils no other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_END, _QUOTE, _SPACE = b'\n" '


class Shapes(NamedTuple):
    text: bytes
    """Without what Python ignores: spaces before a cell, and a separator after the last."""
    lines: int
    odd: list[int]
    """The lines that Python must read, counted from 0."""


def shapes(text: bytes, delimiter: int, width: int) -> Shapes:
    """`text` is whole lines, each ending in a line feed."""
    data = np.frombuffer(text, np.uint8)
    is_end, is_delimiter = data == _END, data == delimiter
    lines = int(np.count_nonzero(is_end))
    is_mark = is_end | is_delimiter
    # If a short line and a long one cancel out here, DuckDB refuses the short one.
    is_even = _QUOTE not in text and np.count_nonzero(is_delimiter) == lines * (width - 1)
    if is_even and not (_SPACE in text and (np.roll(is_mark, 1) & (data == _SPACE)).any()):
        return Shapes(text, lines, [])

    marks = np.flatnonzero(is_mark | (data == _QUOTE))
    kinds = data[marks]
    ends, is_quote = np.flatnonzero(kinds == _END), kinds == _QUOTE
    inside = np.logical_xor.accumulate(is_quote)
    is_odd = np.diff(inside[ends], prepend=False)
    if is_odd.any():
        turns = is_quote.copy()
        turns[ends] = is_odd
        inside = np.logical_xor.accumulate(turns)
    breaks = marks[~(inside | is_quote)]
    cells = np.diff(np.flatnonzero(data[breaks] == _END), prepend=-1)

    lasts = marks[ends[cells == width + 1]] - 1
    ignored = [lasts[data[lasts] == delimiter], *_leading_spaces(data, breaks)]
    if any(map(len, ignored)):
        return shapes(np.delete(data, np.concatenate(ignored)).tobytes(), delimiter, width)

    quotes = marks[is_quote]
    beside = data[quotes + 1 - 2 * inside[is_quote]]  # before one that opens, after one that closes
    stray = quotes[(beside != delimiter) & (beside != _END) & (beside != _QUOTE)]
    is_odd[np.searchsorted(marks[ends], stray)] = True
    return Shapes(text, lines, np.flatnonzero(is_odd | (cells != width)).tolist())


def _leading_spaces(data: NDArray[np.uint8], breaks: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    found, places = [], np.append(0, breaks[:-1] + 1)
    while len(places := places[data[places] == _SPACE]):
        found.append(places)
        places = places + 1
    return found
