"""The doubt that comes of factors that go together, such as age and years licensed.

Each table is fitted as if the others were known. Laplace's approximation to all the one-way tables
at once gives the variance which that leaves out.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, combinations

import numpy as np

from ..columns import Floats, divide
from .records import Codes
from .shrinkage import VAGUE, Shrunk
from .tallies import crossed, sample
from .terms import Term

_MOST_JOINT_LEVELS = 1500  # the cost grows with their cube
_MOST_CELLS = 10_000_000  # between the largest table and the rest


def widened(
    tables: Mapping[Term, Shrunk], expected: Floats, dispersion: float
) -> dict[Term, Shrunk]:
    """The tables, each with the variance that it owes to the others added, and with `apart`."""
    terms = sorted((t for t in tables if len(t.shape) == 1), key=lambda term: term.size)
    largest = [term for term in terms if not any(term.bands)][-1:]
    room = min([_MOST_JOINT_LEVELS, *(_MOST_CELLS // term.size for term in largest)])
    rest = [term for term in terms if term not in largest]
    rest = rest[: sum(total <= room for total in accumulate(term.size for term in rest))]
    based = [term for term in terms if term.base is not None]
    if len(rest + largest) < 2 and not based:
        return dict(tables)
    rows, weight = sample(expected, sum(term.size for term in rest + largest))
    codes = {term: term.codes[rows].astype(np.intp) for term in rest + largest + based}
    claims = weight / dispersion
    joint = _joint_variances(tables, rest, largest, codes, claims)
    found = dict(tables)
    for term in codes:
        alone = ([], [term]) if not any(term.bands) else ([term], [])
        own = _joint_variances(tables, *alone, codes, claims)[term]
        about_mean, about_base = joint.get(term, own)
        extra = np.maximum(about_mean - own[0], 0.0)
        found[term] = replace(tables[term], variance=tables[term].variance + extra)
        if term.base is not None:
            apart = divide(about_base, about_mean + about_mean[term.base], 1.0)
            found[term] = replace(found[term], apart=np.clip(apart, 0.0, 2.0))
    return found


def _joint_variances(
    tables: Mapping[Term, Shrunk],
    dense: list[Term],
    diagonal: list[Term],
    codes: Mapping[Term, Codes],
    claims: Floats,
) -> dict[Term, tuple[Floats, Floats]]:
    """Of the log relativities, about their mean and about their base level.

    One table with no order may be `diagonal`.
    """
    ends = list(accumulate((term.size for term in dense), initial=1))  # the base comes first
    place = {term: slice(end - term.size, end) for term, end in zip(dense, ends[1:], strict=True)}
    totals = {term: np.bincount(codes[term], claims, term.size) for term in dense + diagonal}

    def between(first: Term, second: Term) -> Floats:
        return crossed(codes[first], codes[second], claims, first.size, second.size)

    margins = np.concatenate([[claims.sum()], *(totals[term] for term in dense)])
    information, prior = np.diag(margins), np.diag(np.full(ends[-1], VAGUE))
    information[0] = information[:, 0] = margins
    for term in dense:
        own = tables[term].prior
        prior[place[term], place[term]] = own if own.ndim == 2 else np.diag(own)
    for first, second in combinations(dense, 2):
        information[place[first], place[second]] = block = between(first, second)
        information[place[second], place[first]] = block.T

    eliminated = {}
    for term in diagonal:
        links = np.column_stack([totals[term], *(between(term, other) for other in dense)])
        variance = tables[term].prior / (1 + tables[term].prior * totals[term])
        information -= links.T @ (variance[:, None] * links)
        eliminated[term] = variance, variance[:, None] * links
    posterior = np.linalg.solve(np.eye(ends[-1]) + prior @ information, prior)

    def about(term: Term, share: Floats) -> Floats:
        if term in place:
            block = posterior[place[term], place[term]]
            return np.diag(block) - 2 * block @ share + share @ block @ share
        variance, pull = eliminated[term]
        pull = pull - share @ pull
        own = variance * (1 - 2 * share) + share**2 @ variance
        return own + np.einsum("ls,ls->l", pull @ posterior, pull)

    found = {}
    for term in dense + diagonal:
        mean = about(term, totals[term] / claims.sum())
        is_base = np.arange(term.size) == term.base
        found[term] = mean, about(term, 1.0 * is_base) if is_base.any() else mean
    return found
