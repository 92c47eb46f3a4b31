"""A whole tariff, from factors that are already integer codes."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ..columns import Floats, divide, row_error
from ..errors import NotApplicable
from .bands import automatic_edges
from .counts import powers
from .layer import Layer
from .pairs import Axis, add_pairs, axis
from .records import Coded, Codes, Fitted, Rows, Table
from .risks import noise_within, shrunk_risks
from .shrinkage import Shrunk
from .tables import flat_deviance, tabulate
from .tallies import determines, multiply_by
from .terms import Term

__all__ = ["Coded", "Fitted", "Rows", "Table", "automatic_edges", "fit_factors", "fit_risks"]


def fit_factors(
    rows: Rows,
    factors: Sequence[Coded],
    *,
    pairs: int = 3,
    credibility: bool = True,
    unpaired: Collection[str] = (),
) -> Fitted:
    """A table for each factor, and up to `pairs` two-way tables among those not `unpaired`.

    Without `credibility` it is the Poisson GLM on the factors alone.
    """
    _require_valid(rows, factors)
    rows, units = _observed(rows)
    terms = [Term.of(factor) for factor in factors]
    distinct = _without_copies(terms)
    if credibility:
        _require_noise(rows, distinct)
        axes = [axis(t, rows.exposure) for t in distinct if pairs and t.names[0] not in unpaired]
        tables = _credible_tables(rows, units, distinct, axes, pairs)
    else:
        tables = _plain_tables(rows, units, distinct)
    flat = {term: Shrunk.flat(term.size) for term in terms}
    return tabulate(flat | tables, rows.exposure, units, rows.loss)


def fit_risks(rows: Rows, risk: Codes, loss_cost: Floats) -> Table:
    """Each risk's modifier on the tariff's `loss_cost`, before offset. They keep the total loss."""
    rows, units = _observed(rows)
    expected = units * loss_cost
    dispersion = noise_within(risk, rows.loss, expected, _least_dispersion(rows))
    if not dispersion:
        raise NotApplicable("No risk has two rows, so noise cannot be measured. Give claim counts.")
    term = Term.of(Coded("risk", risk, int(risk.max()) + 1))
    shrunk = {term: shrunk_risks(risk, rows.loss, expected, dispersion)}
    (table,) = tabulate(shrunk, expected, expected, rows.loss).tables
    share = flat_deviance(expected, rows.loss) / flat_deviance(units, rows.loss)
    return replace(table, exposure=term.total(rows.exposure), gain=table.gain * share)


def _credible_tables(
    rows: Rows, units: Floats, terms: Sequence[Term], axes: Sequence[Axis], pairs: int
) -> dict[Term, Shrunk]:
    """Claim counts first, as far as they carry over. Losses then correct them."""

    def fitted(
        actual: Floats, start: Floats, least: float, given: Sequence[Term]
    ) -> dict[Term, Shrunk]:
        layer = Layer(actual, start, given, least)
        layer.settle()
        if rows.risk is not None:
            layer.discount(rows.risk, least)
            layer.settle()
        add_pairs(layer, axes, pairs - (len(given) - len(terms)))
        return layer.finished()

    counts = rows.claim_count
    if counts is None or not counts.any() or _is_counts(counts, rows.loss):
        return fitted(rows.loss, units.copy(), _least_dispersion(rows), terms)
    frequency = fitted(counts, units.copy(), 1.0, terms)
    power = powers(frequency, counts, rows.loss)
    kept = [term for term in frequency if term in terms or power[term] > 0]
    start = units.copy()
    for term in kept:
        multiply_by(term.codes, start, frequency[term].relativity ** power[term])
    cost = fitted(rows.loss, start, _least_dispersion(rows), kept)
    return cost | {term: _stacked(frequency[term], power[term], cost[term]) for term in kept}


def _stacked(frequency: Shrunk, power: float, cost: Shrunk) -> Shrunk:
    """The counts weigh only in the part that the losses leave to their complement."""
    weight = power * (1 - cost.z)
    own, lent = cost.variance, power * weight * frequency.variance
    return Shrunk(
        frequency.relativity**power * cost.relativity,
        own + lent,
        cost.z + weight * frequency.z,
        cost.prior,
        apart=divide(cost.apart * own + frequency.apart * lent, own + lent, 1.0),
    )


def _plain_tables(rows: Rows, units: Floats, terms: Sequence[Term]) -> dict[Term, Shrunk]:
    layer = Layer(rows.loss, units.copy(), terms, _least_dispersion(rows), credibility=False)
    layer.settle()
    for term, table in layer.tables.items():  # an empty band lies between its neighbours
        bands = np.arange(term.bands[0])
        if len(seen := np.flatnonzero(table.z[bands])):
            table.relativity[bands] = np.interp(bands, seen, table.relativity[seen])
    return layer.finished()


def _least_dispersion(rows: Rows) -> float:
    """Σ x² / Σ x over single claims, which a row's average claim can only understate."""
    if rows.squares is not None:
        return rows.squares / float(rows.loss.sum())
    if rows.claim_count is None:
        return 0.0
    sizes = divide(rows.loss, np.maximum(rows.claim_count, 1.0))
    return float(sizes @ rows.loss / rows.loss.sum())


