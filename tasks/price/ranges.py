"""How far each class's true loss cost may lie from its estimate."""

import numpy as np

from ...credibility.book import Book, rate_book
from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats
from ...credibility.estimates import Estimates, normal_quantile

_LEVEL = 0.9


def cost_range(book: Book, estimates: Estimates) -> tuple[Floats, Floats]:
    """The method's own 90% interval, or else its error under Bühlmann-Straub's model.

    That error is Bühlmann-Straub's own, and the distance between the two estimates.
    """
    lower, upper = estimates.lower, estimates.upper
    if not estimates.interval.startswith(f"{_LEVEL:.0%}"):
        linear = rate_book(METHODS["buhlmann_straub"], book, {}, risks=False).classes
        error = np.full(len(lower), np.nan)
        if isinstance(linear, Estimates):
            error = np.hypot(linear.standard_error, linear.estimate - estimates.estimate)
        reach = normal_quantile(_LEVEL) * error
        lower, upper = estimates.estimate - reach, estimates.estimate + reach
    is_known = upper - lower > 1e-9 * upper  # a model that leaves no doubt cannot measure it
    return np.where(is_known, np.maximum(lower, 0), np.nan), np.where(is_known, upper, np.nan)
