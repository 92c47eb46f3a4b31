"""Runs every file in `sql/check/findings`, and stops the run where the data cannot be rated."""

from dataclasses import dataclass

from ...study import findings
from ...study.database import Database
from ...study.errors import UserError
from ...study.queries import query, query_inputs, query_names
from ...study.sources import Claims, Exposure
from ..summarise.step import Summaries

_NEGATIVES = ("claims where amount < 0", "exposure where loss < 0")


@dataclass(frozen=True)
class Checked:
    """Summaries in which the checks found no error."""

    summaries: Summaries


def check(db: Database, summaries: Summaries, exposure: Exposure, claims: Claims | None) -> Checked:
    find_faults(db, summaries, exposure, claims)
    require_no_errors(db)
    return Checked(summaries)


def find_faults(
    db: Database, summaries: Summaries, exposure: Exposure, claims: Claims | None
) -> None:
    known = {
        "claim_rows": claims.rows if claims else "claims",
        "end_inclusive": exposure.end_inclusive,
    }
    shape = summaries.shape
    applies = {
        **dict.fromkeys(("claims_without_exposure", "dominant_claim"), shape.has_claims),
        "repeated_claim_ids": claims and claims.id,
        "conflicting_snapshots": claims and claims.rows == "snapshots",
        "overlapping_cover": shape.has_cover_dates,
        "class_moves": shape.has_risks,
        "negative_amounts": not all(map(db.is_empty, _NEGATIVES)),  # spares matching every claim
    }
    for name in (name for name in query_names("check/findings") if applies.get(name, True)):
        file = f"check/findings/{name}"
        found = query(file, **{key: known[key] for key in query_inputs(file)})
        db.execute_over("found", found, query("check/record", check=name))
    _judge_unmatched(db, "claims" if claims else "exposure", (claims or exposure).max_unmatched)
    if exposure.risk and not summaries.shape.has_risks:
        message = "The claims name no risk. Set risk under [claims] to get a modifier for each."
        findings.add(db, "warning", "risks_not_rated", message)


def require_no_errors(db: Database) -> None:
    groups = findings.grouped(db, examples=5)
    errors = [text for group in groups if group.severity == "error" for text in group.examples]
    if any(group.check == "unmatched_losses" for group in groups):
        causes = ("claims_without_exposure", "losses_on_zero_exposure")
        errors += [
            f"  {text}" for group in groups if group.check in causes for text in group.examples
        ]
    if errors:
        raise UserError("\n".join(errors))


def _judge_unmatched(db: Database, section: str, limit: float) -> None:
    [(unmatched, used)] = db.execute(query("check/unmatched_losses"))
    total = unmatched + used
    if unmatched > limit * total:
        zeros_differ = db.value(query("check/zeros_differ"))
        hint = " Codes differ in leading zeros between the files." if zeros_differ else ""
        message = (
            f"Losses of {unmatched:,.2f}, {unmatched / total:.1%} of all, have no exposure "
            "(a negative amount counts by its size); "
            f"the limit is {limit * 100:g}%.{hint} Add their exposure, narrow [periods], "
            f"or raise max_unmatched under [{section}]. `credrate check --all` lists them."
        )
        findings.add(db, "error", "unmatched_losses", message)
