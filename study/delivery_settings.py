"""The settings for sending reports, and for the standing schedule."""

import re
from ipaddress import ip_address
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from .section import Names, Positive, Section

_ADDRESS = re.compile(r"[A-Za-z0-9_%+'=-][A-Za-z0-9._%+'=-]*@[A-Za-z0-9][A-Za-z0-9.-]*")


def _addresses(values: tuple[str, ...]) -> tuple[str, ...]:
    for value in values:
        if not _ADDRESS.fullmatch(value):
            raise ValueError(f"{value!r} is not a plain address such as name@example.com")
    return values


Recipients = Annotated[Names, AfterValidator(_addresses)]


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


class OAuth(Section):
    """An application's own credentials, exchanged for a token at the user's address."""

    token_url: str
    client_id: str
    scope: str = "https://outlook.office365.com/.default"
    secret_env: str = "CREDRATE_SMTP_CLIENT_SECRET"
    secret_name: str | None = None

    @field_validator("token_url")
    @classmethod
    def _safe_for_a_secret(cls, url: str) -> str:
        parts = urlsplit(url)
        is_safe = parts.scheme == "https" or (
            parts.scheme == "http" and is_loopback(parts.hostname or "")
        )
        if not (is_safe and parts.hostname) or "@" in parts.netloc:
            raise ValueError("it must be an https:// address, with no user name or password in it")
        return url


class Smtp(Section):
    host: str
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    security: Literal["starttls", "tls", "none"] = "starttls"
    username: str | None = None
    password_env: str = "CREDRATE_SMTP_PASSWORD"
    password_secret: str | None = None
    oauth: OAuth | None = None
    ca_file: str | None = None
    retry_seconds: tuple[Annotated[float, Field(ge=0)], ...] = (2, 10, 60)

    @model_validator(mode="after")
    def _no_password_in_clear(self) -> Self:
        if self.security == "none" and self.username:
            raise ValueError(
                'a password is never sent in clear; use security = "starttls" or "tls"'
            )
        if self.oauth and not self.username:
            raise ValueError("with oauth, set username: the mailbox that the mail is sent from")
        return self


class Delivery(Section):
    default: Recipients = ()
    classes: dict[str, Recipients] = {}
    portfolio: Recipients = ()
    actuary: Recipients = ()
    sender: str | None = None
    reply_to: Recipients = ()
    max_message_mb: Positive = 10
    smtp: Smtp | None = None
    folder: str | None = None

    @model_validator(mode="after")
    def _one_route(self) -> Self:
        self.require_one("smtp", "folder")
        if self.smtp and not self.sender:
            raise ValueError("set sender: the address that the mail comes from")
        _addresses((self.sender,) if self.sender else ())
        return self


class Schedule(Section):
    cron: str = "0 6 15 1 *"
    timezone: str = "UTC"
    send: bool = False
    max_hours: Annotated[Positive, Field(le=1000)] = 6

    def falls_as(self, other: "Schedule") -> bool:
        return (self.cron.split(), self.timezone) == (other.cron.split(), other.timezone)

    @field_validator("cron")
    @classmethod
    def _real_cron(cls, cron: str) -> str:
        from datetime import datetime

        from cronsim import CronSim, CronSimError

        try:
            if len(cron.split()) != 5:
                raise CronSimError
            next(CronSim(cron, datetime(2000, 1, 1)))
        except (CronSimError, StopIteration):
            raise ValueError(
                'it must be minute, hour, day, month and weekday, such as "0 6 15 1 *"'
            ) from None
        return cron

    @field_validator("timezone")
    @classmethod
    def _real_timezone(cls, name: str) -> str:
        from zoneinfo import ZoneInfo

        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError('it must be a time zone such as "America/Chicago"') from None
        return name
