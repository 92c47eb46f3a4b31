"""Policy transactions in 2023, a year of 365 days. P1's claim of 100 is on 15 August."""

import pytest
from first_steps import check, load, summarise
from pytest import approx
from studies import OWN, refusal

STUDY = """
    [study]
    valuation_date = 2023-12-31
    [claims]
    path = "c.csv"
    risk = "policy"
    date = "date"
    amount = "amount"
    max_unmatched = 1
    [exposure]
    path = "e.csv"
    class = "class"
    risk = "policy"
    start = "start"
    end = "end"
    cancelled = "cancelled"
    premium = "premium"
"""
COUNTED = 'exposure = "cars"\nexposure_per = "year"'
YEAR = "P1,A,2023-01-01,2023-12-31,,1,365"
FROM_JULY = "P1,A,2023-07-01,2023-12-31,,-1,-184"


def files(*rows):
    other = "P2,Z,2023-01-01,2023-12-31,,1,365"
    return {
        "e": "\n".join(["policy,class,start,end,cancelled,cars,premium", other, *rows]),
        "c": "policy,date,amount\nP1,2023-08-15,100\nP2,2023-08-15,7\n",
    }


# Each class's days of cover, premium and loss.
CASES = {
    "reversed and written again": (
        [YEAR, "P1,A,2023-01-01,2023-12-31,,-1,-365", "P1,A,2023-01-01,2023-12-31,,1,150"],
        {"A": (365, 150, 100)},
    ),
    "written again in another class": (
        [YEAR, "P1,A,2023-01-01,2023-12-31,,-1,-365", "P1,B,2023-01-01,2023-12-31,,1,400"],
        {"B": (365, 400, 100)},
    ),
    "moved in mid-term": (
        [YEAR, FROM_JULY, "P1,B,2023-07-01,2023-12-31,,1,200"],
        {"A": (181, 181, 0), "B": (184, 200, 100)},
    ),
    "endorsed up": ([YEAR, "P1,A,2023-07-01,2023-12-31,,0,30"], {"A": (365, 395, 100)}),
    "endorsed down": ([YEAR, "P1,A,2023-07-01,2023-12-31,,0,-30"], {"A": (365, 335, 100)}),
    "cancelled at a short rate": ([YEAR, FROM_JULY.replace("-184", "-166")], {"A": (181, 199, 0)}),
    "lapsed and reinstated": (
        [YEAR, FROM_JULY, "P1,A,2023-10-01,2023-12-31,,1,92"],
        {"A": (273, 273, 0)},
    ),
    "cancelled on the refund alone": (
        [YEAR, FROM_JULY.replace(",,", ",2023-07-01,")],
        {"A": (181, 181, 0)},
    ),
    "cancelled on both rows": (
        [YEAR.replace(",,", ",2023-06-30,"), FROM_JULY.replace(",,", ",2023-06-30,")],
        {"A": (181, 181, 0)},
    ),
    "cancelled flat": ([YEAR.replace(",,", ",2023-01-01,")], {}),
    "open": (["P1,A,2023-01-01,,,1,365"], {"A": (365, 365, 100)}),
    "open until the end of time": (
        ["P1,A,2023-01-01,9999-12-31,2023-08-31,1,365"],
        {"A": (243, 243, 100)},
    ),
}


@pytest.mark.parametrize("exposure", ["", COUNTED])
@pytest.mark.parametrize("case", CASES)
def test_transactions_net_to_the_cover_that_is_left(tmp_path, case, exposure):
    rows, expected = CASES[case]
    result = check(tmp_path, STUDY, exposure, OWN, **files(*rows))
    found = result.sql("select risk_class, 365 * exposure, premium, loss from class_experience")
    assert {name: figures for name, *figures in found if name != "Z"} == {
        name: approx(list(figures)) for name, figures in expected.items()
    }
    covered = any(loss for _, _, loss in expected.values())
    assert bool(result.findings("claims_without_exposure")) != covered
    assert not result.findings("overlapping_cover")
    assert all("refund" not in row["message"] for row in result.findings("transactions"))


