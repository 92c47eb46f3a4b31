"""Prefect servers on loopback, and studies for `credrate serve`."""

import json
import os
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from unittest.mock import patch

import httpx
from credrate.flows._servers import Server
from credrate.study.manifest import history
from processes import family, free_port, gone, until

DELIVERY = (
    '[delivery]\nsender = "r@example.com"\ndefault = ["uw@example.com"]\nactuary = '
    '["act@example.com"]'
)


def brief_reports(folder):
    """Settings under which each report is one line, and so takes no time to lay out."""
    (folder / "brief").mkdir(parents=True, exist_ok=True)
    (folder / "brief" / "class.html").write_text("{{ rate.risk_class }}")
    (folder / "brief" / "portfolio.html").write_text("Portfolio")
    return '[report]\ntemplates = "brief"\n[compute]\nworkers = 1\n'


def experience(years_on):
    """Two periods that raise no warning. The rates apply from `effective(years_on)`."""
    last = effective(years_on).year - 1
    rows = [
        f"{name},{year},100,{mean + swing + years_on}"
        for name, mean in (("A", 400), ("B", 500), ("C", 600))
        for year, swing in ((last - 1, -20), (last, 20))
    ]
    return "\n".join(["class,year,exposure,loss", *rows])


def effective(years_on):
    return date(datetime.now(UTC).year + 2 + years_on, 1, 1)


def a_year_passes(folder):
    """All that the study has recorded moves back by a year and a day."""
    for path in folder.glob("runs/*/manifest.json"):
        manifest = json.loads(path.read_text())
        path.write_text(json.dumps(manifest | {"started": _a_year_before(manifest["started"])}))
    for path in folder.glob(".credrate/*/covered-until"):
        path.write_text(_a_year_before(path.read_text()))


def _a_year_before(time):
    return (datetime.fromisoformat(time) - timedelta(days=367)).isoformat()


def runs(folder):
    return [manifest for _, manifest in history(folder / "runs")]


def yearly(moment):
    month = "*" if (moment.month, moment.day) == (2, 29) else moment.month
    return f'[schedule]\ncron = "{moment.minute} {moment.hour} {moment.day} {month} *"\n'


def far_off():
    moment = datetime.now(UTC) + timedelta(days=200)
    return moment - timedelta(days=moment.day == 29)


def stop(service):
    children = family(service)
    service.terminate()
    assert service.wait(60) == 0
    assert gone(children)


@contextmanager
def prefect_server(home, *, password, standing=False):
    """Yields the address of its API. One that is not standing has no UI, blocks or scheduler."""
    # A server points the environment at itself, so it is given a copy.
    with patch("os.environ", dict(os.environ, PREFECT_SERVER_API_AUTH_STRING=password)):
        server = Server("127.0.0.1", free_port(), home, standing=standing)
    try:
        server.wait()
        yield f"{server.address}/api"
    finally:
        server.stop(gently=False)


class Api:
    """What a user sees and does in Prefect's UI, for one deployment."""

    def __init__(self, url, name, auth=None):
        self._client, self._name = httpx.Client(base_url=url, auth=auth, timeout=120), name

    def ask(self, method, path, body=None):
        def answered():
            """503 stands for a busy database, and Prefect's own client tries again too."""
            answer = self._client.request(method, path, json=body, headers={"Connection": "close"})
            return answer.status_code != 503 and answer.raise_for_status()

        answer = until(answered)
        return answer.json() if answer.content else None

    def deployment(self):
        return self.ask("GET", f"/deployments/name/credrate-rating/{self._name}")

    def start_run(self, state="SCHEDULED", **parameters):
        now = {"type": state, "state_details": {"scheduled_time": datetime.now(UTC).isoformat()}}
        path = f"/deployments/{self.deployment()['id']}/create_flow_run"
        return self.ask("POST", path, {"state": now, "parameters": parameters})["id"]

    def state(self, run):
        return self.ask("GET", f"/flow_runs/{run}")["state_type"]

    def pause(self, paused):
        deployment = self.deployment()
        path = f"/deployments/{deployment['id']}"
        self.ask(
            "PATCH", f"{path}/schedules/{deployment['schedules'][0]['id']}", {"active": not paused}
        )
        self.ask("POST", f"{path}/{'pause' if paused else 'resume'}_deployment")
