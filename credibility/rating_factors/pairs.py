"""The search for two-way tables."""

from collections.abc import Sequence
from itertools import combinations, product
from math import log

import numpy as np

from ..columns import Floats, Integers
from .layer import Layer
from .terms import Term

_MOST_BANDS = 15
_MOST_LEVELS = 60  # on a side that is pooled
_MOST_CELLS = 20_000
_LEAST_EVIDENCE = 4.0  # in log likelihood, for a lone candidate
_SHORTLIST = 8


Axis = Sequence[Term]
"""A factor as one side of a pair: with all its levels, and then with the thin ones pooled."""


def axis(term: Term, exposure: Floats) -> Axis:
    (bands,), totals = term.bands, term.total(exposure)
    alone = np.arange(term.size - bands)
    forms = [_side(term, alone)] if term.size <= _MOST_CELLS // 2 else []
    if len(alone) > _MOST_LEVELS:
        thin = np.argsort(-totals[bands:], kind="stable")[_MOST_LEVELS - 1 :]
        alone[thin] = term.size + (totals[bands:][thin] == 0)
    if len(alone) > _MOST_LEVELS or not forms:
        forms.append(_side(term, np.unique(alone, return_inverse=True)[1]))
    return forms


def _side(term: Term, alone: Integers) -> Term:
    """Neighbouring bands are joined. `alone` are the places of the levels after them."""
    (bands,) = term.bands
    joined = min(bands, _MOST_BANDS)
    groups = np.concatenate([np.arange(bands) * joined // max(bands, 1), joined + alone])
    codes = groups.astype(np.min_scalar_type(-groups.max() - 1))[term.codes]
    return Term(term.names, (groups,), (int(groups.max()) + 1,), (joined,), codes)


def _finest(first: Axis, second: Axis) -> tuple[Term, Term]:
    """Pooled levels that differ get one relativity, and their misfit counts as noise."""
    return next((a, b) for a, b in product(first, second) if a.size * b.size <= _MOST_CELLS)


def add_pairs(layer: Layer, axes: Sequence[Axis], most: int) -> None:
    """Adds the best pair while it earns its place. More candidates make the test harder."""
    candidates = [_finest(*pair) for pair in combinations(axes, 2)]
    if not candidates or most <= 0:
        return
    needed = _LEAST_EVIDENCE + log(len(candidates)) / 2
    taken = {term.names for term in layer.tables}
    candidates = [(a, b) for a, b in candidates if a.names + b.names not in taken]
    rough = {pair: _evidence(layer, _crossed(*pair), rough=True) for pair in candidates}
    hopeful = [pair for pair in candidates if rough[pair] > needed / 2]
    shortlist = sorted(hopeful, key=rough.__getitem__, reverse=True)[: max(_SHORTLIST, 2 * most)]
    for _ in range(min(most, len(shortlist))):
        evidence = {pair: _evidence(layer, _crossed(*pair), rough=False) for pair in shortlist}
        best = max(shortlist, key=evidence.__getitem__)
        if evidence[best] < needed:
            return
        shortlist.remove(best)
        layer.add(_crossed(*best))
        layer.settle()


def _crossed(first: Term, second: Term) -> Term:
    return Term(
        first.names + second.names,
        first.groups + second.groups,
        first.shape + second.shape,
        first.bands + second.bands,
        first.codes.astype(np.int16) * second.size + second.codes,
    )


def _evidence(layer: Layer, pair: Term, *, rough: bool) -> float:
    expected = pair.total(layer.expected) / layer.dispersion
    filled = expected.reshape(pair.shape) > 0
    if filled.sum() < filled.any(axis=0).sum() + filled.any(axis=1).sum():
        return 0.0  # the one-way tables can already fit every cell
    actual = layer.actual_by(pair) / layer.dispersion
    return pair.estimate(actual, expected, np.ones(pair.size), rough=rough).evidence
