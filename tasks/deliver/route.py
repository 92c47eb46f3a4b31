"""The way that mail goes: checking it, and taking a notice to each actuary."""

import hashlib
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from ...study.delivery_settings import Delivery
from ...study.errors import Failure, UserError
from ...study.patience import write_whole
from ...study.settings_file import Study
from .notices import Notice
from .plain_mail import envelope
from .smtp import Mailer, NoRoute, Refused, Secrets, Unknown


@dataclass(frozen=True)
class Attempt:
    recipient: str
    fault: str | None = None
    worth_repeating: bool = False
    may_have_gone: bool = False

    def __str__(self) -> str:
        if self.fault:
            return f"{self.recipient} was not told: {self.fault}"
        return f"{self.recipient} was told."


def needs_prefect(delivery: Delivery | None) -> bool:
    smtp = delivery and delivery.smtp
    return bool(smtp and (smtp.oauth.secret_name if smtp.oauth else smtp.password_secret))


def check_route(study: Study, delivery: Delivery, secrets: Secrets) -> str:
    """Sends nothing, and leaves nothing behind."""
    if smtp := delivery.smtp:
        Mailer(study, smtp, secrets).check()
        return f"{smtp.host} answers" + f", and accepts {smtp.username}" * bool(smtp.username) + "."
    folder = study.resolve(delivery.folder or "")
    try:
        nearest = next((path for path in (folder, *folder.parents) if path.exists()), folder)
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise NoRoute(
            f"Reports cannot be copied to {folder} ({error.strerror}). Check [delivery] folder.",
            temporary=not isinstance(error, PermissionError | NotADirectoryError),
        ) from None
    return f"{folder} can be written."


def tell(
    study: Study, delivery: Delivery, recipients: Sequence[str], notice: Notice, secrets: Secrets
) -> list[Attempt]:
    """Every address is tried, whatever became of the one before."""
    attempts = []
    for recipient in recipients:
        sender = delivery.sender or recipient
        message = envelope(sender, recipient, notice.subject, notice.body)
        now = datetime.now(UTC)
        identity = hashlib.sha256(f"{now} {recipient}".encode()).hexdigest()[:16]
        message["Message-ID"] = f"<{identity}@{sender.partition('@')[2]}>"
        try:
            if delivery.smtp:
                Mailer(study, delivery.smtp, secrets).send(message)
            else:
                folder = study.resolve(delivery.folder or "") / recipient
                copy({_file_name(notice, now): message.as_bytes()}, folder)
        except Refused as error:
            attempts.append(Attempt(recipient, str(error), error.temporary))
        except Unknown as error:
            attempts.append(
                Attempt(recipient, f"it may or may not have arrived: {error}", may_have_gone=True)
            )
        except (Failure, UserError) as error:
            attempts.append(Attempt(recipient, str(error), worth_repeating=True))
        else:
            attempts.append(Attempt(recipient, may_have_gone=True))
    return attempts


def copy(files: dict[str, bytes], folder: Path) -> None:
    try:
        for name, data in files.items():
            write_whole(folder / name, data)
    except OSError as error:
        raise Refused(f"{folder}: {error.strerror}", temporary=True) from None


def _file_name(notice: Notice, now: datetime) -> str:
    heading = notice.subject.partition(":")[0].lower().replace(" ", "-")
    return "failed-run.eml" if "failed" in heading else f"{heading}-{now:%Y%m%d-%H%M%S}.eml"
