"""Logging in to a real mail server, by password and by token, as `send --test` shows it."""

import pytest
from credrate.study.settings_file import read_study
from credrate.tasks.deliver.plain_mail import envelope
from credrate.tasks.deliver.smtp import Mailer
from mailbox_server import PASSWORD, mail_server
from studies import TABLE, call, write
from token_server import CLIENT_SECRET, token_server

DELIVERY = """
    [delivery]
    sender = "rates@example.com"
    default = "uw@example.com"
    actuary = ["one@example.com", "two@example.com"]
"""


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    monkeypatch.setenv("CREDRATE_SMTP_PASSWORD", PASSWORD)
    monkeypatch.setenv("CREDRATE_SMTP_CLIENT_SECRET", CLIENT_SECRET)
    with mail_server(tmp_path) as mailbox:
        write(tmp_path, TABLE, DELIVERY, mailbox.settings)
        yield mailbox


def test_every_actuary_is_tried_and_has_a_line(tmp_path, mailbox):
    mailbox.replies = {"one@example.com": ["550 5.1.1 Has left"]}
    assert call("send", "--test", cwd=tmp_path, status=1).stdout.splitlines() == [
        "127.0.0.1 answers, and accepts rates.",
        "one@example.com was not told: 550 5.1.1 Has left",
        "Sent a test message to two@example.com",
    ]
    assert mailbox.received() == [("two@example.com", [])]


@pytest.mark.parametrize(
    ("reply", "meaning"),
    [
        ("535 5.7.30", "no longer takes passwords"),
        ("535 5.7.139", "the password may be right"),
        ("454 4.7.0", "Try again later"),
        ("535 5.7.8", "password was not accepted"),
    ],
)
def test_a_refused_login_shows_the_servers_own_code(tmp_path, mailbox, reply, meaning):
    mailbox.login_replies = [f"{reply} You said {PASSWORD}"] * 2  # to each of its mechanisms
    said = call("send", "--test", tmp_path, status=1).stderr
    assert f"{reply}: " in said and meaning in said and PASSWORD not in said


@pytest.mark.parametrize("token", ["short", "long" * 150])
def test_a_token_takes_the_place_of_the_password(tmp_path, mailbox, monkeypatch, token):
    monkeypatch.delenv("CREDRATE_SMTP_PASSWORD")
    mailbox.tokens = [token]
    with token_server(token) as issuer:
        call("send", "--test", write(tmp_path, TABLE, DELIVERY, mailbox.settings, issuer.settings))
    assert len(mailbox.messages) == 2
    assert issuer.requests[0] == {
        "grant_type": "client_credentials",
        "client_id": "app",
        "client_secret": CLIENT_SECRET,
        "scope": "https://outlook.office365.com/.default",
    }


@pytest.mark.parametrize(("life", "requests"), [(3599, 2), (1, 3)])
def test_a_token_is_kept_while_it_lasts_and_a_busy_issuer_asked_again(
    tmp_path, mailbox, life, requests
):
    mailbox.tokens = ["t"]
    with token_server("t") as issuer:
        issuer.life, issuer.statuses = life, [503]
        study = read_study(write(tmp_path, TABLE, DELIVERY, mailbox.settings, issuer.settings))
        mailer = Mailer(study, study.settings.delivery.smtp, secrets=None)
        for _ in range(2):
            mailer.send(envelope("rates@example.com", "one@example.com", "Dots", ".\n..two\n."))
    assert len(issuer.requests) == requests
    assert [m.get_content().split() for m in mailbox.messages] == [[".", "..two", "."]] * 2


def test_each_fault_of_a_token_is_named_and_no_secret_shown(tmp_path, mailbox, monkeypatch):
    with token_server("unwanted") as issuer:
        settings = write(tmp_path, TABLE, DELIVERY, mailbox.settings, issuer.settings)

        def said(status=1):
            return call("send", "--test", settings, status=status).stderr

        assert "535 5.7.3: the token was not accepted" in said()
        issuer.statuses = [307]
        assert "HTTP 307" in said() and len(issuer.requests) == 2
        monkeypatch.setenv("CREDRATE_SMTP_CLIENT_SECRET", "last-years")
        assert "HTTP 401, invalid_client, AADSTS7000222" in said() and "last-years" not in said()
        monkeypatch.delenv("CREDRATE_SMTP_CLIENT_SECRET")
        assert "Set $CREDRATE_SMTP_CLIENT_SECRET" in said(2)
    assert not mailbox.messages


def test_the_service_does_not_start_on_a_route_that_cannot_work(tmp_path, mailbox, monkeypatch):
    monkeypatch.setenv("CREDRATE_SMTP_PASSWORD", "wrong")
    assert "535 5.7.8" in call("serve", tmp_path, status=1).stderr
    monkeypatch.delenv("CREDRATE_SMTP_PASSWORD")
    assert "Set $CREDRATE_SMTP_PASSWORD" in call("serve", tmp_path, status=2).stderr
    settings = write(tmp_path, TABLE, DELIVERY, 'folder = "ca.pem/out"')
    assert "cannot be copied" in call("serve", settings, status=1).stderr
    assert not (tmp_path / ".credrate").exists()
