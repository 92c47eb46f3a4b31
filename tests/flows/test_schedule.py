"""The installed wheel, served on a company's Prefect server, with a real mail server."""

import json
import re
import shlex
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from filelock import FileLock
from mailbox_server import PASSWORD, mail_server
from processes import family, gone, running, until
from services import (
    DELIVERY,
    Api,
    a_year_passes,
    brief_reports,
    effective,
    experience,
    far_off,
    prefect_server,
    runs,
    stop,
    yearly,
)
from studies import ALONE, TABLE, Result, call, cli, write

ACTUARY, UNDERWRITER = "act@example.com", "uw@example.com"


@pytest.fixture(scope="module")
def company_server(tmp_path_factory):
    """A server that is none of the study's business, with a password."""
    with prefect_server(tmp_path_factory.mktemp("company"), password="a:b", standing=True) as api:
        yield api


@pytest.fixture
def user(tmp_path, company_server):
    """The environment of someone whose Prefect profile names that server."""
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "profiles.toml").write_text(
        f'active = "work"\n[profiles.work]\nPREFECT_API_URL = "{company_server}"'
    )
    return {"PREFECT_HOME": str(tmp_path / "home"), "PREFECT_API_AUTH_STRING": "a:b"}


@pytest.fixture
def mailbox(tmp_path):
    with mail_server(tmp_path) as mailbox:
        yield mailbox


def next_notice(mailbox, count):
    until(lambda: len(mailbox.subjects(ACTUARY)) >= count)
    return mailbox.last_text(ACTUARY)


def command_in(notice):
    return shlex.split(re.search(r"^    credrate (.*)", notice, re.MULTILINE)[1])


def test_three_years_leave_exactly_the_right_mail_in_each_inbox(
    installed, tmp_path, company_server, user, mailbox
):
    user |= {"CREDRATE_SMTP_PASSWORD": PASSWORD}
    api = Api(company_server, "fleet", ("a", "b"))
    due = datetime.now(ZoneInfo("Asia/Tokyo")) + timedelta(seconds=80)
    common = [TABLE, ALONE, brief_reports(tmp_path), '[study]\nname = "Fleet"\nprevious = "latest"']
    common += [DELIVERY, 'portfolio = "boss@example.com"', mailbox.settings]
    common += [yearly(due), 'timezone = "Asia/Tokyo"']
    settings = write(tmp_path, *common, experience=experience(0))

    def serving():
        return running([*installed, "serve", settings], tmp_path / "log", **user)

    with serving() as service:
        assert company_server in service.says("Serving")

        # The first year: the schedule really fires, and the actuary reviews and sends.
        notice = next_notice(mailbox, 1)
        assert "The proposed premium is 1,500, over 3 classes" in notice
        assert "No earlier run to compare with" in notice and len(mailbox.messages) == 1
        service.says(f"{ACTUARY} was told.")
        sent = cli(*command_in(notice), command=installed, **user).stdout
        assert f"Sent 3 reports to {UNDERWRITER}" in sent

        # The second: it is to go unreviewed, but the extract is faulty. The actuary mends it.
        a_year_passes(tmp_path)
        write(tmp_path, *common, "send = true", experience=experience(1) + "x")
        api.start_run(scheduled=True)
        notice = next_notice(mailbox, 2)
        assert 'experience.csv, line 7, column "loss"' in notice
        service.says("The scheduled run failed")
        write(tmp_path, *common, "send = true", experience=experience(1))
        done = cli(*command_in(notice), "--wait", command=installed, **user)
        assert "is queued" in done.stderr and "have been sent" in done.stdout
        stop(service)

    with serving() as service:  # the repair has settled that year
        assert "missed" not in service.says("Serving")
        api.pause(True)
        service.says("paused")
        service.kill()

    a_year_passes(tmp_path)
    with serving() as service:  # the third year's date fell in the pause
        said = service.says("Serving")
        assert "is paused" in said and "was left out" in said and "missed" not in said
        deployment = api.deployment()
        assert deployment["paused"] and not deployment["schedules"][0]["active"]
        assert "paused" in cli("status", settings, command=installed, **user).stdout
        api.pause(False)
        service.says("Next run")
        api.start_run(scheduled=True)  # with last year's files still in place
        assert "(holds the delivery): The data are those of an earlier" in next_notice(mailbox, 3)
        stop(service)

    # New data come, and the date passes with the service down. The server holds that run too.
    a_year_passes(tmp_path)
    write(tmp_path, *common, "send = true", experience=experience(2))
    api.start_run(scheduled=True)
    with serving() as service:
        assert "was missed" in service.says("Serving")
        next_notice(mailbox, 4)
        service.says(f"{ACTUARY} was told.")
        stop(service)

    first, second, third = (f"Fleet, effective 1 January {effective(n).year}" for n in range(3))
    assert mailbox.subjects(ACTUARY) == [
        f"Ready for review: {first}",
        "Rating run failed: Fleet",
        f"Held for review: {second}",
        f"Delivered: {third}",
    ]
    reports = [f"Rating reports: {year}" for year in (first, second, third)]
    assert mailbox.subjects(UNDERWRITER) == mailbox.subjects("boss@example.com") == reports
    assert [files for to, files in mailbox.received() if to == UNDERWRITER] == [
        [f"{name}-{effective(n)}.pdf" for name in "abc"] for n in range(3)
    ]
    assert len(mailbox.messages) == 10
    made = runs(tmp_path)
    assert [run.scheduled for run in made] == [True, False, True, True]
    held = Result(tmp_path / "runs" / made[2].run_id)
    assert made[0].run_id in held.sql("select value from facts where name = 'previous'")[0][0]
    mine = {"deployments": {"id": {"any_": [api.deployment()["id"]]}}}
    states = [run["state_type"] for run in api.ask("POST", "/flow_runs/filter", mine)]
    assert len([state for state in states if state != "SCHEDULED"]) == len(states) == 5
    status = call("status", settings).stdout
    assert "down" in status and "was delivered" in status and re.search("Owed: +nothing", status)


