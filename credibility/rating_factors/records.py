"""What a fit on integer codes takes and returns."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ..columns import Floats, Integers

Codes = NDArray[Any]  # of any integer type, so that a large book can keep them narrow


@dataclass(frozen=True)
class Coded:
    """A rating factor: each row's level, from 0 to size - 1."""

    name: str
    codes: Codes
    size: int
    ordered: int = 0
    """This many levels are bands in order. Any after them, such as the blank, stand alone."""
    base: int | None = None
    """The level that the intervals are measured from, in place of the mean."""


@dataclass(frozen=True)
class Rows:
    """The experience. A row whose exposure or offset is 0 is no observation."""

    exposure: Floats
    loss: Floats
    claim_count: Floats | None = None
    squares: float | None = None
    """The sum of the squared single claims."""
    offset: Floats | None = None
    """A known multiplier of each row's loss cost."""
    risk: Integers | None = None


@dataclass(frozen=True)
class Table:
    """Relativities that average 1 on exposure. Each array has an axis per factor."""

    factors: tuple[str, ...]
    groups: tuple[Integers, ...]
    """Per factor, each level's place on its axis."""
    relativity: Floats
    lower: Floats
    upper: Floats
    z: Floats
    observed: Floats
    """Actual over expected loss with the other tables applied; NaN with no exposure."""
    exposure: Floats
    gain: float
    """The share of a flat rate's deviance that is lost if this table alone is set flat."""


@dataclass(frozen=True)
class Fitted:
    """Loss cost = base x offset x the product of the tables."""

    base: float
    tables: list[Table]
    """One for each factor in the order given, then the pairs."""
