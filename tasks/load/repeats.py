"""Noticing that the experience files are those of an earlier run."""

from datetime import date

from ...study import findings
from ...study.database import Database
from ...study.errors import UserError
from ...study.lineage import effective_date, final_runs
from ...study.settings_file import Study
from ...study.stored_run import DELIVERIES, StoredRun, changed_settings

EXPERIENCE = ("exposure", "claims")
_ONE_REVIEW_DAYS = 180
_NO_FIGURE = ("schedule.", "delivery.", "compute.", "study.previous")

Hashes = set[tuple[str, str]]


def note_unchanged(db: Database, study: Study, today: date, severity: findings.Severity) -> None:
    """A second look at the same files, or a correction to the settings, is only remarked on."""
    ours, remark = _loaded(db), None
    for run in reversed(final_runs(study)):
        same = _same_roles(ours, run)
        said = (
            f"The {' and '.join(same)} data are unchanged since run {run.manifest.run_id} "
            f"of {run.manifest.started:%Y-%m-%d}."
        )
        if same and (_is_earlier_review(run, study, today) or _is_repeated(run, study, ours)):
            remedy = "If new extracts are due, put them in place and run again."
            findings.add(db, severity, "unchanged_inputs", f"{said} {remedy}")
            return
        if same and not remark:
            remark = said
    if remark:
        findings.add(db, "info", "unchanged_inputs", remark)


def _is_earlier_review(run: StoredRun, study: Study, today: date) -> bool:
    if (today - run.manifest.started.date()).days > _ONE_REVIEW_DAYS:
        return True
    theirs = study.effective_date and effective_date(run)
    return bool(theirs and study.effective_date and theirs < study.effective_date)


def _is_repeated(run: StoredRun, study: Study, ours: Hashes) -> bool:
    """The same again as a run that has gone out, or that the schedule made."""
    if ours != _stored(run) or not (run.manifest.scheduled or (run.folder / DELIVERIES).exists()):
        return False
    try:
        changed = changed_settings(run.study().settings, study.settings)
    except UserError:
        return True
    # Old files under a later valuation date are still old files.
    return all(key.startswith((*_NO_FIGURE, "study.valuation_date")) for key, *_ in changed)


def _same_roles(ours: Hashes, run: StoredRun) -> list[str]:
    theirs = _stored(run)
    return [role for role in EXPERIENCE if set() != _of(ours, role) == _of(theirs, role)]


def _loaded(db: Database) -> Hashes:
    rows = db.table("sources")
    return {(row["role"], row["sha256"]) for row in rows if row["role"] != "study.previous"}


def _stored(run: StoredRun) -> Hashes:
    inputs = run.manifest.inputs
    return {(each.role, each.sha256) for each in inputs if each.role != "study.previous"}


def _of(hashes: Hashes, role: str) -> Hashes:
    return {pair for pair in hashes if pair[0] == role}
