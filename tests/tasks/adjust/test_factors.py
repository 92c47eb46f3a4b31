"""Further rating factors, on books whose true answer is known."""

import json
import math
import random

import pytest
from pytest import approx
from studies import ALONE, OWN, call, draft, rate, refusal, write
from tariffs import (
    AGES,
    BOOK,
    CLASSES,
    COST,
    EXACT,
    EXPOSURE,
    FACTORS,
    ROWS,
    ZONES,
    relativities,
)

ZONE_MEAN = (70 * 0.5 + 60 * 2) / 130
AGE_MEAN = (85 * 1.5 + 45) / 130
NEEDED = sum(EXPOSURE[key] * COST[key] for key in EXPOSURE)
TODAY = "level,relativity\nnorth,0.8\nsouth,1.2\n"


def zone(*settings):
    return '[factors]\nage = { column = "age", bands = [18, 30] }\n' + "\n".join(
        ["[factors.zone]", 'column = "zone"', *settings, ""]
    )


def test_given_relativities_adjust_the_exposure(tmp_path):
    exposure = {"A": (800, 300, 500), "B": (1500, 750, 500), "C": (600, 500, 1500)}
    losses = {"A": 795_000, "B": 4_735_000, "C": 2_500_000}
    rows = "class,year,zone,exposure,loss\n" + "".join(
        f"{name},2023,{place},{size},{losses[name] * (place == 1)}\n"
        for name, sizes in exposure.items()
        for place, size in enumerate(sizes, 1)
    )
    result = rate(
        tmp_path,
        BOOK.replace('premium = "premium"', ""),
        '[factors]\nzone = { column = "zone", relativities = "zones.csv" }',
        OWN,
        book=rows,
        zones="level,relativity\n1,0.75\n2,0.95\n3,1\n",
    )
    assert result.column("exposure") == approx([1385, 2337.5, 2425])
    assert result.column("unadjusted_exposure") == [1600, 2750, 2600]
    estimates = result.column("estimate")
    assert [x / estimates[2] for x in estimates] == approx([0.5568, 1.9649, 1], abs=5e-5)


def test_a_class_does_not_absorb_its_mix(tmp_path):
    result = rate(tmp_path, BOOK, FACTORS, EXACT, book=ROWS)
    assert relativities(result, "zone") == approx({z: x / ZONE_MEAN for z, x in ZONES.items()})
    assert relativities(result, "age") == approx({"18 to 29": 1.5 / AGE_MEAN, "30+": 1 / AGE_MEAN})
    assert result.column("estimate") == approx([x * ZONE_MEAN * AGE_MEAN for x in CLASSES.values()])


def test_a_base_level_moves_the_class_rates_and_no_price(tmp_path):
    factors = zone('base = "North"').replace("30] }", '30], base = "45" }')
    result = rate(tmp_path, BOOK, factors, EXACT, book=ROWS)
    assert relativities(result, "zone") == approx({"north": 1, "south": 4})
    assert result.column("estimate") == approx([50, 150])
    assert overall_change(result) == approx(NEEDED / (130 * 400) - 1)


def test_an_interval_allows_for_the_error_in_the_base_level(tmp_path):
    """With 25 claims against 400, a GLM's log ratio has a variance of 1 / 25 + 1 / 400."""
    rows = "class,year,zone,exposure,claims,loss\nA,2023,north,100,25,25\nA,2023,south,800,400,400"
    book = BOOK.replace('premium = "premium"', 'claim_count = "claims"')
    factors = '[factors]\nzone = { column = "zone", base = "north" }'
    result = rate(tmp_path, book, factors, EXACT, book=rows)
    reach = math.exp(1.6449 * math.sqrt(1 / 25 + 1 / 400))
    assert relativities(result, "zone", "lower") == approx({"north": 1, "south": 2 / reach}, 1e-3)
    assert relativities(result, "zone", "upper") == approx({"north": 1, "south": 2 * reach}, 1e-3)


def overall_change(result):
    rows = result.rates.values()
    return (
        sum(row["rate"] * row["latest_exposure"] for row in rows)
        / sum(row["current_rate"] * row["latest_exposure"] for row in rows)
        - 1
    )


