"""Each factor's levels, from its values and any table of relativities."""

import re
from collections.abc import Mapping

import numpy as np

from ....credibility.columns import Floats, natural_key
from ....credibility.rating_factors.fitting import automatic_edges
from ....reading.cells.numbers import read_number
from ....reading.labels import clean
from ....study.errors import SettingFault, suggestion
from ....study.factor_settings import Factor
from ...load.levels import BLANK, Labels, Scale, Values
from .profiles import distinct

_LEADING_NUMBER = re.compile(r"-?\d+(?:[.,']\d+| \d{3})*")


def scale_of(
    name: str,
    factor: Factor,
    values: Values,
    exposure: Floats,
    given: Mapping[str, float],
    *,
    merges_case: bool,
) -> Scale:
    """`exposure` is each row's. A level with none is left out, unless a relativity is `given`."""
    if not isinstance(values, Labels):
        return _bands(name, factor, values, exposure)
    totals = np.bincount(values.places, exposure, len(values.texts))
    plain, chosen = Scale(name, [], merges_case=merges_case), {}
    # The spelling with the most exposure names the level.
    ranked = zip(np.round(totals / totals.sum(), 9), values.texts, totals > 0, strict=True)
    for _, text, is_present in sorted(ranked, reverse=True):
        if is_present:
            chosen.setdefault(plain.key(text), clean(text) or BLANK)
    for text in given:
        chosen.setdefault(plain.key(text), clean(text) or BLANK)
    return Scale(name, sorted(chosen.values(), key=_in_order), merges_case=merges_case)


def base_of(scale: Scale, text: str) -> int:
    """For bands, any number names the one that holds it."""
    number = read_number(text).values.get(".")
    if scale.edges is not None and number is not None:
        return int(scale.codes(np.array([float(number)]))[0])
    keys = [scale.key(label) for label in scale.labels]
    if scale.key(text) not in keys:
        hint = suggestion(text, scale.labels, "levels")
        raise SettingFault(["factors", scale.name, "base"], f'there is no level "{text}". {hint}')
    return keys.index(scale.key(text))


def table_of(scale: Scale, given: Mapping[str, float]) -> Floats:
    """Each level's value in a given table; NaN where it has none."""
    found = np.full(len(scale.labels), np.nan)
    places = {scale.key(label): place for place, label in enumerate(scale.labels)}
    for text, relativity in given.items():
        place = places.get(scale.key(text))
        written = text not in scale.labels and _LEADING_NUMBER.match(text.strip())
        if scale.edges is not None and written:
            place = _band_from(scale.name, scale.edges, written[0])
        if place is None:
            continue
        if not np.isnan(found[place]) and found[place] != relativity:
            raise SettingFault(
                ["factors", scale.name],
                f"its table has two relativities for {scale.labels[place]}. Keep one.",
            )
        found[place] = relativity
    return found


def _band_from(name: str, edges: Floats, written: str) -> int:
    """A row that is passed over would leave its policies at another band's relativity."""
    starts = {float(number) for number in read_number(written).values.values()} & set(edges)
    if len(starts) == 1:
        return int(np.searchsorted(edges, starts.pop()))
    fault = "where no band starts. Add that edge to bands."
    if starts:
        low, high = (f"{start:g}" for start in sorted(starts))
        fault = f"which could be {low} or {high}. Write the band's label, or no mark for thousands."
    raise SettingFault(["factors", name], f"its table has a row from {written}, {fault}")


def _in_order(label: str) -> tuple[object, ...]:
    return label == BLANK, natural_key(label.casefold()), label


def _bands(name: str, factor: Factor, values: Floats, exposure: Floats) -> Scale:
    used = exposure > 0
    known = values[used & ~np.isnan(values)]
    if not len(known):
        raise SettingFault(
            ["factors", name], "its column has no numbers to band. Check the column."
        )
    if isinstance(factor.bands, tuple):
        edges = np.array([-np.inf] * bool(known.min() < factor.bands[0]) + list(factor.bands))
    else:
        # By value, so that the order of the rows cannot move an edge.
        numbers, place = distinct(known)
        weights = np.bincount(place, exposure[used & ~np.isnan(values)])
        edges = automatic_edges(numbers, np.round(weights / weights.sum(), 12))
    whole = bool((known % 1 == 0).all() and (edges[np.isfinite(edges)] % 1 == 0).all())
    labels = [
        band_label(*ends, whole=whole) for ends in zip(edges, [*edges[1:], np.inf], strict=True)
    ]
    return Scale(name, labels + [BLANK] * bool(len(known) < used.sum()), edges)


def band_label(low: float, high: float, *, whole: bool) -> str:
    def written(number: float) -> str:
        return np.format_float_positional(number, trim="-")

    if np.isinf(high):
        return f"{written(low)}+"
    if np.isinf(low):
        return f"under {written(high)}"
    if not whole:
        return f"{written(low)} to under {written(high)}"
    return written(low) if high - low == 1 else f"{written(low)} to {written(high - 1)}"
