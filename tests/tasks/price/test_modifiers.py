"""What each risk is charged. Z is 1 throughout, so that its true price is its own cost."""

import json

import pytest
from pytest import approx
from studies import ALONE, OWN, TABLE, rate

RISKS = 'risk = "risk"\npremium = "premium"'
EXACT = OWN + "[methods.buhlmann_straub.risk]\nwithin = 0\nbetween = 1\n"
LOADS = "[rates]\nfixed_expense = 60\nvariable_expense = 0.25"


def book(*stays):
    """Each stay is a class, a risk, its years, its loss cost and the rate that it paid."""
    rows = (
        f"{name},{risk},{year},10,{10 * cost},{10 * paid}\n"
        for name, risk, years, cost, paid in stays
        for year in years
    )
    return "class,risk,year,exposure,loss,premium\n" + "".join(rows)


def lapsed(good=200, bad=200):
    """Class A costs 110, but only its risk that costs 150 is left."""
    return book(
        ("A", "good", (2021, 2022), 50, good),
        ("A", "bad", (2021, 2022, 2023), 150, bad),
        ("B", "other", (2021, 2022, 2023), 300, 400),
    )


def charged(result):
    return {row["risk"]: row["rate"] for row in result.table("modifiers")}


def overall(result):
    return json.loads((result.folder / "manifest.json").read_text())["overall_change"]


def test_a_risk_pays_its_own_cost_whoever_has_lapsed_and_the_whole_fixed_expense(tmp_path):
    result = rate(tmp_path, TABLE, RISKS, EXACT, LOADS, experience=lapsed())
    assert charged(result) == approx({"good": 110 / 0.75, "bad": 280, "other": 480})
    assert result.rates["A"]["rate"] == approx(170 / 0.75)
    assert overall(result) == approx((280 + 480) / (200 + 400) - 1)


def test_a_target_is_met_by_the_premium_as_charged(tmp_path):
    result = rate(tmp_path, TABLE, RISKS, EXACT, LOADS, "target_change = 0.1", experience=lapsed())
    assert charged(result)["bad"] + charged(result)["other"] == approx(660)
    assert overall(result) == approx(0.1)


def test_a_limit_does_not_mistake_a_lapse_for_a_cut(tmp_path):
    """Everyone pays the right price already, so nothing changes."""
    data = lapsed(good=110 / 0.75, bad=280).replace(",4000\n", ",4800\n")
    result = rate(tmp_path, TABLE, RISKS, EXACT, LOADS, "max_decrease = 0.05", experience=data)
    assert charged(result)["bad"] == approx(280)
    assert result.column("change") == approx([0, 0], abs=1e-9)


def test_a_run_against_itself_as_current_changes_no_premium(tmp_path):
    first = rate(tmp_path, TABLE, RISKS, EXACT, LOADS, experience=lapsed())
    again = rate(tmp_path, TABLE, RISKS, EXACT, LOADS, f"current = '{first.folder}'")
    assert overall(again) == approx(0, abs=1e-12)


MOVER = book(
    ("A", "mover", (2021, 2022), 200, 1),
    ("A", "rest", (2021, 2022), 0, 1),
    ("B", "mover", (2023,), 300, 1),
    ("B", "stayer", (2021, 2022, 2023), 300, 1),
)


def test_a_risk_keeps_its_history_when_it_changes_class(tmp_path):
    result = rate(tmp_path, TABLE, RISKS, EXACT, experience=MOVER)
    [mover] = [row for row in result.table("modifiers") if row["risk"] == "mover"]
    # It was expected to lose 2,000 in A and 3,000 in B, and lost 7,000.
    assert (mover["class"], mover["modifier"], mover["rate"]) == ("B", approx(1.4), approx(420))
    assert mover["exposure"] * mover["observed"] == approx(7000)
    assert [row["class"] for row in result.table("estimates") if row["risk"] == "mover"] == ["B"]
    assert "was in A, and is in B" in result.findings("class_moves")[0]["message"]


@pytest.mark.parametrize("method", ["hierarchical", "limited_fluctuation", "bayes", "regression"])
def test_every_kind_of_method_sees_a_movers_history(tmp_path, method):
    """Two risks come to B with the same year there; one was bad before, and one good."""
    years = (2020, 2021, 2022)
    data = book(
        ("A", "was bad", years, 190, 1),
        ("A", "was good", years, 10, 1),
        ("B", "was bad", (2023,), 300, 1),
        ("B", "was good", (2023,), 300, 1),
        *(
            (name, f"{name}{n}", (*years, 2023), cost + 9 * n, 1)
            for name, cost in (("A", 100), ("B", 300))
            for n in (-1, 1)
        ),
    )
    found = charged(rate(tmp_path, TABLE, RISKS, ALONE, f'method = "{method}"', experience=data))
    assert found["was bad"] != approx(found["was good"], rel=0.02)
    assert method == "regression" or found["was bad"] > found["was good"]


