"""Where factors meet a fixed expense, a manual, or a table with the class."""

import pytest
from credrate.credibility.rating_factors import pairs
from pytest import approx
from studies import ALONE, OWN, call, rate
from tariffs import BOOK, EXACT, FACTORS, ROWS, relativities

BASES = ["", ', base = "north"', ', base = "south"']
# With a fixed expense of 100, A needs 200 and 500, and B 300 and 900. They pay 560 and 1,200.
LOADED = "class,year,zone,exposure,premium,loss\n" + "".join(
    f"{name},{year},{zone},1,{paid},{loss}\n"
    for year in (2022, 2023)
    for name, zone, paid, loss in [
        ("A", "north", 160, 100),
        ("A", "south", 400, 400),
        ("B", "north", 300, 200),
        ("B", "south", 900, 800),
    ]
)
COUNTED = BOOK.replace('premium = "premium"', 'claim_count = "claims"')
COSTS = {"A": (100, 200), "B": (150, 150), "C": (200, 200)}
CROSSED = "class,year,zone,exposure,claims,loss\n" + "".join(
    f"{name},{year},{zone},100,{cost // 2},{100 * cost}\n"
    for year in range(2020, 2024)
    for name, costs in COSTS.items()
    for zone, cost in zip(("south", "north"), costs, strict=True)
)
MANUAL = ALONE + 'manual = "manual.csv"\nmethod = "limited_fluctuation"\n'


def zone(base):
    return f'[factors]\nzone = {{ column = "zone"{base} }}'


def quoted(result, classes):
    """Each class's rates in the south and the north."""
    policies = "".join(f"{name},{zone}\n" for name in classes for zone in ("south", "north"))
    (path := result.folder.parent / "new.csv").write_text("class,zone\n" + policies)
    head, *rows = (x.split(",") for x in call("quote", result.folder, path).stdout.splitlines())
    return [float(row[head.index("rate")]) for row in rows]


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize(
    ("asked", "premiums"),
    [
        ("max_increase = 0.1", [616, 1284]),  # B makes up the rest of 1,900
        ("target_change = 0\nmax_decrease = 0.05", [620, 1140]),
        ("target_change = 0.1", [700 * 1936 / 1900, 1200 * 1936 / 1900]),
    ],
)
def test_with_a_fixed_expense_limits_and_targets_move_the_premium(tmp_path, base, asked, premiums):
    rates = f"[rates]\nfixed_expense = 100\n{asked}"
    result = rate(tmp_path, BOOK, zone(base), EXACT, rates, book=LOADED)
    assert result.sql("select premium from rates order by class_id") == [
        (approx(each),) for each in premiums
    ]
    a = (premiums[0] - 200) / 5
    assert quoted(result, "A") == approx([100 + 4 * a, 100 + a])
    [(free, charged)] = result.sql(
        "select indicated_rate * rebalancing, rate from rates where limited_by is null limit 1"
    )
    assert free == approx(charged)


@pytest.mark.parametrize("base", BASES)
def test_a_lapsed_class_is_limited_at_its_last_mix(tmp_path, base):
    lapsed = "L,2022,north,1,160,100\nL,2022,south,1,400,400\n"
    rates = "[rates]\nfixed_expense = 100\nmax_increase = 0.1"
    result = rate(tmp_path, BOOK, zone(base), EXACT, rates, book=LOADED + lapsed)
    assert sum(quoted(result, "L")) == approx(616)


@pytest.mark.parametrize("loads", ["fixed_expense = 150", "", "variable_expense = 0.3"])
@pytest.mark.parametrize("current", ["run", "table"])
def test_todays_premium_keeps_todays_fixed_expense(tmp_path, current, loads):
    """The old tariff charges 200, 500, 300 and 900."""
    files = {"book": LOADED, "zones": "level,relativity\nnorth,1\nsouth,4"}
    files["now"] = "class,rate\nA,2000\nB,3000"
    given = zone(', relativities = "zones.csv"')
    source = '{ path = "now.csv", per = 10, fixed_rate = 1000 }'
    if current == "run":
        old = rate(tmp_path, BOOK, given, OWN, "[rates]\nfixed_expense = 100", **files)
        source = f"'{old.folder}'"
    rates = f"[rates]\ncurrent = {source}\ntarget_change = 0\nmax_decrease = 0\n{loads}"
    result = rate(tmp_path, BOOK, given, OWN, rates, **files)
    assert result.sql("select current_premium from rates order by class_id") == [(700,), (1200,)]
    assert [sum(quoted(result, name)) for name in "AB"] == approx([700, 1200])


