"""The settings for sending reports, and for the standing schedule."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from .section import Names, Positive, Section

_ADDRESS = re.compile(r"[A-Za-z0-9_%+'=-][A-Za-z0-9._%+'=-]*@[A-Za-z0-9][A-Za-z0-9.-]*")


def _addresses(values: tuple[str, ...]) -> tuple[str, ...]:
    for value in values:
        if not _ADDRESS.fullmatch(value):
            raise ValueError(f"{value!r} is not a plain address such as name@example.com")
    return values


Recipients = Annotated[Names, AfterValidator(_addresses)]


class Smtp(Section):
    host: str
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    security: Literal["starttls", "tls", "none"] = "starttls"
    username: str | None = None
    password_env: str = "CREDRATE_SMTP_PASSWORD"
    password_secret: str | None = None
    ca_file: str | None = None
    retry_seconds: tuple[Annotated[float, Field(ge=0)], ...] = (2, 10, 60)

    @model_validator(mode="after")
    def _no_password_in_clear(self) -> Self:
        if self.security == "none" and self.username:
            raise ValueError(
                'a password is never sent in clear; use security = "starttls" or "tls"'
            )
        return self


class Delivery(Section):
    default: Recipients = ()
    classes: dict[str, Recipients] = {}
    portfolio: Recipients = ()
    actuary: Recipients = ()
    sender: str | None = None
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