@pytest.mark.parametrize("exposure", ["", COUNTED])
@pytest.mark.parametrize(("change", "limit", "loss"), [(30, 90, 90), (-30, 20, 20), (-30, "", 50)])
def test_an_endorsement_changes_the_terms_that_it_states(tmp_path, exposure, change, limit, loss):
    given = files(YEAR + ",50", f"P1,A,2023-07-01,2023-12-31,,0,{change},{limit}")
    given["e"] = given["e"].replace("premium", "premium,limit").replace("365\n", "365,50\n", 1)
    result = summarise(tmp_path, STUDY, exposure, 'limit = "limit"', OWN, **given)
    assert result.classes["A"]["loss"] == loss


@pytest.mark.parametrize(
    "rows",
    [
        ["P1,A,2023-07-01,2023-07-01,,-1,-184"],
        ["P1,A,2023-01-01,2023-12-31,,-1,-184"],
        [FROM_JULY, YEAR],
    ],
    ids=["on one day", "over the whole term", "of one vehicle of two"],
)
def test_a_refund_that_its_dates_do_not_account_for_is_a_warning(tmp_path, rows):
    result = summarise(tmp_path, STUDY, OWN, **files(YEAR, *rows))
    assert [row["line"] for row in result.findings("transactions") if row["line"]] == [4]


@pytest.mark.parametrize("refund", [FROM_JULY, "P1,A,2023-01-01,2023-12-31,,-1,-365"])
def test_other_terms_at_other_prices_cast_no_doubt_on_a_refund(tmp_path, refund):
    others = ["P1,A,2022-01-01,2022-12-31,,1,1500", "P1,A,2021-01-01,2021-12-31,,1,300"]
    result = summarise(tmp_path, STUDY, OWN, **files(YEAR, refund, *others))
    assert not [row for row in result.findings("transactions") if row["line"]]


def test_the_vehicles_of_a_fleet_are_not_taken_for_transactions(tmp_path):
    fleet = [YEAR, YEAR.replace("365", "300"), YEAR.replace("365", "400")]
    assert summarise(tmp_path / "a", STUDY, OWN, **files(*fleet)).classes["A"]["exposure"] == 3
    assert 'rows = "transactions"' in refusal(
        tmp_path / "b", STUDY, OWN, **files(*fleet, FROM_JULY)
    )
    said = summarise(tmp_path / "a", STUDY, 'rows = "transactions"', OWN)
    assert said.classes["A"]["exposure"] == 1


def test_an_endorsement_belongs_to_the_policy_year_of_its_term(tmp_path):
    rows = ["P1,A,2022-10-01,2023-09-30,,1,365", "P1,A,2023-02-01,2023-09-30,,0,35"]
    result = summarise(tmp_path, STUDY, COUNTED, OWN, '[periods]\nbasis = "policy"', **files(*rows))
    assert (result.cells("premium")["A", "2022"], result.cells("loss")["A", "2022"]) == (400, 100)


def test_a_cancellation_before_the_start_is_reported(tmp_path):
    result = load(tmp_path, STUDY, OWN, **files(YEAR.replace(",,", ",2022-06-30,")))
    assert "before it starts in 1 row" in result.findings("cancellations")[0]["message"]


@pytest.mark.parametrize("exposure", ["", COUNTED])
def test_the_terms_of_a_reversed_row_do_not_apply(tmp_path, exposure):
    given = files(YEAR + ",90", "P1,A,2023-01-01,2023-12-31,,-1,-365,90", YEAR + ",20")
    given["e"] = given["e"].replace("premium", "premium,limit").replace("365\n", "365,50\n", 1)
    assert (
        summarise(tmp_path, STUDY, exposure, 'limit = "limit"', OWN, **given).classes["A"]["loss"]
        == 20
    )
