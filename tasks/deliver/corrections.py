"""Which run a delivery replaces: one that its recipient has for the same effective date."""

from datetime import date

from ...study.lineage import effective_date, final_runs
from ...study.stored_run import StoredRun
from . import log


def replaced_runs(stored: StoredRun, effective: date | None) -> dict[str, str]:
    """Each such recipient, in lower case, with the id of the run that they were sent last."""
    sent = [
        (fate.time, run.manifest.started, recipient, run.manifest.run_id)
        for run in final_runs(stored.study(), also_in=stored.folder.parent)
        if run.manifest.run_id != stored.manifest.run_id
        if effective and effective_date(run) == effective
        for (recipient, _), fate in log.fates(run.folder).items()
        if fate.status != "refused"
    ]
    return {recipient: run_id for *_, recipient, run_id in sorted(sent)}
