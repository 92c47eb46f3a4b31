"""A table's layout, and the kind of credibility that goes with it."""

from dataclasses import dataclass
from math import prod
from typing import Self

import numpy as np

from ..columns import Floats, Integers, Mask
from .records import Coded, Codes
from .shrinkage import Shrunk, shrink
from .smoothing import random_walk, smooth
from .tallies import sum_by

_NEWTON_STEPS = 12
_BROAD_SHAPES = 6


@dataclass(frozen=True, eq=False)
class Term:
    """One factor or two. Figures by cell are flat arrays, the last factor running fastest."""

    names: tuple[str, ...]
    groups: tuple[Integers, ...]
    shape: tuple[int, ...]
    bands: tuple[int, ...]
    """Per axis, how many of the places are bands in order."""
    codes: Codes
    base: int | None = None

    @classmethod
    def of(cls, factor: Coded) -> Self:
        bands = factor.ordered if factor.ordered > 1 else 0
        places = np.arange(factor.size)
        return cls((factor.name,), (places,), (factor.size,), (bands,), factor.codes, factor.base)

    @property
    def size(self) -> int:
        return prod(self.shape)

    def total(self, values: Floats) -> Floats:
        return sum_by(self.codes, values, self.size)

    def unknown(self, expected: Floats) -> Mask:
        """The cells that have neither experience nor a neighbour to borrow from."""
        cells = expected.reshape(self.shape)
        unknown = np.zeros(self.shape, dtype=bool) if any(self.bands) else cells == 0
        for axis, bands in enumerate(self.bands):
            empty = np.moveaxis(cells, axis, 0).reshape(self.shape[axis], -1).sum(axis=1) == 0
            empty[:bands] = empty[:bands].all()
            np.moveaxis(unknown, axis, 0)[empty] = True
        return unknown.ravel()

    def estimate(
        self, actual: Floats, expected: Floats, start: Floats, *, rough: bool = False
    ) -> Shrunk:
        """From actual and expected claims by cell, the latter without this table.

        A `rough` estimate takes one step, and only the broadest shapes that a curve can have.
        """
        steps = 1 if rough else _NEWTON_STEPS
        if not any(self.bands):
            return shrink(actual, expected)
        if len(self.shape) == 1:
            return _banded(actual, expected, self.bands[0], start, steps)
        cells = np.arange(self.size).reshape(self.shape)
        margins = expected[cells].sum(axis=1), expected[cells].sum(axis=0)
        walks = [random_walk(*axis) for axis in zip(self.bands, margins, strict=True) if axis[0]]
        if rough:
            decomposed = (np.linalg.svd(walk) for walk in walks)
            walks = [(shapes * sizes)[:, :_BROAD_SHAPES] for shapes, sizes, _ in decomposed]
        if len(walks) == 2:  # one surface
            cells, basis = cells.reshape(1, -1), np.kron(*walks)
        else:  # a curve for each level of the other factor
            cells, basis = (cells.T if self.bands[0] else cells), walks[0]
        found = smooth(actual[cells], expected[cells], basis, start[cells], steps)
        order = np.argsort(cells, axis=None)
        figures = (values.ravel()[order] for values in (found.relativity, found.variance, found.z))
        return Shrunk(*figures, prior=found.prior, evidence=found.evidence)


def _banded(actual: Floats, expected: Floats, bands: int, start: Floats, steps: int) -> Shrunk:
    """A curve over the bands. Together they are one level, beside those that stand alone."""
    basis = random_walk(bands, expected[:bands])
    curve = smooth(actual[None, :bands], expected[None, :bands], basis, start[None, :bands], steps)
    level = np.maximum(np.arange(len(actual)) - bands + 1, 0)
    levels = shrink(np.bincount(level, actual), np.bincount(level, expected))
    relativity, variance, z = levels.relativity[level], levels.variance[level], levels.z[level]
    relativity[:bands] *= curve.relativity[0]
    variance[:bands] += curve.variance[0]
    z[:bands] = curve.z[0]
    prior = np.diag(levels.prior)[np.ix_(level, level)]
    prior[:bands, :bands] += curve.prior
    return Shrunk(relativity, variance, z, prior)
