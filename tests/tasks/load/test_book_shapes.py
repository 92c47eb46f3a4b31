"""Books that lack a column, or have several where one is usual. Every answer is by hand."""

import json

import pytest
from credrate.credibility.catalogue import METHODS
from first_steps import check, load, summarise
from pytest import approx
from studies import ALONE, OWN, call, rate, refusal, write

ROWS = '[exposure]\npath = "e.csv"\nclass = "class"\n'
CLAIMS = '[claims]\npath = "c.csv"\n'
EXPOSED = ROWS + 'exposure = "exposure"\n'
YEARLY = EXPOSED + 'period = "year"\n'


def within(result):
    return result.sql("select value from parameters where level = 'class' and name = 'within'")[0][
        0
    ]


# Means of 3 and 9 on 1,000 each. The 40 claims' squares add up to 4,500,000, so v = 2,250.
SIZES = {"A": 150, "B": 450}
ONE_PERIOD = {
    "a claims file": (
        [CLAIMS, 'class = "class"\namount = "amount"\ndate = "date"'],
        "class,exposure\nA,1000\nB,1000\n",
    ),
    "claims on rows": (
        ['loss = "loss"\nclaim_count = "n"'],
        "class,exposure,loss,n\n" + "".join(f"{c},100,{2 * x},2\n" * 10 for c, x in SIZES.items()),
    ),
    "mostly empty rows": (
        ['loss = "loss"'],
        "class,exposure,loss\n"
        + "".join(f"{c},10,{x}\n" * 20 + f"{c},10,0\n" * 80 for c, x in SIZES.items()),
    ),
}


@pytest.mark.parametrize("shape", ONE_PERIOD)
def test_with_one_period_the_within_variance_comes_from_the_claims(tmp_path, shape):
    settings, exposure = ONE_PERIOD[shape]
    claims = "class,date,amount\n" + "".join(f"{c},2020-01-01,{x}\n" * 20 for c, x in SIZES.items())
    result = rate(tmp_path, EXPOSED, *settings, ALONE, e=exposure, c=claims)
    between = (18000 - 2250) / 1000
    assert result.column("observed") == [3, 9] and within(result) == approx(2250)
    assert result.column("z") == approx([1000 / (1000 + 2250 / between)] * 2)
    assert any("compound Poisson" in row["message"] for row in result.findings("one_period"))


def test_with_one_period_and_no_counts_full_rows_are_the_observations(tmp_path):
    rows = "class,exposure,loss\nA,100,100\nA,100,300\nB,100,700\nB,100,900\n"
    assert within(rate(tmp_path, EXPOSED, 'loss = "loss"', ALONE, e=rows)) == approx(200)


def test_every_method_rates_one_period_or_says_why_not(tmp_path):
    rows = (
        f"{c},{c}{n},100,{x * (n % 4 + 1)},{n % 4 + 1}\n"
        for c, x in SIZES.items()
        for n in range(10)
    )
    settings = (
        'risk = "id"\nloss = "loss"\nclaim_count = "n"',
        f"[credibility]\ncompare = {list(METHODS)}",
    )
    result = rate(tmp_path, EXPOSED, *settings, e="class,id,exposure,loss,n\n" + "".join(rows))
    rated = [row for row in result.table("estimates") if row["class"] == "A" and not row["risk"]]
    assert [row["method"] for row in rated if row["estimate"] is None] == ["regression"]
    assert all(3.45 <= (row["estimate"] or 5) <= 6.9 + 1e-9 for row in rated)


def test_fit_takes_one_period_and_one_unit_a_row(tmp_path):
    write(tmp_path, e="class,cost,n\nA,0,0\nA,900,1\nB,400,1\n")
    flags = ["--class", "class", "--loss", "cost", "--claim-count", "n", "--format", "json"]
    done = call("fit", tmp_path / "e.csv", *flags)
    assert [row["observed"] for row in json.loads(done.stdout)["estimates"]] == [450, 400]
    assert "one unit" in done.stderr


VEHICLES = """
    fleet,vehicle,class,year,exposure,excess
    F1,V1,Full,2023,1,100
    F1,V2,Basic,2023,1,250
    F2,V1,Basic,2023,2,
"""
ON_VEHICLES = "fleet,vehicle,year,amount\nF1,V1,2023,900\nF1,V2,2023,200\nF2,V1,2023,100\n"
BY_YEAR = 'period = "year"\namount = "amount"\n'


@pytest.mark.parametrize(
    ("exposure", "claims", "risks"),
    [
        ('risk = ["fleet", "vehicle"]',) * 2 + (["F1 / V2", "F2 / V1", "F1 / V1"],),
        (
            'risk = "fleet"\nkey = ["fleet", "vehicle"]',
            'key = ["fleet", "vehicle"]',
            ["F1", "F2", "F1"],
        ),
        ('risk = "fleet"\nkey = "vehicle"', 'risk = "fleet"\nkey = "vehicle"', ["F1", "F2", "F1"]),
        ('key = ["fleet", "vehicle"]',) * 2 + (None,),
    ],
)
def test_a_claim_is_matched_by_a_key_that_need_not_be_the_risk(tmp_path, exposure, claims, risks):
    result = rate(
        tmp_path, YEARLY, exposure, CLAIMS, BY_YEAR, claims, OWN, e=VEHICLES, c=ON_VEHICLES
    )
    assert result.column("loss") == [300, 900]
    if risks:
        assert [row["risk"] for row in result.table("modifiers")] == risks
    else:
        assert not (result.folder / "modifiers.csv").exists()


