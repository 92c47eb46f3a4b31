"""What the actuary is told: that a run is ready, held, sent or failed."""

import os
import shlex
import subprocess
from dataclasses import dataclass
from typing import Literal

from ...study import findings
from ...study.errors import UserError, counted, listing
from ...study.facts import Facts
from ...study.settings_file import Study
from ...study.stored_run import StoredRun
from ..report.formats import change, day, fixed
from . import log
from .parcels import addressed
from .plain_mail import filled, one_line, titled

_MOVES = 5

Fate = Literal["ready", "held", "sent"]


@dataclass(frozen=True)
class Notice:
    subject: str
    body: str


def holds(stored: StoredRun) -> list[str]:
    """Why the run must not go out before a person has seen it."""
    with stored.database() as db:
        return [group.title for group in findings.grouped(db) if _is_holding(group)]


def send_command(stored: StoredRun, study: Study) -> str:
    words = ["credrate", "send", str(stored.folder)]
    if study.settings.delivery != stored.study().settings.delivery:
        words += ["--settings", str(study.path)]
    return command(*words)


def command(*words: str) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def run_notice(stored: StoredRun, study: Study, fate: Fate) -> Notice:
    with stored.database() as db:
        facts = Facts.read(db)
        warnings = [group for group in findings.grouped(db) if group.severity != "info"]
    manifest, effective = stored.manifest, day(facts.effective_date)
    changed = [rate for rate in stored.rates() if rate["change"] is not None]
    changed.sort(key=lambda rate: -abs(rate["change"]))
    body = filled(
        "review.txt",
        fate=fate,
        study=one_line(manifest.study),
        effective=effective,
        classes=counted(manifest.classes, "class", "classes"),
        overall=None if facts.overall_change is None else change(facts.overall_change),
        premium=fixed(facts.proposed_premium, 0),
        moves=[f"{one_line(r['risk_class'], 60)} {change(r['change'])}" for r in changed[:_MOVES]],
        warnings=[
            (group, fate == "held" and _is_holding(group), list(map(one_line, group.examples)))
            for group in warnings
        ],
        recipients=log.recipients(stored.folder, "sent"),
        unaddressed=_unaddressed(stored, study),
        has_reports="index.html" in manifest.outputs,
        page=stored.folder / ("index.html" if "index.html" in manifest.outputs else "rates.csv"),
        command=send_command(stored, study),
        run_id=manifest.run_id,
    )
    heading = {"ready": "Ready for review", "held": "Held for review", "sent": "Delivered"}[fate]
    return Notice(f"{heading}: {titled(manifest.study, effective)}", body)


def failure_notice(study: Study, reason: str, rated: StoredRun | None, flags: list[str]) -> Notice:
    """`rated` is the run, if its folder was finished before the failure. `flags` repeat it."""
    name = study.settings.study.name
    body = filled(
        "failure.txt",
        study=one_line(name),
        reason=reason,
        settings_file=study.path,
        folder=rated and rated.folder,
        recipients=log.recipients(rated.folder, "sent") if rated else [],
        command=send_command(rated, study)
        if rated
        else command("credrate", "trigger", str(study.path), *flags),
    )
    return Notice(f"Rating run failed: {titled(name, '')}", body)


def stopped_notice(study: Study, reason: str) -> Notice:
    name, restart = study.settings.study.name, command("credrate", "serve", str(study.path))
    body = filled("stopped.txt", study=one_line(name), reason=reason, command=restart)
    return Notice(f"Rating service stopped: {titled(name, '')}", body)


def trial_notice(study: Study) -> Notice:
    name = study.settings.study.name
    body = filled("trial.txt", study=one_line(name), settings_file=study.path)
    return Notice(f"Test message: {titled(name, '')}", body)


def _unaddressed(stored: StoredRun, study: Study) -> str:
    if study.settings.delivery is None:
        return ""
    try:
        _, classes = addressed(study.settings.delivery, stored.rates())
    except UserError as fault:
        return str(fault)
    return one_line(f"No recipient is set for {listing(classes)}.") if classes else ""


def _is_holding(group: findings.Group) -> bool:
    return group.severity != "info" and group.check in findings.HOLDING
