"""The formulas from each class's losses by period to its balanced loss cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ....credibility.book import recency_weights
from ....credibility.catalogue import METHODS
from ....credibility.columns import Floats, divide
from ....study.adjustment_settings import LargeLosses
from ....study.settings import Settings
from ...adjust.complements import parent_codes
from ...adjust.step import Adjusted
from ...estimate.selection import Estimated
from ...price.pricing import Pricing
from .formulas import ONE, Formula, total, total_by, when
from .inputs import Inputs
from .sheets import Names, Table


class Losses(NamedTuple):
    """A row per class and period."""

    table: Table
    cells: Mapping[str, Any]
    exposure: Formula
    adjusted: Formula


def losses_table(
    cells: Mapping[str, Any], inputs: Inputs, worked: Names, large: LargeLosses | None
) -> Losses:
    table = Table("Losses", len(cells["loss"]))
    table.text("class", cells["risk_class"].tolist())
    table.text("period", cells["label"].tolist())
    exposure = table.held("exposure", cells["exposure"], "money")
    reported = table.input("reported_loss", cells["loss"], "money")
    development = table.input("development", cells["development"], "factor")
    years = table.held("trend_years", cells["trend_years"], "factor")
    meaning = "From the latest period's losses to those of the new rates."
    ahead = worked.held("years_ahead", cells["trend_years"].min(), "factor", meaning)
    growth = (1 + inputs.annual_trend) ** (years - ahead) * (1 + inputs.future_trend) ** ahead
    loss, load = reported * development * table.formula("trend", growth, "factor"), cells["load"]
    if large and large.cap and cells["claims_at_cap"].any():
        trended = table.formula("trended_loss", loss, "money")
        at_cap = cells["claims_at_cap"] * large.cap
        share = divide(cells["capped_loss"] - at_cap, cells["trended_loss"], 1.0)
        loss = trended * table.held("share_under_cap", share, "factor")
        loss = table.formula("capped_loss", loss + table.held("at_cap", at_cap, "money"), "money")
        if large.excess_factor is None and (cells["excess_load"] != 1).any():
            ratio = table.held("excess_ratio", cells["excess_load"] - 1, "factor")
            scale = (total(trended) - total(loss)) / total(ratio * loss)
            meaning = "What the excess ratios are multiplied by, to restore the total."
            loss *= 1 + ratio * worked.formula("excess_scale", scale, "factor", meaning)
            load = load / cells["excess_load"]
    else:  # a cap that is a quantile moves with the claims
        share = divide(cells["capped_loss"], cells["trended_loss"], 1.0)
        loss *= table.factor("capped_share", share)
    adjusted = table.formula("adjusted_loss", loss * table.factor("load", load), "money")
    return Losses(table, cells, exposure, adjusted)


@dataclass(frozen=True)
class Costing:
    """Adds a column to the working for each step."""

    table: Table
    worked: Names
    inputs: Inputs
    settings: Settings
    adjusted: Adjusted
    estimated: Estimated
    pricing: Pricing
    losses: Losses

    def cost(self, current: Formula, net_trend: Formula) -> Formula:
        table, estimates = self.table, self.estimated.classes
        exposure = self._summed("exposure", self.losses.exposure)
        loss = self._summed("adjusted_loss", self.losses.adjusted)
        observed = table.formula("observed", when(exposure > 0, loss / exposure, 0), "rate")
        if METHODS[self.estimated.method].trends:
            z, complement = ONE, ONE  # such a method is never balanced
            estimate = table.input("estimate", estimates.estimate, "rate")
        else:
            complement = self._complement(exposure, loss, observed, current, net_trend)
            z, estimate = self._estimate(self._recent(exposure, observed), complement)
        balance = ONE
        if self.pricing.balance != 1:
            ratio, meaning = total(loss) / total(exposure * estimate), "Losses over estimates."
            balance = self.worked.formula("balance_factor", ratio, "factor", meaning)
            if self.settings.rates.balance == "complement":
                borrowed = (1 - z) * complement
                lacking = (total(loss) - total(exposure * estimate)) / total(exposure * borrowed)
                share = self.worked.formula("complement_load", lacking, "factor", "To balance.")
                balance = when(estimate > 0, 1 + borrowed * share / estimate, 1)
        off_balance = table.factor("off_balance", self.pricing.off_balance)
        return table.formula("loss_cost", estimate * balance * off_balance, "rate")

    @cached_property
    def _recency(self) -> list[Floats]:
        """Each row of losses' weight in its class's mean, and in the book's, where they drift."""
        book, cells = self.adjusted.book, self.losses.cells
        places = cells["class_id"], np.searchsorted(book.classes.periods, cells["period"])
        return [weights[places] for weights in recency_weights(book, self.estimated.classes) or ()]

    def _recent(self, exposure: Formula, observed: Formula) -> Formula:
        """A trend moves an old period's losses most, and recency gives those the least weight."""
        if not self._recency:
            return observed
        rows = self.losses.table
        weight = rows.held("period_weight", self._recency[0], "factor")
        weighted = rows.formula("weighted_loss", self.losses.adjusted * weight, "money")
        mean = when(exposure > 0, self._summed("weighted_loss", weighted) / exposure, 0)
        return self.table.formula("weighted_observed", mean, "rate")

    def _summed(self, name: str, rows: Formula) -> Formula:
        owners = self.losses.cells["class_id"]
        bounds = np.searchsorted(owners, np.arange(self.table.rows + 1)) + 2
        texts = [
            f"=SUM({rows.between(first, stop - 1)})" if stop > first else "=0"
            for first, stop in pairwise(bounds)
        ]
        sums = np.bincount(owners, rows.value, self.table.rows)
        return self.table.row_by_row(name, texts, sums, "money")

    def _complement(
        self, exposure: Formula, loss: Formula, observed: Formula, current: Formula, trend: Formula
    ) -> Formula:
        """It follows its source in proportion, which for Bühlmann-Straub is the formula itself."""
        table, estimates = self.table, self.estimated.classes
        source, known = self.adjusted.complement, estimates.complement
        if source == "current":
            residual = self.settings.rates.residual
            base = self.inputs.cost_in(current if residual == 1 else current * residual) * trend
        elif source == "manual" or self.estimated.level_is_given:
            return table.input("complement", known, "rate")
        else:
            mean = self._book_mean(exposure, observed)
            base = self.worked.formula("book_mean", mean, "rate", "The classes' mean loss cost.")
            if source == "parent":
                codes = parent_codes(self.adjusted.book.classes.parents)
                parent = table.held("parent_number", codes + 1, "count")
                sums = total_by(parent, loss), total_by(parent, exposure)
                base = when(sums[0] > 0, sums[0] / sums[1], base)
        if ((base.value == 0) & (known != 0)).any():
            return table.input("complement", known, "rate")
        factor = table.factor("complement_factor", divide(known, base.value, 1.0))
        return table.formula("complement", base * factor, "rate")

    def _book_mean(self, exposure: Formula, observed: Formula) -> Formula:
        shares, weight = self.estimated.classes.complement_share, exposure
        if self._recency and shares is not None:
            weight = self.losses.table.held("weight_in_book", self._recency[1], "factor")
            return total(weight * self.losses.adjusted) / total(exposure)
        if shares is not None:
            weight = self.table.held("share_of_complement", shares, "factor")
        return total(weight * observed) / total(weight)

    def _estimate(self, observed: Formula, complement: Formula) -> tuple[Formula, Formula]:
        table, estimates = self.table, self.estimated.classes
        if not np.isnan(estimates.z).any():
            own = np.nan_to_num(estimates.observed)
            weighting = table.factor("period_weighting", divide(own, observed.value, 1.0))
            z = table.input("z", estimates.z, "factor")
            mean = z * observed * weighting + (1 - z) * complement
            return z, table.formula("estimate", mean, "rate")
        start = table.held("run_estimate", estimates.estimate, "rate")
        z = table.held("implied_weight", self._implied(observed.value, complement.value), "factor")
        blend = z * observed + (1 - z) * complement
        then = table.held("run_blend", blend.value, "rate")
        return z, table.formula("estimate", when(then > 0, start * blend / then, start), "rate")

    def _implied(self, observed: Floats, complement: Floats) -> Floats:
        """How far the estimate lies from the complement towards own experience."""
        gap = self.estimated.classes.estimate - complement
        return (
            np.clip(divide(gap, observed - complement), 0, 1) * self.adjusted.book.classes.exposed
        )