def test_a_risks_premium_today_keeps_it_too(tmp_path):
    by_risk = BOOK + 'risk = "policy"\n'
    old = rate(tmp_path, by_risk, FACTORS, "[rates]\nfixed_expense = 100", book=ROWS)
    rates = f"[rates]\ncurrent = '{old.folder}'\nfixed_expense = 30"
    result = rate(tmp_path, by_risk, FACTORS, rates, book=ROWS)
    assert [row["current_premium"] for row in result.table("modifiers")] == approx(
        [row["premium"] for row in old.table("modifiers")]
    )


def test_the_manuals_example_of_a_limit_with_a_fixed_expense(tmp_path):
    rates = "[rates]\nfixed_expense = 100\nmax_increase = 0.1"
    a = rate(tmp_path, BOOK, zone(BASES[1]), EXACT, rates, book=LOADED).rates["A"]
    assert [a["current_rate"], a["rate"]] == approx([172, 183.2])


def test_a_manual_for_the_base_level_is_not_multiplied_by_a_table_with_the_class(tmp_path):
    manual = "class,loss_cost\nA,100\nB,150\nC,200\nD,120\n"
    result = rate(tmp_path, COUNTED, zone(BASES[2]), MANUAL, book=CROSSED, manual=manual)
    pair = relativities(result, "class × zone")
    assert [pair[f"{name} × south"] for name in "ABCD"] == approx([1] * 4)
    assert quoted(result, "D")[0] == approx(120)
    assert quoted(result, "ABC") == approx([100, 200, 150, 150, 200, 200], rel=0.03)
    assert not result.findings("factor_levels")


def test_a_table_with_the_class_leaves_its_level_to_the_class_rate(tmp_path):
    assert rate(tmp_path / "own", COUNTED, zone(""), OWN, book=CROSSED).column(
        "estimate"
    ) == approx([150, 150, 200], rel=0.005)
    manual = "class,loss_cost\nA,150\nB,150\nC,200\n"
    result = rate(tmp_path / "manual", COUNTED, zone(""), MANUAL, book=CROSSED, manual=manual)
    assert quoted(result, "ABC") == approx([100, 200, 150, 150, 200, 200], rel=0.03)


def test_with_no_manual_a_base_moves_no_price_and_an_override_is_warned_of(tmp_path):
    partly = ALONE + 'method = "limited_fluctuation"\n'
    free, *based = (
        rate(tmp_path / str(n), COUNTED, zone(base), partly, book=CROSSED)
        for n, base in enumerate(BASES)
    )
    assert not free.findings("factor_levels")
    for result in based:
        assert quoted(result, "ABC") == approx(quoted(free, "ABC"))
        assert [row["severity"] for row in result.findings("factor_levels")] == ["info"]
    override = '[[rates.overrides]]\nclass = "A"\nrate = 100\nreason = "A deal"'
    result = rate(tmp_path, COUNTED, zone(BASES[2]), partly, override, book=CROSSED)
    assert [row["severity"] for row in result.findings("factor_levels")] == ["warning"]


@pytest.mark.parametrize(("most_cells", "is_pooled"), [(None, False), (150, True)])
def test_a_hundred_classes_have_their_own_entries_or_a_warning(
    tmp_path, monkeypatch, most_cells, is_pooled
):
    if most_cells:
        monkeypatch.setattr(pairs, "_MOST_CELLS", most_cells)
    costs = {f"C{n}": (100, 40 + 30 * (n % 9)) for n in range(100)}
    rows = "class,year,zone,exposure,claims,loss\n" + "".join(
        f"{name},{year},{zone},1000,{5 * cost},{1000 * cost}\n"
        for year in (2022, 2023)
        for name, both in costs.items()
        for zone, cost in zip(("south", "north"), both, strict=True)
    )
    result = rate(tmp_path, COUNTED, zone(""), OWN, book=rows)
    true = approx([cost for both in costs.values() for cost in both], rel=0.03)
    assert (quoted(result, costs) != true) == is_pooled
    assert ("too large for all 100 levels" in str(result.findings("factor_levels"))) == is_pooled
