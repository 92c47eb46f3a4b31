"""Experience rating plans, against published answers and hand calculation."""

import numpy as np
import pytest
from pytest import approx
from studies import ALONE, OWN, call, draft, rate, refusal, write

STUDY = """
    [exposure]
    path = "e.csv"
    class = "class"
    risk = "risk"
    period = "year"
    exposure = "exposure"
    [claims]
    path = "c.csv"
    risk = "risk"
    class = "class"
    period = "year"
    amount = "amount"
"""
SPLIT = f"""
    [modifiers]
    plan = "split"
    expected = "elr.csv"
    split = 18000
    primary_share = {56172 / 176190}
"""
THREE = {
    "e": "class,risk,year,exposure\nA,none,2023,1\nA,ten,2023,1\nA,one,2023,1\n",
    "c": "class,risk,year,amount\n" + "A,ten,2023,5000\n" * 10 + "A,one,2023,50000\n",
    "elr": "class,loss_cost\nA,176190\n",
    "w": "expected,weight,ballast\n0,0.05,9000\n176190,14%,47400\n200000,0.2,60000\n",
}
GIVEN = "weight = 0.14\nballast = 47400"


def modifiers(result, column="modifier"):
    return {row["risk"]: row[column] for row in result.table("modifiers")}


@pytest.mark.parametrize("weights", [GIVEN, 'weight = "w.csv"\nballast = "w.csv"'])
def test_the_split_plan_counts_many_small_claims_above_one_large(tmp_path, weights):
    result = draft(write(tmp_path, STUDY, OWN, SPLIT, weights, **THREE), html=True)
    assert modifiers(result) == approx({"none": 0.67, "ten": 0.90, "one": 0.77}, abs=0.005)
    page = (result.folder / "classes/a.html").read_text()
    assert "(50,000 + 0.14 × 0 + 0.86 × 120,018 + 47,400) ÷ (176,190 + 47,400) = 0.897" in page
    assert result.findings("off_balance")
    assert "is verified" in call("verify", result.folder).stdout


def test_the_class_rate_can_make_up_for_the_off_balance(tmp_path):
    result = rate(tmp_path, STUDY, OWN, SPLIT, GIVEN, "off_balance = true", **THREE)
    assert sum(modifiers(result, "rate").values()) == approx(100_000)
    assert modifiers(result)["ten"] == approx(0.897, abs=5e-4)


def test_expected_unreported_losses_stand_in_for_development(tmp_path):
    settings = f"""
        [development]
        to_ultimate = {{ 2023 = {1 / 0.575} }}
        [modifiers]
        expected = "elr.csv"
        expected_ratio = 0.875
        weight = 0.35
    """
    files = {
        "e": "class,risk,year,exposure\nA,R,2023,1\n",
        "c": "class,risk,year,amount\nA,R,2023,175000\n",
        "elr": "class,loss_cost\nA,225000\n",
    }
    assert "set losses" in refusal(tmp_path, STUDY, OWN, settings, **files)
    found = [
        modifiers(rate(tmp_path, STUDY, OWN, settings, f'losses = "{basis}"'))["R"]
        for basis in ("expected_unreported", "developed", "reported")
    ]
    others = [0.65 + 0.35 * loss / 196_875 for loss in (175_000 / 0.575, 175_000)]
    assert found[0] == approx(1.110, abs=5e-4) and found[1:] == approx(others)


def years(costs, exposure=1):
    """`costs` has each class and risk's one claim in each year from 2020."""
    cells = [(*key, 2020 + n, x) for key, row in costs.items() for n, x in enumerate(row)]
    return {
        "e": "class,risk,year,exposure\n"
        + "".join(f"{c},{r},{y},{exposure}\n" for c, r, y, _ in cells),
        "c": "class,risk,year,amount\n" + "".join(f"{c},{r},{y},{x}\n" for c, r, y, x in cells),
    }


FULL = "[modifiers]\nweight = 1\n"