def _is_counts(counts: Floats, loss: Floats) -> bool:
    """Whether every claim has one size, so that losses say nothing more."""
    return bool(np.allclose(loss, counts * (loss.sum() / counts.sum()), rtol=1e-9, atol=0))


def _without_copies(terms: Sequence[Term]) -> list[Term]:
    """Of factors that divide the rows alike, the first takes the whole effect."""
    kept: list[Term] = []
    for term in terms:
        if not any(
            determines(term.codes, other.codes, term.size)
            and determines(other.codes, term.codes, other.size)
            for other in kept
        ):
            kept.append(term)
    return kept


def _observed(rows: Rows) -> tuple[Rows, Floats]:
    """The rows with those that are no observation emptied, and exposure times offset."""
    units = rows.exposure if rows.offset is None else rows.exposure * rows.offset
    units, seen = np.asarray(units, np.float64), units > 0

    def emptied(column: Floats) -> Floats:
        return np.asarray(np.where(seen, column, 0) if column[~seen].any() else column, np.float64)

    counts = None if rows.claim_count is None else emptied(rows.claim_count)
    rows = replace(
        rows, exposure=emptied(rows.exposure), loss=emptied(rows.loss), claim_count=counts
    )
    if rows.loss.sum() <= 0:
        raise NotApplicable("The rows with exposure have no loss in all, so there is no tariff.")
    return rows, units


def _require_noise(rows: Rows, terms: Sequence[Term]) -> None:
    levels = 1 + sum(np.count_nonzero(term.total(rows.exposure)) - 1 for term in terms)
    if terms and np.count_nonzero(rows.exposure) <= levels and not _least_dispersion(rows):
        raise NotApplicable(
            "There are no more rows than levels, so noise cannot be measured. Give claim counts."
        )


def _require_valid(rows: Rows, factors: Sequence[Coded]) -> None:
    amounts = {name: getattr(rows, name) for name in ("exposure", "loss", "claim_count", "offset")}
    amounts = {name: column for name, column in amounts.items() if column is not None}
    labels = [(factor.name, factor.codes) for factor in factors]
    for name, column in (*amounts.items(), *labels, ("risk", rows.risk)):
        if column is not None and len(column) != len(rows.exposure):
            raise ValueError(
                f"{name} has {len(column):,} rows, and exposure {len(rows.exposure):,}"
            )
    for name, column in amounts.items():
        for row in np.flatnonzero(~np.isfinite(column) | ((column < 0) & (name != "loss")))[:1]:
            raise row_error(name, row, f"{column[row]} is negative or not a finite number")
    for factor in factors:
        for row in np.flatnonzero((factor.codes < 0) | (factor.codes >= factor.size))[:1]:
            raise row_error(factor.name, row, f"{factor.codes[row]} is not the code of a level")
