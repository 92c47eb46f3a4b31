"""Policies, claims, classes and periods as insurers keep them. Every answer is by hand."""

from datetime import datetime

import pytest
from first_steps import check, summarise
from panels import read
from pytest import approx
from studies import ALONE, CLAIMS, EXPERIENCE, OWN, POLICIES, TABLE, TWO_FILES, rate, refusal, text

COVERS = """
    [exposure]
    path = "policies.csv"
    class = "class"
    risk = "policy"
    start = "start"
    end = "end"
    premium = "premium"
"""
DATED_CLAIMS = """
    [claims]
    path = "claims.csv"
    risk = "policy"
    date = "date"
    amount = "amount"
"""
HEAD = "class,policy,start,end,premium,units,cancelled\n"


def earned(folder, rows, *settings, extra="", claims=""):
    files = {"policies": HEAD + rows, "claims": "policy,date,amount\n" + claims}
    return check(folder, COVERS, extra, DATED_CLAIMS, *settings, OWN, **files)


def test_a_year_of_cover_is_earned_by_day(tmp_path):
    result = earned(tmp_path, "A,1,2023-07-01,2024-06-30,732,,\n")
    assert result.cells("exposure") == approx({("A", "2023"): 184 / 366, ("A", "2024"): 182 / 366})
    assert result.cells("premium") == {("A", "2023"): 368, ("A", "2024"): 364}


def test_end_dates_can_be_exclusive(tmp_path):
    result = earned(tmp_path, "A,1,2023-07-01,2024-07-01,732,,\n", extra="end_inclusive = false")
    assert result.cells("premium") == {("A", "2023"): 368, ("A", "2024"): 364}


def test_cover_from_29_february_is_one_year(tmp_path):
    result = earned(tmp_path, "A,1,2024-02-29,2025-02-28,366,,\n")
    assert result.cells("exposure") == approx({("A", "2024"): 307 / 366, ("A", "2025"): 59 / 366})


@pytest.mark.parametrize(("per", "expected"), [("term", 10), ("year", 10 * 181 / 365)])
def test_exposure_is_for_the_term_or_for_a_year(tmp_path, per, expected):
    extra = f'exposure = "units"\nexposure_per = "{per}"'
    assert earned(tmp_path, "A,1,2022-01-01,2022-06-30,1,10,\n", extra=extra).column(
        "exposure"
    ) == approx([expected])


def test_years_can_start_in_any_month_or_be_quarters(tmp_path):
    policy, claim = "A,1,2023-01-01,2023-12-31,365,,\n", "1,2023-04-01,9\n"
    fiscal = earned(tmp_path / "a", policy, "[periods]\nstart_month = 4", claims=claim)
    assert fiscal.cells("premium") == {("A", "2022/23"): 90, ("A", "2023/24"): 275}
    assert fiscal.cells("loss")["A", "2023/24"] == 9
    quarters = earned(tmp_path / "b", policy, '[periods]\nlength = "quarter"', claims=claim)
    assert quarters.cells("premium") == {
        ("A", f"2023 Q{q}"): days for q, days in enumerate((90, 91, 92, 92), 1)
    }


def test_cover_is_cut_at_cancellation_and_at_the_valuation_date(tmp_path):
    rows = (
        "A,1,2023-01-01,2023-12-31,365,,2023-01-31\n"
        "A,2,2023-01-01,2023-12-31,730,,0/0/0000\n"
        "A,3,2023-09-01,2024-08-31,50,,\n"
    )
    claims = "2,2023-03-31,100\n2,2023-04-01,40\n"
    result = earned(
        tmp_path,
        rows,
        "[study]\nvaluation_date = 2023-03-31",
        extra='cancelled = "cancelled"',
        claims=claims,
    )
    assert result.cells("premium") == {("A", "2023"): 31 + 2 * 90}
    assert result.column("loss") == [100]
    assert result.excluded("claims") == {"after the valuation date": (1, 40)}
    excluded = result.excluded("exposure")
    assert excluded["cancelled"] == approx((0, 334 / 365))
    assert excluded["not yet earned at the valuation date"] == approx((1, 275 / 365 + 1))


def test_cover_that_has_not_run_yet_earns_nothing(tmp_path):
    year = datetime.now().year
    result = earned(
        tmp_path,
        f"A,1,{year - 2}-01-01,{year - 2}-12-31,5,,\nA,1,{year + 2}-01-01,{year + 2}-12-31,7,,\n",
    )
    assert result.column("exposure") == [1] and result.findings("valuation")