def test_the_window_leaves_out_the_oldest_and_the_latest(tmp_path):
    files = years({("A", "P"): [900, 50, 50, 0], ("A", "Q"): [0, 150, 150, 300]})
    result = rate(tmp_path, STUDY, OWN, FULL, "last = 2\nskip = 1", **files)
    assert modifiers(result) == approx({"P": 0.25, "Q": 0.75})
    assert "leaves no period" in refusal(tmp_path / "b", STUDY, OWN, FULL, "skip = 4", **files)


def test_a_cap_lowers_the_expected_losses_as_well_as_the_actual(tmp_path):
    files = years({("A", "P"): [100, 100], ("A", "Q"): [100, 9000]})
    result = rate(tmp_path, STUDY, OWN, FULL, "cap = 500", **files)
    assert modifiers(result) == approx({"P": 0.5, "Q": 1.5})
    assert result.column("estimate") == approx([2325])


@pytest.mark.parametrize("basis", ["developed", "expected_unreported", "reported"])
def test_an_average_risk_is_not_modified_on_any_basis(tmp_path, basis):
    files = years({("A", "P"): [100, 55], ("A", "Q"): [100, 55]})
    settings = "[development]\nfactors = [2]\nweigh_by_maturity = true\n[trend]\nseverity = 0.1\n"
    result = rate(tmp_path, STUDY, OWN, settings, FULL, f'losses = "{basis}"\nlast = 1', **files)
    assert modifiers(result) == approx({"P": 1, "Q": 1})


def test_a_small_risk_is_not_eligible_and_one_that_spans_classes_is_whole(tmp_path):
    files = years(
        {
            ("A", "P"): [150, 150],
            ("A", "Q"): [50, 50],
            ("B", "P"): [400, 400],
            ("B", "S"): [200, 200],
        }
    )
    result = rate(tmp_path, STUDY, OWN, FULL, "across_classes = true\nmin_expected = 201", **files)
    assert [row["modifier"] for row in result.table("modifiers")] == approx(
        [1.375, 1, 1.375, 2 / 3]
    )


def test_the_swing_is_limited_from_a_table_or_from_the_last_run(tmp_path):
    files = years({("A", "P"): [50, 50], ("A", "Q"): [150, 150], ("A", "N"): [100, 100]})
    swing = 'max_swing = 0.2\nprevious = "last.csv"'
    first = rate(tmp_path, STUDY, OWN, FULL, swing, last="risk,modifier\np,1\nQ,110%\n", **files)
    assert modifiers(first) == approx({"P": 0.8, "Q": 1.32, "N": 1})
    previous = f'[study]\nprevious = "runs/{first.folder.name}"'
    second = rate(tmp_path, STUDY, OWN, previous, FULL, "max_swing = 0.2\nminimum = 0.7")
    assert modifiers(second) == approx({"P": 0.7, "Q": 1.5, "N": 1})
    assert "not known" in refusal(tmp_path / "b", STUDY, OWN, FULL, "max_swing = 0.2", **files)


def test_an_estimated_split_plan_is_nearer_the_truth_than_whole_losses(tmp_path):
    """Risks differ in frequency, and claim sizes have a heavy tail."""
    rng = np.random.default_rng(1)
    quality, size = rng.gamma(6, 1 / 6, 400), rng.lognormal(1, 0.6, 400)
    cells = [(n, year) for n in range(400) for year in range(2020, 2024)]
    files = {
        "e": "class,risk,year,exposure\n"
        + "".join(f"{'AB'[n % 2]},{n},{y},{size[n]:.3f}\n" for n, y in cells),
        "c": "class,risk,year,amount\n"
        + "".join(
            f"{'AB'[n % 2]},{n},{y},{amount:.0f}\n"
            for n, y in cells
            for amount in rng.lognormal(7, 1.8, rng.poisson(size[n] * quality[n]))
        ),
    }
    plans = ["", "[modifiers]\nlast = 4", '[modifiers]\nplan = "split"\nsplit = 2000']
    results = [rate(tmp_path, STUDY, ALONE, plan, **files) for plan in plans]
    plain, windowed, split = (np.array([modifiers(r)[str(n)] for n in range(400)]) for r in results)
    assert windowed == approx(plain, abs=0.02)
    assert size @ (split - quality) ** 2 < 0.8 * size @ (plain - quality) ** 2
    spreads = [np.ptp(r.sql("select modifier from quintiles") or [0]) for r in results]
    assert spreads[2] > 1.2 * spreads[0]  # the quintile test is of the chosen plan


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ('plan = "split"', "go together"),
        ('plan = "split"\nsplit = 9\nweight = 0.1', "both weight and ballast"),
        ('plan = "split"\nsplit = 9', "cannot be estimated"),
        ("weight = 14", "at most 1"),
        ('weight = "bad.csv"', "bad.csv, line 2"),
    ],
)
def test_a_plan_that_cannot_be_meant_is_refused(tmp_path, settings, words):
    bad = "expected,weight\n0,0.1\n0,0.2\n"
    assert words in refusal(tmp_path, STUDY, OWN, f"[modifiers]\n{settings}", bad=bad, **THREE)


