"""Which Prefect server to use. All this is settled before Prefect is imported, and reads it."""

import http.client
import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from ..study.errors import Failure, UserError
from ..study.run_folder import workshop_in
from ._configured import configured_api_url
from ._server_database import keep_blank_database, prepare_database

LOOPBACK = "127.0.0.1"
_USUAL_PORT = 4200
_STARTUP_SECONDS = 300
_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
    "PREFECT_SILENCE_API_URL_MISCONFIGURATION": "true",
}


def keep_quiet() -> None:
    """Prefect's log goes to its server, not to the terminal."""
    for name, value in _QUIET.items():
        os.environ.setdefault(name, value)


def point_at(api_url: str, home: Path) -> None:
    _use_home(home)
    os.environ["PREFECT_API_URL"] = api_url
    for name in ("NO_PROXY", "no_proxy"):  # a company's proxy cannot reach this machine's loopback
        exempt = os.environ.get(name) or os.environ.get(name.swapcase())
        os.environ[name] = ",".join(filter(None, [exempt, urlsplit(api_url).hostname]))


def _use_home(home: Path) -> None:
    """That of a server of our own, and none of the user's Prefect home or server settings."""
    password = os.environ.get("PREFECT_SERVER_API_AUTH_STRING") or os.environ.get(
        "PREFECT_API_AUTH_STRING"
    )
    for name in [n for n in os.environ if re.match(r"PREFECT_(PROFILE|API_KEY|.*DATABASE)", n)]:
        del os.environ[name]
    os.environ.update(PREFECT_HOME=str(home), PREFECT_PROFILES_PATH=str(home / "profiles.toml"))
    if password:
        os.environ.update(PREFECT_SERVER_API_AUTH_STRING=password, PREFECT_API_AUTH_STRING=password)


def answers(address: str, seconds: float) -> bool:
    """Whether a Prefect server of our own is up there."""
    with closing(http.client.HTTPConnection(urlsplit(address).netloc, timeout=seconds)) as server:
        try:
            server.request("GET", "/api/health")
            return server.getresponse().status == 200
        except (OSError, http.client.HTTPException):
            return False


class Server:
    """Starts at once, in the background. Port 0 is any; None is the usual one, or else any."""

    def __init__(self, host: str, port: int | None, home: Path, *, standing: bool) -> None:
        self._home, ports = home, (_USUAL_PORT, 0) if port is None else (port,)
        home.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._is_new = not prepare_database(home)
        _use_home(home)
        settings = {
            "PREFECT_SERVER_UI_ENABLED": str(standing),
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
            "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": str(standing),
            "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": str(standing or self._is_new),
            "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
        }
        command = [sys.executable, "-P", "-m", "credrate.flows._server_process"]
        with (home / "server.log").open("wb") as log:
            self.process = subprocess.Popen(
                [*command, "standing" if standing else "temporary", host, *map(str, ports)],
                env=os.environ | settings,
                cwd=home,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )
        assert self.process.stdout
        taken = self.process.stdout.readline().decode().strip()
        if not taken.isdecimal():
            self.stop(gently=False)
            if not taken:
                raise self._failure()
            raise UserError(
                f"Port {ports[0]} on {host} cannot be used. Choose another --port or --host."
            )
        reached = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
        self.address = f"http://[{reached}]:{taken}" if ":" in host else f"http://{reached}:{taken}"
        point_at(f"{self.address}/api", home)

    def wait(self) -> None:
        """Returns when it answers."""
        deadline = time.monotonic() + _STARTUP_SECONDS
        while not answers(self.address, 5):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise self._failure()
            time.sleep(0.05)
        if self._is_new:
            keep_blank_database(self._home)

    def stop(self, *, gently: bool) -> None:
        if gently:
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(10)
        self.process.kill()
        self.process.communicate()

    def _failure(self) -> Failure:
        log = (self._home / "server.log").read_text(errors="replace")[-1500:]
        return Failure(f"Prefect's server did not start. --draft runs without it.\n{log}")


@contextmanager
def some_server(service_url: str | None) -> Iterator[Server | None]:
    """The user's server, else a running `credrate serve`, else one for this command alone."""
    keep_quiet()
    if configured_api_url():
        yield None
        return
    with workshop_in(Path(tempfile.gettempdir())) as home:
        if service_url and answers(service_url, 30):
            point_at(service_url, home)
            yield None
            return
        # Other users of this machine can reach loopback too.
        os.environ["PREFECT_SERVER_API_AUTH_STRING"] = f"credrate:{secrets.token_hex(16)}"
        server = Server(LOOPBACK, 0, home / "prefect", standing=False)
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
