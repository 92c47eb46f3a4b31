"""What is owed and who is told, seen through `credrate status` and a real mail server."""

import re
from types import SimpleNamespace

import pytest
from credrate.flows.service.reporting import Reporter, tell_again
from credrate.flows.service.state import ServiceState
from credrate.study.settings_file import read_study
from credrate.study.stored_run import StoredRun
from credrate.tasks.deliver.sending import deliver, to_send
from mailbox_server import PASSWORD, mail_server
from services import DELIVERY, a_year_passes, brief_reports, experience
from studies import ALONE, TABLE, call, final, write

TWO = DELIVERY.replace('["act@', '["gone@example.com", "act@')


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    monkeypatch.setenv("CREDRATE_SMTP_PASSWORD", PASSWORD)
    with mail_server(tmp_path) as mailbox:
        yield mailbox


@pytest.fixture
def settings(tmp_path, mailbox):
    common = TABLE, ALONE, brief_reports(tmp_path), TWO, mailbox.settings
    path = write(tmp_path, *common, experience=experience(0))
    start(path)
    return path


def start(settings):
    with ServiceState(settings).serving(read_study(settings)):
        return


def scheduled(settings):
    return Reporter(ServiceState(settings), "flow-run", scheduled=True, send=False, served=True)


def status(settings):
    return dict(re.findall(r"^([\w ]+): +(.*)", call("status", settings).stdout, re.MULTILINE))


def test_only_a_full_run_settles_a_date(settings):
    assert "Overdue" not in status(settings) and "-01-15 06:00 UTC" in status(settings)["Next run"]
    a_year_passes(settings.parent)
    final(settings, pdf=False)
    assert "Overdue" in status(settings)
    final(settings)
    assert "Overdue" not in status(settings)


def test_a_first_or_edited_schedule_counts_from_now(settings):
    final(settings)
    a_year_passes(settings.parent)
    start(settings)
    assert "Overdue" in status(settings)
    settings.write_text(settings.read_text() + '[schedule]\ncron = "0 6 1 * *"')
    start(settings)
    assert "Overdue" not in status(settings)
    (settings.parent / ".credrate").rename(settings.parent / "never-served")
    start(settings)
    assert "Overdue" not in status(settings)


def test_a_renamed_settings_file_stays_paused(settings):
    ServiceState(settings).note_pause(True)
    renamed = settings.rename(settings.with_stem("fleet"))
    start(renamed)
    assert "paused" in status(renamed)["Next run"]


def test_the_notice_has_the_headline_and_the_warnings_that_hold(settings, mailbox):
    current = "class,rate\nA,1\nB,1\nC,1"
    write(settings.parent, settings.read_text(), '[rates]\ncurrent = "now.csv"', now=current)
    run = StoredRun(final(settings).folder)
    scheduled(settings).rated(run, read_study(settings), "held")
    notice = mailbox.last_text("act@example.com")
    assert "The overall change is +400.0%" in notice and f"credrate send {run.folder}" in notice
    assert "Warning (holds the delivery): A given level far from the experience" in notice
    assert "awaits review (A given level" in status(settings)["Owed"]


def test_a_notice_waits_for_the_mail_server_and_goes_once(settings, mailbox):
    mailbox.replies = {
        "gone@example.com": ["550 Has left"] * 9,
        "act@example.com": ["451 Busy"] * 3,
    }
    settings.write_text("broken = ")
    scheduled(settings).failed("The disk is full.")
    scheduled(settings).failed("Its process ended abruptly.")
    found = status(settings)
    assert (
        found["Untold"].startswith("1 notice to the actuary") and "will fail" in found["Settings"]
    )
    assert "The disk is full. gone@example.com was not told: 550" in found["Last outcome"]
    for _ in range(2):
        tell_again(ServiceState(settings))
    assert mailbox.received() == [("act@example.com", [])]
    assert re.match("(?s)This notice is late.*disk is full", mailbox.last_text("act@example.com"))
    assert "Untold" not in status(settings)


def test_the_command_in_a_notice_repeats_the_run_that_was_asked_for(settings, mailbox):
    asked = {"settings": str(settings), "send": True, "effective_date": "2031-07-01"}
    Reporter.of(SimpleNamespace(id="run", deployment_id="served", parameters=asked)).failed("No.")
    command = f"credrate trigger {settings} --send --effective-date 2031-07-01"
    assert command in mailbox.last_text("act@example.com")


def test_a_notice_goes_even_where_nothing_can_be_recorded(settings, mailbox):
    (ServiceState(settings).folder / "outcomes").touch()
    scheduled(settings).failed("The disk is full.")
    assert len(mailbox.messages) == 2


def test_a_failure_after_the_rating_asks_for_a_send_and_not_for_another_run(settings, mailbox):
    run = final(settings).folder
    assert status(settings)["Owed"].startswith(f"{run.name} awaits review")
    mailbox.replies = {"uw@example.com": ["550 No such user"]}
    scheduled(settings).began(read_study(settings), run)
    scheduled(settings).failed(deliver(*to_send(run, None), secrets=None).faults[0])
    notice = mailbox.last_text("act@example.com")
    assert f"credrate send {run}" in notice and "trigger" not in notice
    assert "was refused for uw@example.com" in status(settings)["Owed"]
    settings.write_text(settings.read_text().replace("uw@", "underwriting@"))
    assert status(settings)["Owed"].endswith(f"credrate send {run} --settings {settings}")
    deliver(*to_send(run, settings), secrets=None)
    final(settings)  # a second look is owed to nobody
    assert status(settings)["Owed"] == "nothing"
