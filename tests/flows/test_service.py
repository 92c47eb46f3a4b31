"""The installed wheel, with Prefect servers of its own on loopback."""

import json
import re

import httpx
import pytest
from mailbox_server import mail_server
from processes import family, free_port, gone, running, until
from services import DELIVERY, Api, far_off, runs, yearly
from studies import ALONE, EXPERIENCE, TABLE, call, cli, write


def test_the_demo_runs_from_the_wheel(installed, tmp_path):
    """As a draft: the tutorial's test has the wheel print and deliver a tracked run."""
    assert "Delivery vans" in cli("demo", "--draft", command=installed, cwd=tmp_path).stdout
    assert len(list(tmp_path.glob("credrate-demo/runs/*/classes/*.html"))) == 8


def test_serve_trigger_and_kill(installed, tmp_path, prefect_home):
    due, port = far_off(), free_port()
    with mail_server(tmp_path) as down:
        schedule = yearly(due), 'timezone = "Asia/Tokyo"'
    settings = write(
        tmp_path, TABLE, ALONE, *schedule, DELIVERY, down.settings, experience=EXPERIENCE
    )
    api = Api(f"http://127.0.0.1:{port}/api", "rating-study")
    assert "Nothing is serving" in call("trigger", settings, status=2).stderr
    command = [*installed, "serve", settings, "--port", port]
    with running(command, tmp_path / "log", CREDRATE_SMTP_PASSWORD="x") as service:
        said = service.says("Serving")
        assert f"Next run: {due:%Y-%m-%d %H:%M} Asia/Tokyo" in said
        assert "warning: Mail cannot be sent through 127.0.0.1" in said
        assert "<html" in httpx.get(re.search(r"UI: (\S+)", said)[1], follow_redirects=True).text

        # Settings and data are read when a run starts, and two runs queue.
        data = EXPERIENCE.replace("C,", "D,")
        write(tmp_path, TABLE, ALONE, *schedule, DELIVERY, 'folder = "out"', experience=data)
        assert "served already" in cli("serve", settings, command=installed, status=2).stderr
        api.start_run(reports=False, valuation_date="2022-12-31")
        flags = "--wait", "--send", "--effective-date", "2025-03-01"
        done = cli("trigger", settings, *flags, command=installed, status=1)
        assert re.search(r"D +200 +8.000", done.stdout) and "effective on 2025-03-01" in done.stderr
        assert "held for review: The effective date has passed" in done.stderr
        [notice] = tmp_path.glob("out/*/*")
        assert notice.match("act@example.com/held-for-review-*.eml")
        assert re.search("A run on demand failed: .*two periods", service.says("is held"))
        artifacts = api.ask("POST", "/artifacts/latest/filter", {})
        tables = {artifact["key"]: json.loads(artifact["data"]) for artifact in artifacts}
        assert tables["credrate-rates"][2]["rate"] == pytest.approx(23 / 3)
        assert "credrate-findings" in tables

        cli("run", settings, "--no-reports", command=installed)  # it uses the running service
        first, second, third = api.ask("POST", "/flow_runs/filter", {"sort": "START_TIME_ASC"})
        assert first["end_time"] <= second["start_time"] and third["state_type"] == "COMPLETED"
        children = family(service)
        service.kill()
        until(lambda: gone(children))
    assert "Nothing is serving" in call("trigger", settings, status=2).stderr
    assert len(runs(tmp_path)) == 2 and not prefect_home.exists()


def test_listening_beyond_loopback_needs_a_password(tmp_path):
    settings = write(tmp_path, TABLE, experience=EXPERIENCE)
    done = call("serve", settings, "--host", "0.0.0.0", status=2)
    assert "PREFECT_SERVER_API_AUTH_STRING" in done.stderr
    assert "nobody is told" in done.stdout
