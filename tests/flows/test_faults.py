"""Whatever goes wrong, no folder looks finished that is not, and no earlier run is harmed."""

import os
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from threading import Event

import pytest
from credrate.flows.steps import begun
from credrate.reading import reader
from credrate.study import patience
from credrate.study.demo import write_demo
from credrate.study.errors import Failure
from credrate.study.run_folder import workshop_in
from credrate.study.settings_file import read_study
from credrate.study.workshop import Plan
from processes import family, gone, running, until
from services import brief_reports
from studies import ALONE, EXPERIENCE, TABLE, call, cli, draft, final, rate, refusal, write


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def halted_at(moment):
    """The command, which goes no further than a step until the file "go" is there."""
    code = (
        "import os, time\n"
        "from credrate.cli import main, terminal\n"
        "def remark(text, say=terminal.remark):\n"
        "    say(text)\n"
        f"    while text.startswith({moment!r}) and not os.path.exists('go'): time.sleep(0.05)\n"
        "terminal.remark = remark\n"
        "main()"
    )
    return [sys.executable, "-c", code]


@pytest.mark.parametrize(
    ("moment", "flags"),
    [
        ("Reading", ["--draft"]),
        ("Fitting", ["--draft"]),
        ("Writing the reports", ["--draft"]),
        ("Rendering", ["--draft", "--pdf"]),
        ("Starting Prefect", ["--no-reports"]),
    ],
)
def test_a_killed_run_leaves_only_debris_that_the_next_clears(tmp_path, monkeypatch, moment, flags):
    two_workers = brief_reports(tmp_path).replace("workers = 1", "workers = 2")
    settings = write(tmp_path, TABLE, ALONE, two_workers, experience=EXPERIENCE)
    earlier = final(settings, pdf=False).folder
    (tmp_path / "tmp").mkdir()
    command = [*halted_at(moment), "run", settings, *flags]
    with running(command, tmp_path / "log", tmp_path, TMPDIR=str(tmp_path / "tmp")) as run:
        run.says(moment)
        children = family(run)
        assert children or moment not in ("Rendering", "Starting Prefect")
        run.kill()
        until(lambda: gone(children))
    assert [name for name in names(earlier.parent) if not name.startswith(".")] == [earlier.name]
    assert len(names(earlier.parent)) > 1

    following = draft(settings).folder
    assert names(earlier.parent) == sorted([earlier.name, following.name])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    call("verify", earlier)
    assert not [name for name in names(tmp_path / "tmp") if "credrate" in name]


def test_a_run_waits_for_a_table_that_is_still_being_written(tmp_path):
    """The writer's query is older than the table of scenarios, and outlasts the reports."""
    settings = write(tmp_path, TABLE, ALONE, "[compute]\nworkers = 2", experience=EXPERIENCE)
    is_reading, is_rendered = Event(), Event()

    def step(name, work, /, *args, **kwargs):
        if name == "write-workbook":
            rows = args[0].db.connection.execute("from rates, range(100000)")
            rows.fetchmany(1)
            is_reading.set()
            assert is_rendered.wait(100)
            time.sleep(0.5)
            rows.fetchall()
        assert name != "vary" or is_reading.wait(100)
        result = work(*args, **kwargs)
        if name == "render-html":
            is_rendered.set()
        return result

    with begun(read_study(settings), Plan(draft=True, pdf=False), tmp_path / "out", print) as job:
        replace(job, step=step).rate(tmp_path / "out")
    call("verify", tmp_path / "out")


def test_of_two_runs_at_once_into_one_folder_exactly_one_finishes(tmp_path):
    settings = write(tmp_path, TABLE, ALONE, experience=EXPERIENCE)
    command = [*halted_at("Writing the figures"), "run", settings, "--draft", "--no-reports"]
    with ExitStack() as stack:
        runs = [
            stack.enter_context(running([*command, *out], tmp_path / f"log{number}", tmp_path))
            for number, out in enumerate((["--out", tmp_path / "runs" / "same"],) * 2 + ([],))
        ]
        for run in runs:
            run.says("Writing the figures")
        (tmp_path / "go").touch()
        assert sorted(run.wait(240) for run in runs) == [0, 0, 2]
    assert len(names(tmp_path / "runs")) == 2
    call("verify", tmp_path / "runs" / "same")


def refuse_renames(monkeypatch, times):
    """As Windows does while a virus scanner has a file of the folder open."""
    rename, refusals = Path.rename, iter(range(times))

    def refusing(path, target):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    assert sum(patience.PAUSES) >= 30
    monkeypatch.setattr(patience, "PAUSES", (0, 0, 0))
    monkeypatch.setattr(Path, "rename", refusing)


