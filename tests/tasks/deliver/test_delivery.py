import email
import email.policy
import shutil
import sys

import pytest
from credrate.study.errors import Failure, UserError
from credrate.study.stored_run import StoredRun
from credrate.tasks.deliver import log, smtp
from credrate.tasks.deliver.sending import deliver, route_remarks, to_send
from mailbox_server import PASSWORD, mail_server
from processes import running, until
from services import brief_reports
from studies import ALONE, EXPERIENCE, TABLE, call, draft, final, text, write

HOSTILE = "C\u2028Bcc: spy@example.com =?utf-8?q?=0D=0AX:_y?="
STUDY = '[study]\nname = "Fleet\\r\\nBcc: spy@example.com =?utf-8?q?=0D=0ACc:_spy@example.com?="'
RECIPIENTS = """
    [delivery]
    sender = "rates@example.com"
    default = ["ann@example.com"]
    portfolio = ["pricing@example.com"]
    classes = { B = ["bob@example.com", "Ann@example.com"] }
"""
C = "c-bcc-spy-example-com-utf-8-q-0d-0ax-y-2024-01-01.pdf"
A, B = "a-2024-01-01.pdf", "b-2024-01-01.pdf"
EVERYTHING = [
    ("pricing@example.com", ["portfolio-2024-01-01.pdf"]),
    ("ann@example.com", [A, B, C]),
    ("bob@example.com", [B]),
]


@pytest.fixture(scope="module")
def rated(tmp_path_factory):
    data = EXPERIENCE.replace("C,", f"{HOSTILE},")
    folder = tmp_path_factory.mktemp("rated")
    return final(write(folder, TABLE, ALONE, STUDY, brief_reports(folder), experience=data)).folder


@pytest.fixture
def run(rated, tmp_path, monkeypatch):
    monkeypatch.setenv("CREDRATE_SMTP_PASSWORD", PASSWORD)
    return shutil.copytree(rated, tmp_path / "run")


def send(run, *settings, **options):
    study = write(run.parent, TABLE, RECIPIENTS, *settings)
    return deliver(*to_send(run, study), secrets=None, **options)


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_each_recipient_gets_one_message_with_their_own_reports(run, security):
    with mail_server(run.parent, security) as mailbox:
        send(run, mailbox.settings)
        assert not send(run, mailbox.settings).sent
    assert mailbox.received() == EVERYTHING
    bob = mailbox.messages[2]
    assert next(bob.iter_attachments()).get_content() == (run / "classes/b.pdf").read_bytes()
    body = bob.get_body().get_content()
    assert "5.000" in body and "2.333" not in body
    assert bob["Subject"].endswith(", effective 1 January 2024")
    assert bob["Reply-To"] == "rates@example.com"
    assert not [
        m for m in mailbox.messages if m["Bcc"] or m["Cc"] or m["X"] or "\n" in m["Subject"]
    ]


def test_messages_are_split_under_the_size_limit(run):
    limit = 4_000 + sum(1.37 * (run / f"classes/{n}.pdf").stat().st_size + 2_000 for n in "ab")
    with mail_server(run.parent) as mailbox:
        send(run, f"max_message_mb = {limit / 1e6}", mailbox.settings)
    assert [files for to, files in mailbox.received() if to == "ann@example.com"] == [
        [A, B],
        [C],
    ]
    assert max(len(message.as_bytes()) for message in mailbox.messages) <= limit
    (run / "deliveries.jsonl").unlink()
    assert (
        "Raise max_message_mb"
        in send(run, "max_message_mb = 0.001", mailbox.settings).refused[0][1]
    )