def test_a_code_that_is_in_two_classes_at_once_is_two_risks(tmp_path):
    years = (2021, 2022)
    data = book(
        *(
            (name, risk, years, cost, 1)
            for name, risk, cost in (("A", 1, 50), ("A", 2, 150), ("B", 1, 300), ("B", 2, 100))
        )
    )
    result = rate(tmp_path, TABLE, RISKS, EXACT, experience=data)
    assert [row["rate"] for row in result.table("modifiers")] == approx([50, 150, 300, 100])


def test_a_limit_allows_for_modifiers_that_an_earlier_run_had_on_another_base(tmp_path):
    """The good risk leaves the window, so the class rate rises from 110 to 150."""
    first = rate(tmp_path, TABLE, RISKS, EXACT, experience=lapsed())
    limits = f"[rates]\ncurrent = '{first.folder}'\nmax_increase = 0.05\n[periods]\nlast = 1"
    again = rate(tmp_path, TABLE, RISKS, EXACT, limits)
    assert charged(again) == approx({"bad": 150, "other": 300})
    assert again.column("premium_change") == approx([0, 0], abs=1e-9)
    assert "+36.4%" in again.findings("current_level")[0]["message"]


def test_new_modifiers_that_pass_a_limit_on_a_table_are_warned_of(tmp_path):
    files = {"experience": lapsed(), "now": "class,rate\nA,110\nB,300"}
    rates = "[rates]\ncurrent = 'now.csv'\n"
    assert not rate(tmp_path, TABLE, RISKS, EXACT, rates, **files).findings("current_level")
    rates += "max_increase = 0.1\n"
    [warning] = rate(tmp_path, TABLE, RISKS, EXACT, rates).findings("current_level")
    assert "class A by +36.4%, which its limits do not hold" in warning["message"]
    assert warning["severity"] == "warning"
    paid = rate(tmp_path, TABLE, RISKS, EXACT, "[rates]\nmax_increase = 0.1")
    assert [row["severity"] for row in paid.findings("current_level")] == ["info"]
    known = "[modifiers]\nprevious = 'ones.csv'"
    result = rate(tmp_path, TABLE, RISKS, EXACT, rates, known, ones="risk,modifier\nbad,1")
    assert charged(result)["bad"] == approx(121)


def test_policies_that_renew_late_in_the_year_count_in_full(tmp_path):
    covers = TABLE.replace('period = "year"', 'start = "start"\n    end = "end"')
    data = "class,risk,start,end,exposure,loss,premium\n" + "".join(
        f"A,early,{year}-01-01,{year}-12-31,10,500,1000\n"
        f"A,late,{year}-10-20,{year + 1}-10-19,10,{300 if year == 2022 else 1500},1000\n"
        for year in (2021, 2022)
    )
    valued = "[study]\nvaluation_date = 2022-12-31"  # the late risk has earned 73 days of 365
    result = rate(
        tmp_path, covers, RISKS, EXACT, valued, "[rates]\ntarget_change = 0", experience=data
    )
    assert charged(result) == approx({"early": 50, "late": 150})
    assert [row["latest_exposure"] for row in result.table("modifiers")] == [10, 10]
    whole = rate(tmp_path, covers, RISKS, EXACT, valued, "[periods]\npartial = false")
    assert whole.column("loss") == [2000] and not whole.findings("losses_on_zero_exposure")


def test_the_variance_between_few_risks_allows_for_their_classes_means(tmp_path):
    """Each class's two risks have 0.5 and 1.5 of its cost, give or take 0.1."""
    data = "class,risk,year,exposure,loss,premium\n" + "".join(
        f"{name},{name}{level},{year},10,{1000 * (level + swing)},1\n"
        for name in "AB"
        for level in (0.5, 1.5)
        for year, swing in ((2022, -0.1), (2023, 0.1))
    )
    result = rate(tmp_path, TABLE, RISKS, OWN, experience=data)
    found = dict(result.sql("select name, value from parameters where level = 'risk'"))
    assert (found["within"], found["between"]) == approx((20, (2000 - 2 * 20) / 4000))
