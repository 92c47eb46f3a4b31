"""Reading `rating.toml`, with errors that point at the line."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any, get_args
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .errors import SettingFault, UserError, place, suggestion
from .factor_settings import Factor
from .relative_dates import FORMS, relative_date
from .settings import Settings

_MAX_BYTES = 4_000_000
# No-break spaces come with text pasted from a page. Outside quotes they can only mean a space.
_PASTED_SPACES = re.compile(r"""^[^"'\n]+|[ \xa0]+$""", re.MULTILINE)


@dataclass(frozen=True)
class Study:
    settings: Settings
    path: Path
    text: str
    default_effective_date: date | None = None
    """What the periods give, where it had to be known before the run."""
    experience: frozenset[str] = frozenset()
    """Likewise the hashes of the exposure and claims, which stand in where there is no date."""

    @property
    def effective_date(self) -> date | None:
        return self.settings.rates.effective_date or self.default_effective_date

    @property
    def runs(self) -> Path:
        return self.path.parent / "runs"

    def resolve(self, name: str) -> Path:
        """Paths are relative to the settings file, and may be written the Windows way."""
        path = self.path.parent / Path(name).expanduser()
        return (
            path if path.exists() else self.path.parent / Path(name.replace("\\", "/")).expanduser()
        )

    def fault(self, keys: Sequence[str], message: str) -> UserError:
        return UserError(f"{_locate(self.path.name, self.text, keys)}: {message}")

    @contextmanager
    def locating(self) -> Iterator[None]:
        try:
            yield
        except SettingFault as fault:
            raise self.fault(fault.keys, str(fault)) from None


def read_study(
    path: Path, dates: Mapping[str, date | None] | None = None, now: datetime | None = None
) -> Study:
    """`dates` maps "table.key" to a value that takes the place of the file's.

    A date relative to `now` is fixed in the text, so that a run's stored copy holds for ever.
    """
    if path.is_dir():
        path = path / "rating.toml"
    text = _read_text(path)
    document = _parse(path.name, text)
    changes = {key: value for key, value in (dates or {}).items() if value is not None}
    if changes := _fixed_dates(document, path, text, now or datetime.now(UTC)) | changes:
        text = _rewritten(text, changes)
        document = _parse(path.name, text)
    return study_from(document, path.absolute(), text)


def study_from(document: dict[str, Any], path: Path, text: str = "") -> Study:
    try:
        return Study(Settings.model_validate(document), path, text)
    except ValidationError as error:
        faults = dict.fromkeys(_describe(path.name, text, fault) for fault in error.errors())
        raise UserError("\n".join(faults)) from None


def plain_message(fault: ErrorDetails) -> str:
    """Pydantic's message, in the words of a settings file."""
    message = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "value_error":
        return f"{message}."
    message = re.sub(r"^(Input|String|Tuple|Value) should", "it must", message)
    message = re.sub(
        r"valid (dictionary|tuple).*",
        lambda found: {"dictionary": "table", "tuple": "list"}[found[1]],
        message,
    )
    return f"{fault['input']!r} is not allowed; {message}."


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except FileNotFoundError:
        hint = f"There is a {path.name}.txt: rename it. " if Path(f"{path}.txt").exists() else ""
        raise UserError(
            f"{path}: no such file. {hint}`credrate init EXPOSURE CLAIMS` writes the settings."
        ) from None
    except OSError as error:
        raise UserError(f"{path}: cannot be read ({error.strerror}).") from None
    if len(data) > _MAX_BYTES:
        raise UserError(f"{path}: over {_MAX_BYTES:,} bytes, so it is not a settings file.")
    encodings = ["utf-8-sig", "cp1252"]  # with UTF-16, the forms that Notepad saves
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-32" if data.startswith(codecs.BOM_UTF32_LE) else "utf-16"]
    for encoding in encodings:
        try:
            text = re.sub(r"\r\n?", "\n", data.decode(encoding))
            return _PASTED_SPACES.sub(lambda found: found[0].replace("\xa0", " "), text)
        except UnicodeError:
            continue
    raise UserError(f"{path}: the text cannot be decoded. Save it as UTF-8.")