def test_a_temporary_failure_is_retried_and_a_refusal_stops_no_other(run):
    with mail_server(run.parent) as mailbox:
        mailbox.replies = {
            "pricing@example.com": ["451 Later"] * 2,
            "ann@example.com": ["550 No such user"],
        }
        faults = send(run, mailbox.settings).faults
        assert faults[0] == "Not delivered to ann@example.com: 550 No such user"
        assert mailbox.received() == [EVERYTHING[0], EVERYTHING[2]]
        head, _, row = call("runs", run.parent).stdout.splitlines()
        assert head.endswith("Refused") and row.endswith("2 recipients  ann@example.com")
        assert not send(run, mailbox.settings).faults
    assert mailbox.received()[2:] == [EVERYTHING[1]]
    stored = b"".join(path.read_bytes() for path in run.rglob("*") if path.is_file())
    assert PASSWORD.encode() not in stored
    assert call("runs", run.parent).stdout.endswith("3 recipients\n")
    call("verify", run)


def test_a_message_that_is_taken_and_never_answered_is_not_repeated_unasked(run, monkeypatch):
    assert smtp.TIMEOUTS == {"command": 300, "data": 120, "block": 180, "acceptance": 600}
    with mail_server(run.parent) as mailbox:
        mailbox.silent_for = {"bob@example.com"}
        mailbox.on_message = lambda message: (  # only the wait for Bob's answer is cut short
            message["To"] == "ann@example.com"
            and monkeypatch.setitem(smtp.TIMEOUTS, "acceptance", 1)
        )
        outcome = send(run, mailbox.settings)
        until(lambda: len(mailbox.messages) == 3)
        assert outcome.unknown == ["bob@example.com"] and not outcome.refused
        assert log.recipients(run, "unknown") == ["bob@example.com"]
        assert "Unknown" in call("runs", run.parent).stdout
        assert "--resend-unknown" in send(run, mailbox.settings).faults[0]
        assert mailbox.received() == EVERYTHING

        mailbox.silent_for = set()
        monkeypatch.setitem(smtp.TIMEOUTS, "acceptance", 600)
        assert not send(run, mailbox.settings, resend_unknown=True).faults
    assert mailbox.received() == [*EVERYTHING, EVERYTHING[2]]


def test_a_correction_names_the_run_that_its_recipient_had(tmp_path, monkeypatch):
    monkeypatch.setenv("CREDRATE_SMTP_PASSWORD", PASSWORD)
    with mail_server(tmp_path) as mailbox:
        mailbox.replies = {"bob@example.com": ["550 No such user"]}
        common = TABLE, ALONE, brief_reports(tmp_path), RECIPIENTS, 'actuary = "act@example.com"'
        sent = []
        for rates in ("", "profit = 0.1", "effective_date = 2025-01-01"):
            settings = write(
                tmp_path, *common, mailbox.settings, "[rates]", rates, experience=EXPERIENCE
            )
            sent.append(final(settings).folder)
            deliver(*to_send(sent[-1], None), secrets=None)
    subject = "Rating reports: Rating study, effective 1 January 2024"
    next_year = subject.replace("2024", "2025")
    corrected = f"{subject} (correction, replaces run {sent[0].name})"
    assert mailbox.subjects("ann@example.com") == [subject, corrected, next_year]
    assert mailbox.subjects("bob@example.com") == [subject, next_year]
    assert f"It replaces run {sent[0].name}" in mailbox.messages[2].get_body().get_content()
    assert {message["Reply-To"] for message in mailbox.messages} == {"act@example.com"}


def test_no_mail_goes_past_a_bad_certificate_or_password(run, monkeypatch):
    with (
        mail_server(run.parent, certified_name="elsewhere.example.com") as impostor,
        pytest.raises(Failure, match="certificate"),
    ):
        send(run, impostor.settings)
    monkeypatch.setenv("CREDRATE_SMTP_PASSWORD", "wrong")
    with mail_server(run.parent) as mailbox, pytest.raises(Failure, match="not accepted"):
        send(run, mailbox.settings)
    assert not impostor.messages + mailbox.messages


