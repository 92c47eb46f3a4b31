"""Writing small studies, rating them, and reading the results back."""

import csv
import io
import os
import subprocess
import sys
import textwrap
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from unittest.mock import patch

import pytest
from credrate.cli import main
from credrate.flows.dating import dated
from credrate.flows.steps import begun, destination_of
from credrate.study.demo import write_demo
from credrate.study.errors import UserError
from credrate.study.settings_file import read_study
from credrate.study.stored_run import StoredRun
from credrate.study.workshop import Plan

ROOT = Path(__file__).parents[2]
CREDRATE = [str(Path(sys.executable).with_name("credrate"))]
_WORKBOOKS = ("write-workbook", "write-what-if", "record-risks")

# Class means 2, 5 and 8, with v = 200 and a = 8 on 200 of exposure each: K = 25 and Z = 8/9.
EXPERIENCE = """
    class,year,exposure,loss
    A,2022,100,100
    A,2023,100,300
    B,2022,100,400
    B,2023,100,600
    C,2022,100,700
    C,2023,100,900
"""
TABLE = """
    [exposure]
    path = "experience.csv"
    class = "class"
    period = "year"
    exposure = "exposure"
    loss = "loss"
"""
POLICIES = """
    class,policy,year,exposure,premium
    A,1,2022,10,1000
    A,1,2023,10,1100
    A,2,2022,20,2000
    A,2,2023,20,2200
    B,3,2022,10,3000
    B,3,2023,30,9000
"""
CLAIMS = """
    policy,year,amount
    1,2022,500
    1,2023,700
    2,2022,1500
    2,2022,300
    3,2022,2500
    3,2023,8000
"""
TWO_FILES = """
    [exposure]
    path = "policies.csv"
    class = "class"
    risk = "policy"
    period = "year"
    exposure = "exposure"
    premium = "premium"
    [claims]
    path = "claims.csv"
    risk = "policy"
    period = "year"
    amount = "amount"
"""
ALONE = "[credibility]\ncompare = []\n"
# Z = 1 whatever the data, so that a test can be about something else.
OWN = ALONE + "[methods.buhlmann_straub]\nwithin = 0\nbetween = 1\n"


def skip_without(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def write(folder, *settings, **files):
    """Each keyword is a CSV file's stem. Returns the settings file."""
    folder.mkdir(parents=True, exist_ok=True)
    for stem, content in files.items():
        data = content if isinstance(content, bytes) else text(content).encode()
        (folder / f"{stem}.csv").write_bytes(data)
    (folder / "rating.toml").write_text("\n".join(map(text, settings)), encoding="utf-8")
    return folder / "rating.toml"


def write_small_demo(folder, *, compare=False):
    """The demo's eight classes with an eighth of its fleets, and by default one method alone."""
    settings = write_demo(folder)
    for name in ("exposure.csv", "claims.csv"):
        head, *rows = (folder / name).read_text().splitlines(keepends=True)
        fleets = [int(row.split(",")[1].removeprefix("SIM-")) for row in rows]
        # The last fleets make up the smallest classes.
        kept = [row for row, n in zip(rows, fleets, strict=True) if n % 10 == 0 or n > 560]
        (folder / name).write_text("".join([head, *kept]))
    if not compare:
        settings.write_text(settings.read_text().replace("[credibility]\n", ALONE))
    return settings


def in_full_only(folder, *slugs):
    """Settings under which every class's page is filled in, but only these classes print it.

    The others print their name, since laying out a whole report takes a second.
    """
    (folder / "brief").mkdir()
    (folder / "brief" / "class.html").write_text(
        '{% set page %}{% include "credrate/class.html" %}{% endset %}'
        f"{{{{ page if rate.slug in {list(slugs)} else rate.risk_class }}}}"
    )
    return '[report]\ntemplates = "brief"\n'


def text(block):
    return textwrap.dedent(block).lstrip("\n")


@dataclass
class Result:
    folder: Path

    def table(self, name):
        with (self.folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            return [typed(row) for row in csv.DictReader(file)]

    @cached_property
    def rates(self):
        return {row["class"]: row for row in self.table("rates")}

    def column(self, name):
        return [row[name] for row in self.rates.values()]

    def findings(self, check):
        return [row for row in self.table("findings") if row["check"] == check]

    def sql(self, query):
        with StoredRun(self.folder).database() as db:
            rows = db.execute(query)
        return [tuple(float(v) if hasattr(v, "as_tuple") else v for v in row) for row in rows]

    def cells(self, figure):
        rows = self.sql(
            f"select risk_class, label, {figure} from class_experience join periods using (period)"
        )
        return {(name, period): value for name, period, value in rows}

    def excluded(self, source):
        rows = self.sql(
            'select reason, "rows", coalesce(exposure, loss) from reconciliation '
            f"where source = '{source}' and status = 'excluded'"
        )
        return {reason: (count, amount) for reason, count, amount in rows}


def typed(row):
    texts = {"class", "risk", "factor", "level", "method", "note", "report", "limited_by"}
    texts |= {"severity", "check", "file", "message"}
    return {k: v if k in texts else float(v) if v else None for k, v in row.items()}


def _silently(_):
    pass


def _without_workbooks(name, work, /, *args, **kwargs):
    return [] if name in _WORKBOOKS else work(*args, **kwargs)


def _run(settings, plan, out=None, parallel=False, workbooks=True):
    """On one core unless asked: for a small study, threads and processes cost more than they do."""
    study = read_study(settings)
    if not parallel and study.settings.compute.workers is None:
        study = read_study(settings, {"compute.workers": 1})
    folder = destination_of(study, plan, out)
    with begun(dated(study, _silently), plan, folder, _silently) as job:
        (job if workbooks else replace(job, step=_without_workbooks)).rate(folder)
    return Result(folder)


def draft(settings, *, html=False, pdf=False, out=None, parallel=False, workbooks=False):
    """The workbooks are a quarter of a small study's work, so they wait to be asked for."""
    return _run(settings, Plan(draft=True, html=html, pdf=pdf), out, parallel, workbooks)


def final(settings, *, pdf=True):
    """A run that is no draft, without the wait for Prefect."""
    return _run(settings, Plan(html=pdf, pdf=pdf))


def rate(folder, *settings, **files):
    return draft(write(folder, *settings, **files))


def refusal(folder, *settings, **files):
    """The message of a run that must be refused, and must leave nothing behind."""
    with pytest.raises(UserError) as caught:
        rate(folder, *settings, **files)
    assert not (folder / "runs").exists()
    return str(caught.value)


def call(*arguments, cwd=None, status=0):
    """A command, in this process. One that reaches Prefect alters its process: use `cli`."""
    words, stdout, stderr = ["credrate", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        patch.object(sys, "argv", words),
        chdir(cwd or "."),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    done = subprocess.CompletedProcess(
        words, ended.value.code, stdout.getvalue(), stderr.getvalue()
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def cli(*arguments, cwd=None, status=0, command=CREDRATE, **environment):
    """A command, in a process of its own."""
    done = subprocess.run(
        [*command, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        timeout=400,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def pdf_text(path, page=None):
    pages = ["-f", str(page), "-l", str(page)] if page else []
    command = ["pdftotext", "-layout", *pages, str(path), "-"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
