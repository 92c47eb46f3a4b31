"""Delivering a run: by mail, into folders, or as .eml files to look at first."""

from contextlib import suppress
from dataclasses import dataclass, field
from email.parser import BytesHeaderParser
from email.policy import SMTP
from pathlib import Path

from ...study.delivery_settings import Delivery
from ...study.errors import UserError
from ...study.settings_file import Study, read_study
from ...study.stored_run import StoredRun
from . import log
from .messages import Composer
from .parcels import PORTFOLIO, Parcel, addressed, parcels
from .plain_mail import MARK
from .route import copy
from .smtp import Mailer, Refused, Secrets, Unknown


@dataclass
class Outcome:
    sent: list[Parcel] = field(default_factory=list)
    refused: list[tuple[Parcel, str]] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    """Recipients of a message that the server never answered, this time or before."""
    unaddressed: list[str] = field(default_factory=list)
    """Classes that go to nobody."""
    corrections: list[str] = field(default_factory=list)
    """What today's release would give differently, for a run of an earlier calculation."""

    @property
    def faults(self) -> list[str]:
        lines = [f"Not delivered to {parcel.recipient}: {why}" for parcel, why in self.refused]
        if lines:
            lines.append("Sending again sends only what is missing.")
        return lines + [
            f"It is unknown whether {recipient} has the reports: the server took them and never "
            "answered. Ask; if they did not arrive, send with --resend-unknown."
            for recipient in self.unknown
        ]


def to_send(folder: Path, settings: Path | None) -> tuple[StoredRun, Study]:
    """The run, and the settings whose [delivery] applies: by default its own."""
    stored = StoredRun(folder)
    study = read_study(settings) if settings else stored.study()
    _require_sendable(stored, study)
    return stored, study


def route_remarks(folder: Path, settings: Path | None) -> list[str]:
    """What could surprise the sender about where the reports go."""
    study, remarks = to_send(folder, settings)[1], []
    delivery = study.settings.delivery
    with suppress(UserError):  # the settings file may have moved, or be half edited
        if read_study(study.path).settings.delivery != delivery:
            remarks.append(
                f"warning: [delivery] in {study.path.name} has changed since this run, whose own "
                "applies. To use the new one, add --settings."
            )
    if delivery and delivery.folder:
        remarks.append(f"The reports go to the folder {delivery.folder}, and are not mailed.")
    return remarks


def _require_sendable(stored: StoredRun, study: Study) -> Delivery:
    if stored.manifest.draft:
        raise UserError(
            f"{stored.folder} is a draft, and drafts are never sent. Run it without --draft."
        )
    if PORTFOLIO not in stored.manifest.outputs:
        raise UserError(f"{stored.folder} has no reports to send. Run it without --no-reports.")
    if study.settings.delivery is None:
        raise UserError(
            "The run's settings have no [delivery] table. Add one to your settings, "
            "and pass them with --settings."
        )
    return study.settings.delivery


def deliver(
    stored: StoredRun, study: Study, secrets: Secrets, *, resend_unknown: bool = False
) -> Outcome:
    """Sends what the log does not have yet."""
    delivery = _require_sendable(stored, study)
    composer = Composer(stored, delivery)
    files, unaddressed = addressed(delivery, composer.rates)
    mailer = Mailer(study, delivery.smtp, secrets) if delivery.smtp else None
    outcome = Outcome(unaddressed=unaddressed)
    with log.sole_sender(stored.folder):
        for parcel in parcels(stored, delivery, files, _done(stored, resend_unknown)):
            try:
                if mailer:
                    detail = _mail(mailer, composer, parcel, delivery)
                else:
                    folder = study.resolve(delivery.folder or "") / parcel.recipient
                    copy(composer.attachments(parcel), folder / stored.manifest.run_id)
                    detail = "copied"
            except Refused as reason:
                log.record(stored.folder, parcel, "refused", str(reason))
                outcome.refused.append((parcel, str(reason)))
            except Unknown as reason:
                log.record(stored.folder, parcel, "unknown", str(reason))
            else:
                log.record(stored.folder, parcel, "sent", detail)
                outcome.sent.append(parcel)
    outcome.unknown = _unknown(stored, files)
    return outcome


def preview(
    stored: StoredRun, study: Study, folder: Path, *, resend_unknown: bool = False
) -> Outcome:
    """Writes the messages that `deliver` would send now, and logs nothing."""
    delivery = _require_sendable(stored, study)
    composer = Composer(stored, delivery)
    files, unaddressed = addressed(delivery, composer.rates)
    pending = list(parcels(stored, delivery, files, _done(stored, resend_unknown)))
    folder.mkdir(parents=True, exist_ok=True)
    for earlier in filter(_is_preview, list(folder.glob("*@*-[0-9]*.eml"))):
        earlier.unlink()
    for parcel in pending:
        (folder / f"{parcel.recipient}-{parcel.number}.eml").write_bytes(
            composer.message(parcel).as_bytes()
        )
    unknown = [] if resend_unknown else _unknown(stored, files)
    return Outcome(pending, unknown=unknown, unaddressed=unaddressed)


def _done(stored: StoredRun, resend_unknown: bool) -> set[tuple[str, str]]:
    if resend_unknown:
        return log.logged(stored.folder, "sent")
    return log.logged(stored.folder, "sent", "unknown")


def _unknown(stored: StoredRun, files: dict[str, list[str]]) -> list[str]:
    unanswered = log.recipients(stored.folder, "unknown")
    return [recipient for recipient in files if recipient.casefold() in unanswered]


def _is_preview(path: Path) -> bool:
    """The folder may be the user's, with mail of their own in it."""
    head = BytesHeaderParser(policy=SMTP).parsebytes(path.read_bytes())
    return head[MARK[0]] == MARK[1] and str(head["Subject"]).startswith("Rating reports:")


def _mail(mailer: Mailer, composer: Composer, parcel: Parcel, delivery: Delivery) -> str:
    message = composer.message(parcel)
    if (size := len(message.as_bytes())) > delivery.max_message_mb * 1e6:
        raise Refused(
            f"{parcel.files[0]} alone makes a message of {size / 1e6:.2f} MB. Raise max_message_mb."
        )
    mailer.send(message)
    return str(message["Message-ID"])
