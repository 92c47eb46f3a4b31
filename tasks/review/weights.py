"""Whether the weight on each class's own experience can be believed."""

from collections.abc import Iterator

import numpy as np

from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats, divide
from ...credibility.structure import FEW_CLAIMS
from ...study.errors import counted
from ...study.queries import query
from ..adjust.complements import parent_codes
from ..estimate.backtest import FULL_WEIGHT, NO_WEIGHT
from .result import Caution, Result

_HIGH_Z = 0.6
_HANDFUL = 10
_FEW_RISKS = 5
_UNLIKE = 0.15  # the standard deviation of the modifiers
_LOST_TO_COMPLEMENT, _LOST_TO_ANY = 1.1, 2.0  # times the squared error


def no_weight(result: Result) -> Iterator[Caution]:
    settings, estimates = result.settings, result.estimated.classes
    exposed = result.adjusted.book.classes.exposed
    unmoved = np.isclose(estimates.estimate, estimates.complement, rtol=1e-9, atol=0)
    if not ((estimates.z == 0) | (np.isnan(estimates.z) & unmoved))[exposed].all():
        return
    outcome = "the same loss cost" if np.ptp(estimates.complement) == 0 else "its complement"
    remedy = (
        "Large claims may be drowning the differences: try quantile = 0.99 under [large_losses]."
    )
    if (seen := result.adjusted.book.classes.claims_seen) is not None and seen < FEW_CLAIMS:
        remedy = (
            "There are too few claims to tell the classes apart: add periods, if there are any."
        )
    elif settings.large_losses:
        remedy = "A lower cap under [large_losses], or more periods, may bring the differences out."
    elif not (settings.claims or settings.has_risks or settings.has_counts):
        remedy = "Add periods, or a [claims] table and a cap under [large_losses]."
    yield Caution("no_credibility", f"Every Z is 0, so each class gets {outcome}. {remedy}")


def far_complement(result: Result) -> Iterator[Caution]:
    """The whole book's average is a poor guide to a thin class that is known to be unlike it."""
    overall = result.priced.indicated_change
    if overall is None or result.adjusted.complement != "portfolio":
        return
    if not any(rate["z"] for rate in result.rates):
        return  # the warning that every Z is 0 says it
    for rate in (rate for rate in result.rates if rate["current_rate"] and rate["indicated_rate"]):
        move = rate["indicated_rate"] / rate["current_rate"]
        if rate["z"] is not None and rate["z"] < _HIGH_Z and not 0.5 < move / (1 + overall) < 2:
            yield Caution(
                "far_complement",
                f"Class {rate['risk_class']} has a Z of {rate['z']:.2f}, "
                "and an indicated change of "
                f"{move - 1:+.0%}. If it is unlike the rest of the book, set complement = "
                '"current", "parent" or "manual" under [credibility].',
                rate["risk_class"],
            )


def assumed_noise(result: Result) -> Iterator[Caution]:
    book, method = result.adjusted.book, result.estimated.method
    given = "within" in result.settings.methods.get(method, {})
    if (
        book.classes.claim_squares is None
        or given
        or "within" not in result.estimated.classes.parameters
    ):
        return
    is_single = np.count_nonzero(book.classes.exposure, axis=1).max() < 2
    if is_single and any(rate["z"] for rate in result.rates):
        yield Caution(
            "one_period",
            "One period cannot show how losses swing, so the within variance comes from the sizes "
            "of the claims, or of the rows' losses (compound Poisson). That allows for no bad "
            "years, so Z may be too high. Add periods if there are any.",
        )


def few_claims(result: Result) -> Iterator[Caution]:
    seen = result.adjusted.book.classes.claims_seen
    table = f"[methods.{result.estimated.method}]"
    if seen is not None and seen < FEW_CLAIMS:
        yield Caution(
            "few_claims",
            f"The study has {counted(round(seen), 'claim')}, too few to measure how much losses "
            f"swing by chance. Give manual under [credibility], or known parameters under {table}.",
        )
    for rate in result.rates:
        name, z, claims = rate["risk_class"], rate["z"], rate["claim_count"]
        if z is not None and claims is not None and z >= _HIGH_Z and claims < _HANDFUL:
            yield Caution(
                "high_z",
                f"Class {name} has a Z of {z:.2f} on {counted(round(claims), 'claim')}. Group it "
                'with others under [classes], or set method = "limited_fluctuation".',
                name,
            )


def unlike_risks(result: Result) -> Iterator[Caution]:
    if not result.adjusted.shape.has_risks or METHODS[result.estimated.method].nested:
        return
    zs = {rate["risk_class"]: rate["z"] or 0 for rate in result.rates}
    for name, risks, effective, spread in result.db.execute(query("review/concentrated_classes")):
        if zs[name] >= _HIGH_Z and effective < _FEW_RISKS and spread >= _UNLIKE:
            yield Caution(
                "unlike_risks",
                f"Class {name} has a Z of {zs[name]:.2f}, but most of it is "
                f"{min(round(effective) + 1, risks)} risks that differ widely, "
                'so its rate says little of a new one. method = "hierarchical" allows for that.',
                name,
            )


def own_complement(result: Result) -> Iterator[Caution]:
    estimates = result.estimated.classes
    for name, share, z in zip(estimates.groups, _own_shares(result), estimates.z, strict=True):
        if share > 0.5 + 1e-9 and z != 1:
            message = (
                f"Class {name} makes up {share:.0%} of its own complement, "
                "which is therefore little check on it."
            )
            yield Caution("own_complement", message, name)


def lost_backtest(result: Result) -> Iterator[Caution]:
    used = result.estimated.method
    errors = result.db.rows(query("estimate/backtest_errors", used=used))
    rows = {row["method"]: row for row in errors}
    own = rows.pop(used, None)
    if own is None or own["ratio"] is None:
        return
    best = min(rows.values(), key=lambda row: row["ratio"])
    # Where all forecast almost perfectly, one's error may be twice another's and not matter.
    beaten = own["ratio"] > _LOST_TO_ANY * best["ratio"] + 0.05
    if not (beaten or own["ratio"] > _LOST_TO_COMPLEMENT):
        return
    names = {NO_WEIGHT: "the complement alone", FULL_WEIGHT: "own experience alone"}
    winner = best["method"]
    times = own["error"] / max(best["error"], 1e-3 * own["error"])
    choice = "another method" if winner in names else f'method = "{winner}"'
    yield Caution(
        "backtest",
        f"Over {counted(own['periods'], 'tested period')}, {own['method']} forecast with an error "
        f"{times:.2f} times that of {names.get(winner, winner)}. "
        f"Consider {choice} under [credibility], or a cap under [large_losses].",
    )


def _own_shares(result: Result) -> Floats:
    classes, shares = result.adjusted.book.classes, result.estimated.classes.complement_share
    exposure, source = classes.group_exposure, result.adjusted.complement
    if source == "parent":
        parent = parent_codes(classes.parents)
        return divide(exposure, np.bincount(parent, exposure)[parent])
    if source != "portfolio" or result.estimated.level_is_given:
        return np.zeros(len(exposure))
    return exposure / exposure.sum() if shares is None else shares
