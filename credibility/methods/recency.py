"""Credibility for risk levels that drift: covariance a rho^|s - t|, plus v / w on the diagonal."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..columns import Floats, divide
from ..errors import SettingError
from ..estimates import Estimates, weighted, with_error
from ..experience import Experience
from ..structure import Structure, estimate_structure, is_above_rounding, least_within
from .buhlmann import linear_estimates

_RHOS = (1.0, 0.98, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2)
_EVIDENCE = 1.0  # the gain in log likelihood that one more parameter must bring (Akaike)


@dataclass(frozen=True)
class _Fit:
    structure: Structure
    rho: float
    log_likelihood: float
    z: Floats
    own: Floats  # the weighted sum of own deviations from the collective mean
    variance: Floats
    information: Floats  # each group's weight in the collective mean
    record: Floats  # each group's `forecast_error`, each period forecast from those before it


def recency(
    experience: Experience,
    *,
    rho: float | None = None,
    collective: float | None = None,
    within: float | None = None,
    between: float | None = None,
    level: float = 0.90,
) -> Estimates:
    """Solves each group's normal equations for the next period; later periods weigh more.

    Given rho, v and a are estimated by moments, so that rho = 1 is Bühlmann-Straub. Rho itself
    is the likeliest value on a grid, of those that would have forecast the past better than 1.
    """
    if rho is not None and not 0 <= rho <= 1:
        raise SettingError(f"rho is {rho}; it must lie from 0 to 1")
    steady = estimate_structure(experience, collective=collective, within=within, between=between)
    if steady.within == least_within(experience, collective) > 0:
        within = steady.within
    identified = experience._period_counts.max() > 2
    rhos = (rho,) if rho is not None else _RHOS if identified else (1.0,)
    by_period = np.ascontiguousarray(experience.exposure.T)
    deviation = np.ascontiguousarray(experience.ratio.T) - steady.collective
    pairs = (
        divide(by_period, experience.group_exposure) @ experience.exposure,
        by_period @ experience.exposure / experience.group_exposure.sum(),
    )

    def fit(trial: float) -> _Fit:
        structure = _moments(experience, steady, trial, pairs, collective, within, between)
        return _filter(by_period, deviation, experience._times, structure, trial, collective)

    best = None
    if rhos != (1.0,) and is_above_rounding(steady.within + steady.between, steady.collective):
        best = _likeliest(map(fit, rhos))
    if best is None or best.rho == 1 or best.structure.between == 0:
        steady = steady if best is None or best.rho == 1 else best.structure
        result = linear_estimates(
            "recency", experience, steady, level, known_mean=collective is not None
        )
        result = replace(
            result, parameters={**result.parameters, "rho": 1.0 if rho is None else rho}
        )
        remark = "It takes three periods to show drift, so rho is 1: this is Bühlmann-Straub."
        return result._noting({remark: rho is None and not identified})

    mean = best.structure.collective
    observed = np.where(best.z > 0, mean + divide(best.own, best.z), experience.group_mean)
    parameters = best.structure._parameters() | {"rho": best.rho}
    result = weighted("recency", experience, best.z, mean, observed=observed, parameters=parameters)
    total = best.information.sum()
    mean_variance = 1 / total if collective is None else 0.0
    error = np.sqrt(best.variance + (1 - best.z) ** 2 * mean_variance)
    result = replace(result, complement_share=best.information / total)
    return with_error(result, error, level, experience._floor)


def period_weights(experience: Experience, fitted: Estimates) -> tuple[Floats, Floats]:
    """Each cell's weight in its group's `observed`, and in the collective mean, up to a scale."""
    a, v, rho = (float(fitted.parameters[name]) for name in ("between", "within", "rho"))
    v = max(v, 1e-12 * a * experience.exposure.max())
    times = experience._times
    covariance = a * rho ** np.abs(times[:-1, None] - times)
    ones = np.ones(len(times) - 1)
    solved = np.array(
        [
            np.linalg.solve(
                weight[:, None] * covariance[:, :-1] + np.diag(v * ones),
                weight[:, None] * np.column_stack([covariance[:, -1], ones]),
            )
            for weight in experience.exposure
        ]
    )
    return solved[..., 0], solved[..., 1]


def _likeliest(fits: Iterator[_Fit]) -> _Fit:
    """The first fit stands, unless another is likelier and also has a clearly better record.

    Likelihood alone is no test of drift. It takes for drift any noise that does not shrink with
    exposure, such as a bad year for the whole portfolio, and then chases every large loss.
    """
    best = first = next(fits)
    needed = first.log_likelihood + _EVIDENCE
    for fit in fits:
        gains = first.record - fit.record
        standard_error = gains.std() * len(gains) ** 0.5
        if fit.log_likelihood > needed and gains.sum() > standard_error:
            best, needed = fit, fit.log_likelihood
    return best


def _moments(
    experience: Experience,
    steady: Structure,
    rho: float,
    pairs: tuple[Floats, Floats],
    collective: float | None,
    within: float | None,
    between: float | None,
) -> Structure:
    """Equates the sums of squares within and between groups to their expectations.

    `pairs` holds the sums over groups of w(s) w(t), over each group's exposure and over the total.
    """
    if rho == 1 or (within is not None and between is not None):
        return steady
    times, weights = experience._times[:-1], experience.group_exposure
    correlation = rho ** np.abs(times[:, None] - times)
    lasting, shared = (np.vdot(pair, correlation) for pair in pairs)
    groups = int(experience.exposed.sum())
    centre = experience.overall_mean if collective is None else collective
    # Rows: within and between. Columns: the coefficients of v and of a.
    w_v, w_a = experience._period_counts.sum() - groups, weights.sum() - lasting
    b_v, b_a = groups - (collective is None), lasting - shared * (collective is None)
    w_sum, b_sum = experience._squares.sum(), weights @ (experience.group_mean - centre) ** 2
    if within is not None:
        v, a = within, (b_sum - b_v * within) / b_a
    elif between is not None:
        v, a = (w_sum - w_a * between) / w_v, between
    else:
        determinant = w_v * b_a - w_a * b_v
        a = (w_v * b_sum - b_v * w_sum) / determinant if determinant > 1e-9 * w_v * b_a else 0.0
        v = (w_sum - w_a * max(a, 0)) / w_v
        if v < 0:  # drift alone explains the movement within groups
            a = (w_sum + b_sum) / (w_a + b_a)
    return Structure(steady.collective, max(float(v), 0.0), max(float(a), 0.0))


def _filter(
    exposure: Floats,
    deviation: Floats,
    times: Floats,
    structure: Structure,
    rho: float,
    collective: float | None,
) -> _Fit:
    """Kalman's recursion, which solves the normal equations in one pass over the periods.

    It runs on the data and on a column of ones. The second gives Z, and with the first the
    generalised least-squares collective mean.
    """
    a = structure.between
    v = max(structure.within, 1e-12 * a * exposure.max())
    own, z, information, record = np.zeros((4, exposure.shape[1]))
    variance = np.full(exposure.shape[1], a)
    squares = cross = log_determinant = 0.0
    for weight, value, gap in zip(exposure, deviation, np.diff(times), strict=True):
        scale = variance * weight + v
        precision = weight / scale
        surprise, unexplained = value - own, 1 - z
        record += _squared_errors(structure.collective + own, surprise, weight)
        pull = precision * surprise
        squares += pull @ surprise
        cross += pull @ unexplained
        log_determinant += np.log(scale).sum() - np.log(v) * (weight == 0).sum()
        information += precision * unexplained * unexplained
        gain, kept = variance * precision, rho**gap
        own += gain * surprise
        z += gain * unexplained
        variance /= scale
        own *= kept
        z *= kept
        variance *= kept**2 * v
        variance += (1 - kept**2) * a
    shift = float(cross / information.sum()) if collective is None else 0.0
    return _Fit(
        structure=replace(structure, collective=structure.collective + shift),
        rho=rho,
        log_likelihood=-float(log_determinant + squares - shift * cross) / 2,
        z=np.clip(z, 0, 1),
        own=own - shift * z,
        variance=variance,
        information=information,
        record=record,
    )


def _squared_errors(forecast: Floats, surprise: Floats, weight: Floats) -> Floats:
    """Weighted, once the forecasts are scaled to the period's total loss. Overwrites `forecast`."""
    expected = weight @ forecast
    forecast *= weight @ surprise / expected if expected > 0 else 0.0
    forecast -= surprise
    forecast *= forecast
    forecast *= weight
    return forecast
