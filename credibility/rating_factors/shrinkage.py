"""Credibility for levels with no order: Poisson claims, and a gamma prior on the relativity.

Actual and expected losses are counted in claims, that is, divided by the dispersion.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..columns import Floats, divide

VAGUE = 100.0  # the prior variance of a logarithm of which nothing is known
_LOG_VARIANCES = np.linspace(-17.0, 4.0, 15)
_MOST_LEVELS = 100_000  # more would not change the estimate of their variance
_LEAST_RELATIVITY = 1e-12  # a table must stay divisible


@dataclass(frozen=True)
class Shrunk:
    relativity: Floats
    variance: Floats
    """Of each relativity over its estimate."""
    z: Floats
    prior: Floats
    """The log relativities' variance before the data: a matrix where levels are related."""
    evidence: float = 0.0
    """The marginal log likelihood, less that of a flat table."""
    apart: Floats | float = 1.0
    """The variance of each level over the base, against the sum of their two variances."""

    @classmethod
    def flat(cls, size: int) -> Self:
        return cls(np.ones(size), np.zeros(size), np.zeros(size), np.zeros(size))


def likeliest_variance(log_likelihood: Callable[[Floats], Floats]) -> float:
    """The mode of the log variance, where the standard deviation is exponential with mean 1.

    That prior keeps the variance off 0, at which every interval would have no width.
    """

    def density(logs: Floats) -> Floats:
        return log_likelihood(np.exp(logs)[:, None]) + logs / 2 - np.exp(logs / 2)

    logs = _LOG_VARIANCES[np.argmax(density(_LOG_VARIANCES))] + np.linspace(-1.5, 1.5, 9)
    heights = density(logs)
    top = min(max(int(np.argmax(heights)), 1), len(logs) - 2)
    left, middle, right = heights[top - 1 : top + 2]
    bend = 2 * middle - left - right
    vertex = min(max((right - left) / (2 * bend), -1), 1) if bend > 0 else 0
    return float(np.exp(logs[top] + vertex * (logs[1] - logs[0])))


def credibility_constant(actual: Floats, expected: Floats) -> float:
    """The expected claims at which Z is one half, by marginal likelihood."""
    step = 1 + len(actual) // _MOST_LEVELS
    sample = (actual[::step], expected[::step]) if actual[::step].any() else (actual, expected)
    return 1 / likeliest_variance(lambda variances: _evidence(*sample, 1 / variances))


def shrink(actual: Floats, expected: Floats) -> Shrunk:
    """Relativity = (actual + k) / (expected + k), about the Z-weighted mean."""
    if np.count_nonzero(expected) < 2 or not actual.any():
        return Shrunk.flat(len(actual))
    expected = expected * (actual.sum() / expected.sum())
    k = credibility_constant(actual, expected)
    evidence = float(_evidence(actual, expected, np.array([[k]]))[0])
    expected = _about_collective(actual, expected, k)
    relativity = (actual + k) / (expected + k)
    variance = _about_mean(1 / (actual + k), expected * relativity)
    return Shrunk(relativity, variance, expected / (expected + k), 1 / (k * relativity), evidence)


def unshrunk(actual: Floats, expected: Floats) -> Shrunk:
    """Bailey's balance principle, which gives the Poisson GLM."""
    relativity = np.maximum(divide(actual, expected, 1.0), _LEAST_RELATIVITY)
    variance = _about_mean(divide(1.0, actual, 1.0), actual)
    return Shrunk(relativity, variance, 1.0 * (expected > 0), np.full(len(actual), VAGUE))


def _evidence(actual: Floats, expected: Floats, k: Floats) -> Floats:
    """The negative binomial log likelihood less the Poisson one, for a column of values of k."""
    from scipy.special import gammaln

    mean = _about_collective(actual, expected, k)
    scale = mean.sum(axis=1) / expected.sum()
    rising = gammaln(actual[actual > 0] + k) - gammaln(k) - actual[actual > 0] * np.log(k)
    falling = (actual + k) * np.log1p(mean / k)
    return rising.sum(axis=1) - falling.sum(axis=1) + actual.sum() * np.log(scale) + expected.sum()


def _about_collective(actual: Floats, expected: Floats, k: Floats | float) -> Floats:
    """Expected claims at the Z-weighted mean of actual over expected."""
    for _ in range(2):
        weight = 1 / (expected + k)
        expected = expected * ((weight @ actual) / (weight * expected).sum(axis=-1))[..., None]
    return expected


def _about_mean(variance: Floats, weight: Floats) -> Floats:
    """A level that makes up most of the mean can hardly differ from it."""
    share = weight / weight.sum()
    return np.maximum(variance * (1 - 2 * share) + share**2 @ variance, 0.0)