@pytest.mark.parametrize(("fatal", "accepted"), [(0, False), (2, False), (1, True)])
def test_after_a_kill_a_retry_sends_only_what_is_missing(run, fatal, accepted):
    """A kill just after the server has accepted a message repeats that one, under the same id."""
    with mail_server(run.parent) as mailbox:
        settings = write(run.parent, TABLE, RECIPIENTS, mailbox.settings)
        code = (
            "import sys, pathlib; from credrate.tasks.deliver.sending import deliver, to_send; "
            "deliver(*to_send(*map(pathlib.Path, sys.argv[1:])), None)"
        )
        with running([sys.executable, "-c", code, run, settings], run.parent / "log") as sender:

            def kill_at(message):
                if len(mailbox.messages) == fatal:
                    sender.kill()
                    mailbox.on_message = None
                    return None if accepted else "drop"
                return None

            mailbox.on_message = kill_at
            until(lambda: sender.poll() is not None)
        with (run / "deliveries.jsonl").open("a") as file:
            file.write('{"time": "cut sh')
        send(run, mailbox.settings)
        assert not send(run, mailbox.settings).sent
    assert mailbox.received() == (EVERYTHING[: fatal + accepted] + EVERYTHING[fatal:])
    assert len({message["Message-ID"] for message in mailbox.messages}) == 3


def test_reports_can_be_copied_to_a_folder_per_recipient(run):
    send(run, 'folder = "out"')
    found = sorted((path.parts[-3], path.name) for path in run.parent.glob("out/*/*/*"))
    assert found == sorted(
        (to, n.replace("-2024-01-01", "")) for to, names in EVERYTHING for n in names
    )


def test_a_dry_run_writes_messages_and_logs_nothing(run):
    settings = write(run.parent, TABLE, RECIPIENTS, 'folder = "out"')
    said = call("send", run, "--dry-run", "--settings", settings).stderr
    assert said.count("Verifying the run") == 1 and "Writing" not in said
    message = email.message_from_bytes(
        (run.parent / "run-mail" / "ann@example.com-1.eml").read_bytes(),
        policy=email.policy.default,
    )
    assert [part.get_filename() for part in message.iter_attachments()] == EVERYTHING[1][1]
    assert not (run / "deliveries.jsonl").exists() and not (run.parent / "out").exists()


def test_a_dry_run_clears_its_earlier_messages_and_no_others(run):
    settings = write(run.parent, TABLE, RECIPIENTS, 'folder = "out"')
    call("send", run, "--dry-run", "--settings", settings)
    (run.parent / "run-mail" / "me@example.com-1.eml").write_text("Subject: Rating reports: mine")
    settings.write_text(settings.read_text().replace("bob@", "rob@"))
    call("send", run, "--dry-run", "--settings", settings)
    names = {path.name.partition("@")[0] for path in (run.parent / "run-mail").iterdir()}
    assert names == {"ann", "me", "pricing", "rob"}


def test_sending_says_where_it_differs_from_what_the_sender_may_expect(run):
    (run / "rating.toml").write_text(text(TABLE) + text(RECIPIENTS) + 'folder = "out"\n')
    settings = StoredRun(run).study().path
    settings.parent.mkdir(exist_ok=True)
    settings.write_text((run / "rating.toml").read_text())
    assert route_remarks(run, None) == ["The reports go to the folder out, and are not mailed."]
    settings.write_text(settings.read_text().replace("bob@", "rob@"))
    assert "has changed since this run" in route_remarks(run, None)[0]
    assert len(route_remarks(run, settings)) == 1


def test_drafts_and_runs_that_fail_verification_are_never_sent(run):
    settings = write(run.parent, TABLE, RECIPIENTS, 'folder = "out"', experience=EXPERIENCE)
    assert "drafts are never sent" in call("send", draft(settings).folder, status=2).stderr
    (run / "estimates.csv").write_text("altered")
    refused = call("send", run, "--dry-run", "--settings", settings, status=1)
    assert "fails verification" in refused.stderr and not (run.parent / "run-mail").exists()
    assert not (run.parent / "out").exists()


def test_a_misspelt_class_is_refused_before_anything_goes(run):
    settings = write(run.parent, TABLE, RECIPIENTS.replace("B =", "BB ="), 'folder = "out"')
    with pytest.raises(UserError, match='no class "BB"'):
        deliver(*to_send(run, settings), secrets=None)
