"""From each class's estimate to its rate: balance, loads, modifiers, target and limits."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...credibility.columns import Floats, Mask, divide
from ...study.errors import UserError, listing
from ...study.facts import Weighing
from ...study.plan_settings import Modifiers
from ...study.settings import Indication, Override, Rates, Settings
from ..adjust.step import Adjusted
from ..estimate.selection import Estimated, against_balanced
from .balance import balance_factor, on_complements
from .charging import Charged, Volume, charge, find_overrides
from .modifiers import Modified, find_modifiers
from .overall import weigh_overall
from .today import Today, todays_rates


@dataclass(frozen=True)
class Terms:
    """The settings that turn estimates into rates."""

    rates: Rates
    modifiers: Modifiers
    indication: Indication | None

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(settings.rates, settings.modifiers, settings.indication)


@dataclass(frozen=True)
class Pricing:
    """Every figure on the way. An array has one per class."""

    balance: float
    why_unbalanced: str | None
    balances: Floats
    balanced: Estimated
    modified: Modified
    off_balance: Floats
    volume: Volume
    today: Today
    weighing: Weighing | None
    costs: Floats
    """The loss costs that the indicated rates pay for."""
    indicated: Floats
    overrides: list[Override | None]
    charged: Charged

    @property
    def is_rated(self) -> Mask:
        """Where a class has a current rate."""
        return ~np.isnan(self.today.rates)

    @property
    def current_premium(self) -> float:
        return float(np.nansum(self.today.premium))

    def overall_change(self, rates: Floats) -> float | None:
        raised = float(self.volume.premium(rates)[self.is_rated].sum())
        return raised / self.current_premium - 1 if self.current_premium > 0 else None


def work_out(adjusted: Adjusted, estimated: Estimated, terms: Terms) -> Pricing:
    rates, plan = terms.rates, terms.modifiers
    classes, estimate = adjusted.book.classes, estimated.classes.estimate
    names = classes.groups.tolist()
    if negative := classes.groups[estimate < 0].tolist():
        raise UserError(
            f"The estimate is below 0 for {listing(negative)}, so there is no rate to charge. "
            "Check the negative amounts that `credrate check` lists, or choose another method."
        )
    balance, why_unbalanced = balance_factor(adjusted, estimated, rates.balance)
    balances = np.full(len(names), balance)
    if rates.balance == "complement":
        balances = on_complements(adjusted, estimated, balance)
    balanced = against_balanced(adjusted, estimated, plan, balances)
    modified = find_modifiers(adjusted, balanced, plan)
    off_balance = divide(np.ones(len(names)), modified.mean * plan.off_balance, 1.0)
    costs = estimate * balances * off_balance
    latest = adjusted.renewing
    volume = Volume(
        latest.unadjusted * latest.to_a_year, latest.mix, modified.mean, rates.fixed_rate
    )
    today = todays_rates(adjusted.in_force, names, volume)
    weighing = terms.indication and weigh_overall(
        terms.indication, rates, adjusted, rates.rate_for(costs), volume, today
    )
    costs = costs * (weighing.factor if weighing else 1.0)
    indicated = rates.rate_for(costs)
    overrides = list(map(find_overrides(rates, names).get, names))
    premium = float(np.nansum(today.premium))
    return Pricing(
        balance,
        why_unbalanced,
        balances,
        balanced,
        modified,
        off_balance,
        volume,
        today,
        weighing,
        costs,
        indicated,
        overrides,
        charge(rates, indicated, today.limit_base, premium, volume, overrides),
    )
