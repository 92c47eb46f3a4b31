"""A schedule that really fires, served from the installed wheel."""

from datetime import UTC, datetime, timedelta

import httpx
from mailbox_server import PASSWORD, mail_server
from processes import family, free_port, gone, running, until
from services import DELIVERY, far_off, runs, stop, yearly
from studies import ALONE, EXPERIENCE, TABLE, cli, write

NAMES = [f"{name}-2024-01-01.pdf" for name in "abc"]


def schedule_run(api, due):
    """Gives the server a run of its deployment, as the schedule would."""
    [deployment] = httpx.post(f"{api}/deployments/filter", json={}, timeout=60).json()
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": due.isoformat()}}
    body = {"state": state, "parameters": {"scheduled": True}}
    httpx.post(
        f"{api}/deployments/{deployment['id']}/create_flow_run", json=body, timeout=60
    ).raise_for_status()


def test_the_schedule_fires_and_sends_and_a_failure_mails_the_actuary(installed, tmp_path):
    with mail_server(tmp_path) as mailbox:
        schedule = '[schedule]\ncron = "* * * * *"\nsend = true'
        settings = write(
            tmp_path, TABLE, ALONE, schedule, DELIVERY, mailbox.settings, experience=EXPERIENCE
        )
        port = free_port()
        api, command = (
            f"http://127.0.0.1:{port}/api",
            [*installed, "serve", settings, "--port", port],
        )
        with running(command, tmp_path / "log", CREDRATE_SMTP_PASSWORD=PASSWORD) as service:
            service.says("Serving")
            until(lambda: mailbox.messages)
            settings.write_text("broken = ")
            assert mailbox.received()[0] == ("uw@example.com", NAMES)
            assert runs(tmp_path)[0].scheduled
            schedule_run(api, datetime.now(UTC))  # sooner than the next minute
            notice = until(lambda: [m for m in mailbox.messages if m["To"] == "act@example.com"])[0]
            assert "rating.toml, line" in notice.get_content()
            children = family(service)
            service.kill()
            until(lambda: gone(children))


def test_a_missed_run_is_caught_up_exactly_once(installed, tmp_path):
    """The service was last up two years ago, and the server also holds one overdue run."""
    port = free_port()
    settings = write(tmp_path, TABLE, ALONE, yearly(far_off()), experience=EXPERIENCE)
    api, command = f"http://127.0.0.1:{port}/api", [*installed, "serve", settings, "--port", port]
    with running(command, tmp_path / "log") as service:
        assert "missed" not in service.says("Serving")
        soon = datetime.now(UTC) + timedelta(seconds=8)
        schedule_run(api, soon)
        stop(service)
    last_up = tmp_path / ".credrate" / "rating" / "covered-until"
    long_ago = (datetime.now(UTC) - timedelta(days=730)).isoformat()
    last_up.write_text(long_ago)
    until(lambda: datetime.now(UTC) > soon)

    with running(command, tmp_path / "log") as service:
        assert "was missed" in service.says("Serving")
        cli("trigger", settings, "--wait", "--no-reports", command=installed)  # queued behind it
        stop(service)
    assert [run.scheduled for run in runs(tmp_path)] == [True, False]

    last_up.write_text(long_ago)  # as if it had been killed before it could note the run
    with running(command, tmp_path / "log") as service:
        assert "missed" not in service.says("Serving")
        stop(service)
