"""The user's Prefect server, found as Prefect finds it. Importing Prefect would create its home."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dotenv import dotenv_values

from ..study.errors import UserError


def configured_api_url() -> str | None:
    """The first place that has the setting decides, even if it leaves it empty."""
    dotenv = _dotenv()
    for variables in (os.environ, dotenv):
        folded = {name.upper(): value for name, value in variables.items()}
        if (url := folded.get("PREFECT_API_URL")) is not None:
            return url or None
    if (url := _project_value("api", "url")) is not None:
        return url or None
    profiles = _profiles_file(dotenv)
    active = os.environ.get("PREFECT_PROFILE") or _toml_value(profiles, "active") or ""
    return _toml_value(profiles, "profiles", active, "PREFECT_API_URL") or None


def _dotenv() -> Mapping[str, str | None]:
    try:
        return dotenv_values(".env", encoding="utf-8")
    except UnicodeError:
        raise UserError(".env is not UTF-8 text, which Prefect needs. Save it as UTF-8.") from None


def _profiles_file(dotenv: Mapping[str, str | None]) -> Path:
    name = "PREFECT_PROFILES_PATH"
    if given := os.environ.get(name) or dotenv.get(name) or _project_value("profiles_path"):
        return Path(given)
    return Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser() / "profiles.toml"


def _project_value(*keys: str) -> str | None:
    own = _toml_value(Path("prefect.toml"), *keys)
    return _toml_value(Path("pyproject.toml"), "tool", "prefect", *keys) if own is None else own


def _toml_value(path: Path, *keys: str) -> str | None:
    try:
        value: Any = tomllib.loads(path.read_text("utf-8"))
        for key in keys:
            value = value[key]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return value
