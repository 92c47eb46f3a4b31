"""What changes from one year's run to the next with no edit to the settings."""

import json
import re
import shutil
import zipfile
from datetime import UTC, date, datetime
from itertools import product

import pytest
from credrate.flows.untracked import run_draft
from credrate.study.findings import HOLDING
from credrate.study.settings_file import read_study
from credrate.study.stored_run import StoredRun
from credrate.study.workshop import Plan
from credrate.tasks.deliver.notices import holds
from services import a_year_passes, effective, experience
from studies import ALONE, EXPERIENCE, ROOT, TABLE, Result, call, draft, final, write

LATEST = '[study]\nprevious = "latest"\n'


def rated(folder, *settings, **files):
    return final(write(folder, TABLE, ALONE, *settings, **files), pdf=False)


def compared_with(result):
    [(previous,)] = result.sql("select value from facts where name = 'previous'")
    return (json.loads(previous) or {}).get("run_id")


def severities(result, check):
    return [finding["severity"] for finding in result.findings(check)]


@pytest.mark.parametrize(
    ("valued", "starts", "more", "expected"),
    [
        ("last year end", "next year start", "", ("2030-12-31", "2032-01-01")),
        ("Last quarter-end", "next quarter start", "", ("2031-09-30", "2032-01-01")),
        ("last month end", "next 07-01", "", ("2031-11-30", "2032-07-01")),
        ("last 12-31", "next month start", "", ("2030-12-31", "2032-01-01")),
        (
            "last year end",
            "next year start",
            "[periods]\nstart_month = 7",
            ("2031-06-30", "2032-07-01"),
        ),
        (
            "last year end",
            "next month start",
            '[schedule]\ntimezone = "Asia/Tokyo"',
            ("2031-12-31", "2032-02-01"),
        ),
    ],
)
def test_a_relative_date_counts_from_the_runs_own_day(tmp_path, valued, starts, more, expected):
    dates = f'[study]\nvaluation_date = "{valued}"\n[rates]\neffective_date = "{starts}"'
    study = read_study(
        write(tmp_path, TABLE, dates, more), now=datetime(2031, 12, 31, 21, tzinfo=UTC)
    )
    assert (str(study.settings.study.valuation_date), str(study.effective_date)) == expected
    assert f"valuation_date = {expected[0]}" in study.text


def test_the_manuals_recipe_rolls_forward_with_cover_dates_and_development(tmp_path):
    manual = (ROOT / "docs" / "annual-cycle.md").read_text(encoding="utf-8")
    recipe = re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]
    covers, claims = "class,start,end\n", "class,date,amount\n"
    for year, (name, loss) in product(range(2010, 2020), (("A", 100), ("B", 200))):
        covers += f"{name},{year}-01-01,{year}-12-31\n"
        claims += f"{name},{year}-06-15,{loss + year % 3}\n"
    sources = """
        [exposure]
        path = "covers.csv"
        class = "class"
        start = "start"
        end = "end"
        [claims]
        path = "claims.csv"
        class = "class"
        date = "date"
        amount = "amount"
        [development]
        factors = [1.5]
    """
    settings = write(tmp_path, sources, ALONE, recipe, covers=covers, claims=claims)
    runs = []
    for year in (2017, 2018):
        plan = Plan(html=False, pdf=False, started=datetime(year, 1, 15, tzinfo=UTC))
        runs.append(Result(run_draft(read_study(settings, now=plan.started), plan, None, print)))
        assert runs[-1].sql("select min(period), max(period) from periods") == [
            (year - 5, year - 1)
        ]
        assert StoredRun(runs[-1].folder).manifest.effective_date == date(year, 7, 1)
        assert not runs[-1].findings("effective_date")
    assert compared_with(runs[1]) == runs[0].folder.name
    assert "figures recompute" in call("verify", runs[0].folder).stdout  # years later


@pytest.mark.parametrize("dates", ["given", "from the periods", "none"])
def test_latest_passes_over_a_second_look_at_the_same_year(tmp_path, dates):
    def year(number):
        data, rates = experience(number), f"[rates]\neffective_date = {effective(number)}"
        if dates == "none":
            data = re.sub(r",(\d{4}),", lambda found: f",{int(found[1]) % 2 + 1},", data)
        return rated(tmp_path, LATEST, rates * (dates == "given"), experience=data)

    first = year(0)
    assert compared_with(first) is None and severities(first, "no_previous") == ["warning"]
    assert compared_with(year(1)) == first.folder.name
    second_look = year(1)
    assert compared_with(second_look) == first.folder.name
    assert not second_look.findings("no_previous")
    assert (StoredRun(first.folder).manifest.effective_date is None) == (dates == "none")


def test_latest_follows_a_renamed_settings_file_but_takes_no_other_studys_run(tmp_path):
    first = rated(tmp_path, LATEST, experience=experience(0))
    write(tmp_path, TABLE, ALONE, LATEST, experience=experience(1))
    copy = shutil.copy(tmp_path / "rating.toml", tmp_path / "fleet.toml")
    assert compared_with(draft(copy)) is None
    (tmp_path / "rating.toml").unlink()
    assert compared_with(draft(copy)) == first.folder.name
    shutil.copy(tmp_path / "experience.csv", tmp_path / "home.csv")
    copy.write_text(copy.read_text().replace("experience.csv", "home.csv"))
    assert compared_with(draft(copy)) is None


def test_latest_finds_a_run_of_the_first_release(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "stored_runs" / "format-1.zip") as packed:
        packed.extractall(tmp_path / "runs" / "old")
    old = StoredRun(tmp_path / "runs" / "old").manifest.run_id
    assert compared_with(rated(tmp_path, LATEST, experience=experience(5))) == old
    early = "[rates]\neffective_date = 1990-01-01"
    assert compared_with(rated(tmp_path, LATEST, early)) is None


def test_last_years_files_are_a_warning_and_a_second_look_is_not(tmp_path):
    first = rated(tmp_path, experience=experience(0))
    assert not first.findings("unchanged_inputs") and not holds(StoredRun(first.folder))
    assert severities(rated(tmp_path), "unchanged_inputs") == ["info"]
    (first.folder / "deliveries.jsonl").touch()
    assert severities(rated(tmp_path), "unchanged_inputs") == ["warning"]
    corrected = "[rates]\nprofit = 0.1"
    assert severities(rated(tmp_path, corrected), "unchanged_inputs") == ["info"]
    later = f"[rates]\neffective_date = {effective(1)}"
    assert severities(rated(tmp_path, later), "unchanged_inputs") == ["warning"]
    a_year_passes(tmp_path)
    stale = rated(tmp_path, corrected)
    assert holds(StoredRun(stale.folder)) == ["The data are those of an earlier run"]
    call("verify", stale.folder)
    assert not rated(tmp_path, experience=experience(1)).findings("unchanged_inputs")


def test_an_effective_date_that_has_passed_holds_a_final_run(tmp_path):
    run = rated(tmp_path, experience=EXPERIENCE)
    assert "effective on 2024-01-01" in run.findings("effective_date")[0]["message"]
    assert holds(StoredRun(run.folder)) == ["The effective date has passed"]
    assert severities(draft(tmp_path), "effective_date") == ["info"]


def test_every_warning_of_the_review_holds():
    code = "".join(path.read_text("utf-8") for path in (ROOT / "tasks" / "review").glob("*.py"))
    checks = set(re.findall(r'Caution\(\s*"(\w+)"', code))
    assert len(checks) > 15 and not checks - HOLDING
