"""What single claims show: how their sizes spread, and so how much losses swing by chance."""

from dataclasses import dataclass

from ...study import findings
from ...study.database import Database
from ...study.queries import query
from ..load.step import Shape


@dataclass(frozen=True)
class ClaimSizes:
    severity_cv: float | None = None
    squares: float | None = None
    """The sum of the squared amounts: under compound Poisson, the variance of the total loss."""
    is_scatter: bool = False
    """Whether `squares` is only how far the rows differ, for whatever reason."""


def list_sizes(db: Database, shape: Shape, *, is_capped: bool, wanted: bool) -> None:
    """Creates the view `sized_losses`, and what `claim_sizes` reads if it is `wanted`."""
    if shape.has_claims:
        db.build("adjust/single_claims", "temp view", "sized_losses")
        if wanted:
            db.build("adjust/claim_squares")
        return
    db.build("adjust/row_losses", "temp view", "sized_losses", has_risks=shape.has_risks)
    if is_capped:
        taken = (
            "its claims are taken to be of one size"
            if shape.has_counts
            else "it is taken as one claim"
        )
        message = f"The cap is applied to the loss on each row, and {taken}."
        findings.add(db, "info" if shape.has_counts else "warning", "row_cap", message)


def claim_sizes(db: Database, shape: Shape, cap: float | None, *, with_squares: bool) -> ClaimSizes:
    if shape.has_claims:
        [(cv, squares)] = db.execute(query("adjust/severity_cv", cap=cap))
        return ClaimSizes(cv, (squares or 0.0) if with_squares else None)
    if not with_squares:
        return ClaimSizes()
    if not shape.has_counts:
        [(filled, squares)] = db.execute(query("adjust/row_scatter", cap=cap))
        if filled >= 0.5:  # each row is many claims, so the rows are the observations
            return ClaimSizes(squares=squares, is_scatter=True)
    return ClaimSizes(squares=db.value(query("adjust/row_squares", cap=cap)) or 0.0)
