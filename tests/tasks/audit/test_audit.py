import json
import re
import shutil
import zipfile

import duckdb
import pytest
from credrate.study.demo import write_demo
from credrate.study.manifest import CALCULATION_VERSION, sha256
from credrate.study.stored_run import StoredRun
from pytest import approx
from studies import (
    ALONE,
    EXPERIENCE,
    ROOT,
    TABLE,
    Result,
    call,
    draft,
    final,
    rate,
    text,
    write,
    write_small_demo,
)

STORED = ROOT / "tests" / "stored_runs"


def rehash(folder, name):
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["outputs"][name] = sha256(folder / name)
    (folder / "manifest.json").write_text(json.dumps(manifest))


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archived")
    run = final(write_demo(folder / "study"), pdf=False)
    shutil.move(run.folder, folder / "archive")
    shutil.rmtree(folder / "study")
    return folder / "archive"


@pytest.fixture
def moved(archive, tmp_path):
    """A run far from home, whose original files are gone."""
    return shutil.copytree(archive, tmp_path / "archive")


def test_a_run_verifies_from_its_own_data_and_is_not_touched(moved):
    before = {path: path.read_bytes() for path in moved.iterdir()}
    assert "is verified" in call("verify", moved).stdout
    assert before == {path: path.read_bytes() for path in moved.iterdir()}


def lower_a_rate(path):
    rate = Result(path.parent).rates["Taxis"]["rate"]
    path.write_text(path.read_text().replace(f",{rate},", f",{rate - 1},"))


def test_a_changed_or_missing_file_fails_verification(moved):
    lower_a_rate(moved / "rates.csv")
    (moved / "rates.xlsx").unlink()
    report = call("verify", moved, status=1).stderr
    assert "rates.csv has changed" in report and "rates.xlsx is missing" in report


@pytest.mark.parametrize("name", ["rates.csv", "rating.toml", "run.duckdb"])
def test_a_change_hidden_by_a_new_hash_fails_the_recomputation(moved, name):
    if name == "run.duckdb":
        with duckdb.connect(moved / name) as db:
            db.execute("update loaded_claims set amount = amount + 5000 where line = 2")
    elif name == "rates.csv":
        lower_a_rate(moved / name)
    else:
        (moved / name).write_text((moved / name).read_text().replace("0.22", "0.23"))
    rehash(moved, name)
    assert "differs from the recomputation" in call("verify", moved, status=1).stderr


def test_a_draft_cannot_be_passed_off_as_final(tmp_path):
    manifest = rate(tmp_path, TABLE, experience=EXPERIENCE).folder / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"draft": true', '"draft": false'))
    assert "whether it is a draft" in call("verify", manifest.parent, status=1).stderr


def test_a_newer_format_is_refused_clearly(tmp_path):
    manifest = rate(tmp_path, TABLE, experience=EXPERIENCE).folder / "manifest.json"
    manifest.write_text('{"format_version": 2}')
    assert "format version 2" in call("verify", manifest.parent, status=2).stderr
    assert "Upgrade credrate" in call("runs", tmp_path).stderr


@pytest.mark.parametrize("archive", sorted(path.name for path in STORED.glob("*.zip")))
def test_a_stored_run_of_every_version_opens_whole(tmp_path, archive):
    with zipfile.ZipFile(STORED / archive) as packed:
        packed.extractall(tmp_path / "runs" / "old")
    old = tmp_path / "runs" / "old"
    assert "is verified" in call("verify", "old", cwd=tmp_path).stdout
    assert "Simulated" in call("runs", cwd=tmp_path).stdout
    assert "Would send" in call("send", old, "--dry-run").stdout
    risk = Result(old).table("modifiers")[0]
    call("worksheet", old, risk["risk"], "--no-pdf", "--out", tmp_path / "sheets")
    assert f"{risk['modifier']:.4f}" in next(tmp_path.glob("sheets/*.html")).read_text()
    # Every row is at a level that the later run has not seen, and so at its relativity of 1.
    factors = "[factors]\nzone = 'class'" if (old / "relativities.csv").exists() else ""
    study = write(
        tmp_path,
        TABLE,
        ALONE,
        factors,
        "[rates]\ncurrent = 'runs/old'",
        experience=text(EXPERIENCE).replace("A,", "Vans,"),
    )
    new = draft(study, html=True)
    assert new.rates["Vans"]["current_premium"] == approx(100 * Result(old).rates["Vans"]["rate"])
    assert "vanished" in call("diff", old, new.folder).stdout


@pytest.fixture
def old(tmp_path):
    """A run of calculation version 1."""
    with zipfile.ZipFile(STORED / "format-1.zip") as packed:
        packed.extractall(tmp_path / "old")
    return tmp_path / "old"


