"""Which stored runs belong to a study, and the date from which each one's rates apply."""

from contextlib import suppress
from datetime import date
from pathlib import Path, PurePosixPath

from .errors import UserError
from .facts import Facts
from .manifest import Manifest, history
from .settings import About, Settings
from .settings_file import Study
from .stored_run import StoredRun


def final_runs(study: Study, also_in: Path | None = None) -> list[StoredRun]:
    """Without its drafts, oldest first. `also_in` is another folder that may hold some."""
    found = [run for run in _finals(study.runs) if _is_of(run, study)]
    if also_in and also_in.resolve() != study.runs.resolve():
        found += [
            run
            for run in _finals(also_in)
            if (run.folder / run.manifest.settings_file).resolve() == study.path.resolve()
        ]
    return sorted(found, key=lambda run: run.manifest.started)


def is_same_study(one: Settings, other: Settings) -> bool:
    """Whether one may be the other's settings file under a new name."""
    return one.study.name == other.study.name != About().name or one.exposure == other.exposure


def effective_date(run: StoredRun) -> date | None:
    if "effective_date" in run.manifest.model_fields_set:
        return run.manifest.effective_date
    with suppress(UserError), run.database() as db:  # the first releases kept it only here
        return Facts.read(db).effective_date
    return None


def _finals(folder: Path) -> list[StoredRun]:
    return [
        StoredRun(path)
        for path, manifest in history(folder)
        if isinstance(manifest, Manifest) and not manifest.draft
    ]


def _is_of(run: StoredRun, study: Study) -> bool:
    """A settings file that is still there is another study's. One that has gone may be renamed."""
    name = PurePosixPath(run.manifest.settings_file).name
    if name == study.path.name:
        return True
    if not study.path.with_name(name).exists():
        with suppress(UserError):
            return is_same_study(run.study().settings, study.settings)
    return False
