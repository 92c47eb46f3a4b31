"""The adjusted experience without some classes' largest claims.

There is a scenario for every class, so the claims are taken out of the arrays, and not out of the
tables. The development factors, the cap and the relativities stay as they are.
"""

from dataclasses import replace

import numpy as np

from ...credibility.columns import Floats, Integers, divide
from ...credibility.experience import Experience
from ...study.database import Database
from ...study.queries import query
from ...study.settings import Settings
from ..adjust.books import with_claims_seen
from ..adjust.complements import parent_codes, parent_means
from ..adjust.excess import spread_excess
from ..adjust.ledger import Entries, ledger_of, read_entries
from ..adjust.step import Adjusted
from ..summarise.step import Summaries


class LargestClaims:
    """A claim per class that has one, the largest first."""

    def __init__(
        self, db: Database, summaries: Summaries, adjusted: Adjusted, settings: Settings
    ) -> None:
        self._adjusted, self._large = adjusted, settings.large_losses
        self._cells = db.arrays(query("adjust/excess_losses")) | db.arrays(
            query("vary/class_loads")
        )
        self._entries: list[Entries] = []
        with db.undone():
            db.build("vary/largest_claims", cap=adjusted.cap)
            self._claims = db.arrays("from largest_claims")
            for _ in range(2 if adjusted.ledger else 0):  # of all claims, and then of these alone
                self._entries.append(read_entries(db, summaries, settings.modifiers, adjusted.cap))
                db.alias("sized_losses", "largest_claims")
        self.classes: Integers = self._claims["class_id"].astype(np.intp)
        self.amounts: Floats = self._claims["amount"].astype(np.float64)
        self.has_largest_of_all = bool(self._claims["is_largest_of_all"].any())

    def without(self, chosen: Integers) -> Adjusted:
        adjusted, book, cells = self._adjusted, self._adjusted.book, self._cells
        claims = {name: column[chosen] for name, column in self._claims.items()}
        rows = claims["class_id"]
        columns = np.searchsorted(book.classes.periods, claims["period"])
        places = cells["class_id"], np.searchsorted(book.classes.periods, cells["period"])

        def by_period(name: str) -> Floats:
            matrix = np.zeros_like(book.classes.exposure)
            matrix[places] = cells[name]
            return matrix

        capped, excess, load, spread = map(
            by_period, ("capped_loss", "excess", "load", "excess_load")
        )
        before = float(capped.sum())
        capped[rows, columns] -= claims["capped"]
        excess[rows, columns] -= claims["trended"] - claims["capped"]
        reload = np.ones(len(capped))
        if self._large and self._large.excess_factor is None:
            parents = book.classes.parents
            families = parent_codes(parents) if parents else np.zeros(len(capped), np.intp)
            above = np.where(np.abs(excess) > 1e-12 * before, excess, 0)[places]
            losses = cells["class_id"], cells["period"], capped[places], above
            loads = spread_excess(*losses, self._large.spread, families)
            reload = divide(loads, spread.max(axis=1), 1.0)

        taken = claims["capped"] * load[rows, columns]
        classes = _less(book.classes, rows, columns, taken, reload)
        squares = book.classes.claim_squares
        if squares is not None:
            reloaded = divide(reload @ classes.group_loss, classes.group_loss.sum(), 1.0)
            squares = max(squares - float(taken @ taken), 0.0) * float(reloaded) ** 2
        known = {
            "severity_cv": _severity_cv(book.classes, before, claims["capped"]),
            "claim_squares": squares,
        }
        classes, risks, ledger = replace(classes, **known), None, None
        if book.risks is not None:
            risks = _less(book.risks, claims["risk_id"], columns, taken, reload[book.risk_class])
            risks = replace(risks, **known)
            if self._entries:
                left = divide(risks.ratio, book.risks.ratio, 1.0)
                ledger = ledger_of(self._entries_without(claims["risk_id"], risks.periods, left))
        complement = book.complement
        if adjusted.complement == "parent":
            complement = np.nan_to_num(parent_means(classes), nan=classes.overall_mean)
        book = with_claims_seen(replace(book, classes=classes, risks=risks, complement=complement))
        return replace(adjusted, book=book, ledger=ledger)

    def _entries_without(self, risks: Integers, periods: Integers, left: Floats) -> Entries:
        """`left` is the share of each risk's adjusted loss that remains, by period."""
        whole, largest = (entries.cells for entries in self._entries)
        is_gone = np.isin(whole["risk_id"], risks) & (largest["actual"] > 0)
        cells = {
            name: whole[name] - largest[name] * is_gone for name in ("actual", "actual_primary")
        }
        cells["claim_count"] = whole["claim_count"] - is_gone
        place = whole["risk_id"], np.searchsorted(periods, whole["period"])
        cells["whole_loss"] = whole["whole_loss"] * left[place]
        return replace(self._entries[0], cells={**whole, **cells})


def _less(
    experience: Experience, rows: Integers, columns: Integers, losses: Floats, reload: Floats
) -> Experience:
    assert experience.claim_count is not None
    ratio, counts = experience.ratio.copy(), experience.claim_count.copy()
    had = ratio[rows, columns]
    left = had - losses / experience.exposure[rows, columns]
    ratio[rows, columns] = np.where(np.abs(left) > 1e-12 * np.abs(had), left, 0)
    counts[rows, columns] -= 1
    return replace(experience, ratio=ratio * reload[:, None], claim_count=counts, claims_seen=None)


def _severity_cv(classes: Experience, total: float, gone: Floats) -> float | None:
    """From that of all the claims, which add up to `total`."""
    assert classes.claim_count is not None
    count = float(classes.claim_count.sum())
    left, rest = count - len(gone), total - float(gone.sum())
    if classes.severity_cv is None or left <= 1 or rest <= 0:
        return None
    squares = (total / count) ** 2 * (classes.severity_cv**2 * (count - 1) + count) - gone @ gone
    return float(np.sqrt(max(squares - rest**2 / left, 0) / (left - 1)) * left / rest)
