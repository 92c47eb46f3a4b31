"""A costly smooth function of two variables at very many points, by checked interpolation."""

from collections.abc import Callable

import numpy as np

from ._columns import Floats, Integers, divide

Function = Callable[[Floats, Floats], Floats]

_LINES = (32, 16)
_TOLERANCE = 0.01  # of the distance between the function's two values
_WORTHWHILE = 1500


def interpolated(function: Function, x: Floats, width: Floats) -> Floats:
    """`function` gives two values per point, from a grid at the quantiles of x and log width.

    Each cell is tried at its centre. The points of a cell that fails get a finer grid of their
    own or, once they are few, the function itself.
    """
    if len(x) < _WORTHWHILE:
        return function(x, width)
    (xs, row, along), (ys, column, across) = _axis(x, _LINES[0]), _axis(np.log(width), _LINES[1])

    def on_grid(first: Floats, second: Floats) -> Floats:
        values = function(np.repeat(first, len(second)), np.tile(np.exp(second), len(first)))
        return values.reshape(2, len(first), len(second))

    nodes = on_grid(xs, ys)
    centres = on_grid((xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2)
    guessed = (nodes[:, 1:, 1:] + nodes[:, 1:, :-1] + nodes[:, :-1, 1:] + nodes[:, :-1, :-1]) / 4
    sound = np.abs(guessed - centres).max(axis=0) <= _TOLERANCE * (centres[1] - centres[0])

    near = nodes[:, row, column] * (1 - across) + nodes[:, row, column + 1] * across
    far = nodes[:, row + 1, column] * (1 - across) + nodes[:, row + 1, column + 1] * across
    values = near * (1 - along) + far * along
    rest = ~sound[row, column]
    if rest.mean() > 0.8:  # a finer grid would not pay
        values[:, rest] = function(x[rest], width[rest])
    elif rest.any():
        values[:, rest] = interpolated(function, x[rest], width[rest])
    return values


def _axis(values: Floats, lines: int) -> tuple[Floats, Integers, Floats]:
    """The grid lines, each value's cell, and how far through it the value lies."""
    # Lines crowd towards the ends, where the values thin out.
    places = np.unique(np.quantile(values, (1 - np.cos(np.linspace(0, np.pi, lines))) / 2))
    places = np.repeat(places, 2) if len(places) == 1 else places
    cell = np.clip(np.searchsorted(places, values) - 1, 0, len(places) - 2)
    return places, cell, divide(values - places[cell], np.diff(places)[cell])
