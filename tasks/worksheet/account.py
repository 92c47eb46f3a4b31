"""One risk's figures, from a stored run. A run of an earlier release, or a very large one with no
reports, has only the totals that its modifier rests on."""

from dataclasses import dataclass

from ...study.database import Database, Row
from ...study.queries import query

_PERIODS = 8
_CLAIMS = 16
_SUMS = ("exposure", "claim_count", "loss", "expected", "actual")


@dataclass(frozen=True)
class Account:
    risk: Row
    """Its row of `modifiers`."""
    periods: list[Row]
    total: Row
    claims: list[Row]
    classes: int
    """How many its history lies in."""
    has_totals_only: bool


def read_account(db: Database, risk: Row, *, across_classes: bool) -> Account:
    namesakes = db.rows(query("worksheet/namesakes", risk=risk["risk"]))
    own = next(row for row in namesakes if row["risk_class"] == risk["risk_class"])
    members = [
        (row["risk_id"],)
        for row in namesakes
        if across_classes
        or row.get("home_id", row["risk_id"]) == own.get("home_id", own["risk_id"])
    ]
    db.create("members", "risk_id integer", members)
    counted, claims = {}, []
    has_totals_only = not db.has_table("risk_periods")
    if not has_totals_only:
        counted = {row["period"]: row for row in db.rows(query("worksheet/counted"))}
    if db.has_table("risk_claims"):
        claims = db.rows(query("worksheet/claims"))[:_CLAIMS]
    periods = [
        {"expected": None, "actual": None} | row | counted.get(row["period"], {})
        for row in db.rows(query("worksheet/periods"))
    ]
    total = _added(periods, "All")
    if has_totals_only:
        exposure, cost = risk["exposure"], risk["complement"]
        total["expected"] = risk.get("expected_loss") or exposure * cost
        total["actual"] = total["expected"] * (risk["observed"] or 0) / cost if cost else None
    if len(periods) > _PERIODS:
        early, periods = periods[: 1 - _PERIODS], periods[1 - _PERIODS :]
        periods.insert(0, _added(early, f"{early[0]['label']} to {early[-1]['label']}"))
    return Account(risk, periods, total, claims, len(members), has_totals_only)


def _added(rows: list[Row], label: str) -> Row:
    known = {name: [row[name] for row in rows if row[name] is not None] for name in _SUMS}
    return {"label": label} | {name: sum(x) if x else None for name, x in known.items()}
