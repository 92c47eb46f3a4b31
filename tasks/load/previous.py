"""An earlier run, as the source of current rates and as the base of a comparison."""

from pathlib import Path

from ...reading.inputs import register_input
from ...study.database import Database, Row
from ...study.facts import Previous
from ...study.manifest import NAME, final_runs, read_manifest
from ...study.settings_file import Study
from ...study.stored_run import StoredRun, changed_settings
from .previous_costs import load_previous_costs


def rates_of_run(db: Database, folder: Path, role: str) -> list[Row]:
    read_manifest(folder)
    with register_input(db, role, f"{folder.name}/{NAME}", folder / NAME):
        return StoredRun(folder).rates()


def load_previous(db: Database, study: Study) -> Previous | None:
    """Keeps what the comparison needs, so that this run stands alone."""
    folder = predecessor(study)
    if folder is None:
        return None
    earlier = StoredRun(folder)
    rates = rates_of_run(db, folder, "study.previous")
    for table, rows in (
        ("previous_rates", rates),
        ("previous_relativities", earlier.relativities()),
    ):
        kept = db.columns(table)
        db.insert(table, [[row.get(name) for name in kept] for row in rows])
    load_previous_costs(db, earlier)
    changed = changed_settings(earlier.study().settings, study.settings)
    return Previous(earlier.manifest.run_id, changed)


def predecessor(study: Study) -> Path | None:
    named = study.settings.study.previous
    if named == "latest":
        return next((folder for folder, _ in reversed(final_runs(study.runs, study.path))), None)
    if named is not None:
        return study.resolve(named)
    current = study.settings.rates.current
    return (
        study.resolve(current.path[0])
        if current and study.resolve(current.path[0]).is_dir()
        else None
    )
