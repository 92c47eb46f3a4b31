"""`manifest.json`: what a run was made from, and the hash of everything it holds."""

import hashlib
import json
from datetime import date, datetime
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from .errors import UserError

FORMAT_VERSION = 1
CALCULATION_VERSION = 3
"""Raised when a correction gives some studies other figures. docs/audit.md lists which."""
NAME = "manifest.json"


class Input(BaseModel):
    role: str
    file: str
    sha256: str
    bytes: int
    modified: datetime


class Manifest(BaseModel):
    model_config = ConfigDict(defer_build=True)

    format_version: int = FORMAT_VERSION
    calculation_version: int = 1
    run_id: str
    study: str
    started: datetime
    draft: bool
    scheduled: bool
    method: str
    classes: int
    overall_change: float | None
    effective_date: date | None = None
    settings_file: str
    """The settings file that was run, relative to the run folder."""
    inputs: list[Input]
    outputs: dict[str, str]
    """Each file of the run, and its SHA-256."""
    packages: dict[str, str]

    @field_validator("outputs")
    @classmethod
    def _inside_the_run(cls, outputs: dict[str, str]) -> dict[str, str]:
        for name in outputs:
            if name.startswith("/") or ".." in PurePosixPath(name).parts or "\\" in name:
                raise ValueError(f"{name} lies outside the run folder")
        return outputs


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_manifest(folder: Path, manifest: Manifest) -> None:
    (folder / NAME).write_text(manifest.model_dump_json(indent=2) + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> Manifest:
    try:
        document = json.loads((folder / NAME).read_bytes())
        if document["format_version"] > FORMAT_VERSION:
            raise UserError(
                f"{folder} has format version {document['format_version']}, and this credrate "
                f"reads up to version {FORMAT_VERSION}. Upgrade credrate to open it."
            )
        return Manifest.model_validate(document)
    except (FileNotFoundError, NotADirectoryError):
        raise UserError(
            f"{folder} is not a finished run: it has no {NAME}. `credrate runs` lists the runs."
        ) from None
    except (ValueError, KeyError, TypeError, ValidationError):
        raise UserError(f"{folder / NAME} is damaged. Restore it from your archive.") from None


def history(runs: Path) -> list[tuple[Path, Manifest | UserError]]:
    """The runs in a folder, oldest first; those that cannot be opened come before, with why."""
    readable: list[tuple[Path, Manifest]] = []
    refused: list[tuple[Path, UserError]] = []
    for folder in sorted(path.parent for path in runs.glob(f"*/{NAME}")):
        try:
            readable.append((folder, read_manifest(folder)))
        except UserError as error:
            refused.append((folder, error))
    readable.sort(key=lambda run: run[1].started)
    return [*refused, *readable]
