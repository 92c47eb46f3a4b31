"""An earlier run, as the source of current rates and as the base of a comparison."""

from datetime import date
from pathlib import Path

from ...reading.inputs import register_input
from ...study import findings
from ...study.database import Database, Row
from ...study.facts import Previous
from ...study.lineage import effective_date, final_runs
from ...study.manifest import NAME, read_manifest
from ...study.settings_file import Study
from ...study.stored_run import StoredRun, changed_settings
from .previous_costs import load_previous_costs
from .repeats import EXPERIENCE


def rates_of_run(db: Database, folder: Path, role: str) -> list[Row]:
    read_manifest(folder)
    with register_input(db, role, f"{folder.name}/{NAME}", folder / NAME):
        return StoredRun(folder).rates()


def load_previous(db: Database, study: Study) -> Previous | None:
    """Keeps what the comparison needs, so that this run stands alone."""
    folder = predecessor(study)
    if folder is None:
        if study.settings.study.previous:
            _note_none(db, study)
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
        return _latest_earlier(study)
    if named is not None:
        return study.resolve(named)
    current = study.settings.rates.current
    return (
        study.resolve(current.path[0])
        if current and study.resolve(current.path[0]).is_dir()
        else None
    )


def _latest_earlier(study: Study) -> Path | None:
    """A second look at this year's rates has the same effective date, and so is passed over."""
    runs = final_runs(study)
    if ours := study.effective_date:
        dates = {run: effective_date(run) or date.min for run in runs}
        runs = sorted((run for run in runs if dates[run] < ours), key=lambda run: dates[run])
    else:
        runs = [
            run
            for run in runs
            if {i.sha256 for i in run.manifest.inputs if i.role in EXPERIENCE} != study.experience
        ]
    return runs[-1].folder if runs else None


def _note_none(db: Database, study: Study) -> None:
    day = study.effective_date
    wanted = f" with an effective date before {day}" if day else " on earlier data"
    message = (
        f'previous = "latest" finds no final run of this study{wanted}, so nothing is compared. '
        "If there is one elsewhere, set previous under [study] to its folder."
    )
    findings.add(db, "warning", "no_previous", message)