@pytest.mark.parametrize(
    ("factors", "rates", "today"),
    [
        (FACTORS, "", 130 * 400),
        (FACTORS, '[rates]\ncurrent = "rates.csv"', 60 * 200 + 70 * 500),
        (
            zone('current = "today.csv"'),
            '[rates]\ncurrent = "rates.csv"',
            200 * (50 * 0.8 + 10 * 1.2) + 500 * (20 * 0.8 + 50 * 1.2),
        ),
    ],
    ids=["premium", "flat rates", "rates and relativities"],
)
def test_the_overall_change_compares_whole_premiums(tmp_path, factors, rates, today):
    files = {"book": ROWS, "today": TODAY, "rates": "class,rate\nA,200\nB,500\n"}
    result = rate(tmp_path, BOOK, factors, EXACT, rates, **files)
    assert overall_change(result) == approx(NEEDED / today - 1)


def test_a_run_that_is_its_own_current_rates_changes_nothing(tmp_path):
    fixed = "[rates]\nfixed_expense = 30\nvariable_expense = 0.2\n"
    first = rate(tmp_path, BOOK, FACTORS, EXACT, fixed, book=ROWS)
    current = f'{fixed}current = "runs/{first.folder.name}"'
    assert rate(tmp_path, BOOK, FACTORS, EXACT, current).column("change") == approx([0, 0])
    fewer = FACTORS.replace('zone = "zone"', "")
    first.folder.rename(tmp_path / "earlier")
    message = refusal(
        tmp_path / "next", BOOK, fewer, EXACT, '[rates]\ncurrent = "../earlier"', book=ROWS
    )
    assert 'has the factor "zone"' in message


def test_limits_hold_a_relativity_and_the_book_still_pays_its_way(tmp_path):
    factors = zone('current = "today.csv"', "max_increase = 0.25", "max_decrease = 0.25")
    result = rate(tmp_path, BOOK, factors, EXACT, book=ROWS, today=TODAY)
    now, today = (relativities(result, "zone", c) for c in ("relativity", "current_relativity"))
    assert today["south"] / today["north"] == approx(1.5)
    assert now["north"] == approx(0.75 * today["north"])
    assert today["south"] < now["south"] < 1.25 * today["south"]
    assert (70 * now["north"] + 60 * now["south"]) / 130 == approx(1)
    assert overall_change(result) == approx(NEEDED / (130 * 400) - 1)


def test_a_blank_is_a_level_and_spellings_are_one(tmp_path):
    rows = ROWS.replace("2022,north", "2022,NORTH ").replace(",south,", ",,")
    result = rate(tmp_path, BOOK, FACTORS, EXACT, book=rows.replace(",40,10,", ",,10,"))
    zones, ages = relativities(result, "zone"), relativities(result, "age")
    assert zones["(blank)"] / zones["north"] == approx(4)
    assert ages["(blank)"] == approx(ages["30+"])


COVERS = """
    [exposure]
    path = "covers.csv"
    class = "class"
    risk = "policy"
    start = "start"
    end = "end"
    [claims]
    path = "claims.csv"
    risk = "policy"
    date = "date"
    amount = "amount"
    [factors]
    zone = "zone"
"""


def test_a_claim_finds_the_levels_of_its_day(tmp_path):
    covers = """
        class,policy,start,end,zone
        A,1,2022-01-01,2022-03-14,north
        A,1,2022-03-15,2022-12-31,south
        B,2,2022-01-01,2022-03-14,north
        B,2,2022-03-15,2022-12-31,south
    """
    claims = """
        policy,date,amount
        1,2022-03-14,100
        1,2022-03-15,800
        2,2022-01-01,300
        2,2022-12-31,2400
    """
    zones = relativities(rate(tmp_path, COVERS, EXACT, covers=covers, claims=claims), "zone")
    assert zones["south"] / zones["north"] == approx((800 / 292) / (100 / 73))


def test_claims_that_cannot_be_placed_among_a_policys_rows_are_a_warning(tmp_path):
    settings = COVERS.replace('start = "start"', 'period = "year"').replace(
        'end = "end"', 'exposure = "exposure"'
    )
    covers = """
        class,policy,year,exposure,zone
        A,1,2023,1,north
        A,1,2023,1,south
        B,2,2023,1,north
        B,3,2023,1,south
    """
    claims = "policy,date,amount\n1,2023-03-14,100\n2,2023-03-14,100\n3,2023-03-14,200\n"
    result = rate(tmp_path, settings, EXACT, covers=covers, claims=claims)
    assert "25% of the losses" in result.findings("factor_levels")[0]["message"]


