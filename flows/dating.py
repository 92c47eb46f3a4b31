"""Learning the effective date before a run, where the choice of the previous run hangs on it."""

from dataclasses import replace

from ..study.lineage import final_runs
from ..study.settings_file import Study
from ..study.workshop import Progress
from ..tasks.load.repeats import EXPERIENCE
from .steps import unstored


def dated(study: Study, progress: Progress) -> Study:
    """Where no effective date is set the periods give one, so the data are read once for it."""
    settings = study.settings
    if settings.study.previous != "latest" or study.effective_date or not final_runs(study):
        return study
    alone = {
        "study": settings.study.model_copy(update={"previous": None}),
        "modifiers": settings.modifiers.model_copy(update={"max_swing": None}),
    }
    progress("Finding the effective date")
    with unstored(
        replace(study, settings=settings.model_copy(update=alone)), lambda _: None
    ) as job:
        window = job.summarise(job.load()).window
        hashes = (
            row["sha256"] for row in job.shop.db.table("sources") if row["role"] in EXPERIENCE
        )
        return replace(study, default_effective_date=window.day_after, experience=frozenset(hashes))
