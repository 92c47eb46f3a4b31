"""Finding, starting and agreeing with a Prefect server."""

import json
import os
import socket
import sqlite3
import sys
from contextlib import ExitStack, closing
from importlib.metadata import version
from unittest.mock import patch

import pytest
from credrate.flows import _servers
from credrate.flows._configured import configured_api_url
from credrate.flows._server_database import keep_blank_database, prepare_database
from credrate.flows.service.state import ServiceState
from credrate.flows.tracked import _service_url
from credrate.study.errors import UserError
from credrate.study.settings_file import read_study
from processes import free_port
from studies import TABLE, call, cli, write

URL = "http://127.0.0.1:1/api"
DOTENVS = {
    f"PREFECT_API_URL={URL}": URL,
    f"  prefect_api_url = '{URL}' # ours": URL,
    "OUR_HOST=127.0.0.1\nPREFECT_API_URL=http://${OUR_HOST}:1/api": URL,
    f"PREFECT_API_URL=http://127.0.0.1:2/api\nexport\tPREFECT_API_URL={URL}": URL,
    f"PREFECT_API_URL={URL}\nPREFECT_API_URL=": None,
    f'NOTE="not\nPREFECT_API_URL={URL}\n"': None,
    "PREFECT_PROFILES_PATH=profiles.toml": URL,
}
CRONS = {
    "0 6 15 1 *": ["2031-01-15 06:00", "2032-01-15 06:00"],
    "0 6 LW 1 *": ["2031-01-31 06:00", "2032-01-30 06:00"],
    "0 6 1-7 1 */7": ["2031-01-05 06:00", "2032-01-04 06:00"],
    "0 6 * 1 1#2": ["2031-01-13 06:00", "2032-01-12 06:00"],
    "30 2 9 3 *": ["2031-03-09 03:00", "2032-03-09 02:30"],  # the clocks go forward in 2031
    "*/20 6 1 1 *": ["2031-01-01 06:00", "2031-01-01 06:20"],
}
PREFECT = """
import asyncio, datetime, json, os, sys, zoneinfo
from credrate.flows.service.timetable import for_prefect
from credrate.study.delivery_settings import Schedule
from prefect.server.schemas.schedules import CronSchedule, RRuleSchedule
from prefect.settings.models.api import APISettings
folders, crons = json.loads(sys.argv[1])
now, zone = datetime.datetime(2030, 12, 1, tzinfo=datetime.UTC), "America/Chicago"
def url(folder):
    os.chdir(folder)
    return APISettings().url or None
def dates(cron):
    given, _ = for_prefect(Schedule(cron=cron, timezone=zone), now, active=True)
    kind, rule = (CronSchedule, "cron") if given.cron else (RRuleSchedule, "rrule")
    theirs = kind(**{rule: getattr(given, rule)}, timezone=given.timezone)
    found = asyncio.run(theirs.get_dates(2, now))
    return [f"{date.astimezone(zoneinfo.ZoneInfo(zone)):%Y-%m-%d %H:%M}" for date in found]
print(json.dumps([list(map(url, folders)), list(map(dates, crons))]))
"""


def test_prefect_reads_each_dotenv_and_fires_each_schedule_as_we_do(tmp_path, monkeypatch):
    folders, ours = [str(tmp_path / str(number)) for number in range(len(DOTENVS))], []
    for number, text in enumerate(DOTENVS):
        folder = write(tmp_path / str(number)).parent
        (folder / ".env").write_text(text)
        (folder / "profiles.toml").write_text(f'active = "a"\nprofiles.a.PREFECT_API_URL = "{URL}"')
        monkeypatch.chdir(folder)
        ours.append(configured_api_url())
    asked, home = json.dumps([folders, list(CRONS)]), str(tmp_path / "home")
    done = cli("-c", PREFECT, asked, command=[sys.executable], cwd=tmp_path, PREFECT_HOME=home)
    urls, dates = json.loads(done.stdout)
    assert ours == urls == list(DOTENVS.values())
    assert dates == list(CRONS.values())


def test_two_servers_that_start_together_take_two_ports(tmp_path, monkeypatch):
    usual = free_port()
    monkeypatch.setattr(_servers, "_USUAL_PORT", usual)
    with ExitStack() as stack, patch("os.environ", dict(os.environ)):
        addresses = []
        for name in ("one", "two"):  # the second comes long before the first can answer
            server = _servers.Server("127.0.0.1", None, tmp_path / name, standing=True)
            stack.callback(server.stop, gently=False)
            addresses.append(server.address)
            assert os.environ["PREFECT_API_URL"] == f"{server.address}/api"
        assert addresses[0] == f"http://127.0.0.1:{usual}" != addresses[1]
        with pytest.raises(UserError, match=f"Port {usual} on 127.0.0.1 cannot be used"):
            _servers.Server("127.0.0.1", usual, tmp_path / "three", standing=True)


@pytest.mark.parametrize(
    "harm", [lambda data: b"", lambda data: data[:9000], lambda data: data[99:]]
)
def test_a_damaged_database_is_put_aside_for_prefect_to_rebuild(tmp_path, monkeypatch, harm):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    first, second, third = (write(tmp_path / name).parent for name in "123")
    with closing(sqlite3.connect(first / "prefect.db")) as db:
        db.execute("create table flow_run as select zeroblob(50000) as id")
    keep_blank_database(first)
    assert prepare_database(second)
    cache = tmp_path / "credrate" / f"prefect-{version('prefect')}.db"
    for path in (cache, second / "prefect.db"):
        path.write_bytes(harm(path.read_bytes()))
    assert not prepare_database(third) and not cache.exists()
    assert not prepare_database(second) and (second / "prefect.db.damaged").exists()


def test_a_colleague_does_not_take_their_own_loopback_for_the_service(tmp_path, monkeypatch):
    study = read_study(write(tmp_path, TABLE))
    state = ServiceState(study.path)
    with state.serving(study):
        state.announce(URL, "credrate-rating/rating-study")
        assert _service_url(study) == URL
        server = socket.gethostname()
        monkeypatch.setattr(socket, "gethostname", lambda: "laptop")
        assert _service_url(study) is None
        assert f"is served on {server}" in call("trigger", tmp_path, status=2).stderr
        assert f"up on {server}" in call("status", tmp_path).stdout