def test_relativities_are_fitted_to_adjusted_losses(tmp_path):
    """The south grows, so inflation left in the losses would be taken for its doing."""
    rows = "class,year,zone,exposure,premium,loss\n" + "".join(
        f"{name},{year},{place},{size},1,{size * cost * ZONES[place] * level}\n"
        for name, cost in CLASSES.items()
        for year, level, sizes in ((2022, 1, (90, 10)), (2023, 0.5, (10, 90)))
        for place, size in zip(ZONES, sizes, strict=True)
    )
    factors = '[factors]\nzone = "zone"\n[development]\nfactors = [2]'
    result = rate(tmp_path, BOOK, factors, EXACT, book=rows)
    assert relativities(result, "zone") == approx({"north": 0.5 / 1.85, "south": 2 / 1.85})
    assert result.column("estimate") == approx([185, 555])


def test_a_risk_is_not_charged_twice_for_its_levels(tmp_path):
    book = BOOK + '    risk = "policy"\n'
    result = rate(tmp_path, book, FACTORS, EXACT, "[modifiers]", book=ROWS)
    assert [row["modifier"] for row in result.table("modifiers")] == approx([1] * 8)


def noisy_rows(seed):
    chance, rows = random.Random(seed), []
    for n in range(1500):
        name, place, age = (chance.choice(list(x)) for x in (CLASSES, ZONES, AGES))
        for year in (2021, 2022, 2023):
            size = round(chance.uniform(0.2, 3), 2)
            loss = size * COST[name, place, age] * chance.expovariate(1)
            cells = (
                name,
                f"P{n}",
                year,
                place,
                age + chance.randrange(9),
                size,
                400,
                f"{loss:.2f}",
            )
            rows.append(",".join(map(str, cells)) + "\n")
    return rows


def test_credible_relativities_are_near_the_truth_in_any_order_of_rows(tmp_path):
    head, rows = ROWS.splitlines(keepends=True)[0], noisy_rows(1)
    factors = FACTORS.replace("[18, 30]", '"auto"')
    first = draft(write(tmp_path / "a", BOOK, factors, ALONE, book=head + "".join(rows)), html=True)
    zones = relativities(first, "zone")
    assert zones["south"] / zones["north"] == approx(4, rel=0.08)
    random.Random(2).shuffle(rows)
    second = rate(tmp_path / "b", BOOK, factors, ALONE, book=head + "".join(rows))
    assert first.column("rate") == second.column("rate")
    assert first.table("relativities") == second.table("relativities")
    lift = first.sql("select expected, actual from lift order by part")
    assert lift[-1][1] > 8 * lift[0][1]
    assert lift[-1][0] == approx(lift[-1][1], rel=0.2)


def test_two_copies_of_a_factor_give_the_prices_of_one(tmp_path):
    book = ROWS.splitlines(keepends=True)[0] + "".join(noisy_rows(3))
    once = rate(tmp_path / "a", BOOK, FACTORS, ALONE, book=book)
    twice = rate(tmp_path / "b", BOOK, FACTORS + '    again = "zone"', ALONE, book=book)
    assert twice.column("rate") == approx(once.column("rate"))
    assert relativities(twice, "again") == approx({"north": 1, "south": 1})


def test_diff_and_verify_cover_the_relativities(tmp_path):
    first = rate(tmp_path, BOOK, FACTORS, EXACT, book=ROWS)
    second = rate(tmp_path, BOOK, zone('base = "north"'), EXACT)
    assert "south" in call("diff", first.folder, second.folder).stdout
    moved = json.loads(call("diff", "--json", first.folder, second.folder).stdout)["classes"][0]
    assert {name: part for name, part in moved["parts"].items() if abs(part) > 1e-6} == approx(
        {"relativities": moved["after"] - moved["before"]}
    )
    assert "verified" in call("verify", first.folder).stdout


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ('[factors]\nzone = "zon"', "zon"),
        ('[factors]\nrate = "zone"', 'cannot be called "rate"'),
        ('[factors]\nzone = { column = "zone", bands = "auto" }', "line 2"),
        (zone('base = "nort"'), 'no level "nort"'),
        (zone("max_increase = 0.1"), "a limit needs current"),
        (zone('relativities = "bad.csv"'), "bad.csv, line 3"),
    ],
)
def test_faults_in_factors_are_named(tmp_path, factors, words):
    bad = "level,relativity\nnorth,1\nsouth,0\n"
    assert words in refusal(tmp_path, BOOK, factors, EXACT, book=ROWS, bad=bad)