def test_a_key_that_fits_several_rows_or_none_is_not_guessed(tmp_path):
    key, claims = 'key = "vehicle"', ON_VEHICLES + "F1,V9,2023,5\n"
    said = refusal(tmp_path, YEARLY, key, CLAIMS, BY_YEAR, key, OWN, e=VEHICLES, c=claims)
    assert "with key V1 in 2023 is excluded: the risk is in several" in said
    assert "with key V9 in 2023 is excluded: it has no exposure row" in said


def test_claims_need_no_class_where_there_is_only_one(tmp_path):
    one = VEHICLES.replace("Full", "Basic")
    assert summarise(tmp_path / "a", YEARLY, CLAIMS, BY_YEAR, OWN, e=one, c=ON_VEHICLES).column(
        "loss"
    ) == [1200]
    assert "set risk, key or class" in refusal(
        tmp_path / "b", YEARLY, CLAIMS, BY_YEAR, e=VEHICLES, c=ON_VEHICLES
    )


TWO_PARTS = """
    class,year,exposure,indemnity,expense,deductible,n
    A,2022,10,800,100,5000,1
    A,2023,10,9000,500,5000,1
    B,2022,10,3000,,1000,2
    B,2023,10,2500,200,1000,1
"""


@pytest.mark.parametrize(
    ("settings", "losses"),
    [
        ('amount = ["indemnity", "expense"]', [10400, 5700]),
        ('paid = ["indemnity"]\nreserve = ["expense", "n"]', [10402, 5703]),
        ('amount = "indemnity"\ndeductible = "deductible"', [4000, 3500]),
        ('amount = "indemnity"\ndeductible = 1000\nlimit = 1800', [1800, 3300]),
    ],
)
def test_a_claim_is_its_columns_added_up_net_of_deductible_and_limit(tmp_path, settings, losses):
    claims = CLAIMS + 'class = "class"\nperiod = "year"'
    result = summarise(tmp_path, YEARLY, claims, settings, OWN, e=TWO_PARTS, c=TWO_PARTS)
    assert result.column("loss") == losses
    taken = result.excluded("claims").get("within the deductible or above the limit", (0, 0))[1]
    assert taken == (15300 - sum(losses) if "deductible" in settings else 0)


def test_losses_on_rows_are_added_up_and_each_claim_bears_the_deductible(tmp_path):
    settings = 'loss = ["indemnity", "expense"]\nclaim_count = "n"\ndeductible = "deductible"'
    result = check(tmp_path, YEARLY, settings, OWN, e=TWO_PARTS)
    assert result.column("loss") == [4500, 1000 + 1700]
    assert "expense" in result.findings("blank_values")[0]["message"]


def test_a_policys_deductible_applies_once_to_all_of_a_claims_transactions(tmp_path):
    risk, moves = 'risk = ["fleet", "vehicle"]', 'id = "fleet"\nrows = "transactions"'
    files = {"e": VEHICLES, "c": ON_VEHICLES + "F1,V1,2023,50\n"}
    result = summarise(
        tmp_path, YEARLY, risk, 'deductible = "excess"', CLAIMS, BY_YEAR, risk, moves, OWN, **files
    )
    assert result.column("loss") == [0 + 100, 850]


AGES = """
    class,year,exposure,n,loss
    18,2022,1,1,250000
    24.5,2023,1,0,NA
    25,2022,1,4,300000
    71,2023,1,1,500
"""
COUNTED = 'loss = "loss"\nclaim_count = "n"'


@pytest.mark.parametrize(
    ("young", "older"), [("16-24", "25-99"), ("<25", "25+"), ("0 to 25", "25 to 71")]
)
def test_numbers_fall_into_bands_and_a_blank_loss_with_no_claims_is_nil(tmp_path, young, older):
    bands = f'[classes]\nYoung = ["{young}"]\nOlder = ["{older}"]'
    result = rate(tmp_path, YEARLY, COUNTED, bands, OWN, e=AGES)
    assert {name: row["observed"] for name, row in result.rates.items()} == {
        "Older": 150250,
        "Young": 125000,
    }


def test_bands_may_not_overlap_and_a_number_outside_them_is_reported(tmp_path):
    assert "overlap" in refusal(
        tmp_path, YEARLY, COUNTED, '[classes]\nA = ["1-30"]\nB = ["20-99"]', e=AGES
    )
    result = check(tmp_path, YEARLY, COUNTED, '[classes]\nA = ["16-30"]', OWN)
    assert 'holds "71"' in result.findings("unused_class_names")[0]["message"]
    assert "line 3" in refusal(tmp_path / "b", YEARLY, COUNTED, e=AGES.replace("0,NA", "1,NA"))


