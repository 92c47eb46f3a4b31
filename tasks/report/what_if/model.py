"""The whole calculation as sheets, from the losses to the user's selected rates."""

from dataclasses import dataclass

import numpy as np

from ....credibility.columns import divide
from ....study.database import Database
from ....study.fixed_expense import multiplied
from ....study.queries import query
from ....study.settings import Settings
from ...adjust.step import Adjusted
from ...estimate.selection import Estimated
from ...price.pricing import Pricing
from .costs import Costing, losses_table
from .formulas import EMPTY, ONE, Formula, absolute, is_set, most, total, when
from .inputs import Inputs
from .limits import charged_rates
from .sheets import Names, Table


@dataclass(frozen=True)
class Model:
    asked: Names
    results: Names
    worked: Names
    rates: Table
    tables: list[Table]


def build_model(
    db: Database, adjusted: Adjusted, estimated: Estimated, pricing: Pricing, settings: Settings
) -> Model:
    names = adjusted.book.classes.groups.tolist()
    asked, results, worked = Names(), Names(), Names()
    inputs = Inputs.of(settings, asked, worked)
    cells = db.arrays(query("report/what_if_losses"))
    losses = losses_table(cells, inputs, worked, settings.large_losses)
    table = Table("Working", len(names))
    table.text("class", names)
    exposure = table.held("renewal_exposure", pricing.volume.exposure, "money")
    multiplier = table.factor("mean_multiplier", pricing.volume.multiplier)
    paid = table.held("current_premium", np.nan_to_num(pricing.today.premium), "money")
    current = _current_rates(table, inputs, adjusted, pricing, settings)
    rated, today = current > 0, total(paid)

    def premium(rate: Formula) -> Formula:
        return exposure * inputs.multiplied(rate, multiplier)

    net_trend = _net_trend(worked, inputs, adjusted, settings)
    costing = Costing(table, worked, inputs, settings, adjusted, estimated, pricing, losses)
    cost = costing.cost(current, net_trend)
    if pricing.weighing:
        own = table.formula("own_premium", premium(inputs.rate_for(cost)), "money")
        fixed = inputs.fixed_rate * total(rated * exposure)
        z = asked.input("overall_z", pricing.weighing.z, "percent", "The overall change's weight.")
        trended = most(today * settings.rates.residual - fixed, 0) * net_trend
        factor = z + (1 - z) * trended / (total(rated * own) - fixed)
        cost *= worked.formula("overall_factor", factor, "factor", "From weighing that change.")
    indicated = table.formula("indicated_rate", inputs.rate_for(cost), "rate")
    charged, search = charged_rates(
        table,
        worked,
        inputs,
        pricing,
        indicated=indicated,
        current=current,
        exposure=exposure,
        multiplier=multiplier,
        current_premium=today,
    )

    rates = Table("Rates", len(names))
    rates.text("class", names)
    rates.formula("current_rate", when(rated, current, EMPTY), "rate")
    rates.formula("indicated_rate", indicated, "rate")
    rate = rates.formula("rate", charged, "rate")
    rates.formula("change", when(rated, rate / current - 1, EMPTY), "change")
    stored = rates.held("run_rate", pricing.charged.rate, "rate")
    selected = rates.input("selected_rate", np.nan, "rate")
    final = rates.formula("final_rate", when(is_set(selected), selected, rate), "rate")
    rates.formula("final_change", when(rated, final / current - 1, EMPTY), "change")
    raised = rates.formula("final_premium", premium(final), "money")
    expected = exposure * multiplier * cost
    rates.formula("loss_ratio", when(raised > 0, expected / raised, EMPTY), "percent")

    premiums = {
        "indicated": table.formula("indicated_premium", premium(indicated), "money"),
        "overall": table.formula("premium", premium(rate), "money"),
        "final": raised,
    }
    meanings = ("Before the target and the limits.", "Of the rates.", "With your selected rates.")
    for (name, column), meaning in zip(premiums.items(), meanings, strict=True):
        if pricing.current_premium > 0:
            change = total(rated * column) / today - 1
            results.formula(f"{name}_change", change, "change", meaning)
    results.formula("total_premium", total(raised), "money", "With your selected rates.")
    moved = total((absolute(rate - stored) > stored * 1e-9) * 1)
    results.formula("rates_moved", moved, "count", "Classes whose rate is not the run's.")
    return Model(asked, results, worked, rates, [losses.table, table, search])


def _current_rates(
    table: Table, inputs: Inputs, adjusted: Adjusted, pricing: Pricing, settings: Settings
) -> Formula:
    """0 for none. Net of relativities or modifiers, a rate depends on the fixed expense."""
    current, fixed = np.nan_to_num(pricing.today.rates), settings.rates.fixed_rate
    if settings.rates.current:
        gross = multiplied(current, pricing.volume.mix, fixed)
    else:
        known = adjusted.in_force.charged
        gross = np.array([known.get(name, 0.0) for name in adjusted.book.classes.groups])
    gross = np.where((gross > fixed) & (current > fixed), gross, current)
    netting = divide(current - fixed, gross - fixed, 1.0)
    if np.allclose(netting, 1, rtol=1e-12, atol=0):
        return table.held("current_rate", current, "rate")
    rate = table.held("rate_in_force", gross, "rate")
    net = inputs.multiplied(rate, table.held("to_class_rate", netting, "factor"))
    return table.formula("current_rate", net, "rate")


def _net_trend(worked: Names, inputs: Inputs, adjusted: Adjusted, settings: Settings) -> Formula:
    if not (settings.indication or adjusted.complement == "current"):
        return ONE
    trend = settings.trend
    drift = (trend.premium or trend.exposure or 0.0) if trend else 0.0
    growth = ((1 + inputs.future_trend) / (1 + drift)) ** adjusted.years_between_rates
    return worked.formula("net_trend", growth, "factor", "From the current rates to the new.")
