"""What a run shows in Prefect's UI."""

from prefect.artifacts import create_table_artifact

from ..study import findings
from ..study.stored_run import StoredRun
from ..tasks.deliver.notices import holds

_ARTIFACT_ROWS = 1_000


def publish_artifacts(stored: StoredRun) -> None:
    figures = ("exposure", "observed", "z", "estimate", "current_rate", "rate", "change")
    rates = [
        {"class": _inert(row["risk_class"]), **{name: row[name] for name in figures}}
        for row in stored.rates()
    ]
    with stored.database() as db:
        found = [
            {
                "severity": group.severity,
                "check": group.check,
                "count": group.count,
                "first": _inert(group.examples[0]),
            }
            for group in findings.grouped(db)
        ]
    where = [
        {
            "run": stored.manifest.run_id,
            "folder": str(stored.folder),
            "holds": "; ".join(holds(stored)),
        }
    ]
    for key, rows in (("rates", rates), ("findings", found), ("run", where)):
        shown = "" if len(rows) <= _ARTIFACT_ROWS else f", the first {_ARTIFACT_ROWS:,}"
        description = f"{key.capitalize()}: {stored.manifest.run_id}{shown}"
        create_table_artifact(rows[:_ARTIFACT_ROWS], key=f"credrate-{key}", description=description)


def _inert(text: str) -> str:
    """Prefect's UI renders cells as Markdown, where an image would be fetched."""
    return text.replace("<", "&lt;").replace("](", "]\\(")
