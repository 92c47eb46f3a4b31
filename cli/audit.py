"""runs, diff and verify."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..study.errors import UserError, counted, listing
from .options import RunFolder, run_folder
from .terminal import progress, remark, say, table

if TYPE_CHECKING:
    from ..tasks.audit.relativities import Moved

_SHOWN_LEVELS = 40


def runs(
    where: Annotated[
        Path, typer.Argument(help="A settings file, its folder, or a folder of runs.")
    ] = Path(),
) -> None:
    """List the runs, oldest first."""
    from ..study.manifest import history
    from ..tasks.deliver.log import recipients
    from ..tasks.report.formats import change

    if not where.exists():
        raise UserError(f"{where}: no such file or folder. Correct the path.")
    folder = (
        where.parent / "runs"
        if where.is_file()
        else where / "runs"
        if (where / "runs").is_dir()
        else where
    )
    rows = []
    for path, manifest in history(folder):
        if isinstance(manifest, UserError):
            remark(f"warning: {manifest}")
            continue
        kind = "draft" if manifest.draft else "scheduled" if manifest.scheduled else "on demand"
        reached = len(recipients(path, "sent"))
        when = f"{manifest.started:%Y-%m-%d %H:%M}"
        rows.append(
            [
                path.name,
                when,
                " ".join(manifest.study.split()),
                kind,
                manifest.method,
                str(manifest.classes),
                change(manifest.overall_change),
                counted(reached, "recipient") if reached else "",
                listing(recipients(path, "refused"), 3),
                listing(recipients(path, "unknown"), 3),
            ]
        )
    head = ["Run", "Started (UTC)", "Study", "Kind", "Method", "Classes", "Change", "Sent to"]
    head += ["Refused", "Unknown"]
    say(table(head, rows, text_columns=5) if rows else f"No runs in {folder.absolute()}.")


def diff(
    before: RunFolder,
    after: RunFolder,
    as_json: Annotated[
        bool, typer.Option("--json", help="Full precision, per single unit of exposure.")
    ] = False,
) -> None:
    """Show how each class's rate moved between two runs, and why."""
    from ..study.stored_run import StoredRun, changed_settings
    from ..tasks.audit.relativities import moved_relativities
    from ..tasks.load.previous_costs import class_periods
    from ..tasks.price.movement import PARTS, footing, movements, releveled, shown_parts
    from ..tasks.report.formats import Formats, change

    old, new = StoredRun(run_folder(before)), StoredRun(run_folder(after))
    with old.database() as then, new.database() as now:
        premiums = releveled(class_periods(then), class_periods(now))
    scale = footing(old.relativities(), new.relativities())
    moves = movements(old.rates(), new.rates(), scale, premiums)
    changed = changed_settings(old.study().settings, new.study().settings)
    levels = moved_relativities(old, new)
    if as_json:
        classes = [
            {
                "class": m.risk_class,
                "status": m.status,
                "before": m.before,
                "after": m.after,
                "parts": m.parts,
            }
            for m in moves
        ]
        settings = [{"setting": key, "before": was, "after": now} for key, was, now in changed]
        print(
            json.dumps(
                {
                    "classes": classes,
                    "settings": settings,
                    "relativities": list(map(asdict, levels)),
                },
                indent=2,
            )
        )
        return
    money = Formats.of(new.study().settings.report, (move.after or 0 for move in moves), (), ())
    shown = shown_parts(moves)
    rows = [
        [
            move.risk_class,
            money.rate(move.before),
            *(money.rate(move.parts.get(part), signed=True) for part in shown),
            money.rate(move.after),
            change(move.after / move.before - 1)
            if move.before and move.after is not None
            else move.status,
        ]
        for move in moves
    ]
    say(f"From {old.manifest.run_id} to {new.manifest.run_id}, {money.rate_unit}")
    say(table(["Class", "Before", *(PARTS[part] for part in shown), "After", "Change"], rows))
    if levels:
        say(f"\n{_relativities_text(levels)}")
    say("\nChanged settings:" if changed else "\nNo setting has changed.")
    for key, was, now in changed:
        say(f"  {key}: {'unset' if was is None else was} -> {'unset' if now is None else now}")


def _relativities_text(levels: "list[Moved]") -> str:
    from ..tasks.report.formats import fixed

    largest = sorted(levels, key=lambda level: -abs((level.after or 1) - (level.before or 1)))
    shown = set(largest[:_SHOWN_LEVELS])
    rows = [
        [level.factor, level.level, fixed(level.before, 4), fixed(level.after, 4)]
        for level in levels
        if level in shown
    ]
    more = f"\nand {len(levels) - len(rows):,} smaller moves, with --json" * (
        len(levels) > len(rows)
    )
    return table(["Factor", "Level", "Before", "After"], rows, text_columns=2) + more


def verify(run: RunFolder) -> None:
    """Check a run's hashes, and recompute its figures from its own stored data."""
    from ..flows.verifying import require_verified
    from ..study.stored_run import StoredRun

    stored = StoredRun(run_folder(run))
    with progress() as report:
        corrections = require_verified(stored, report)
    unchanged = f"{len(stored.manifest.outputs):,} files are unchanged"
    ending = "." if corrections else ", and its figures recompute."
    say("\n".join([f"{stored.manifest.run_id} is verified: {unchanged}{ending}", *corrections]))
