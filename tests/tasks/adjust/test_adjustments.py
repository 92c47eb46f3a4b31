import pytest
from pytest import approx
from studies import ALONE, CLAIMS, EXPERIENCE, OWN, POLICIES, TABLE, TWO_FILES, rate, refusal, text


def factors(result, name):
    return [value for (value,) in result.sql(f"select {name} from period_factors order by period")]


def test_no_adjustment_applies_unless_it_is_set(tmp_path):
    result = rate(tmp_path, TABLE, ALONE, experience=EXPERIENCE)
    assert result.column("observed") == [2, 5, 8]
    assert result.column("rate") == approx([7 / 3, 5, 23 / 3])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("factors = [1.5, 1.2]\ntail = 1.1", [1.32, 1.98]),
        ("factors = [1.5]", [1, 1.5]),
        ("to_ultimate = { 2023 = 1.4 }", [1, 1.4]),
        # At 18 and 30 months: half-way from 1/1.8 to 1/1.2 developed, and from 1/1.2 to 1.
        ("factors = [1.5, 1.2]\n[study]\nvaluation_date = 2024-06-30", [12 / 11, 1.44]),
    ],
)
def test_given_development_factors(tmp_path, settings, expected):
    result = rate(tmp_path, TABLE, ALONE, "[development]", settings, experience=EXPERIENCE)
    assert factors(result, "development") == approx(expected)
    assert result.rates["A"]["observed"] == approx((100 * expected[0] + 300 * expected[1]) / 200)
    assert result.rates["A"]["loss"] == 400


def test_a_period_younger_than_any_factor_is_refused(tmp_path):
    settings = "[development]\nfactors = [1.5]\n[study]\nvaluation_date = 2023-06-30"
    assert "2023 (at 6 months)" in refusal(tmp_path, TABLE, settings, experience=EXPERIENCE)


@pytest.mark.parametrize(
    ("triangle", "settings"),
    [
        ("2021,1,100\n2021,2,150\n2021,3,165\n2022,1,200\n2022,2,270\n2023,1,50", ""),
        ("2021,0,100\n2021,1,150\n2021,2,165\n2022,0,200\n2022,1,270\n2023,0,50", ""),
        (
            "2021,12,100\n2021,24,50\n2021,36,15\n2022,12,200\n2022,24,70\n2023,12,50",
            "cumulative = false",
        ),
        (
            "2021,2021,100\n2021,2022,150\n2021,2023,165\n2022,2022,200\n2022,2023,270\n2023,2023,50\n2023,2024,999",
            "",
        ),
    ],
)
def test_chain_ladder_from_a_triangle(tmp_path, triangle, settings):
    table = f'[development.triangle]\npath = "t.csv"\n{settings}'
    result = rate(
        tmp_path, TABLE, ALONE, table, experience=EXPERIENCE, t="origin,age,amount\n" + triangle
    )
    assert factors(result, "development") == approx([1.1, 1.1 * 420 / 300])


def test_chain_ladder_on_schedule_p(tmp_path, public_data):
    triangle = f"""
        [development.triangle]
        path = '{public_data("schedule_p_1988_1997.csv")}'
        origin = "AccidentYear"
        age = "DevelopmentLag"
        amount = "CumPaidLoss"
        where = {{ LOB = "wkcomp" }}
    """
    result = rate(tmp_path, TABLE, ALONE, triangle, experience=EXPERIENCE)
    links = [
        link for (link,) in result.sql("select link from links where link is not null order by age")
    ]
    expected = [
        2.201173,
        1.315141,
        1.149716,
        1.081342,
        1.046506,
        1.032154,
        1.025104,
        1.019884,
        1.010179,
    ]
    assert links == approx(expected, abs=5e-7)


def test_chain_ladder_from_snapshots(tmp_path):
    # 2022 stands at 150 after a year. After two, K1 has grown, K2 stands still and K3 is new: 240.
    claims = """
        id,policy,year,as_of,amount
        K1,1,2022,2022-12-31,100
        K2,1,2022,2022-10-01,50
        K1,1,2022,2023-12-31,160
        K3,3,2022,2023-05-01,30
        K4,3,2023,2023-12-31,500
    """
    shape = (
        'id = "id"\nas_of = "as_of"\nrows = "snapshots"\n[development]\nsnapshots = true\ntail '
        "= 1.05"
    )
    result = rate(tmp_path, TWO_FILES, shape, OWN, policies=POLICIES, claims=claims)
    assert factors(result, "development") == approx([1.05, 1.05 * 240 / 150])


