"""Each row's level of every rating factor: as read, and as a place among the factor's levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...credibility.columns import Floats, Integers
from ...reading.fields import Field
from ...reading.labels import clean, label_key, with_point
from ...study.database import Database
from ...study.factor_settings import Factor

BLANK = "(blank)"
NEW = -1

_TYPES = count()


@dataclass(frozen=True)
class Labels:
    """A column of text: its distinct values, and each row's place among them."""

    texts: list[str]
    places: Integers


Values = Labels | Floats
"""Numbers, with NaN for a blank, are those of a factor with bands."""


@dataclass(frozen=True)
class Scale:
    """One factor's levels. With `edges`, they are bands in order, and then the blank."""

    name: str
    labels: list[str]
    edges: Floats | None = None
    merges_case: bool = True

    def key(self, text: str) -> str:
        return (label_key if self.merges_case else clean)(clean(with_point(text)) or BLANK)

    def codes(self, values: Values) -> NDArray[Any]:
        """Each row's level, or NEW. A number below every band is in the first."""
        if isinstance(values, Labels):
            known = {self.key(label): code for code, label in enumerate(self.labels)}
            found = [known.get(self.key(text), NEW) for text in values.texts]
            return np.array(found, np.min_scalar_type(-len(self.labels) - 1))[values.places]
        assert self.edges is not None
        codes = np.maximum(np.searchsorted(self.edges, values, "right") - 1, 0).astype(np.int16)
        codes[np.isnan(values)] = len(self.edges) if len(self.labels) > len(self.edges) else NEW
        return codes


def level_fields(factors: Mapping[str, Factor]) -> list[Field]:
    return [
        Field(
            f"level_{n}",
            factor.column,
            "number" if factor.bands else "id",
            name,
            False,
            section="factors",
        )
        for n, (name, factor) in enumerate(factors.items())
    ]


def level_columns(factors: Mapping[str, Factor]) -> dict[str, str]:
    """The SQL for the columns that `level_fields` reads."""
    return {
        f"level_{n}": f"level_{n}::double" if factor.bands else f"coalesce(level_{n}, '')"
        for n, factor in enumerate(factors.values())
    }


def level_values(db: Database, table: str, factors: Sequence[Factor]) -> list[Values]:
    return [
        numbers_of(db, table, f"level_{n}") if factor.bands else labels_of(db, table, f"level_{n}")
        for n, factor in enumerate(factors)
    ]


def numbers_of(db: Database, table: str, column: str) -> Floats:
    return db.arrays(f"select coalesce({column}::double, 'nan') as x from {table}")["x"]


def labels_of(db: Database, table: str, column: str) -> Labels:
    """Through an enum, so that millions of rows never become Python's strings."""
    kind = f"labels_{next(_TYPES)}"
    if db.is_empty(table):
        return Labels([], np.empty(0, np.intp))
    db.execute(
        f"create temp type {kind} as enum (select distinct {column} from {table} order by all)"
    )
    places = db.arrays(f"select enum_code({column}::{kind}) as x from {table}")["x"]
    return Labels(db.value(f"select enum_range(null::{kind})::varchar[]"), places)
