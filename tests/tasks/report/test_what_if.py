"""what-if.xlsx, recalculated by LibreOffice."""

import shutil
import subprocess

import openpyxl
import pytest
from credrate.study.demo import write_demo
from pytest import approx
from small_book import SMALL_BOOK, as_toml, merged, small_book
from studies import ALONE, OWN, TABLE, draft, skip_without, write

BASE = {
    "credibility": {"compare": []},
    "trend": {"annual": 0.03},
    "development": {"factors": [1.3, 1.1]},
    "rates": {"fixed_expense": 20, "variable_expense": 0.2, "max_decrease": 0.2},
}
OVERRIDE = '[{ class = "B", rate = 800, reason = "A deal" }]'
STUDIES = {
    "plain": {},
    "target": {"rates": {"target_change": 0.02, "overrides": OVERRIDE, "minimum": 480}},
    "based": {
        "factors": {"zone": '{ column = "zone", relativities = "zones.csv" }'},
        "rates": {"target_change": 0.02, "overrides": OVERRIDE, "minimum": 280},
    },
    "tariff in force": {
        "factors": {"zone": '{ column = "zone", relativities = "zones.csv" }'},
        "rates": {"current": '{ path = "now.csv", fixed_rate = 25 }', "target_change": 0},
    },
    "weighed": {
        "credibility": {"complement": '"current"', "method": '"limited_fluctuation"'},
        "methods.limited_fluctuation": {"full_claims": 400},
        "large_losses": {"quantile": 0.98},
        "indication": {"credibility": 0.6},
        "rates": {"adjustment_expense": 0.05, "balance": '"complement"'},
        "trend": {"future": 0.02},
    },
    "parent": {
        "credibility": {"complement": '"parent"'},
        "modifiers": {"off_balance": "true"},
    },
    "some rated": {"rates": {"current": '"now.csv"'}, "credibility": {"method": '"recency"'}},
    "drift": {
        "credibility": {"method": '"recency"'},
        "methods.recency": {"rho": 0.6, "within": 200_000, "between": 10_000},
    },
    "no single z": {"credibility": {"method": '"bayes"'}, "large_losses": {"cap": 5000}},
    "regression": {"credibility": {"method": '"regression"'}},
}
LAPSED = "class,risk,year,exposure,loss\nA,good,2021,10,500\nA,good,2022,10,500\n" + "".join(
    f"A,bad,{year},10,1500\nB,other,{year},10,3000\n" for year in (2021, 2022, 2023)
)
CHANGED = {"annual_trend": 0.045, "fixed_expense": 35, "profit": 0.04, "max_increase": 0.25}
AS_SETTINGS = {
    "trend": {"annual": 0.045},
    "rates": {"fixed_expense": 35, "profit": 0.04, "max_increase": 0.25},
}


def edited(path, to, inputs):
    """openpyxl saves formulas with no values, so LibreOffice has to work each one out."""
    book = openpyxl.load_workbook(path)
    for name, value in inputs.items():
        sheet, cell = (
            next(book.defined_names[name].destinations) if "!" not in name else name.split("!")
        )
        book[sheet][cell.replace("$", "")] = value
    book.save(to)


def column(book, name):
    head, *rows = book["Rates"].values
    return {row[head.index("class")]: row[head.index(name)] for row in rows}


def rates(result):
    return {name: row["rate"] for name, row in result.rates.items()}


