"""What a run refuses, and what makes no difference to it."""

import os
import pty
import random
import re
import subprocess
from contextlib import suppress

import pytest
from credrate.study.demo import write_demo
from studies import (
    ALONE,
    CREDRATE,
    EXPERIENCE,
    TABLE,
    call,
    cli,
    draft,
    in_full_only,
    text,
    write,
)


@pytest.mark.parametrize("mode", [["--draft"], []])
def test_bad_data_exit_2_and_leave_no_folder(tmp_path, mode):
    done = cli(
        "run", write(tmp_path, TABLE, experience=text(EXPERIENCE) + "A,2024,1,x\n"), *mode, status=2
    )
    assert 'experience.csv, line 8, column "loss"' in done.stderr and not done.stdout
    assert not (tmp_path / "runs").exists()


def test_an_existing_folder_is_never_overwritten(tmp_path):
    (tmp_path / "out").mkdir()
    done = cli(
        "run", write(tmp_path, TABLE, experience=EXPERIENCE), "--out", tmp_path / "out", status=2
    )
    assert "never overwrites" in done.stderr and not list((tmp_path / "out").iterdir())


def test_a_method_that_cannot_apply_says_why_and_stops_nothing(tmp_path):
    rows = draft(write(tmp_path, TABLE, experience=EXPERIENCE)).table("estimates")
    regression = [row for row in rows if row["method"] == "regression"]
    assert len(regression) == 3 and all(
        row["estimate"] is None and "3 periods" in row["note"] for row in regression
    )
    assert len({row["method"] for row in rows}) == 11
    assert len(draft(write(tmp_path, TABLE, ALONE)).table("estimates")) == 3


def test_row_order_changes_no_figure_by_a_bit(tmp_path, demo):
    settings = write_demo(tmp_path)
    for name in ("exposure.csv", "claims.csv"):
        head, *rows = (tmp_path / name).read_text().splitlines()
        random.Random(1).shuffle(rows)
        (tmp_path / name).write_text("\n".join([head, *rows]))
    shuffled = draft(settings, html=True, parallel=True)
    assert shuffled.sql("from sensitivities") == demo.sql("from sensitivities")
    for name in ("rates.csv", "estimates.csv", "modifiers.csv"):
        assert (shuffled.folder / name).read_bytes() == (demo.folder / name).read_bytes()


def test_a_terminal_gets_a_progress_bar_and_a_log_gets_a_line_per_step(tmp_path):
    settings = write(tmp_path, TABLE, ALONE, in_full_only(tmp_path), experience=EXPERIENCE)
    reader, terminal = pty.openpty()
    command = [*CREDRATE, "run", settings, "--draft", "--pdf"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # the end of a terminal's output
            while chunk := os.read(reader, 4096):
                shown += chunk
        assert b"DRAFT rates" in run.communicate()[0]
    assert "━" in shown.decode() and re.search(r"Rendering PDFs: \d of 4", shown.decode())
    logged = call("run", settings, "--draft").stderr.splitlines()
    assert logged.count("Trying other assumptions") == 1 and "━" not in "".join(logged)
