"""The delivery flow."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE

from ..study.errors import Failure, counted
from ..tasks.deliver.sending import Outcome, deliver, to_send
from ._secrets import prefect_secret
from .verifying import require_verified

watcher: ContextVar[Callable[[Outcome], None] | None] = ContextVar("watcher", default=None)
"""Told what was sent, even where the flow then fails for a refused recipient."""


@flow(name="credrate-delivery", persist_result=False)
def delivery_flow(
    run: str | Path, settings: str | Path | None = None, resend_unknown: bool = False
) -> int:
    """Sends what has not been sent of a run's reports, and returns the number of messages.

    Args:
        run: The run folder.
        settings: A settings file whose [delivery] takes the place of the run's own.
        resend_unknown: True to repeat messages that the mail server took and never answered.
    """
    logger = get_run_logger()
    stored, study = to_send(Path(run).absolute(), Path(settings) if settings else None)
    corrections = task(name="verify", cache_policy=NO_CACHE)(require_verified)(stored, logger.info)
    if corrections:
        logger.warning("\n".join(corrections))

    @task(name="deliver", cache_policy=NO_CACHE, persist_result=False)
    def send() -> Outcome:
        return deliver(stored, study, prefect_secret, resend_unknown=resend_unknown)

    outcome = send()
    for parcel in outcome.sent:
        logger.info("Sent %s to %s", counted(len(parcel.files), "report"), parcel.recipient)
    if tell := watcher.get():
        tell(replace(outcome, corrections=corrections))
    if outcome.faults:
        raise Failure("\n".join(outcome.faults))
    return len(outcome.sent)