@pytest.mark.parametrize("plan", ["", FULL])
def test_balance_and_the_modifiers_do_not_both_make_up_for_a_low_complement(tmp_path, plan):
    """Each risk's own experience counts in full, so it pays its own cost."""
    files = years({("A", "P"): [50, 50], ("A", "Q"): [150, 150], ("B", "R"): [300, 300]})
    settings = f"""{ALONE}manual = "m.csv"
        [methods.buhlmann_straub]
        within = 1
        between = 0
        risk = {{ within = 0, between = 1 }}
        [rates]
        balance = true
    """
    result = rate(tmp_path, STUDY, settings, plan, m="class,loss_cost\nA,60\nB,180\n", **files)
    assert modifiers(result, "rate") == approx({"P": 50, "Q": 150, "R": 300})


def test_last_years_modifiers_are_part_of_todays_premium(tmp_path):
    files = years({("A", "P"): [50, 50], ("A", "Q"): [150, 150]})
    files |= {"last": "risk,modifier\np,1\nQ,1.5\n", "now": "class,rate\nA,100\n"}
    current = '[rates]\ncurrent = "now.csv"'
    result = rate(tmp_path, STUDY, OWN, current, FULL, 'previous = "last.csv"', **files)
    assert result.column("premium_change") == approx([200 / 250 - 1])
    assert "is verified" in call("verify", result.folder).stdout


def test_an_immature_period_counts_for_less_in_the_plan_too(tmp_path):
    files = years({("A", "P"): [100, 50], ("A", "Q"): [100, 0]})
    settings = "[development]\nfactors = [4]\nweigh_by_maturity = true"
    assert modifiers(rate(tmp_path, STUDY, OWN, settings, FULL, **files)) == approx(
        {"P": 1.2, "Q": 0.8}
    )


@pytest.mark.parametrize("source", ["table", "run"])
def test_a_risk_that_has_changed_class_keeps_its_modifier_in_todays_premium(tmp_path, source):
    """P had 0.5 in A, and is now in B with R, which had 1. B's rate is 200."""
    head, claims = "class,risk,year,exposure\n", "class,risk,year,amount\n"
    head += "A,P,2022,1\nA,Q,2022,1\nB,R,2022,1\n"
    claims += "A,P,2022,50\nA,Q,2022,150\nB,R,2022,200\n"
    run = f'"runs/{rate(tmp_path, STUDY, OWN, FULL, e=head, c=claims).folder.name}"'
    current = f"[rates]\ncurrent = {run}"
    if source == "table":
        current = f'max_swing = 0.9\n[study]\nprevious = {run}\n[rates]\ncurrent = "now.csv"'
    files = {"e": head + "B,P,2023,1\nB,R,2023,1\n", "c": claims + "B,R,2023,200\n"}
    result = rate(tmp_path, STUDY, OWN, FULL, current, now="class,rate\nA,100\nB,200\n", **files)
    assert result.sql("select value::double from facts where name = 'current_premium'") == [(300,)]
    assert modifiers(result, "previous_modifier") == approx({"P": 0.5, "Q": 1.5, "R": 1})