def test_a_claim_finds_the_class_in_force_on_its_date(tmp_path):
    rows = (
        "A,1,2023-01-01,2023-03-31,1,,\n"
        "B,1,2023-04-01,2023-06-30,1,,\n"
        "B,1,2023-08-01,2023-12-31,1,,\n"
    )
    result = earned(tmp_path, rows, claims="1,2023-03-31,1000\n1,2023-04-01,2000\n1,2023-07-15,5\n")
    assert result.column("loss") == [1000, 2000]
    [finding] = result.findings("claims_without_exposure")
    assert finding["line"] == 4 and "no cover was in force" in finding["message"]


def test_overlapping_cover_is_reported_and_its_claim_counts_once(tmp_path):
    rows = "A,1,2023-01-01,2023-06-30,1,,\nB,1,2023-06-01,2023-12-31,1,,\n"
    result = earned(tmp_path, rows, claims="1,2023-06-15,70\n")
    assert result.column("loss") == [0, 70]
    assert "from 2023-06-01 to 2023-06-30" in result.findings("overlapping_cover")[0]["message"]


def test_cover_that_ends_before_it_starts_is_refused(tmp_path):
    files = {"policies": HEAD + "A,1,2023-07-01,2023-06-01,1,,\n", "claims": "policy,date,amount\n"}
    assert 'line 2, column "end": cover ends before' in refusal(
        tmp_path, COVERS, DATED_CLAIMS, **files
    )


MOVEMENTS = """
    id,policy,year,as_of,paid,reserve,recovered
    K1,1,2022,2022-12-31,100,400,
    k1 ,1,2022,2023-12-31,450,100,50
    K1,1,2022,2024-06-30,900,0,50
    K2,3,2023,2023-12-31,0,0,0
    K3,3,2023,2023-11-30,,80,0
"""
PARTS = TWO_FILES.replace(
    'amount = "amount"', 'paid = "paid"\n    reserve = "reserve"\n    recoveries = "recovered"'
)
VALUED = "[study]\nvaluation_date = 2023-12-31"


@pytest.mark.parametrize(
    ("rows", "nil", "losses", "counts"),
    [
        ("transactions", "true", [1000, 80], [1, 2]),
        ("snapshots", "true", [500, 80], [1, 2]),
        ("snapshots", "false", [500, 80], [1, 1]),
    ],
)
def test_a_claim_with_several_rows_counts_once(tmp_path, rows, nil, losses, counts):
    shape = f'id = "id"\nas_of = "as_of"\nrows = "{rows}"\ncount_nil = {nil}'
    result = summarise(tmp_path, PARTS, shape, VALUED, OWN, policies=POLICIES, claims=MOVEMENTS)
    assert (result.column("loss"), result.column("claim_count")) == (losses, counts)
    assert result.excluded("claims")["after the valuation date"] == (1, 850)


def test_late_transactions_are_counted_in_rows_as_in_the_reconciliation(tmp_path):
    claims = text(MOVEMENTS) + "K3,3,2023,2024-02-01,1,0,0\nK3,3,2023,2024-03-01,1,0,0\n"
    shape = 'id = "id"\nas_of = "as_of"\nrows = "transactions"'
    result = check(tmp_path, PARTS, shape, VALUED, OWN, policies=POLICIES, claims=claims)
    assert result.excluded("claims")["after the valuation date"] == (3, 852)
    assert result.findings("outside_window")[0]["message"].startswith("3 rows excluded")


def test_two_values_for_one_snapshot_are_refused(tmp_path):
    claims = text(MOVEMENTS) + "K3,3,2023,2023-11-30,0,90,0\n"
    shape = 'id = "id"\nas_of = "as_of"\nrows = "snapshots"'
    assert "both 80.00 and 90.00" in refusal(
        tmp_path, PARTS, shape, policies=POLICIES, claims=claims
    )


def test_repeated_ids_rows_and_negative_amounts_are_reported_and_kept(tmp_path):
    claims = "id,policy,year,amount\n7,1,2022,500\n7,1,2022,500\n8,1,2023,-100\n9,1,2023,-100\n"
    result = check(tmp_path, TWO_FILES, 'id = "id"', OWN, policies=POLICIES, claims=claims)
    assert (result.column("loss"), result.column("claim_count")) == ([800, 0], [4, 0])
    assert [row["line"] for row in result.findings("repeated_rows")] == [3]
    assert [row["line"] for row in result.findings("negative_amounts")] == [4, 5]
    assert "on 2 rows" in result.findings("repeated_claim_ids")[0]["message"]