def test_an_older_calculation_verifies_and_says_what_would_differ(old):
    said = call("verify", old).stdout
    assert "credrate 0.1.0 reproduces its figures" in said
    assert re.search(r"rates.csv, rate: \d rows?; the most for \w+, from [\d.]+ to [\d.]+ \(", said)
    assert "would give others" in call("send", old, "--dry-run").stderr


def test_the_present_calculation_has_a_stored_run_that_it_reproduces(tmp_path):
    with zipfile.ZipFile(STORED / f"calculation-{CALCULATION_VERSION}.zip") as packed:
        packed.extractall(tmp_path)
    assert StoredRun(tmp_path).manifest.calculation_version == CALCULATION_VERSION
    assert "is verified" in call("verify", tmp_path).stdout


def test_an_older_run_that_would_now_be_refused_still_verifies(old):
    with duckdb.connect(old / "run.duckdb") as db:
        db.execute("update manual set loss_cost = 100 * loss_cost")
    rehash(old, "run.duckdb")
    assert "would refuse the study" in call("verify", old).stdout


def test_an_older_calculation_excuses_no_change_to_a_file(old):
    rate = repr(Result(old).column("rate")[0])
    (old / "rates.csv").write_text((old / "rates.csv").read_text().replace(rate, "1.0"))
    assert "rates.csv has changed" in call("verify", old, status=1).stderr
    rehash(old, "rates.csv")
    assert "disagree on rate" in call("verify", old, status=1).stderr


@pytest.mark.parametrize(
    ("version", "status", "said"), [(1, 1, "disagree on the calc"), (99, 2, "Upgrade")]
)
def test_a_run_cannot_claim_another_calculation(tmp_path, version, status, said):
    manifest = rate(tmp_path, TABLE, ALONE, experience=EXPERIENCE).folder / "manifest.json"
    manifest.write_text(
        json.dumps(json.loads(manifest.read_text()) | {"calculation_version": version})
    )
    assert said in call("verify", manifest.parent, status=status).stderr


KNOWN = ALONE + (
    "[methods.buhlmann_straub]\ncollective = 5\nwithin = 200\nbetween = 1\n[rates]\nbalance = false"
)


@pytest.mark.parametrize(
    ("old", "new", "part", "amount"),
    [
        ("A,2023,100,300", "A,2023,100,700", "own_experience", 1),
        ("within = 200", "within = 600", "z", 0.75),
        ("collective = 5", "collective = 7", "complement", 1),
        ("balance = false", "balance = false\nprofit = 0.5", "loads", 3.5),
        ("balance = false", "balance = false\nminimum = 4", "limits", 0.5),
    ],
)
def test_diff_puts_a_single_change_in_its_own_part(tmp_path, old, new, part, amount):
    before = rate(tmp_path, TABLE, KNOWN, experience=EXPERIENCE)  # A: 2 and 5, with Z = 1/2
    after = rate(tmp_path, TABLE, KNOWN.replace(old, new), experience=EXPERIENCE.replace(old, new))
    found = json.loads(call("diff", before.folder, after.folder, "--json").stdout)
    assert {name: value for name, value in found["classes"][0]["parts"].items() if value} == approx(
        {part: amount}
    )
    assert len(found["settings"]) == (part != "own_experience")


@pytest.mark.parametrize("method", ["recency", "robust_bayes"])
def test_the_parts_add_up_and_the_reports_print_them(tmp_path, method):
    settings = write_small_demo(tmp_path)
    before = final(settings, pdf=False)
    changes = {
        "cap = 75000": "cap = 30000",
        "0.22": "0.25",
        "2027-01-01": "2028-01-01",
        '"buhlmann_straub"': f'"{method}"',
        "[study]": '[classes]\nTaxis = "Cabs"\n[study]\nprevious = "latest"',
    }
    for old, new in changes.items():
        settings.write_text(settings.read_text().replace(old, new))
    after = draft(settings, html=True)
    moves = {
        move["class"]: move
        for move in json.loads(call("diff", before.folder, after.folder, "--json").stdout)[
            "classes"
        ]
    }
    assert (moves.pop("Cabs")["status"], moves.pop("Taxis")["status"]) == ("new", "vanished")
    for name, move in moves.items():
        assert sum(move["parts"].values()) == approx(
            after.rates[name]["rate"] - before.rates[name]["rate"], abs=1e-9
        )
    assert "Since the previous run" in (after.folder / "classes/coaches.html").read_text()
    assert "large_losses.cap from 75000.0 to 30000.0" in (after.folder / "index.html").read_text()
    listed = call("runs", settings).stdout.splitlines()
    assert "on demand" in listed[2] and "draft" in listed[3]


def test_a_date_given_on_the_command_line_is_stored_with_the_settings(tmp_path):
    call(
        "run",
        write(tmp_path, TABLE, experience=EXPERIENCE),
        "--draft",
        "--valuation-date",
        "2023-12-31",
        "--out",
        tmp_path / "r",
    )
    assert "valuation_date = 2023-12-31" in (tmp_path / "r" / "rating.toml").read_text()
