"""Why the price moves, whether it is enough, and how last year's expectation fared."""

import html
import json
import re

import numpy as np
import pytest
from pytest import approx
from studies import ALONE, EXPERIENCE, OWN, TABLE, call, draft, pdf_text, rate, write

# With 20% of expenses, the classes need 2.5, 6.25 and 10, or 1,875 in all against 1,500 today.
LIMITED = '[rates]\ncurrent = "now.csv"\nvariable_expense = 0.2\nmax_increase = 0.4\n'
NOW = "class,rate\nA,4\nB,5\nC,6\n"


def page(result, name):
    return html.unescape((result.folder / name).read_text(encoding="utf-8"))


def words(result, name):
    return " ".join(re.sub("<.*?>", " ", page(result, name).split("<body>")[1], flags=re.S).split())


def test_the_bridge_has_the_book_then_the_class_then_the_limits(tmp_path):
    settings = write(tmp_path, TABLE, OWN, LIMITED, experience=EXPERIENCE, now=NOW)
    result = draft(settings, html=True)
    bridges = [re.search('aria-label="(.*?)"', page(result, f"classes/{x}.html"))[1] for x in "ac"]
    # C stops at 8.4 and B at 7, so A makes up the 18.75 - 15.4 that is left.
    assert bridges == [
        "Current rate: 4.000; The whole book's +25.0%: +1.000; "
        "This class against the book: −2.500; "
        "Indicated rate: 2.500; Making up for others' limits: +0.850; Proposed rate: 3.350",
        "Current rate: 6.000; The whole book's +25.0%: +1.500; "
        "This class against the book: +2.500; "
        "Indicated rate: 10.000; Limit on increases: −1.600; Proposed rate: 8.400",
    ]
    said = words(result, "classes/c.html")
    assert "current rate pays for a loss cost of 4.800" in said
    assert (
        "Expected loss ratio 133.3% 95.2% 80.0% Premium on the exposure of 2023 600 840 1,000"
        in said
    )
    assert "The limit gives up 160 of the premium" in said and "give no range" in said
    assert "raises 85 more than the class needs" in words(result, "classes/a.html")
    assert "100.0% at current rates, and 80.0% at those proposed" in words(result, "index.html")


def test_the_range_is_the_estimates_interval_with_its_loads(tmp_path):
    """Z = 8/9 and a = 8, so the error is the root of (1/9) x (8 + (1/9) x 9/3)."""
    loads = "[rates]\nvariable_expense = 0.2\nfixed_expense = 1"
    row = rate(tmp_path, TABLE, ALONE, loads, experience=EXPERIENCE).rates["B"]
    reach = 1.644854 * (25 / 27) ** 0.5 / 0.8
    assert (row["indicated_lower"], row["indicated_upper"]) == approx((7.5 - reach, 7.5 + reach))


@pytest.mark.parametrize("method", ["buhlmann_straub", "limited_fluctuation", "auto"])
def test_nine_ranges_in_ten_hold_the_true_rate(tmp_path, method):
    random = np.random.default_rng(3)
    costs, sizes = random.normal(100, 15, 600), random.integers(5, 80, 600)
    data = "class,year,exposure,loss\n" + "".join(
        f"{n},{year},{size},{size * random.normal(cost, 100 / size**0.5):.2f}\n"
        for n, (cost, size) in enumerate(zip(costs, sizes, strict=True))
        for year in range(2019, 2024)
    )
    result = rate(tmp_path, TABLE, f'{ALONE}method = "{method}"', experience=data)
    low, high = (np.array(result.column(f"indicated_{end}")) for end in ("lower", "upper"))
    assert 0.86 < np.mean((low < costs) & (costs < high)) < 0.95


def test_no_page_sets_another_standard_or_average_against_page_one(demo):
    for row in demo.rates.values():
        report = " ".join(pdf_text((demo.folder / row["report"]).with_suffix(".pdf")).split())
        assert "fully credible" not in report and "more claims" not in report
        assert ("never gives full weight" in report) == (row["z"] < 0.9)
        assert f"Complement, {row['complement']:,.0f}" in report


def test_the_classical_standard_is_given_where_it_sets_the_rate(tmp_path):
    method = (
        f'{ALONE}method = "limited_fluctuation"\n[methods.limited_fluctuation]\nfull_exposure = 800'
    )
    said = words(
        draft(write(tmp_path, TABLE, method, experience=EXPERIENCE), html=True), "classes/a.html"
    )
    assert "weight of 50%" in said and "4 times the present exposure: 800 against 200" in said