def test_an_orphan_claim_is_excluded_up_to_a_limit(tmp_path):
    claims = text(CLAIMS) + "9,2022,130\n"
    result = check(tmp_path / "a", TWO_FILES, ALONE, policies=POLICIES, claims=claims)
    assert result.excluded("claims") == {"no exposure row": (1, 130)}
    assert "130.00 on risk 9 in 2022" in result.findings("claims_without_exposure")[0]["message"]
    message = refusal(tmp_path / "b", TWO_FILES, policies=POLICIES, claims=claims + "01,2022,7\n")
    assert "137.00, 1.0% of all" in message and "leading zeros" in message and "line 9" in message
    allowed = check(
        tmp_path / "c",
        TWO_FILES,
        "max_unmatched = 0.5",
        ALONE,
        policies=POLICIES,
        claims=claims + "9,2021,7\n",
    )
    assert sum(allowed.column("loss")) == 13500


def test_a_risk_in_two_classes_is_not_counted_twice(tmp_path):
    policies = text(POLICIES) + "B,1,2023,5,100\n"
    assert "several classes" in refusal(tmp_path, TWO_FILES, policies=policies, claims=CLAIMS)


def test_nil_and_negative_exposure(tmp_path):
    data = text(EXPERIENCE) + "A,2021,0,5\nB,2021,-4,0\nC,2023,-50,0\n"
    result = check(tmp_path, TABLE, ALONE, experience=data)
    assert result.column("exposure") == [200, 200, 150] and result.column("loss") == [
        400,
        1000,
        1600,
    ]
    assert [row["line"] for row in result.findings("losses_on_zero_exposure")] == [8]
    excluded, netted = result.findings("negative_exposure")
    assert "is excluded" in excluded["message"] and "netted" in netted["message"]


def test_a_claim_free_period_is_a_zero_and_an_absent_one_is_missing(tmp_path):
    policies = text(POLICIES) + "B,3,2021,10,100\n"
    result = check(tmp_path, TWO_FILES, ALONE, policies=policies, claims=CLAIMS)
    assert result.cells("loss_cost")["B", "2021"] == 0 and ("A", "2021") not in result.cells(
        "loss_cost"
    )
    assert "2021 has exposure but no losses" in result.findings("thin_period")[0]["message"]


def test_the_summaries_are_exposure_weighted(tmp_path):
    result = summarise(tmp_path, TWO_FILES, ALONE, policies=POLICIES, claims=CLAIMS)
    figures = "frequency, severity, loss_cost, loss_ratio"
    assert result.sql(f"select {figures} from class_experience limit 1") == [
        approx((0.1, 2300 / 3, 2300 / 30, 2300 / 3000))
    ]
    assert result.sql(
        f"select {figures} from risk_experience where risk = '2' and period = 2022"
    ) == [(0.1, 900, 90, 0.9)]
    assert result.sql(f"select {figures} from period_experience where period = 2022") == [
        (0.1, 1200, 120, 0.8)
    ]


def test_one_claim_that_dominates_its_class_is_reported(tmp_path):
    result = check(
        tmp_path, TWO_FILES, ALONE, policies=POLICIES, claims=text(CLAIMS) + "2,2023,27000\n"
    )
    [finding] = result.findings("dominant_claim")
    assert finding["line"] == 8 and "90% of the reported losses of class A" in finding["message"]


def test_a_window_rolls_forward_with_the_data(tmp_path):
    window = "[periods]\nlast = 2"
    older = text(EXPERIENCE) + "A,2021,100,9999\n"
    first = check(tmp_path / "a", TABLE, window, ALONE, experience=older)
    assert (
        first.column("loss") == [400, 1000, 1600]
        and first.findings("outside_window")[0]["line"] == 8
    )
    second = check(tmp_path / "b", TABLE, window, ALONE, experience=older + "A,2024,100,50\n")
    assert second.column("loss") == [350, 600, 900]
    fixed = check(
        tmp_path / "c", TABLE, "[periods]\nfrom = 2021\nto = 2022", ALONE, experience=older
    )
    assert fixed.column("loss") == [10099, 400, 700]


