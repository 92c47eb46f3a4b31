"""The last step: the manifest, and the move into place."""

import os
import platform
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC
from functools import cache
from importlib.metadata import version
from itertools import chain
from pathlib import Path

from ...study.facts import Facts
from ...study.manifest import Input, Manifest, sha256, write_manifest
from ...study.run_folder import publish
from ...study.settings_file import Study
from ...study.stored_run import DATABASE, SETTINGS
from ...study.workshop import Plan, Workshop

_PACKAGES = ("credrate", "duckdb", "numpy", "scipy", "jinja2", "weasyprint", "prefect")


def seal(
    shop: Workshop,
    facts: Facts,
    outputs: list[list[Path]],
    study: Study,
    plan: Plan,
    destination: Path,
) -> None:
    """`outputs` are the files that each earlier step wrote."""
    db, folder = shop.db, shop.folder
    inputs = [
        Input.model_validate(row | {"modified": row["modified"].replace(tzinfo=UTC)})
        for row in db.table("sources")
    ]
    classes = db.count("rates")
    (folder / SETTINGS).write_text(study.text, encoding="utf-8")
    files = [folder / SETTINGS, *chain.from_iterable(outputs)]
    with ThreadPoolExecutor(1) as thread:
        hashed = thread.submit(lambda: {path: sha256(path) for path in files})
        packages = thread.submit(_versions)
        db.execute("checkpoint")  # closing would do it too, but would hide a full disk
        db.connection.close()
        hashes = {folder / DATABASE: sha256(folder / DATABASE)} | hashed.result()
    settings_file = study.path.resolve()
    with suppress(ValueError):  # on another drive
        settings_file = Path(os.path.relpath(settings_file, destination.resolve()))
    manifest = Manifest(
        calculation_version=facts.calculation_version,
        run_id=plan.run_id,
        study=study.settings.study.name,
        started=plan.started,
        draft=plan.draft,
        scheduled=plan.scheduled,
        method=study.settings.credibility.method,
        classes=classes,
        overall_change=facts.overall_change,
        effective_date=facts.effective_date,
        settings_file=settings_file.as_posix(),
        inputs=inputs,
        outputs={path.relative_to(folder).as_posix(): hashes[path] for path in sorted(hashes)},
        packages=packages.result(),
    )
    write_manifest(folder, manifest)
    publish(folder, destination)


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