def test_a_refused_rename_is_tried_again(tmp_path, monkeypatch):
    refuse_renames(monkeypatch, 3)
    run = rate(tmp_path, TABLE, ALONE, experience=EXPERIENCE)
    assert names(tmp_path / "runs") == [run.folder.name]


def test_a_run_that_cannot_be_moved_is_kept_and_the_next_moves_it(tmp_path, monkeypatch):
    settings = write(tmp_path, TABLE, ALONE, experience=EXPERIENCE)
    with monkeypatch.context() as scanning:
        refuse_renames(scanning, 99)
        said = call("run", settings, "--draft", "--out", tmp_path / "runs" / "one", status=1).stderr
    [kept] = tmp_path.glob("runs/.*/run")
    assert f"It is kept in {kept}" in said
    following = draft(settings).folder
    assert names(tmp_path / "runs") == [following.name, "one"]
    call("verify", tmp_path / "runs" / "one")


def test_a_run_takes_the_rights_of_the_folder_that_it_is_in(tmp_path, monkeypatch):
    """On Windows, a folder made with mode 0o700 and all within it would be its owner's alone."""
    mkdir, made = os.mkdir, {}
    monkeypatch.setattr(os, "mkdir", lambda path, mode: mkdir(path, made.setdefault(path, mode)))
    tmp_path.chmod(0o2770)
    run = rate(tmp_path, TABLE, ALONE, experience=EXPERIENCE)
    modes = {mode for path, mode in made.items() if "scratch" not in Path(path).parent.parts}
    assert modes == {0o777} and run.folder.stat().st_mode == run.folder.parent.stat().st_mode
    with workshop_in(tmp_path) as workshop:
        assert workshop.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("room", [10_000, 300_000, 1_500_000])
def test_a_disk_that_takes_no_more_leaves_no_run(tmp_path, room):
    """Writes fail for real, through the limit on file size, at the database and at the figures."""
    limited = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room})); "
        "from credrate.cli import main; main()"
    )
    done = cli(
        "run",
        write_demo(tmp_path),
        "--draft",
        command=[sys.executable, "-B", "-c", limited],
        status=1,
    )
    assert "too large" in done.stderr and not (tmp_path / "runs").exists()


def test_a_writer_that_fails_leaves_no_query_for_the_last_checkpoint_to_wait_for(tmp_path):
    def write_half(job):
        job.shop.db.connection.execute("select n, n::varchar from numbers").fetchmany(1)
        raise OSError("no room")

    study = read_study(write(tmp_path, TABLE, experience=EXPERIENCE))
    with begun(study, Plan(draft=True), tmp_path / "out", lambda _: None) as job:
        job.shop.db.execute("create table numbers as select range as n from range(1_000_000)")
        with job._beside(write_half) as writing:
            assert "no room" in str(writing.exception())
            job.shop.db.execute("create table later as select 1")
            job.shop.db.execute("checkpoint")  # unforced, it fails where it would wait


def test_a_report_that_fails_to_render_leaves_no_run(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "secret.png").write_text("private")
    picture = f'<img src="file://{tmp_path}/secret.png">'
    (tmp_path / "own" / "class.html").write_text(
        f'{{% extends "credrate/class.html" %}}{{% block claims %}}{picture}{{% endblock %}}'
    )
    with pytest.raises(Failure, match="reports fetch nothing"):
        draft(
            write(tmp_path, TABLE, '[report]\ntemplates = "own"', experience=EXPERIENCE),
            html=True,
            pdf=True,
        )
    assert not (tmp_path / "runs").exists()


def test_an_input_that_changes_while_it_is_read_is_refused(tmp_path, monkeypatch):
    load = reader.load_raw

    def load_while_another_writes(*arguments):
        with (tmp_path / "experience.csv").open("a") as file:
            file.write("C,2024,100,1\n")
        return load(*arguments)

    monkeypatch.setattr(reader, "load_raw", load_while_another_writes)
    assert "changed while it was being read" in refusal(tmp_path, TABLE, experience=EXPERIENCE)


def test_too_little_memory_names_the_setting(tmp_path):
    settings = write(tmp_path, TABLE, ALONE, '[compute]\nmemory = "1MB"', experience=EXPERIENCE)
    said = call("run", settings, "--draft", status=1).stderr
    assert 'Raise memory = "1MB" under [compute]' in said and "SET " not in said
    assert not list(tmp_path.glob("runs/*"))
