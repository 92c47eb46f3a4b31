"""The tariff, against hand calculations, a Poisson GLM and simulated books whose truth is known."""

import credrate.credibility as cr
import numpy as np
import pandas as pd
import polars as pl
import pytest
from credrate.credibility.rating_factors.fitting import Coded, Rows, automatic_edges, fit_factors
from pytest import approx

AGES = np.arange(20, 80, 3)
BY_AGE = 1 + np.exp((20 - AGES) / 12)


def main_effects(factors, by_zone):
    by_age = np.interp(factors["age"], AGES, BY_AGE)
    return 0.15 * by_zone[factors["zone"]] * by_age * (1 + factors["use"] / 4)


def book(seed, rows=20_000, effect=lambda factors: 1.0):
    """Arguments for `tariff`, with claims for losses, and the true relativities by zone."""
    rng = np.random.default_rng(seed)
    zone, band, use = (rng.integers(0, size, rows) for size in (40, len(AGES), 3))
    factors = {"zone": zone, "age": AGES[band], "use": use}
    exposure, by_zone = rng.uniform(0.5, 1.5, rows), rng.gamma(12, 1 / 12, 40)
    mean = main_effects(factors, by_zone) * effect(factors)
    claims = rng.poisson(exposure * mean)
    data = {"exposure": exposure, "loss": claims, "claim_count": claims, "factors": factors}
    return data | {"bands": {"age": "auto"}}, by_zone


def with_factor(data, name, column, **bands):
    return data | {"factors": data["factors"] | {name: column}, "bands": data["bands"] | bands}


def prices(data, **settings):
    return cr.tariff(**data, **settings).predict(data["factors"])


def covered(table, truth):
    truth = truth / np.average(truth, weights=table.exposure)
    return (table.lower <= truth) & (truth <= table.upper)


@pytest.mark.parametrize("amounts", [False, True])
def test_known_relativities_are_recovered_and_the_intervals_cover_them(amounts):
    zones, ages, errors = [], [], []
    for seed in range(12):
        data, by_zone = book(seed)
        if amounts:
            data["loss"] = np.random.default_rng(seed).gamma(2 * data["loss"], 500)
        tables = cr.tariff(**data, pairs=0).tables
        zones.append(covered(tables["zone"], by_zone))
        ages.append(covered(tables["age"], BY_AGE))
        errors.append(tables["age"].relativity * BY_AGE.mean() / BY_AGE - 1)
    assert 0.86 < np.mean(zones) < 0.96 and 0.86 < np.mean(ages) < 0.99
    assert np.std(errors) < 0.05


@pytest.mark.parametrize("alike", [0.7, 0.98])
def test_the_intervals_cover_where_two_factors_are_hard_to_tell_apart(alike):
    hits = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        first = rng.integers(0, 8, 6000)
        second = np.where(rng.random(6000) < alike, first, rng.integers(0, 8, 6000))
        truth = rng.gamma(10, 0.1, (2, 8))
        claims = rng.poisson(truth[0, first] * truth[1, second])
        factors = {"first": first, "second": second}
        fit = cr.tariff(exposure=np.ones(6000), loss=claims, factors=factors, pairs=0)
        hits += map(covered, fit.tables.values(), truth)
    assert np.mean(hits) == approx(0.9, abs=0.05)


@pytest.mark.parametrize("amounts", [False, True])
def test_the_intervals_cover_each_ratio_to_a_thin_base(amounts):
    zones, ages = [], []
    for seed in range(250):  # the levels of one book share the error of its base
        rng = np.random.default_rng(seed)
        zone = rng.choice(5, 6000, p=[0.04, 0.16, 0.2, 0.3, 0.3])
        age, by_zone = rng.integers(0, len(AGES), 6000), rng.gamma(12, 1 / 12, 5)
        claims = rng.poisson(0.3 * by_zone[zone] * BY_AGE[age]).astype(float)
        loss = rng.gamma(2 * claims, 500) if amounts else claims
        factors = [Coded("zone", zone, 5, base=0), Coded("age", age, len(AGES), len(AGES), 1)]
        tables = fit_factors(Rows(np.ones(6000), loss, claims), factors, pairs=0).tables
        for hits, table, truth, base in zip(
            (zones, ages), tables, (by_zone, BY_AGE), (0, 1), strict=True
        ):
            truth = truth / truth[base] * table.relativity[base]
            hits += np.delete((table.lower <= truth) & (truth <= table.upper), base).tolist()
    assert 0.85 < np.mean(zones) < 0.96 and 0.85 < np.mean(ages) < 0.99