def test_a_run_without_factors_charged_none(tmp_path):
    first = rate(tmp_path, BOOK, OWN, book=ROWS)
    current = f'[rates]\ncurrent = "runs/{first.folder.name}"'
    second = rate(tmp_path, BOOK, zone('current = "today.csv"'), EXACT, current, today=TODAY)
    assert overall_change(second) == approx(0, abs=1e-9)


def test_limits_can_be_against_an_earlier_runs_relativities(tmp_path):
    first = rate(tmp_path, BOOK, zone('relativities = "today.csv"'), EXACT, book=ROWS, today=TODAY)
    current = f'[rates]\ncurrent = "runs/{first.folder.name}"'
    zones = relativities(rate(tmp_path, BOOK, zone("max_decrease = 0"), EXACT, current), "zone")
    assert zones["south"] / zones["north"] == approx(1.5)


def test_a_reversed_row_keeps_no_level_and_no_limit(tmp_path):
    covers = """
        class,policy,start,end,zone,premium,limit
        A,1,2022-01-01,2022-12-31,south,730,5000
        A,1,2022-01-01,2022-12-31,south,-730,5000
        A,1,2022-01-01,2022-12-31,north,365,100
        A,2,2022-01-01,2022-12-31,south,730,5000
    """
    settings = COVERS.replace("[claims]", 'premium = "premium"\n    limit = "limit"\n    [claims]')
    claims = "policy,date,amount\n1,2022-05-01,150\n2,2022-05-01,200\n"
    result = rate(tmp_path, settings, EXACT, covers=covers, claims=claims)
    assert relativities(result, "zone") == approx({"north": 2 / 3, "south": 4 / 3})


def test_one_class_takes_its_own_experience(tmp_path):
    book = ROWS.splitlines(keepends=True)[0] + "".join(r for r in noisy_rows(5) if r[0] == "A")
    [row] = rate(tmp_path, BOOK, FACTORS, book=book).rates.values()
    assert row["rate"] * row["exposure"] == approx(row["loss"])


def test_a_table_of_bands_must_have_the_studys_edges(tmp_path):
    factors = '[factors]\nage = { column = "age", bands = [18, 1000], relativities = "ages.csv" }'
    book, ages = ROWS.replace(",40,", ",4000,"), "level;relativity\n18-999;1,5\n1.000;0,7\n"
    result = rate(tmp_path / "a", BOOK, factors, OWN, book=book, ages=ages)
    assert relativities(result, "age") == {"18 to 999": 1.5, "1000+": 0.7}
    assert "from 25" in refusal(tmp_path, BOOK, factors, OWN, book=book, ages=ages + "25;2\n")


def test_premium_as_exposure_takes_no_current_relativities(tmp_path):
    book = BOOK.replace('exposure = "exposure"', 'exposure = "premium"')
    assert "corrections" in refusal(tmp_path, book, zone('current = "t.csv"'), book=ROWS, t=TODAY)


def test_current_rates_as_the_complement_are_on_the_new_footing(tmp_path):
    methods = '[credibility]\ncompare = []\ncomplement = "current"\n[methods.buhlmann_straub]\n'
    methods += "within = 1\nbetween = 0\n[tariff]\ncredibility = false"
    result = rate(tmp_path, BOOK, FACTORS, methods, book=ROWS)
    assert result.column("change") == approx([0, 0], abs=1e-9)


