"""From fitted relativities to the tables that are shown."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from ..columns import Floats, divide
from .records import Fitted, Table
from .shrinkage import Shrunk
from .tallies import blocks, multiply_by
from .terms import Term

_TAIL = 0.05
_MOST_VARIANCE = 10.0  # beyond it, a gamma's upper quantile falls again
_ROUNDING = 1e-9  # of the total loss; a smaller deviance is none


def tabulate(
    tables: Mapping[Term, Shrunk], exposure: Floats, units: Floats, loss: Floats
) -> Fitted:
    """`units` is exposure times offset. The base balances the tariff to the total loss."""
    exposures = {term: term.total(exposure) for term in tables}
    relativities = {term: _averaging_one(term, tables[term], exposures[term]) for term in tables}
    expected = units.copy()
    for term, relativity in relativities.items():
        multiply_by(term.codes, expected, relativity)
    base = float(loss.sum() / expected.sum())
    deviance = flat_deviance(units, loss)

    def table(term: Term) -> Table:
        relativity, actual = relativities[term], term.total(loss)
        without = base * term.total(expected) / relativity
        lower, upper = (
            _interval(relativity, tables[term].variance)
            if term.base is None
            else _interval_from(term.base, relativity, tables[term])
        )
        observed = divide(actual, without, np.nan)
        lost = 2 * np.maximum(actual, 0) @ np.log(relativity * without.sum() / loss.sum())
        figures = (relativity, lower, upper, tables[term].z, observed, exposures[term])
        gain = max(float(lost) / deviance, 0.0)
        return Table(term.names, term.groups, *(f.reshape(term.shape) for f in figures), gain=gain)

    return Fitted(base, [table(term) for term in tables])


def _averaging_one(term: Term, table: Shrunk, exposure: Floats) -> Floats:
    relativity = table.relativity / np.average(table.relativity, weights=exposure)
    return np.where(term.unknown(exposure), 1.0, relativity)


def _interval(relativity: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The quantiles of a gamma distribution with this mean and relative variance."""
    from scipy.special import gammaincinv

    shape = 1 / np.clip(variance, 1e-30, _MOST_VARIANCE)
    lower, upper = (gammaincinv(shape, tail) / shape for tail in (_TAIL, 1 - _TAIL))
    return relativity * np.minimum(lower, 1), relativity * np.maximum(upper, 1)


def _interval_from(base: int, relativity: Floats, table: Shrunk) -> tuple[Floats, Floats]:
    """Of each level's ratio to the base, times the base. A ratio's error is taken as lognormal."""
    variance = table.apart * (table.variance + table.variance[base])
    variance[base] = 0
    reach = np.exp(NormalDist().inv_cdf(1 - _TAIL) * np.sqrt(np.minimum(variance, _MOST_VARIANCE)))
    return relativity / reach, relativity * reach


def flat_deviance(units: Floats, loss: Floats) -> float:
    """Poisson, with a negative loss taken as none."""
    total = logs = 0.0
    for rows in blocks(len(loss)):
        positive = loss[rows] > 0
        amounts = loss[rows][positive]
        total += amounts.sum()
        logs += amounts @ np.log(amounts / units[rows][positive])
    return float(max(2 * (logs - total * np.log(total / units.sum())), _ROUNDING * total))