def test_a_run_that_is_stuck_orphaned_or_killed_ends_with_a_notice(
    installed, tmp_path, company_server, user, mailbox
):
    """The mail's password is a Prefect secret, and the cron is one that Prefect cannot read."""
    api = Api(company_server, "stuck", ("a", "b"))
    kind = api.ask("GET", "/block_types/slug/secret")["id"]
    [schema, *_] = api.ask(
        "POST", "/block_schemas/filter", {"block_schemas": {"block_type_id": {"any_": [kind]}}}
    )
    secret = {"name": "mail", "data": {"value": PASSWORD}, "block_schema_id": schema["id"]}
    api.ask("POST", "/block_documents/", secret | {"block_type_id": kind})
    common = [TABLE, ALONE, '[study]\nname = "Stuck"', DELIVERY, mailbox.settings]
    common += ['password_secret = "mail"', f'[schedule]\ncron = "0 6 LW {far_off().month} *"']
    settings = write(tmp_path, *common, experience=experience(0))
    command = [*installed, "serve", settings]

    with running(command, tmp_path / "log", **user) as service:
        assert "accepts rates" in service.says("Serving")
        write(tmp_path, *common, "max_hours = 0.001", brief_reports(tmp_path))
        endless = "{% for _ in range(99999) %}" * 3 + "{% endfor %}" * 3
        (tmp_path / "brief" / "class.html").write_text(endless)
        stuck = api.start_run()
        assert "time limit of 0.001 hours" in next_notice(mailbox, 1)
        until(lambda: api.state(stuck) == "CRASHED")

        settings.write_text("broken = ")  # which must not silence the notices
        with FileLock(tmp_path / ".credrate" / "rating" / "run.lock"):
            killed = api.start_run()
            until(lambda: api.state(killed) == "RUNNING")
            children = family(service)
            service.kill()
            until(lambda: gone(children))
        assert "The service was killed" in next_notice(mailbox, 2)

    write(tmp_path, *common)
    orphan = api.start_run("RUNNING")  # as a power cut leaves it
    with running(command, tmp_path / "log", **user) as service:
        assert "The service was killed" in service.says("Serving")
        assert api.state(killed) == api.state(orphan) == "CRASHED"
        api.ask("DELETE", f"/deployments/{api.deployment()['id']}")
        assert service.wait(240) == 1
    assert mailbox.subjects(ACTUARY) == [
        *["Rating run failed: Stuck"] * 3,
        "Rating service stopped: Stuck",
    ]
    assert not runs(tmp_path)


def test_a_run_and_a_delivery_on_that_server_need_nothing_private_of_prefect(
    installed, tmp_path, company_server, user, mailbox
):
    api = Api(company_server, None, ("a", "b"))
    common = TABLE, ALONE, brief_reports(tmp_path), DELIVERY, 'portfolio = "boss@example.com"'
    settings = write(tmp_path, *common, mailbox.settings, experience=experience(0))
    mailbox.replies = {UNDERWRITER: ["550 No such user"]}
    code = """
import sys
from credrate.cli import main
from credrate.flows._servers import keep_quiet
keep_quiet()
from prefect.blocks.system import Secret
from prefect.events.worker import EventsWorker
EventsWorker.drain_all = Secret.load = None
def command(*words):
    sys.argv[1:] = words
    try: main()
    except SystemExit as end: print("status", end.code)
command("run", "--out", "first")
command("send", "first")
open("first/estimates.csv", "w").close()
command("send", "first")
command("trigger")
"""
    python = [str(Path(installed[0]).with_name("python"))]
    done = cli("-c", code, command=python, cwd=tmp_path, CREDRATE_SMTP_PASSWORD=PASSWORD, **user)
    assert re.findall(r"status (\d)", done.stdout) == ["0", "1", "1", "2"]
    assert "Sent 1 report to boss" in done.stdout and f"{UNDERWRITER}: 550 No such" in done.stderr
    assert "fails verification" in done.stderr and len(mailbox.messages) == 1
    assert "Nothing is serving" in done.stderr and PASSWORD not in done.stderr
    without_password = user | {"PREFECT_API_AUTH_STRING": "a:wrong"}
    refused = cli("trigger", settings, command=installed, status=1, **without_password)
    assert "cannot be used" in refused.stderr

    name = json.loads((tmp_path / "first" / "manifest.json").read_text())["run_id"]
    mine = {"flow_runs": {"name": {"any_": [name]}}}

    def upstream():
        tasks = api.ask("POST", "/task_runs/filter", mine)
        names = {task["id"]: task["name"].rpartition("-")[0] for task in tasks}
        return {
            names[task["id"]]: {
                names.get(source["id"])
                for given in task["task_inputs"].values()
                for source in given
            }
            for task in tasks
        }

    chain = ["load", "summarise", "check", "adjust", "buhlmann_straub", "estimate", "price"]
    chain += ["review", "render-html", "render-pdf", "seal"]
    until(lambda: set(chain) <= set(upstream()))
    graph = upstream()
    assert not graph["load"] and graph["buhlmann_straub"] == {"adjust"}
    assert not [step for before, step in pairwise(chain) if before not in graph[step]]