def _parse(name: str, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        number = int(found[1]) if found else text.count("\n") + 1
        line = (text.split("\n") + [""])[number - 1]  # noqa: RUF005
        remedy = 'Settings look like key = "text" or key = 0.05.'
        if "\\" in line:
            remedy = "Write a Windows path with forward slashes, or in 'single quotes'."
        elif re.search("[“”‘’]", line):
            remedy = 'Use straight quotes (") in place of curly ones.'
        elif re.match("Cannot (overwrite|declare)", str(error)):
            remedy = f"{line.split('=')[0].strip()} is there twice. Keep one."
        reason = str(error)[: found.start()] if found else str(error)
        raise UserError(f"{place(name, number)}: {reason}. {remedy}") from None


def _fixed_dates(document: dict[str, Any], path: Path, text: str, now: datetime) -> dict[str, date]:
    phrases, rest = {}, dict(document)
    for name in FORMS:
        table, key = name.split(".")
        value = document[table].get(key) if isinstance(document.get(table), dict) else None
        if isinstance(value, str) and value.strip()[:1].isalpha():
            phrases[name], rest[table] = value, document[table] | {key: now.date()}
    if not phrases:
        return {}
    study = study_from(rest, path, text)
    today = now.astimezone(ZoneInfo(study.settings.schedule.timezone)).date()
    fixed = {}
    for name, phrase in phrases.items():
        try:
            fixed[name] = relative_date(name, phrase, today, study.settings.periods.start_month)
        except ValueError as error:
            raise study.fault(name.split("."), str(error)) from None
    return fixed


def _rewritten(text: str, changes: Mapping[str, date]) -> str:
    import tomlkit

    document: Any = tomlkit.parse(text)
    for name, value in changes.items():
        table, key = name.split(".")
        document.setdefault(table, tomlkit.table())[key] = value
    return tomlkit.dumps(document)


def _describe(name: str, text: str, fault: ErrorDetails) -> str:
    # Pydantic also names list positions and the members of unions; users know neither.
    keys = [
        key
        for key in fault["loc"]
        if isinstance(key, str)
        and not re.match(r"str$|\w+\[|constrained-|function-|Excluded$", key)
    ]
    if fault["type"] == "extra_forbidden":
        message = (
            f"there is no such setting. {suggestion(keys[-1], _keys_of(keys[:-1]), 'settings')}"
        )
        if keys[-1] == "password":
            message = "a password is never stored. Put it in $CREDRATE_SMTP_PASSWORD."
        elif keys[-1] in ("client_secret", "secret"):
            message = "a secret is never stored. Put it in $CREDRATE_SMTP_CLIENT_SECRET."
    elif fault["type"] == "missing":
        message = "this is required. Add it."
    else:
        message = plain_message(fault)
    return f"{_locate(name, text, keys)}: {message}"


def _keys_of(tables: Sequence[str]) -> list[str]:
    model: type[BaseModel] = Settings
    if tables and tables[0] == "factors":  # its own keys are the user's names
        model, tables = Factor, tables[2:]
    for table in tables:
        if table == "where":
            return ["not"]
        annotation = model.model_fields[table].annotation
        options = (annotation, *get_args(annotation))
        model = next(o for o in options if isinstance(o, type) and issubclass(o, BaseModel))
    return [field.alias or key for key, field in model.model_fields.items()]


def _locate(name: str, text: str, keys: Sequence[str]) -> str:
    """The file, the line of the key (or of the nearest table above it), and the key."""
    if not keys:
        return name
    table: list[str] = []
    best, depth = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if heading := re.match(r"\s*\[+([^\]]+)\]", line):
            path = table = _dotted(heading[1])
        elif assignment := re.match(r"\s*([^=#]+?)\s*=", line):
            path = table + _dotted(assignment[1])
        else:
            continue
        if path == list(keys[: len(path)]) and len(path) > depth:
            best, depth = number, len(path)
    setting = f"[{keys[0]}]" if len(keys) == 1 else f"[{'.'.join(keys[:-1])}] {keys[-1]}"
    return f"{place(name, best)}, {setting}"


def _dotted(key: str) -> list[str]:
    return [part.strip(" \"'") for part in key.split(".")]
