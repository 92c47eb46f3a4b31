"""From the rows as loaded to exposure-weighted summaries by risk, class and period."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from ...credibility.columns import natural_key
from ...study.database import Database
from ...study.errors import SettingFault, UserError
from ...study.queries import query
from ...study.sources import Claims, Exposure
from ..load.step import Loaded, Shape
from .window import Dating, Window, set_window


@dataclass(frozen=True)
class Summaries:
    """The tables `experience`, `class_experience` and `period_experience`, and what is excluded."""

    shape: Shape
    window: Window
    classes: list[str]
    """In the order of their ids."""


def summarise(
    db: Database,
    loaded: Loaded,
    *,
    exposure: Exposure,
    claims: Claims | None,
    dating: Dating,
    complement: str,
    is_trial: bool,
) -> Summaries:
    """A trial leaves out what only a reader needs."""
    shape = loaded.shape
    db.execute(query("summarise/tables"))
    window = set_window(db, loaded, exposure, claims, dating)
    if shape.has_cover_dates:
        db.build("summarise/earned_parts", called="exposure_parts", by_policy=shape.by_policy)
    else:
        db.build("summarise/period_parts", "temp view", called="exposure_parts")
    db.build("summarise/cells", has_risks=shape.has_risks)
    db.build("summarise/present")
    db.build("summarise/excluded_exposure", "table")
    _match_claims(db, exposure, claims, shape, window.cut_off)
    classes = _list_classes(db, complement)
    if shape.has_risks:
        db.build("summarise/class_moves")
    db.build("summarise/risks", "table")
    db.build("summarise/experience", "table", has_claims=shape.has_claims)
    db.build("summarise/class_experience", "table")
    db.build("summarise/period_experience", "table")
    if db.is_empty("period_experience"):
        raise UserError(
            "No exposure above 0 lies in the experience period. Check the exposure and [periods]."
        )
    if not is_trial:
        db.build("summarise/risk_experience", "view")
        _reconcile(db, shape)
    return Summaries(shape, window, classes)


def _match_claims(
    db: Database, exposure: Exposure, claims: Claims | None, shape: Shape, cut_off: date | None
) -> None:
    db.build("summarise/claim_rows", "temp view", valuation_date=cut_off)
    if claims and claims.rows == "transactions":
        db.build("summarise/summed_transactions", called="counted_claims")
    elif claims and claims.rows == "snapshots":
        db.build("summarise/latest_snapshots", called="counted_claims", valuation_date=cut_off)
    else:
        db.alias("counted_claims", "claim_rows")
    is_named = bool(claims and (claims.risk or claims.key))
    by_cover = bool(claims and is_named and claims.date and shape.has_cover_dates)
    by_key = bool(claims and (claims.key or exposure.given("deductible", "limit")))
    if by_cover:
        db.build(
            "summarise/covered_claims",
            called="located_claims",
            by_policy=shape.by_policy,
            has_terms=shape.has_terms,
        )
    elif by_key:
        db.build("summarise/keyed_claims", called="located_claims", has_terms=shape.has_terms)
    else:
        db.alias("located_claims", "counted_claims")
    if shape.has_terms:
        db.build("summarise/placed_claims", "temp view")
    else:
        db.build("summarise/gross_claims", "temp view", "placed_claims")
    if (
        claims
        and not (is_named or claims.risk_class)
        and len(db.distinct("present", "risk_class")) > 1
    ):
        raise SettingFault(
            ["claims"], "set risk, key or class, so that each claim finds its exposure."
        )
    has_class = by_cover or by_key or bool(claims and claims.risk_class)
    if has_class or db.is_empty("present where is_in_several"):
        db.build("summarise/own_keys", "temp view", "cell_keys", match_on_class=has_class)
    else:
        db.build("summarise/cell_keys")
    db.build("summarise/matched_claims", "temp view")
    db.build(
        "summarise/claim_totals",
        count_nil=claims is None or claims.count_nil,
        is_summed=bool(claims and claims.rows == "transactions"),
    )
    any_excluded = db.value(query("summarise/any_excluded_claims"))
    db.build("summarise/excluded_claims", "table", any_excluded_claims=any_excluded)


def _list_classes(db: Database, complement: str) -> list[str]:
    names = db.column(query("summarise/class_list", complement=complement))
    names.sort(key=lambda name: (natural_key(name.casefold()), name))
    db.insert("classes", enumerate(names))
    return names


def _reconcile(db: Database, shape: Shape) -> None:
    """Read = used + excluded. Only earning by day may leave a difference, in the last digits."""
    db.build(
        "summarise/reconciliation", "table", has_claims=shape.has_claims, has_terms=shape.has_terms
    )
    lines = db.table("reconciliation")
    for read in (line for line in lines if line["status"] == "read"):
        fates = [line for line in lines if line["source"] == read["source"] and line is not read]
        for figure in ("rows", "exposure", "premium", "loss"):
            parts = [Decimal(line[figure] or 0) for line in fates]
            slack = sum(map(abs, parts)) * Decimal("1e-12") + Decimal("1e-9")
            if abs(Decimal(read[figure] or 0) - sum(parts)) > slack:
                raise RuntimeError(
                    f"{read['source']}: {figure} read is {read[figure]}, but its parts are {parts}"
                )
