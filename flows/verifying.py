"""Verifying a stored run: its hashes, and its figures from its own data."""

from ..study.errors import Failure, UserError
from ..study.manifest import CALCULATION_VERSION
from ..study.stored_run import DATABASE, SETTINGS, StoredRun
from ..study.workshop import Progress
from ..tasks.audit.comparison import differences, unfaithful_rates
from ..tasks.audit.verification import altered_files, contradictions, restore, study_to_recompute
from ..tasks.check.step import Checked
from ..tasks.load.step import Loaded
from ..tasks.price.step import Priced
from .steps import Job, unstored


def require_verified(stored: StoredRun, progress: Progress) -> list[str]:
    """Returns what today's release would give differently, for a run of an earlier calculation."""
    version = stored.manifest.calculation_version
    if version > CALCULATION_VERSION:
        raise UserError(
            f"{stored.folder} has calculation version {version}, and this credrate has "
            f"{CALCULATION_VERSION}. Upgrade credrate to verify it."
        )
    progress("Checking the hashes")
    _require_none(stored, altered_files(stored))
    with unstored(study_to_recompute(stored), progress) as job:
        loaded = restore(job.shop.db, stored, job.study.settings)
        _require_none(stored, contradictions(job.shop.db, stored))
        if version < CALCULATION_VERSION:
            _require_none(stored, unfaithful_rates(job.shop.db, stored))
            return _corrections(job, loaded, stored)
        _recompute(job, loaded)
        found = differences(job.shop, stored, with_database=True)
        _require_none(stored, [difference.as_fault() for difference in found])
    return []


def require_readable(stored: StoredRun) -> None:
    """For what reads only the database and the settings."""
    if faults := altered_files(stored, (DATABASE, SETTINGS)):
        raise Failure("\n".join([f"{stored.folder} is not as it was stored:", *faults]))


def _recompute(job: Job, loaded: Loaded) -> Priced:
    """The data were checked when they were run."""
    adjusted = job.adjust(Checked(job.summarise(loaded)), backtest=False)
    estimated = job.estimate(adjusted)
    job.write_estimates(estimated)
    priced = job.price(adjusted, estimated)
    job.write_figures(job.review(adjusted, estimated, priced))
    return priced


def _corrections(job: Job, loaded: Loaded, stored: StoredRun) -> list[str]:
    manifest = stored.manifest
    origin = (
        f"It has calculation version {manifest.calculation_version}, and credrate "
        f"{manifest.packages['credrate']} reproduces its figures. "
        f"This release, with version {CALCULATION_VERSION},"
    )
    try:
        with job.study.locating():
            change = _recompute(job, loaded).overall_change
    except UserError as refusal:
        return [f"{origin} would refuse the study:", f"  {refusal}"]
    found = [each.as_correction() for each in differences(job.shop, stored, with_database=False)]
    before = manifest.overall_change
    if before is not None and change is not None and abs(change - before) > 1e-6:
        found.insert(0, f"the overall change, from {before:+.2%} to {change:+.2%}")
    return [f"{origin} would give others:", *(f"  {line}" for line in found)] if found else []


def _require_none(stored: StoredRun, faults: list[str]) -> None:
    if faults:
        raise Failure("\n".join([f"{stored.folder} fails verification:", *faults]))