@pytest.mark.parametrize(
    "labels",
    [
        ("FY2022", "FY2023"),
        ("2022/23", "2023/24"),
        ("2022Q4", "Q1 2023"),
        ("202212", "202301"),
        ("Dec-22", "Jan-23"),
        ("Year 9", "Year 10"),
        ("31/12/2022", "31/12/2023"),
    ],
)
def test_period_labels_fall_in_the_order_of_time(tmp_path, labels):
    data = (
        text(EXPERIENCE)
        .replace("2023", "LATER")
        .replace("2022", labels[0])
        .replace("LATER", labels[1])
    )
    result = summarise(tmp_path, TABLE, ALONE, experience=data)
    found = result.sql(
        "select period - min(period) over (), loss from period_experience order by period"
    )
    assert found == [(0, 1200), (1, 1800)]


def test_labels_that_differ_in_case_or_spacing_are_merged(tmp_path):
    data = (
        text(EXPERIENCE).replace("A,2022", "Long  haul,2022").replace("A,2023", "long haul ,2023")
        + "long haul,2023,1,1\n"
    )
    merged = check(tmp_path / "a", TABLE, ALONE, experience=data)
    assert merged.classes["long haul"]["loss"] == 401 and len(merged.findings("merged_labels")) == 1
    apart = check(tmp_path / "b", TABLE, "[study]\nmerge_labels = false", ALONE, experience=data)
    assert (apart.classes["Long haul"]["loss"], apart.classes["long haul"]["loss"]) == (100, 301)


def test_classes_can_be_named_grouped_or_made_of_several_columns(tmp_path):
    named = check(
        tmp_path / "a",
        TABLE,
        '[classes]\nA = "Vans"\nHeavy = ["B", "c"]',
        ALONE,
        experience=EXPERIENCE,
    )
    assert {name: row["loss"] for name, row in named.classes.items()} == {
        "Heavy": 2600,
        "Vans": 400,
    }
    data = "class,zone,year,exposure,loss\nA,N,1,1,5\nA,S,1,1,6\nA,S,2,1,7\n"
    crossed = check(
        tmp_path / "b", TABLE.replace('= "class"', '= ["class", "zone"]'), ALONE, experience=data
    )
    assert {name: row["loss"] for name, row in crossed.classes.items()} == {"A / N": 5, "A / S": 13}
    nested = check(tmp_path / "c", TABLE, 'parents = ["zone"]', ALONE, experience=data)
    assert list(nested.classes) == ["N / A", "S / A"] and nested.findings(
        "class_under_several_parents"
    )


def test_only_the_mapped_columns_are_stored(tmp_path):
    claims = "policy,year,amount,claimant\n1,2022,5,Zebediah Quux\n"
    result = rate(tmp_path, TWO_FILES, OWN, policies=POLICIES, claims=claims)
    assert not any(b"Zebediah" in path.read_bytes() for path in result.folder.iterdir())
    assert "claimant" not in str(result.sql("select column_name from duckdb_columns()"))


def test_every_date_of_a_real_loss_run_is_right(tmp_path, public_data):
    path = public_data("anu_travel_claims.csv")
    rows = read(path)
    claims = (
        f"[claims]\npath = '{path}'\nclass = 'Status'\ndate = 'Loss Date'\npaid = 'Paid "
        "Loss'\nreserve = 'Outstanding Reserve'"
    )
    cells = "".join(
        f"{status},{year},1\n"
        for status in {row["Status"] for row in rows}
        for year in range(2000, 2024)
    )
    result = summarise(
        tmp_path,
        TABLE.replace('loss = "loss"', ""),
        claims,
        ALONE,
        experience="class,year,exposure\n" + cells,
    )
    expected = [(datetime.strptime(row["Loss Date"], "%d/%m/%Y").date(),) for row in rows]
    assert result.sql("select loss_date from claims order by line") == expected
    total = sum(float(row["Paid Loss"]) + float(row["Outstanding Reserve"]) for row in rows)
    assert sum(result.column("loss")) == approx(total)


@pytest.mark.parametrize("figure", ["loss", "ratio"])
def test_small_amounts_keep_all_their_decimals(tmp_path, figure):
    data = "class,year,exposure,loss\nA,1,1,0.000012345678\nA,2,1,0.000000000001\n"
    result = rate(tmp_path, TABLE.replace("loss =", f"{figure} ="), OWN, experience=data)
    assert result.column("loss") == [0.000012345679]