def test_a_pair_is_fitted_reported_and_quoted(tmp_path):
    """Class B costs the same in both zones."""
    rows = [line.rstrip().split(",") for line in noisy_rows(6)]
    for row in rows:
        row[-1] = f"{float(row[-1]) / (ZONES[row[3]] if row[0] == 'B' else 1):.2f}"
    book = ROWS.splitlines(keepends=True)[0] + "\n".join(map(",".join, rows))
    result = draft(write(tmp_path, BOOK, FACTORS, ALONE, book=book), html=True)
    assert "Pair: class × zone" in (result.folder / "index.html").read_text()
    assert "class × zone" in (result.folder / "classes/a.html").read_text()
    (tmp_path / "new.csv").write_text(
        "class,zone,age\nA,north,45\nA,south,45\nB,north,45\nB,south,45\n"
    )
    lines = call("quote", result.folder, tmp_path / "new.csv").stdout.splitlines()[1:]
    assert [float(line.split(",")[3]) for line in lines] == approx([50, 200, 300, 300], rel=0.15)
    alone = rate(tmp_path, BOOK, FACTORS, ALONE, "[tariff]\npairs = 0")
    assert {row["factor"] for row in alone.table("relativities")} == {"zone", "age"}


def test_a_pair_is_1_at_its_bases_so_the_base_policy_pays_the_class_rate(tmp_path):
    """Young drivers cost three times as much in the south alone."""
    costs = {("south", 20): 300}
    rows = "class,year,zone,age,exposure,premium,loss\n" + "".join(
        f"A,{year},{place},{age},1000,1,{costs.get((place, age), 100) * (990 + year % 2 * 20)}\n"
        for year in range(2004, 2024)
        for place in ZONES
        for age in AGES
    )
    factors = zone('base = "north"').replace("30] }", '30], base = "45" }')
    result = draft(write(tmp_path, BOOK, factors, OWN, book=rows), html=True)
    page = (result.folder / "index.html").read_text()
    assert "The base is north." in page
    assert "The base is 30+." in page
    assert relativities(result, "age × zone")["30+ × north"] == approx(1)
    assert result.column("estimate") == approx([100], rel=0.01)
    (tmp_path / "new.csv").write_text("class,zone,age\nA,north,45\nA,south,20\n")
    lines = call("quote", result.folder, tmp_path / "new.csv").stdout.splitlines()[1:]
    assert [float(line.split(",")[3]) for line in lines] == approx([100, 300], rel=0.01)


def test_a_base_with_no_loss_is_refused_without_credibility(tmp_path):
    rows = "class,year,zone,exposure,premium,loss\nA,2023,north,1,1,0\nA,2023,south,9,1,500"
    factors = '[factors]\nzone = { column = "zone", base = "north" }'
    assert "base: that level has no loss" in refusal(tmp_path, BOOK, factors, EXACT, book=rows)


def test_a_factors_own_effect_is_not_taken_for_noise_in_a_table_with_no_counts(tmp_path):
    noise = random.Random(0)
    rows = "class,year,zone,age,exposure,premium,loss\n" + "".join(
        f"{c},{year},{z},{a},1000,1,{1000 * cost * noise.gauss(1, 0.01):.0f}\n"
        for year in (2021, 2022, 2023)
        for (c, z, a), cost in COST.items()
    )
    result = rate(tmp_path, BOOK, FACTORS, OWN, book=rows)
    assert relativities(result, "zone") == approx({"north": 0.4, "south": 1.6}, rel=0.01)
    assert relativities(result, "age") == approx({"18 to 29": 1.2, "30+": 0.8}, rel=0.01)


def test_a_level_with_a_decimal_comma_is_that_with_a_point(tmp_path):
    rows = "class;year;zone;exposure;premium;loss\n" + "".join(
        f"A;2023;{level};10;1;100\n" for level in ("1", "1,0", "1.5", "1,5")
    )
    factors = '[factors]\nzone = { column = "zone", relativities = "zones.csv" }'
    result = rate(tmp_path, BOOK, factors, OWN, book=rows, zones="level,relativity\n1,1\n1.5,3")
    assert result.column("exposure") == [80]
    assert len(relativities(result, "zone")) == 2


@pytest.mark.parametrize(
    ("row", "fault"),
    [("1.000", "1.000, which could be 1 or 1000"), ("1,0", "two relativities for 1 to 999")],
)
def test_a_tables_row_cannot_overwrite_another_bands(tmp_path, row, fault):
    factors = '[factors]\nage = { column = "age", bands = [1, 1000], relativities = "ages.csv" }'
    ages = f"level;relativity\n1;1,5\n{row};2,5\n"
    assert fault in refusal(tmp_path, BOOK, factors, OWN, book=ROWS, ages=ages)
