"""Columns from lists, numpy, pandas or polars, as checked numpy arrays."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]  # always float64; numpy's own annotations are too loose to say so
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]
Labels = NDArray[Any]
Column = Iterable[Any]


def row_error(name: str, row: int, fault: str) -> ValueError:
    return ValueError(f"{name}, row {row} (counting from 0): {fault}")


def numbers(name: str, column: Column, *, signed: bool = True, void: Mask | None = None) -> Floats:
    """Finite floats. Rows marked `void` carry no weight, so they may hold NaN; it becomes 0."""
    source = _unwrapped(column)
    try:
        values = np.asarray(source, dtype=np.float64)
    except (TypeError, ValueError):
        row = next(row for row, value in enumerate(source) if not _is_number(value))
        raise row_error(name, row, f"{source[row]!r} is not a number") from None
    if values.ndim != 1:
        raise ValueError(f"{name} must be one column; it has shape {values.shape}")
    if not np.isfinite(values).all():
        if void is not None and len(void) == len(values):
            values = np.where(void & ~np.isfinite(values), 0.0, values)
        for row in np.flatnonzero(~np.isfinite(values))[:1]:
            raise row_error(name, row, f"{values[row]} is not a finite number")
    if not signed and values.size and values.min() < 0:
        row = int(np.argmax(values < 0))
        raise row_error(name, row, f"{values[row]} is negative")
    return values


def factorize(name: str, column: Column) -> tuple[Labels, Integers]:
    """The distinct labels in order, and each row's position among them."""
    values = _unwrapped(column)
    if isinstance(values, np.ndarray):
        if values.ndim != 1:
            raise ValueError(f"{name} must be one column; it has shape {values.shape}")
        if values.dtype.kind == "i" and values.size:
            return _factorize_integers(values)
        if values.dtype.kind in "fMub":
            for row in np.flatnonzero(values != values)[:1]:
                raise row_error(name, row, "the label is missing")
            return np.unique(values, return_inverse=True)
        values = values.tolist()
    return _factorize_objects(name, values)


def natural_key(label: object) -> list[Any]:
    """Sorts "P2" before "P10"."""
    parts = re.split(r"(\d+)", str(label))
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def divide(top: Floats | float, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """top / bottom, and `otherwise` where bottom is 0."""
    quotient = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=quotient, where=bottom != 0)


def _unwrapped(column: Any) -> Any:
    if isinstance(column, np.ma.MaskedArray) and np.ma.is_masked(column):
        return column.tolist()  # masked entries become None, and are refused as missing
    if hasattr(column, "__array__"):
        return np.asarray(column)
    return column if isinstance(column, list) else list(column)


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError):
        return False
    return True


def _factorize_integers(values: NDArray[Any]) -> tuple[Labels, Integers]:
    low, high = int(values.min()), int(values.max())
    if high - low > 8 * values.size:
        return np.unique(values, return_inverse=True)
    offsets = values.astype(np.intp, copy=False) - low
    present = np.zeros(high - low + 1, dtype=bool)
    present[offsets] = True
    codes = offsets if present.all() else (np.cumsum(present) - 1)[offsets]
    return np.flatnonzero(present) + low, codes


def _factorize_objects(name: str, values: list[Any]) -> tuple[Labels, Integers]:
    seen: defaultdict[Any, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(seen.__getitem__, values), np.intp, len(values))
    distinct = list(seen)
    for code, label in enumerate(distinct):
        if not label.strip() if type(label) is str else _is_missing(label):
            raise row_error(name, int(np.argmax(codes == code)), "the label is missing")
    try:
        order = sorted(range(len(distinct)), key=distinct.__getitem__)
    except TypeError:
        order = sorted(range(len(distinct)), key=lambda code: repr(distinct[code]))
    ranks = np.empty(len(order), dtype=np.intp)
    ranks[order] = np.arange(len(order))
    return np.fromiter(distinct, object, len(distinct))[order], ranks[codes]


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA has no truth value
        return True
