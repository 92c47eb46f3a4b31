"""Which Prefect server to use. All this is settled before Prefect is imported, and reads it."""

import http.client
import os
import re
import secrets
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ..study.errors import Failure, UserError
from ..study.run_folder import workshop_in

LOOPBACK = "127.0.0.1"
_STARTUP_SECONDS = 300
_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
    "PREFECT_SILENCE_API_URL_MISCONFIGURATION": "true",
}


def configured_api_url() -> str | None:
    """From the places where Prefect looks, in its order. Importing it would create its home."""
    if "PREFECT_API_URL" in os.environ:
        return os.environ["PREFECT_API_URL"] or None
    with suppress(OSError, UnicodeError):
        found = re.search(
            r"""^(?:export +)?PREFECT_API_URL *= *["']?([^\s"']+)""",
            Path(".env").read_text("utf-8"),
            re.M,
        )
        if found:
            return found[1]
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    profiles = Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml"))
    active = os.environ.get("PREFECT_PROFILE") or _toml_value(profiles, "active") or ""
    return (
        _toml_value(Path("prefect.toml"), "api", "url")
        or _toml_value(Path("pyproject.toml"), "tool", "prefect", "api", "url")
        or _toml_value(profiles, "profiles", active, "PREFECT_API_URL")
    )


def keep_quiet() -> None:
    """Prefect's log goes to its server, not to the terminal."""
    for name, value in _QUIET.items():
        os.environ.setdefault(name, value)


def point_at(api_url: str, home: Path) -> None:
    """Uses a server of our own, and none of the user's Prefect home or server settings."""
    password = os.environ.get("PREFECT_SERVER_API_AUTH_STRING") or os.environ.get(
        "PREFECT_API_AUTH_STRING"
    )
    for name in [n for n in os.environ if re.match(r"PREFECT_(PROFILE|API_KEY|.*DATABASE)", n)]:
        del os.environ[name]
    os.environ.update(
        PREFECT_API_URL=api_url,
        PREFECT_HOME=str(home),
        PREFECT_PROFILES_PATH=str(home / "profiles.toml"),
    )
    for name in ("NO_PROXY", "no_proxy"):  # a company's proxy cannot reach this machine's loopback
        exempt = os.environ.get(name) or os.environ.get(name.swapcase())
        os.environ[name] = ",".join(filter(None, [exempt, urlsplit(api_url).hostname]))
    if password:
        os.environ.update(PREFECT_SERVER_API_AUTH_STRING=password, PREFECT_API_AUTH_STRING=password)


def free_port(host: str, wanted: int = 0) -> int | None:
    try:
        with socket.create_server(
            (host, wanted), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ) as probe:
            return probe.getsockname()[1]
    except socket.gaierror:
        raise UserError(f"--host {host} is not an address of this machine.") from None
    except OSError:
        return None


class Server:
    """Starts at once, in the background; `wait` returns when it answers."""

    def __init__(self, host: str, port: int, home: Path, *, standing: bool) -> None:
        self._host = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
        self._port, self._home = port, home
        self.address = (
            f"http://[{self._host}]:{port}" if ":" in self._host else f"http://{self._host}:{port}"
        )
        home.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._is_new = not (home / "prefect.db").exists()
        if self._is_new and _blank_database().exists():
            shutil.copyfile(_blank_database(), home / "prefect.db.partial")
            (home / "prefect.db.partial").replace(home / "prefect.db")
        point_at(f"{self.address}/api", home)
        settings = {
            "PREFECT_SERVER_UI_ENABLED": str(standing),
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
            "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": str(standing),
            "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": str(
                standing or not (home / "prefect.db").exists()
            ),
            "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
        }
        command = [
            sys.executable,
            "-P",
            "-m",
            "credrate.flows._server_process",
            host,
            str(port),
            "standing" if standing else "temporary",
        ]
        with (home / "server.log").open("wb") as log:
            self.process = subprocess.Popen(
                command,
                env=os.environ | settings,
                cwd=home,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def wait(self) -> None:
        deadline = time.monotonic() + _STARTUP_SECONDS
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                log = (self._home / "server.log").read_text(errors="replace")[-1500:]
                raise Failure(f"Prefect's server did not start. --draft runs without it.\n{log}")
            time.sleep(0.05)
        if self._is_new and not _blank_database().exists():
            self._keep_blank_database()

    def stop(self, *, gently: bool) -> None:
        if gently:
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(10)
        self.process.kill()
        self.process.communicate()

    def _answers(self) -> bool:
        with closing(http.client.HTTPConnection(self._host, self._port, timeout=2)) as connection:
            try:
                connection.request("GET", "/api/health")
                return connection.getresponse().status == 200
            except (OSError, http.client.HTTPException):
                return False

    def _keep_blank_database(self) -> None:
        """Creating Prefect's tables is most of a first start, so later ones begin from a copy."""
        blank = _blank_database()
        partial = blank.with_suffix(f".{os.getpid()}")
        with suppress(OSError, sqlite3.Error):  # with no cache, starts are only slower
            blank.parent.mkdir(parents=True, exist_ok=True)
            with (
                closing(sqlite3.connect(self._home / "prefect.db")) as source,
                closing(sqlite3.connect(partial)) as copy,
            ):
                source.backup(copy)
            partial.replace(blank)


@contextmanager
def some_server(service_url: str | None) -> Iterator[Server | None]:
    """The user's server, else a running `credrate serve`, else one for this command alone."""
    keep_quiet()
    if configured_api_url():
        yield None
        return
    with workshop_in(Path(tempfile.gettempdir())) as home:
        if service_url:
            point_at(service_url, home)
            yield None
            return
        # Other users of this machine can reach loopback too.
        os.environ["PREFECT_SERVER_API_AUTH_STRING"] = f"credrate:{secrets.token_hex(16)}"
        server = Server(LOOPBACK, free_port(LOOPBACK) or 0, home / "prefect", standing=False)
        try:
            yield server
        finally:
            server.stop(gently=False)


def require_reachable() -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        try:
            client.read_flows(limit=1)
        except Exception as error:
            raise Failure(
                f"Prefect's server at {client.api_url} cannot be used "
                f"({str(error).splitlines()[0]}). "
                "Start it, check $PREFECT_API_AUTH_STRING, or unset $PREFECT_API_URL."
            ) from None


def _blank_database() -> Path:
    cache = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    )
    return Path(cache) / "credrate" / f"prefect-{version('prefect')}.db"


def _toml_value(path: Path, *keys: str) -> str | None:
    try:
        value: Any = tomllib.loads(path.read_text("utf-8"))
        for key in keys:
            value = value[key]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return value
