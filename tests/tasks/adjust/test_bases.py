"""Where a factor's base level meets a fixed expense, a manual, or a table with the class."""

import pytest
from pytest import approx
from studies import ALONE, OWN, call, rate
from tariffs import BOOK, EXACT, relativities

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
