"""An access token for XOAUTH2, by the client credentials grant of RFC 6749."""

import re
import ssl
import time
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ...study.delivery_settings import OAuth, is_loopback

_TIMEOUT_SECONDS = 60
_MARGIN_SECONDS = 120


class NoToken(OSError):
    def __init__(self, message: str, *, temporary: bool) -> None:
        super().__init__(message)
        self.temporary = temporary


class Tokens:
    """Keeps a token, in memory only, until shortly before it expires."""

    def __init__(self, settings: OAuth, secret: str, ca_file: Path | None) -> None:
        self._settings, self._secret = settings, secret
        self._host = urlsplit(settings.token_url).hostname or ""
        self._context = ssl.create_default_context()
        if ca_file:  # as well as the system's: the token's host is seldom the mail server's
            self._context.load_verify_locations(ca_file)
        self._token, self._expires = "", 0.0

    def current(self) -> str:
        if time.time() >= self._expires:
            status, answer = self._request()
            token, lifetime = answer.get("access_token"), str(answer.get("expires_in"))
            if status != 200 or not (isinstance(token, str) and re.fullmatch(r"[!-~]+", token)):
                raise NoToken(
                    f"{self._host} gave no token: {self._refusal(status, answer)}. "
                    "Check [delivery.smtp.oauth], and that the client secret has not expired.",
                    temporary=status >= 500 or status == 429,
                )
            self._token = token
            self._expires = time.time() + int(lifetime if lifetime.isdecimal() else 0)
            self._expires -= _MARGIN_SECONDS
        return self._token

    def _request(self) -> tuple[int, dict[str, Any]]:
        """A redirect is not followed: the secret goes to the address that is set, and no other."""
        import httpx

        form = {
            "grant_type": "client_credentials",
            "client_id": self._settings.client_id,
            "client_secret": self._secret,
            "scope": self._settings.scope,
        }
        try:
            response = httpx.post(
                self._settings.token_url,
                data=form,
                verify=self._context,
                timeout=_TIMEOUT_SECONDS,
                follow_redirects=False,
                trust_env=not is_loopback(self._host),
            )
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise NoToken(
                f"{self._host} gave no token ({error}). Check token_url.",
                temporary=isinstance(error, httpx.HTTPError) and "CERTIFICATE" not in str(error),
            ) from None
        try:
            answer = response.json()
        except ValueError:
            answer = None
        return response.status_code, answer if isinstance(answer, dict) else {}

    def _refusal(self, status: int, answer: dict[str, Any]) -> str:
        """Its codes alone, since its words could echo the secret."""
        codes = [f"HTTP {status}"]
        codes += re.findall(r"^[a-z_]{1,40}$", str(answer.get("error", "")))
        codes += re.findall(r"AADSTS\d+", str(answer.get("error_description")))[:1]
        return ", ".join(code for code in codes if code != self._secret)
