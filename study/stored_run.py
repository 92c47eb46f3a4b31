"""A finished run, opened for reading."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import duckdb

from .database import Database, Row
from .errors import UserError
from .manifest import read_manifest
from .queries import query
from .settings import Settings
from .settings_file import Study, read_study

DATABASE = "run.duckdb"
SETTINGS = "rating.toml"
DELIVERIES = "deliveries.jsonl"


class StoredRun:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.manifest = read_manifest(folder)

    def study(self) -> Study:
        """The settings as used. Their paths still lead from where the settings file was."""
        stored = read_study(self.folder / SETTINGS)
        return Study(
            stored.settings, (self.folder / self.manifest.settings_file).resolve(), stored.text
        )

    def database(self) -> Database:
        try:
            return Database(self.folder / DATABASE, read_only=True)
        except duckdb.Error as error:
            raise UserError(
                f"{self.folder / DATABASE} cannot be opened ({error}). "
                "Close any program that writes to it."
            ) from None

    def relativities(self) -> list[Row]:
        with self.database() as db:
            return db.table("relativities") if db.has_table("relativities") else []

    def rates(self) -> list[Row]:
        with self.database() as db:
            return rate_rows(db)


def rate_rows(db: Database) -> list[Row]:
    return db.rows(query("report/rate_rows"))


def changed_settings(before: Settings, after: Settings) -> list[tuple[str, Any, Any]]:
    """Each setting that differs, with both its values. Defaults count as if they were written."""
    old, new = (
        dict(_flattened(side.model_dump(mode="json", by_alias=True))) for side in (before, after)
    )
    return [
        (key, old.get(key), new.get(key))
        for key in sorted({*old, *new})
        if old.get(key) != new.get(key)
    ]


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None and (value != [] or key == "compare"):
            yield (
                f"{prefix}{key}",
                value[0] if isinstance(value, list) and len(value) == 1 else value,
            )