def test_last_years_expectation_is_set_against_what_happened_at_one_cost_level(tmp_path):
    """Net of 3% of inflation, A has 100, 200 and 300 of payroll, at a cost of 10, 11 and 12.1.

    So 3,630 is due in 2024, whatever the loads and today's trend. Its 3,000 develop to 3,600.
    """
    data = (
        "class,year,exposure,loss\nA,2022,100,1000\nA,2023,206,2200\nB,2022,100,500\n"
        "B,2023,103,550\n"
    )
    then = (
        "[trend]\nannual = 0.1\nexposure = 0.03\n[rates]\neffective_date = 2024-07-01\nprofit = 0.2"
    )
    earlier = rate(tmp_path, TABLE, OWN, then, experience=data).folder.name
    now = (
        f'[study]\nprevious = "runs/{earlier}"\n[development]\nfactors = [1.2]\n'
        "[trend]\nannual = 0.05\nexposure = 0.03"
    )
    data += "A,2024,318.27,3000\nB,2024,106.09,1000\nNew,2024,5,70\n"
    result = draft(write(tmp_path, TABLE, OWN, now, experience=data), html=True)
    said = words(result, "index.html")
    assert "expected of 2024" in said
    assert "A 318 3,630 3,600 99% B 106 605 1,200 198% All that it rated 424 4,235 4,800" in said
    first = words(result, "classes/a.html").split("What would change")[0]
    assert "Since the previous run Proposed then" in first
    assert "new since run" in words(result, "classes/new.html")


RISKS = TABLE + '    risk = "risk"\n'


def risks_of(years, costs):
    return "".join(f"{r[0]},{r},{y},10,{10 * cost}\n" for y in years for r, cost in costs.items())


def test_a_lapse_is_no_surprise_to_last_years_modifiers_or_to_the_bridge(tmp_path):
    """With the 0.5 gone, A's modifiers average 1.25: that, and not its costs, moves its rate."""
    costs = {"A1": 50, "A2": 100, "A3": 150, "B1": 200}
    data = "class,risk,year,exposure,loss\n" + risks_of((2022, 2023), costs)
    study = RISKS, OWN, "[modifiers]\nweight = 1"
    earlier = rate(tmp_path, *study, experience=data).folder.name
    del costs["A1"]
    now = f'[rates]\ncurrent = "runs/{earlier}"'
    settings = write(tmp_path, *study, now, experience=data + risks_of([2024], costs))
    result = draft(settings, html=True)
    assert "A 20.0 2,500 2,500 100% B 10.0 2,000 2,000 100%" in words(result, "index.html")
    # A now costs 8,500 / 80 = 106.25, and its risks' modifiers fall to match.
    assert "Current rate: 100.00; Offset for new modifiers: +6.25; Proposed rate: 106.25" in page(
        result, "classes/a.html"
    )


def test_a_rise_that_was_taken_is_not_better_experience(tmp_path):
    """B lost 120 of every 100 of premium, and was given its 20% on the first day of 2024."""
    data = "class,year,exposure,loss\n" + "".join(
        f"A,{y},100,100\nB,{y},100,120\n" for y in (2022, 2023)
    )
    study = TABLE + '    premium = "exposure"\n', OWN, '[periods]\nbasis = "policy"'
    earlier = rate(tmp_path, *study, experience=data).folder
    files = {
        "experience": data + "A,2024,100,100\nB,2024,120,120\n",
        "up": "date,change,class\n2024-01-01,20%,B\n",
    }
    study += ('[on_level]\npath = "up.csv"',)
    result = draft(
        write(tmp_path, *study, f'[study]\nprevious = "runs/{earlier.name}"', **files), html=True
    )
    moved = json.loads(call("diff", earlier, result.folder, "--json").stdout)
    [parts] = [each["parts"] for each in moved["classes"] if each["class"] == "B"]
    assert (parts["premium_level"], parts["own_experience"]) == approx((-0.2, 0))
    assert re.search("brought on level .* 1.200 −0.200 0.000 ", words(result, "classes/b.html"))
    assert "B 120 120 120 100%" in words(result, "index.html")
    twice = rate(tmp_path, *study, f'[rates]\ncurrent = "runs/{earlier.name}"')
    assert "count twice" in twice.findings("current_premium")[0]["message"]


def test_a_target_out_of_reach_is_one_step_and_a_new_class_is_set_apart(tmp_path):
    target = LIMITED + "target_change = 0.9"
    settings = write(
        tmp_path, TABLE, OWN, target, experience=EXPERIENCE, now="class,rate\nA,4\nC,6\n"
    )
    result = draft(settings, html=True)
    assert "2.500; Overall target: +3.100; Proposed rate: 5.600" in page(result, "classes/a.html")
    assert "10.000; Limit on increases: −1.600; Proposed" in page(result, "classes/c.html")
    new = f"of which {result.rates['B']['premium']:,.0f} is for classes with no current rate"
    assert new in words(result, "index.html")
