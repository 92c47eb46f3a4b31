"""The single figures that the user may change."""

from dataclasses import dataclass
from typing import Self

from ....study.settings import Settings
from .formulas import ONE, Formula, is_set, least, when
from .sheets import Names


@dataclass(frozen=True)
class Inputs:
    annual_trend: Formula
    future_trend: Formula
    fixed_expense: Formula
    adjustment_expense: Formula
    max_increase: Formula
    max_decrease: Formula
    minimum_rate: Formula
    target_change: Formula
    loss_share: Formula
    fixed_rate: Formula

    @classmethod
    def of(cls, settings: Settings, asked: Names, worked: Names) -> Self:
        rates, trend, none = settings.rates, settings.trend, " Empty for none."
        annual = asked.input(
            "annual_trend", trend.past if trend else 0, "percent", "The yearly change in loss cost."
        )
        later = "The same from the latest period on. Empty for no second step."
        future = asked.input("future_trend", trend and trend.future, "percent", later)
        adjustment = asked.input(
            "adjustment_expense", rates.adjustment_expense, "percent", "Of losses."
        )
        fixed = asked.input("fixed_expense", rates.fixed_expense, "rate", "Per unit of exposure.")
        variable = asked.input("variable_expense", rates.variable_expense, "percent", "Of premium.")
        profit = asked.input("profit", rates.profit, "percent", "Of premium.")
        increase, decrease, target = (
            asked.input(name, getattr(rates, name), "percent", meaning + none)
            for name, meaning in (
                ("max_increase", "The most that a rate may rise."),
                ("max_decrease", "The most that it may fall."),
                ("target_change", "The overall change to aim at."),
            )
        )
        minimum = asked.input("minimum_rate", rates.minimum, "rate", "The lowest rate." + none)
        ahead = worked.formula(
            "trend_ahead",
            when(is_set(future), future, annual),
            "percent",
            "From the latest period.",
        )
        share = worked.formula(
            "loss_share", 1 - variable - profit, "percent", "Left for losses and fixed expense."
        )
        fixed_rate = worked.formula(
            "fixed_rate", fixed / share, "rate", "The part of a rate that pays the fixed expense."
        )
        return cls(
            annual, ahead, fixed, adjustment, increase, decrease, minimum, target, share, fixed_rate
        )

    def rate_for(self, cost: Formula) -> Formula:
        return (cost * (1 + self.adjustment_expense) + self.fixed_expense) / self.loss_share

    def cost_in(self, rate: Formula) -> Formula:
        return (rate * self.loss_share - self.fixed_expense) / (1 + self.adjustment_expense)

    def multiplied(self, rate: Formula, multiplier: Formula) -> Formula:
        if multiplier is ONE:
            return rate
        return multiplier * rate + (1 - multiplier) * least(self.fixed_rate, rate)
