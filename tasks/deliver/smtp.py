"""One message to one recipient, over a verified connection, with retries where they are safe."""

import base64
import os
import re
import smtplib
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from email.message import EmailMessage

from ...study.delivery_settings import Smtp
from ...study.errors import Failure, UserError
from ...study.settings_file import Study
from .oauth import Tokens
from .replies import is_temporary, reason

Secrets = Callable[[str], str]
"""From the name of a Prefect secret to its value."""

TIMEOUTS = {"command": 300, "data": 120, "block": 180, "acceptance": 600}
"""In seconds, from RFC 5321, section 4.5.3.2."""
_CHECK_SECONDS = 60
_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_BLOCK = 65_536
_LONGEST_COMMAND = 510


class Refused(Exception):
    """This message did not go, but others may."""

    def __init__(self, message: str, *, temporary: bool = False) -> None:
        super().__init__(message)
        self.temporary = temporary


class Unknown(Exception):
    """The server has the whole message and did not answer. Sending again could repeat it."""


class NoRoute(Failure):
    """No message could go: a bad certificate, password or host."""

    def __init__(self, message: str, *, temporary: bool) -> None:
        super().__init__(message)
        self.temporary = temporary


class Mailer:
    def __init__(self, study: Study, settings: Smtp, secrets: Secrets) -> None:
        self._settings = settings
        ca_file = study.resolve(settings.ca_file) if settings.ca_file else None
        try:
            self._context = ssl.create_default_context(cafile=ca_file)
        except OSError:
            raise UserError(
                f"[delivery.smtp] ca_file: {ca_file} is not a PEM certificate file."
            ) from None
        self._secret = _secret(settings, secrets)
        self._tokens = Tokens(settings.oauth, self._secret, ca_file) if settings.oauth else None
        if not f"{settings.username}{'' if self._tokens else self._secret}".isascii():
            raise UserError("The SMTP user name and password must be plain ASCII.")

    def check(self) -> None:
        """Connects and logs in, once, and sends nothing."""
        try:
            with self._connection(_CHECK_SECONDS):
                return
        except OSError as error:
            raise self._no_route(error) from None

    def send(self, message: EmailMessage) -> None:
        for pause in (*self._settings.retry_seconds, None):
            connected = False
            try:
                with self._connection(TIMEOUTS["command"]) as client:
                    connected = True
                    _transmit(client, message)
            except OSError as error:  # smtplib's and ssl's errors are of this kind too
                if pause is not None and is_temporary(error):
                    time.sleep(pause)
                    continue
                if connected:
                    raise Refused(self._reason(error), temporary=is_temporary(error)) from None
                raise self._no_route(error) from None
            return

    @contextmanager
    def _connection(self, timeout: float) -> Iterator[smtplib.SMTP]:
        settings = self._settings
        token = self._tokens.current() if self._tokens else None
        address = settings.host, settings.port or _PORTS[settings.security]
        if settings.security == "tls":
            client = smtplib.SMTP_SSL(*address, timeout=timeout, context=self._context)
        else:
            client = smtplib.SMTP(*address, timeout=timeout)
        with closing(client):
            if settings.security == "starttls":
                client.starttls(context=self._context)
            client.ehlo_or_helo_if_needed()
            if token:
                _log_in_by_token(client, f"user={settings.username}\1auth=Bearer {token}\1\1")
            elif settings.username:
                client.login(settings.username, self._secret)
            yield client
            with suppress(OSError):  # the message is accepted; a failed goodbye must not repeat it
                _allow(client, 5)
                client.quit()

    def _reason(self, error: OSError) -> str:
        return reason(error, by_token=self._tokens is not None)

    def _no_route(self, error: OSError) -> NoRoute:
        return NoRoute(
            f"Mail cannot be sent through {self._settings.host}: {self._reason(error)}",
            temporary=is_temporary(error),
        )


def _secret(settings: Smtp, secrets: Secrets) -> str:
    """The password, or with oauth the client's secret."""
    what, variable, name = "SMTP password", settings.password_env, settings.password_secret
    setting = "password_secret under [delivery.smtp]"
    if oauth := settings.oauth:
        what, variable, name = "client secret", oauth.secret_env, oauth.secret_name
        setting = "secret_name under [delivery.smtp.oauth]"
    found = secrets(name) if name else os.environ.get(variable, "")
    if settings.username and not found:
        raise UserError(f"The {what} is missing. Set ${variable}, or {setting}.")
    return found


def _log_in_by_token(client: smtplib.SMTP, credentials: str) -> None:
    encoded = base64.b64encode(credentials.encode()).decode()
    if len(command := f"AUTH XOAUTH2 {encoded}") <= _LONGEST_COMMAND:
        code, text = client.docmd(command)
    else:  # RFC 4954: what is too long for the command follows it
        code, text = client.docmd("AUTH XOAUTH2")
        if code == 334:
            code, text = client.docmd(encoded)
    if code == 334:  # a refusal's details; its code follows an empty line
        code, text = client.docmd("")
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, text)


def _transmit(client: smtplib.SMTP, message: EmailMessage) -> None:
    """Step by step, since smtplib has one time-out, and does not say at which step it failed."""
    data = re.sub(rb"(?m)^\.", b"..", message.as_bytes()).removesuffix(b"\r\n") + b"\r\n"
    size = [f"size={len(data)}"] if client.has_extn("size") else []
    _expect(client.mail(str(message["From"]), size), 250)
    _expect(client.rcpt(str(message["To"])), 250, 251)
    _allow(client, TIMEOUTS["data"])
    _expect(client.docmd("data"), 354)
    _allow(client, TIMEOUTS["block"])
    for start in range(0, len(data), _BLOCK):
        client.send(data[start : start + _BLOCK])
    _allow(client, TIMEOUTS["acceptance"])
    try:
        code, text = client.docmd(".")
    except OSError as error:
        raise Unknown(f"the server took the message, and then gave no answer ({error})") from None
    if code < 200:
        raise Unknown("the server took the message, and its answer could not be read")
    _expect((code, text), *range(200, 300))


def _expect(reply: tuple[int, bytes], *codes: int) -> None:
    if reply[0] not in codes:
        raise smtplib.SMTPResponseException(*reply)


def _allow(client: smtplib.SMTP, seconds: float) -> None:
    if client.sock:
        client.sock.settimeout(seconds)