@pytest.fixture(scope="module")
def books(tmp_path_factory, demo):
    """Each study's run, its run with the changed inputs, and its recalculated workbooks."""
    skip_without(shutil.which("soffice"), "LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("what-if")
    files = small_book() | {"now": "class,rate\nA,500\nB,700\nC,600\n"}
    files["zones"] = "level,relativity\nN,1\nS,2.5\n"
    runs = {
        name: [
            draft(
                write(folder / name, SMALL_BOOK, as_toml(merged(BASE, study, change)), **files),
                workbooks=True,
            )
            for change in ({}, AS_SETTINGS)
        ]
        for name, study in STUDIES.items()
    }
    # A new fixed expense moves the base of A's limit, since its one risk has a modifier of 1.36.
    own = [TABLE + 'risk = "risk"', OWN + "[methods.buhlmann_straub.risk]\nwithin = 0\nbetween = 1"]
    first = draft(write(folder / "lapse", *own, experience=LAPSED))
    last = {"trend": {"annual": 0.01}, "rates": {"current": f"'{first.folder}'"}}
    runs["after a run"] = [
        draft(write(folder / "lapse", *own, as_toml(merged(last, change))), workbooks=True)
        for change in ({}, AS_SETTINGS)
    ]
    settings = write_demo(folder / "demo")
    text = settings.read_text().replace("[credibility]\n", ALONE)
    for old, new in {"annual = 0.04": "annual = 0.06", "expense = 0.22": "expense = 0.18"}.items():
        assert old in text
        text = text.replace(old, new)
    settings.write_text(text)
    runs["demo"] = [demo, draft(settings)]
    for name, (run, _) in runs.items():
        inputs = {"annual_trend": 0.06, "variable_expense": 0.18} if name == "demo" else CHANGED
        edited(run.folder / "what-if.xlsx", folder / f"{name} 0.xlsx", {})
        edited(run.folder / "what-if.xlsx", folder / f"{name} 1.xlsx", inputs)
    edited(runs["plain"][0].folder / "what-if.xlsx", folder / "selected.xlsx", {"Rates!G2": 1000})
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*convert, *folder.glob("*.xlsx")], check=True, capture_output=True)
    done = {p.stem: openpyxl.load_workbook(p, data_only=True) for p in folder.glob("out/*.xlsx")}
    return runs, done


@pytest.mark.parametrize("name", [*STUDIES, "after a run", "demo"])
def test_unchanged_it_gives_the_runs_rates_and_shows_what_it_calculates(books, name):
    run, recalculated = books[0][name][0], books[1][f"{name} 0"]
    assert column(recalculated, "rate") == approx(rates(run), rel=1e-10)
    stored = openpyxl.load_workbook(run.folder / "what-if.xlsx", data_only=True)
    for sheet in ("Rates", "Inputs", "Losses", "Working"):
        for shown, worked in zip(stored[sheet].values, recalculated[sheet].values, strict=True):
            shown, worked = ([None if x == "" else x for x in row] for row in (shown, worked))
            assert shown == [
                x if isinstance(x, str | None) else approx(x, 1e-9, 1e-9) for x in worked
            ]


@pytest.mark.parametrize("name", [*STUDIES, "after a run", "demo"])
def test_with_other_inputs_it_is_within_a_percent_of_a_new_run(books, name):
    before, after = books[0][name]
    assert after.column("indicated_rate") != approx(before.column("indicated_rate"), rel=0.02)
    # In the demo, a new run also moves the Z of its smallest class, whose rate is at its limit.
    for figure in ("rate",) if name == "demo" else ("indicated_rate", "rate"):
        found = column(books[1][f"{name} 1"], figure)
        assert list(found.values()) == approx(after.column(figure), rel=0.01)


def test_a_new_fixed_expense_leaves_todays_premium_as_it_is(books):
    found = column(books[1]["tariff in force 1"], "current_rate")
    after = books[0]["tariff in force"][1].column("current_rate")
    assert list(found.values())[:3] == approx(after[:3], rel=1e-9)


def test_a_new_trend_is_weighted_as_recency_weighs_the_periods(books):
    """With the structure given, a new run has the same weights, and the two must be equal."""
    found = column(books[1]["drift 1"], "indicated_rate")
    assert list(found.values()) == approx(books[0]["drift"][1].column("indicated_rate"), rel=1e-9)


def test_a_selected_rate_moves_its_own_class_and_the_overall_change(books):
    run, book = books[0]["plain"][0], books[1]["selected"]
    assert column(book, "final_rate") == approx(rates(run) | {"A": 1000})
    own = run.rates["A"]
    more = (1000 - own["rate"]) * own["latest_exposure"] * own["mean_modifier"]
    named = {row[0]: row[1] for row in book["Inputs"].values}
    today = sum(run.column("current_premium"))
    assert named["final_change"] == approx((sum(run.column("premium")) + more) / today - 1)


def test_it_says_what_is_held_and_marks_its_inputs(books):
    book = openpyxl.load_workbook(books[0]["no single z"][0].folder / "what-if.xlsx")
    words = " ".join(str(row[0]) for row in book["Inputs"].values)
    for held in ("structure parameters", "under the cap", "relativities", "no single Z"):
        assert held in words
    trend = book["Inputs"][
        book.defined_names["annual_trend"].attr_text.split("!")[1].replace("$", "")
    ]
    assert trend.fill.fgColor.rgb == book["Rates"]["G2"].fill.fgColor.rgb == "FFFFF6CC"
    assert book["Rates"]["D2"].data_type == "f" and book["Rates"]["D2"].fill.patternType is None