@pytest.mark.parametrize("window", ["", "[periods]\nlast = 1"])
def test_a_risk_that_moves_leaves_its_old_claims_in_its_old_classs_triangle(tmp_path, window):
    # Only the mover's claim grows, and it was in A then: A's link is (100 + 300) / 200, and B's 1.
    policies = """
        policy,class,year,exposure
        a,A,2022,1
        b,B,2022,1
        m,A,2022,1
        a,A,2023,1
        b,B,2023,1
        m,B,2023,1
    """
    claims = """
        id,policy,year,as_of,amount
        K1,a,2022,2022-12-31,100
        K2,b,2022,2022-12-31,100
        K3,m,2022,2022-12-31,100
        K3,m,2022,2023-12-31,300
        K4,a,2023,2023-12-31,100
        K5,m,2023,2023-12-31,100
    """
    study = TWO_FILES.replace('premium = "premium"', "")
    snapshots = f"""
        id = "id"
        as_of = "as_of"
        rows = "snapshots"
        [development]
        snapshots = true
        by = "class"
        {window}
    """
    result = rate(tmp_path, study, snapshots, OWN, policies=policies, claims=claims)
    latest = "select developed_loss from adjusted_experience where period = 2023 order by class_id"
    assert result.sql(latest) == [(200,), (100,)]


@pytest.mark.parametrize(
    ("settings", "years"),
    [
        ("effective_date = 2020-01-01", 2.5),
        ("", 1.5),
        ("effective_date = 2020-01-01\npolicy_months = 6", 2.25),
        ('effective_date = 2020-01-01\n[periods]\nbasis = "policy"', 2),
    ],
)
def test_trend_runs_between_average_loss_dates(tmp_path, settings, years):
    data = text(EXPERIENCE).replace("2022", "2017").replace("2023", "2018")
    result = rate(
        tmp_path, TABLE, ALONE, "[trend]\nannual = 0.1\n[rates]", settings, experience=data
    )
    assert factors(result, "trend") == approx([1.1 ** (years + 1), 1.1**years])


def test_regression_is_never_trended_twice_nor_balanced_back(tmp_path):
    rows = [
        f"{name},{2020 + t},10,{10 * (level + 5 * t)}"
        for name, level in (("A", 100), ("B", 200))
        for t in range(4)
    ]
    data, method = "class,year,exposure,loss\n" + "\n".join(rows), ALONE + 'method = "regression"'
    assert rate(tmp_path / "a", TABLE, method, experience=data).column("rate") == approx([120, 220])
    # With a trend set, its own line runs on to the rating period's average loss date: 1.5 years.
    trended = rate(tmp_path / "b", TABLE, method, "[trend]\nannual = 0.3", experience=data)
    assert trended.column("rate") == approx([122.5, 222.5]) and trended.findings("trend")


@pytest.mark.parametrize("cap", ["cap = 2500", "quantile = 0.8"])
def test_capped_losses_are_spread_back(tmp_path, cap):
    result = rate(tmp_path, TWO_FILES, OWN, "[large_losses]", cap, policies=POLICIES, claims=CLAIMS)
    assert result.column("adjusted_loss") == approx([3000 * 13500 / 8000, 5000 * 13500 / 8000])
    assert result.column("loss") == [3000, 10500]
    assert result.sql("select sum(observed * exposure) from modifiers") == [approx((13500,))]


def test_the_cap_applies_after_development_and_trend(tmp_path):
    settings = "[large_losses]\ncap = 2000\n[development]\nto_ultimate = { 2022 = 2, 2023 = 1 }"
    result = rate(tmp_path, TWO_FILES, OWN, settings, policies=POLICIES, claims=CLAIMS)
    assert result.sql(
        "select sum(capped_loss) from adjusted_experience group by class_id order by class_id"
    ) == [(4300,), (4000,)]
    assert sum(result.column("adjusted_loss")) == approx(2 * 4800 + 8700)


def test_the_standard_for_full_credibility_uses_the_capped_claim_sizes(tmp_path):
    method = ALONE + 'method = "limited_fluctuation"\n[large_losses]\ncap = 2500'
    result = rate(tmp_path, TWO_FILES, method, policies=POLICIES, claims=CLAIMS)
    # 500, 700, 1500, 300, 2500, 2500: mean 4000/3, variance 2,948,000/3, so cv^2 = 0.549.
    squared_cv = (15_580_000 - 8000**2 / 6) / 5 / (8000 / 6) ** 2
    assert result.column("z") == approx(
        [(n / (1082.2174 * (1 + squared_cv))) ** 0.5 for n in (4, 2)]
    )


def test_premium_is_brought_to_current_level(tmp_path):
    data = text(EXPERIENCE).replace("2022", "2017").replace("2023", "2018")
    settings = '[on_level]\npath = "changes.csv"\n[rates]\npolicy_months = 6'
    result = rate(
        tmp_path,
        TABLE,
        ALONE,
        settings,
        experience=data,
        changes="date,change\n2017-07-01,10%\n2018-04-01,0.01\n",
    )
    assert factors(result, "on_level") == approx([1.111 / 1.025, 1.111 / 1.1055])
    assert factors(result, "on_level")[0] == approx(1.0839, abs=5e-5)
    assert result.rates["A"]["exposure"] == approx(100 * (1.111 / 1.025 + 1.111 / 1.1055))
    assert result.column("current_rate") == [1, 1, 1]
