"""Pricing the classes and their risks, and storing the result."""

from dataclasses import dataclass

import numpy as np

from ...credibility.columns import divide
from ...study import findings
from ...study.database import Database
from ...study.facts import Weighing
from ...study.queries import query
from ...study.settings import Rates
from ...study.slugs import slugs
from ..adjust.step import Adjusted
from ..estimate.selection import Estimated
from .pricing import Pricing, Terms, work_out
from .ranges import cost_range
from .risks import store_modifiers
from .today import report_today


@dataclass(frozen=True)
class Priced:
    """The tables `rates` and `modifiers`, and their totals as charged on the latest exposure."""

    balance: float
    current_premium: float | None
    proposed_premium: float
    indicated_change: float | None
    overall_change: float | None
    shortfall: float
    weighing: Weighing | None
    fixed_premium: float
    """The fixed expense of the classes that have a current rate."""
    pricing: Pricing


def price(db: Database, adjusted: Adjusted, estimated: Estimated, terms: Terms) -> Priced:
    pricing = work_out(adjusted, estimated, terms)
    volume, charged = pricing.volume, pricing.charged
    if pricing.why_unbalanced:
        findings.add(db, "info", "balance", pricing.why_unbalanced)
    report_today(db, pricing.today, adjusted.book.classes.groups.tolist(), volume, terms.rates)
    _store_rates(db, adjusted, estimated, pricing, terms.rates)
    store_modifiers(db, adjusted, pricing)
    return Priced(
        balance=pricing.balance,
        current_premium=pricing.current_premium or None,
        proposed_premium=float(volume.premium(charged.rate).sum()),
        indicated_change=pricing.overall_change(pricing.indicated),
        overall_change=pricing.overall_change(charged.rate),
        shortfall=charged.shortfall,
        weighing=pricing.weighing,
        fixed_premium=terms.rates.fixed_expense * float(volume.exposure[pricing.is_rated].sum()),
        pricing=pricing,
    )


def _store_rates(
    db: Database, adjusted: Adjusted, estimated: Estimated, pricing: Pricing, rates: Rates
) -> None:
    classes, estimates = adjusted.book.classes, estimated.classes
    names, volume, charged = classes.groups.tolist(), pricing.volume, pricing.charged
    db.execute(query("price/tables"))
    reasons = (override and override.reason for override in pricing.overrides)
    db.insert(
        "class_texts", zip(range(len(names)), slugs(names), charged.limit, reasons, strict=True)
    )
    weighed = pricing.weighing.factor if pricing.weighing else 1.0
    loads = (1 + rates.adjustment_expense) / rates.loss_share
    gearing = pricing.balances * pricing.off_balance * weighed * loads
    lower, upper = cost_range(adjusted.book, estimates)
    figures = {
        "class_id": np.arange(len(names)),
        "observed": np.where(classes.exposed, classes.group_mean, np.nan),
        "exposure": classes.group_exposure,
        "latest_exposure": adjusted.renewing.classes,
        "adjusted_loss": classes.group_loss,
        "weighted_observed": estimates.observed,
        "z": estimates.z,
        "complement": estimates.complement,
        "estimate": estimates.estimate,
        "current_rate": pricing.today.rates,
        "indicated_rate": pricing.indicated,
        "balance": pricing.balances,
        "off_balance": pricing.off_balance,
        "gearing": gearing,
        "neutral_rate": pricing.today.neutral,
        "rebalancing": charged.scale,
        "rate": charged.rate,
        "mean_modifier": pricing.modified.mean,
        "premium_change": divide(volume.premium(charged.rate), pricing.today.premium, np.nan) - 1,
        "expected_loss": volume.exposure * volume.multiplier * pricing.costs,
        "current_premium": pricing.today.premium,
        "indicated_premium": volume.premium(pricing.indicated),
        "premium": volume.premium(charged.rate),
        "indicated_lower": pricing.indicated + gearing * (lower - estimates.estimate),
        "indicated_upper": pricing.indicated + gearing * (upper - estimates.estimate),
    }
    with db.holding(figures):
        db.build(
            "price/rates",
            "table",
            method=estimated.method,
            loss_share=rates.loss_share,
            has_claims=adjusted.shape.has_claims,
        )
