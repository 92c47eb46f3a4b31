"""Each scenario against a new run, on files and settings that are changed by hand."""

import pytest
from credrate.tasks.load import size
from credrate.tasks.vary import step
from pytest import approx
from small_book import SMALL_BOOK, as_toml, merged, small_book
from studies import EXPERIENCE, TABLE, draft, rate, write

LOADED = {
    "credibility": {"compare": '["buhlmann", "recency"]'},
    "development": {"factors": [1.3, 1.1]},
    "rates": {"fixed_expense": 20, "variable_expense": 0.2, "max_increase": 0.3},
}
STUDIES = {
    "capped": {
        "trend": {"frequency": 0.01, "severity": 0.04, "future": 0.03},
        "large_losses": {"cap": 4000, "spread": '"class"'},
        "credibility": {"complement": '"parent"'},
    },
    "plan": {
        "trend": {"annual": 0.05},
        "large_losses": {"cap": 6000},
        "modifiers": {"plan": '"split"', "split": 1000, "off_balance": "true", "last": 3},
        "indication": {"full_claims": 2000},
    },
    "claim sizes": {"credibility": {"method": '"limited_fluctuation"'}},
    "factors": {"factors": {"zone": '"zone"'}},
}
HIGHER = {
    "capped": {"severity": (1.01 * 1.04 + 0.01) / 1.01 - 1, "future": 0.04},
    "plan": {"annual": 0.06},
}


def scenarios(result):
    rows = result.sql("from sensitivities")
    return {(row[0], row[2]): (row[1], *row[4:]) for row in rows}


def assert_equal(found, scenario, again, names):
    for name in names:
        row = again.rates[name]
        wanted = row["indicated_rate"], row["rate"], row["change"]
        _, indicated, proposed, _, change = found[scenario, name]
        assert (indicated, proposed, 1 + change) == approx((*wanted[:2], 1 + wanted[2]), rel=1e-9)


@pytest.mark.parametrize("name", STUDIES)
def test_each_scenario_is_what_a_new_run_gives(tmp_path, name):
    study, files = merged(LOADED, STUDIES[name]), small_book()
    result = draft(write(tmp_path, SMALL_BOOK, as_toml(study), **files), html=True)
    found = scenarios(result)

    def again(change, **changed_files):
        alone = merged(study, {"credibility": {"compare": []}}, change)
        return rate(tmp_path / "again", SMALL_BOOK, as_toml(alone), **files | changed_files)

    other = found["other_method", None][0]
    errors = dict(result.sql("select method, sum(squared_error) from backtest group by all"))
    assert other == min(["buhlmann", "recency"], key=errors.get)
    for scenario, change in {
        "trend_up": {"trend": HIGHER.get(name, {"annual": 0.01})},
        "oldest_period": {"periods": {"from": 2021}},
        "other_method": {"credibility": {"method": f'"{other}"'}},
    }.items():
        run = again(change)
        assert_equal(found, scenario, run, "ABCD")
        assert found[scenario, None][2] == approx(sum(run.column("premium")))
    assert all(found["trend_down", c][1] < result.rates[c]["indicated_rate"] for c in "ABCD")

    held, table = {}, "level,relativity\n"
    if name == "factors":
        held = {"factors": {"zone": '{ column = "zone", relativities = "r.csv" }'}}
        table += "".join(f"{r['level']},{r['relativity']}\n" for r in result.table("relativities"))
    head, *claims = files["c"].splitlines()
    claims.sort(key=lambda line: -float(line.split(",")[3]))
    for subject in ("A", None):
        largest = next(line for line in claims if f",{subject or ''}" in line)
        rest = "\n".join([head, *(line for line in claims if line != largest)])
        run = again(held, c=rest, r=table)
        assert float(found["largest_claim", subject][0]) == float(largest.split(",")[3])
        assert_equal(found, "largest_claim", run, [subject or largest.split(",")[1][0]])
    assert found["largest_claim", None][2] == approx(sum(run.column("premium")))


def test_the_scenarios_leave_no_trace_in_a_small_run_or_a_large(tmp_path, monkeypatch):
    study = as_toml(merged(LOADED, *STUDIES.values()) | {"trend": {"annual": 0.02}})
    settings = write(tmp_path, SMALL_BOOK, study, **small_book())
    settings.write_text(settings.read_text() + "\n[compute]\nworkers = 2\n")
    plain, on_a_copy = draft(settings), draft(settings, html=True)
    monkeypatch.setattr(size, "_SMALL_BYTES", 0)
    in_place = draft(settings, html=True)
    for table in ("rates", "modifiers", "findings", "adjusted_experience", "periods", "links"):
        rows = f"from {table} order by all"
        assert on_a_copy.sql(rows) == plain.sql(rows) == in_place.sql(rows)
    assert on_a_copy.sql("from sensitivities") == in_place.sql("from sensitivities")
    assert None not in scenarios(on_a_copy)["oldest_period", "A"]


def test_classes_that_share_a_pass_say_so(tmp_path, monkeypatch):
    monkeypatch.setattr(step, "_MOST_WORK", 1)
    monkeypatch.setattr(step, "_LEAST_PASSES", 2)
    result = draft(write(tmp_path, SMALL_BOOK, as_toml(LOADED), **small_book()), html=True)
    others = result.sql("select others from sensitivities where scenario = 'largest_claim'")
    assert sorted(others) == [(0,), (0,), (2,), (2,), (2,)]
    pages = [page.read_text() for page in result.folder.glob("classes/*.html")]
    assert sum("largest claim of 2 other classes is left out" in page for page in pages) == 3


def test_a_scenario_that_cannot_be_rated_or_seen_says_so(tmp_path):
    settings = write(tmp_path, TABLE, "[credibility]\ncompare = []", experience=EXPERIENCE)
    result = draft(settings, html=True)
    assert scenarios(result)["oldest_period", "A"] == ("2022", None, None, None, None)
    page = (result.folder / "classes/a.html").read_text()
    for words in ("rest cannot be rated", "do not show the largest claim", "No other method"):
        assert words in page


def test_a_rows_loss_is_the_largest_claim_only_if_it_is_one_claim(tmp_path):
    rows = "A,2022,9,900,1\nA,2023,9,1000,4\nB,2022,9,100,1\nB,2023,9,5000,2\n"
    head = "class,year,exposure,loss,n\n"
    settings = write(tmp_path, TABLE + '    claim_count = "n"\n', experience=head + rows)
    found = scenarios(draft(settings, html=True))
    assert [key[1] for key in found if key[0] == "largest_claim"] == ["A"]
    without = rate(
        tmp_path, TABLE + '    claim_count = "n"\n', experience=head + rows.replace("900,1", "0,0")
    )
    assert found["largest_claim", "A"][:2] == ("900.0", approx(without.rates["A"]["rate"]))