def test_a_cap_applies_to_each_claim_of_a_row(tmp_path):
    result = rate(tmp_path, YEARLY, COUNTED, "[large_losses]\ncap = 100000", OWN, e=AGES)
    assert result.sql("select capped_loss from adjusted_experience") == [
        (100000,),
        (0,),
        (300000,),
        (500,),
    ]
    assert sum(result.column("adjusted_loss")) == approx(550500)


def test_where_can_exclude(tmp_path):
    result = summarise(
        tmp_path,
        YEARLY,
        COUNTED,
        'where = { class = { not = [18, "71"] }, year = 2022 }',
        OWN,
        e=AGES,
    )
    assert (
        result.column("loss") == [300000]
        and result.excluded("exposure")["left out by where"][0] == 3
    )
    assert 'Did you mean "not"' in refusal(
        tmp_path / "b", YEARLY, COUNTED, "where = { class = { nott = 1 } }"
    )


def test_a_number_that_could_be_in_either_of_two_bands_is_settled_by_the_others(tmp_path):
    rows = "class;year;exposure;loss\n500;2023;1;1\n25.000;2023;1;20\n"
    settings = YEARLY + 'loss = "loss"\n', '[classes]\nLow = ["0-9999"]\nHigh = ["10000+"]', OWN
    assert "Set decimal" in refusal(tmp_path, *settings, e=rows)
    result = summarise(tmp_path, *settings, e=rows + "1.250.000;2023;1;300\n")
    assert {name: row["loss"] for name, row in result.classes.items()} == {"High": 320, "Low": 1}


def test_a_blank_loss_is_nil_where_most_are_blank_and_none_is_zero(tmp_path):
    rows = "class,year,exposure,loss\n" + "A,2023,1,\n" * 19 + "A,2023,1,500\n"
    result = rate(tmp_path, YEARLY, 'loss = "loss"', OWN, e=rows)
    assert result.column("observed") == [25] and result.findings("blank_values")
    assert "missing" in refusal(tmp_path / "b", YEARLY, 'loss = "loss"', e=rows + "A,2023,1,0\n")


def test_a_class_that_is_the_total_of_the_others_stops_the_run(tmp_path):
    rows = "class,year,exposure,loss\nA,2023,4,15\nB,2023,6,50\nAll classes,2023,10,65\n"
    assert "their total" in refusal(tmp_path, YEARLY, 'loss = "loss"', OWN, e=rows)
    assert (
        len(check(tmp_path, YEARLY, 'loss = "loss"', OWN, e=rows.replace("65", "60")).classes) == 3
    )


def test_a_filter_that_misses_or_cuts_a_claims_history_is_a_warning(tmp_path):
    settings = (
        'amount = "amount"\nid = "id"\nrows = "snapshots"\nas_of = "day"\n'
        'where = { status = { not = ["Void", "Voided"] } }\ntimezone = "Europe/Berlin"\n'
        'table = "claims"\ndelimiter = ","'
    )
    claims = "id,day,status,amount\n1,2023-06-30,Open,9\n1,2023-12-31,Void,0\n2,2023-12-31,Open,5\n"
    result = load(tmp_path, EXPOSED, CLAIMS, settings, OWN, e="class,exposure\nA,1\n", c=claims)
    assert [row["line"] for row in result.findings("cut_histories")] == [2]
    assert 'names "Voided", which' in result.findings("unmet_filter")[0]["message"]
    assert "is for Parquet" in result.findings("assumed_zone")[0]["message"]
    [unused] = result.findings("unused_setting")
    assert unused["message"].startswith("table under [claims] is for a DuckDB file")


def test_with_one_period_a_valuation_date_cuts_off_later_movements(tmp_path):
    settings = 'amount = "amount"\nid = "id"\nrows = "transactions"\nas_of = "day"'
    claims = "id,day,amount\n1,2023-06-30,9\n1,2024-01-01,100\n"
    valued = "[study]\nvaluation_date = 2023-12-31"
    files = {"e": "class,exposure\nA,1\n", "c": claims}
    assert rate(tmp_path, valued, EXPOSED, CLAIMS, settings, OWN, **files).column("rate") == [9]


def test_a_loss_on_cover_that_has_not_begun_shows_that_the_valuation_date_is_too_early(tmp_path):
    study = """
        [study]
        valuation_date = 2023-12-31
        [exposure]
        path = "e.csv"
        class = "class"
        start = "from"
        end = "to"
        loss = "loss"
    """
    rows = "class,from,to,loss\nA,2023-07-01,2024-06-30,900\nA,2024-01-15,2025-01-14,100\n"
    message = refusal(tmp_path, study, OWN, e=rows)
    assert "line 3" in message and "Set valuation_date to the day of the extract" in message