def test_without_credibility_it_is_the_poisson_glm():
    data, _ = book(0, rows=4000)
    data["factors"]["use"] = np.minimum(data["factors"]["use"] + data["factors"]["zone"] // 15, 3)
    offset = np.linspace(0.5, 2, 4000)
    dummies = [np.equal.outer(c, np.unique(c)[1:]) for c in data["factors"].values()]
    design = np.column_stack([np.ones(4000), *dummies])
    beta = np.zeros(design.shape[1])
    for _ in range(15):
        mean = data["exposure"] * offset * np.exp(design @ beta)
        beta += np.linalg.solve(design.T * mean @ design, design.T @ (data["loss"] - mean))
    fit = cr.tariff(**data, offset=offset, credibility=False)
    assert fit.predict(data["factors"], offset) == approx(offset * np.exp(design @ beta), rel=1e-6)


def test_a_multiplicative_table_by_hand():
    fit = cr.tariff(
        exposure=[10, 10, 30, 30],
        loss=[100, 300, 600, 1800],
        factors={"zone": ["a", "a", "b", "b"], "use": ["x", "y", "x", "y"]},
        credibility=False,
    )
    assert fit.base == approx(35)
    assert fit.tables["zone"].relativity == approx([4 / 7, 8 / 7])
    assert fit.tables["use"].observed == approx([0.5, 1.5])
    assert fit.predict({"zone": ["b", "new"], "use": ["x", "y"]}) == approx([20, 52.5])


def test_a_lone_exact_factor_gains_all_the_deviance():
    fit = cr.tariff(exposure=[1] * 4, loss=[1, 1, 3, 3], factors={"zone": list("aabb")})
    assert fit.tables["zone"].gain == approx(1)
    assert fit.tables["zone"].z == approx(1)


@pytest.mark.parametrize(("levels", "bands"), [(5, {}), (2000, {}), (200, {"noise": "auto"})])
def test_a_factor_of_pure_noise_stays_near_one(levels, bands):
    data, noises = book(1)[0], np.random.default_rng(99).integers(0, levels, (5, 20_000))
    fits = [cr.tariff(**with_factor(data, "noise", noise, **bands)) for noise in noises]
    assert np.mean([fit.tables["noise"].relativity.std() for fit in fits]) < 0.04


def test_a_copy_of_a_factor_changes_no_price():
    data, _ = book(2)
    zone, age = data["factors"]["zone"], data["factors"]["age"]
    alone = prices(data)
    assert prices(with_factor(data, "copy", [f"z{z}" for z in zone])) == approx(alone, rel=1e-12)
    assert prices(with_factor(data, "copy", 12 * age, copy="auto")) == approx(alone, rel=1e-12)
    coarse = prices(with_factor(data, "copy", age, copy=[20, 30, 45, 60]))
    assert np.std(coarse / alone) < 0.03


@pytest.mark.parametrize(
    ("pair", "effect"),
    [
        (("zone", "use"), lambda f: 1 + (f["zone"] % 3 == f["use"])),
        (("age", "use"), lambda f: 1 + (f["age"] > 55) * (f["use"] == 0)),
        (("age", "power"), lambda f: 1 + (f["age"] < 40) * (np.arange(20_000) % 50 > 30)),
    ],
)
def test_a_planted_interaction_is_found(pair, effect):
    data, by_zone = book(3, effect=effect)
    data = with_factor(data, "power", np.arange(20_000) % 50, power="auto")
    fit = cr.tariff(**data)
    assert list(fit.tables)[4:] == [pair]
    truth = main_effects(data["factors"], by_zone) * effect(data["factors"])
    errors = [np.var(np.log(prices(data, pairs=pairs) / truth)) for pairs in (3, 0)]
    assert errors[0] < 0.7 * errors[1]


def test_no_interaction_is_invented_even_by_heavy_tailed_claims():
    for seed in range(10):
        data, _ = book(seed, rows=8000)
        data["loss"] = data["loss"] * np.random.default_rng(seed).lognormal(7, 1.8, 8000)
        assert len(cr.tariff(**data).tables) == 3


def test_counts_carry_over_to_losses_only_where_claim_sizes_do_not_undo_them():
    deductible = np.arange(20_000) % 20
    frequency = np.linspace(0.4, 1.6, 20)[deductible]
    data, by_zone = book(4, effect=lambda _: frequency)
    data["loss"] = np.random.default_rng(0).gamma(0.3 * data["loss"], 1000 / frequency)
    data = with_factor(data, "deductible", deductible)
    tables, blind = cr.tariff(**data).tables, cr.tariff(**data | {"claim_count": None}).tables
    assert tables["deductible"].relativity.std() < 0.08 < frequency.std() / 4
    errors = [np.std(fit["zone"].relativity / by_zone) for fit in (tables, blind)]
    assert errors[0] < 0.8 * errors[1]


def test_one_bad_risk_is_charged_for_its_claims_and_its_zone_is_not():
    rng = np.random.default_rng(5)
    risk = np.repeat(np.arange(300), 5)
    exposure = np.where(risk == 0, 400.0, 10.0)
    claims = rng.poisson(0.2 * exposure * np.append(3, rng.gamma(4, 0.25, 299))[risk])
    factors = {"zone": risk % 5}
    fit = cr.tariff(exposure=exposure, loss=claims, claim_count=claims, factors=factors, risk=risk)
    assert fit.tables["zone"][0]["observed"] > 1.4 > 1.15 > fit.tables["zone"][0]["relativity"]
    assert fit.predict(factors, risk=risk)[0] == approx(0.6, rel=0.08)
    assert exposure @ fit.predict(factors, risk=risk) == approx(claims.sum())
    assert fit.predict({"zone": [0]}, risk=[999]) == fit.predict({"zone": [0]})


def test_it_balances_repeats_itself_and_ignores_the_currency():
    data, _ = book(6, rows=5000)
    data["loss"] = np.random.default_rng(0).gamma(data["loss"], 900) - 50.0 * (data["loss"] == 0)
    cost = prices(data)
    assert data["exposure"] @ cost == approx(data["loss"].sum())
    assert np.array_equal(prices(data), cost)
    assert prices(data | {"loss": data["loss"] * 1e6}) == approx(cost * 1e6, rel=1e-6)


@pytest.mark.parametrize(
    "column",
    [list, pl.Series, pd.Series, lambda values: pd.Series(values).astype("category")],
)
def test_a_blank_is_a_level_in_any_kind_of_column(column):
    zone, age = ["b", None, "a", "a"] * 50, [30, 30, None, 50, 50] * 40
    claims = [1 + 2 * (z is None) for z in zone]
    factors = {"zone": column(zone), "age": column(age)}
    fit = cr.tariff(exposure=[1] * 200, loss=claims, factors=factors, bands={"age": [40]})
    assert fit.tables["zone"].levels.tolist() == ["a", "b", None]
    assert fit.tables["age"].levels.tolist() == ["under 40", "40 and over", None]
    assert fit.predict(factors) == approx(claims, rel=1e-3)
    assert fit.predict({"zone": [" "], "age": [40]}) == approx([3], rel=1e-3)


def test_an_empty_level_gets_one_and_an_empty_band_lies_between_its_neighbours():
    codes = np.tile(np.array([0, 1, 3, 4], np.int8), 200)
    claims = np.random.default_rng(0).poisson(1.5**codes)
    rows = Rows(np.ones(800), claims, claims)
    for credibility in (True, False):
        plain, banded = (
            fit_factors(rows, [Coded("x", codes, 6, bands)], credibility=credibility).tables[0]
            for bands in (0, 5)
        )
        assert plain.relativity[[2, 5]].tolist() == [1, 1] and np.isnan(plain.observed[2])
        assert (np.diff(banded.relativity[:5]) > 0).all() and banded.relativity[5] == 1


def test_an_unpaired_factor_is_in_no_pair():
    data, _ = book(3, effect=lambda f: 1 + (f["zone"] % 3 == f["use"]))
    rows = Rows(data["exposure"], data["loss"], data["loss"])
    factors = [Coded("zone", data["factors"]["zone"], 40), Coded("use", data["factors"]["use"], 3)]
    assert len(fit_factors(rows, factors).tables) == 3
    assert len(fit_factors(rows, factors, unpaired={"zone"}).tables) == 2


def test_automatic_edges_are_round_and_leave_no_band_empty():
    values = np.append(np.random.default_rng(0).lognormal(10, 1, 20_000), np.nan)
    edges = automatic_edges(values, np.ones(len(values)))
    assert 25 <= len(edges) <= 31 and edges[0] <= np.nanmin(values)
    assert all(float(f"{edge:.3g}") == edge for edge in edges)
    assert np.histogram(values[:-1], [*edges, np.inf])[0].min() > 50
    assert automatic_edges(np.array([2, 0.5, 2]), np.ones(3)).tolist() == [0.5, 2]


@pytest.mark.parametrize("seed", range(40))
def test_tiny_ragged_books_give_sound_figures_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    rows = rng.choice([1, 3, 10, 60])
    exposure = rng.lognormal(0, 3, rows) * (rng.random(rows) > 0.1)
    counts = rng.poisson(np.minimum(exposure, 50)) / 2
    loss = counts * (rng.lognormal(5, 2, rows) - 30)
    factors = [
        Coded(name, rng.integers(0, size, rows), size, rng.choice([0, size - 1, size]))
        for name, size in zip("abc", rng.choice([1, 2, 9], 3), strict=True)
    ]
    risk = rng.integers(0, 20, rows) if seed % 3 == 0 else None
    try:
        fit = fit_factors(Rows(exposure, loss, counts if seed % 2 else None, risk=risk), factors)
    except cr.NotApplicable as reason:
        assert "settle" not in str(reason)
        return
    for table in fit.tables:
        assert ((table.lower <= table.relativity) & (table.relativity <= table.upper)).all()
        assert table.relativity.min() > 0 and 0 <= table.z.min() <= table.z.max() <= 1
        assert np.average(table.relativity, weights=table.exposure) == approx(1)


SMALL = {"exposure": [1, 1, 2, 2], "loss": [1, 2, 3, 9], "factors": {"zone": [1, 1, 2, 2]}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"exposure": [1, -1, 2, 2]}, "exposure, row 1"),
        ({"exposure": [1, 1, 0, 2]}, "exposure, row 2 .* a loss of 3"),
        ({"loss": [1, 2, 3, np.nan]}, "loss, row 3"),
        ({"loss": [0, 0, 0, 0]}, "no loss"),
        ({"factors": {"zone": [1, 2]}}, "zone has 2 rows"),
        ({"factors": {"zone": [1, 2, 3, 4]}}, "noise cannot be measured"),
        ({"factors": {"zone": [1, "n/a", 2, 2]}, "bands": {"zone": "auto"}}, "zone, row 1"),
        ({"factors": {"zone": np.linspace(0, 1, 50)}}, "looks like a measurement"),
        ({"bands": {"age": "auto"}}, "the factors are zone"),
        ({"bands": {"zone": [2, 1]}}, "edges that rise"),
        ({"risk": ["a", None, "b", "b"]}, "risk, row 1"),
    ],
)
def test_bad_input_is_refused_with_its_place(change, message):
    with pytest.raises(ValueError, match=message):
        cr.tariff(**SMALL | change)


def test_predict_refuses_what_would_give_a_wrong_price_quietly():
    fit = cr.tariff(**SMALL, offset=[1, 2, 1, 2])
    with pytest.raises(ValueError, match="needs one too"):
        fit.predict({"zone": [1]})
    with pytest.raises(ValueError, match=r"zone, row 1 .* '02' was 2 in the fit"):
        fit.predict({"zone": ["7", "02"]}, offset=[1, 1])
    with pytest.raises(ValueError, match="lacks zone"):
        fit.predict({"area": [1]}, offset=[1])
