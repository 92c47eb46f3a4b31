"""A class's rate step by step, with its own numbers."""

from dataclasses import dataclass
from math import isclose

from ...study.database import Row
from .formats import significant
from .results import Results

LIMITS = {
    "override": "Override",
    "minimum": "Minimum rate",
    "max_increase": "Limit on increases",
    "max_decrease": "Limit on decreases",
}


@dataclass(frozen=True)
class Line:
    label: str
    working: str
    result: str
    is_total: bool = False


def calculation(results: Results, rate: Row, experience: list[Row]) -> list[Line]:
    lines = _losses(results, rate, experience) if experience else []
    return [*lines, *_estimate(results, rate, len(experience)), *_charge(results, rate)]


def _factor(value: float) -> str:
    return significant(value, 8)


def _losses(results: Results, rate: Row, experience: list[Row]) -> list[Line]:
    settings, money = results.settings, results.formats
    total = {
        name: sum(row[name] for row in experience)
        for name in ("loss", "developed_loss", "trended_loss", "capped_loss")
    }
    lines = [
        Line(
            "Reported losses",
            results.span.capitalize() if results.span[0] in "pt" else results.span,
            _factor(total["loss"]),
        )
    ]

    def multiplied(label: str, before: float, after: float) -> Line:
        return Line(
            label,
            f"{_factor(before)} × {_factor(after / before)}" if before else "",
            _factor(after),
        )

    if settings.development:
        lines.append(multiplied("Developed to ultimate", total["loss"], total["developed_loss"]))
    if settings.trend and settings.trend.of_losses:
        lines.append(multiplied("Trended", total["developed_loss"], total["trended_loss"]))
    if results.facts.cap is not None:
        excess = (
            total["trended_loss"] - total["capped_loss"]
            if any(row["capped_claims"] for row in experience)
            else 0
        )
        working = f"{_factor(total['trended_loss'])} − {_factor(excess)}"
        lines.append(
            Line(
                f"Each claim capped at {money.money(results.facts.cap)}",
                working,
                _factor(total["capped_loss"]),
            )
        )
    large, trend = settings.large_losses, settings.trend
    by_maturity = bool(settings.development and settings.development.weigh_by_maturity)
    selected = large and large.excess_factor is not None
    losses = [
        ("Selected excess factor" if selected else "Excess spread back", "excess_load", large),
        ("Catastrophe load", "catastrophe_load", settings.catastrophes),
        ("Losses, weighted by share developed", "maturity", by_maturity),
    ]
    exposures = [
        (
            "Exposure, trended",
            "exposure_trend",
            trend and any(row["exposure_trend"] != 1 for row in experience),
        ),
        ("Exposure, times its relativities", "mix", settings.factors),
        ("Exposure, weighted by share developed", "maturity", by_maturity),
    ]
    capped = [row["capped_loss"] for row in experience]
    plain = [row["unadjusted_exposure"] / row["exposure_trend"] for row in experience]
    for amounts, steps in ((capped, losses), (plain, exposures)):
        for label, column in (step[:2] for step in steps if step[2]):
            before = sum(amounts)
            amounts[:] = [x * row[column] for x, row in zip(amounts, experience, strict=True)]
            lines.append(multiplied(label, before, sum(amounts)))
    working = f"{_factor(rate['adjusted_loss'])} ÷ {_factor(rate['exposure'])}"
    scaled = "" if money.scale == 1 else f" × {_factor(money.scale)}"
    return [
        *lines,
        Line("Own experience: loss ÷ exposure", working + scaled, money.working(rate["observed"])),
    ]


def _estimate(results: Results, rate: Row, periods: int) -> list[Line]:
    money, z, own = results.formats, rate["z"], rate["weighted_observed"]
    method = results.titles[results.method]
    complement = Line(
        "Complement",
        results.complement_name.removeprefix("the ").capitalize(),
        money.working(rate["complement"]),
    )
    if z is None or own is None:
        source = (
            "The complement"
            if rate["estimate"] == rate["complement"]
            else f"{method}; not a weighted mean"
        )
        return [complement, Line("Estimate", source, money.working(rate["estimate"]))]
    lines = []
    if not isclose(own, rate["observed"], rel_tol=1e-9):
        lines.append(
            Line(
                "Own experience, reweighted", f"Periods as weighted by {method}", money.working(own)
            )
        )
    working = (
        f"{_factor(z)} × {money.working(own)} + {_factor(1 - z)} × "
        f"{money.working(rate['complement'])}"
    )
    return [
        *lines,
        complement,
        Line("Credibility, Z", _z_working(results, rate, periods), _factor(z)),
        Line("Estimate", working, money.working(rate["estimate"])),
    ]


def _z_working(results: Results, rate: Row, periods: int) -> str:
    """The formula, where the method has one that a calculator can follow."""
    structure, z = results.structure, rate["z"]
    relative = results.settings.credibility.source != "portfolio"
    if "k" in structure:
        volume = (
            periods
            if results.method == "buhlmann"
            else rate["exposure"] * (rate["complement"] if relative else 1)
        )
        if isclose(z, volume / (volume + structure["k"]), rel_tol=1e-9):
            return f"{_factor(volume)} ÷ ({_factor(volume)} + {_factor(structure['k'])})"
    if "full_credibility_claims" in structure and structure["claims"] == "actual":
        root = (
            f"√({_factor(rate['claim_count'])} ÷ {_factor(structure['full_credibility_claims'])})"
        )
        return root + (", at most 1" if z == 1 else "")
    if full := structure.get("full_credibility_exposure"):
        return f"√({_factor(rate['exposure'])} ÷ {_factor(full)})" + (
            ", at most 1" if z == 1 else ""
        )
    if structure.get("between") == 0 and z == 0:
        return "No variance between classes"
    return f"From {results.titles[results.method]}"


def _charge(results: Results, rate: Row) -> list[Line]:
    money, settings = results.formats, results.settings.rates
    lines, value = [], rate["estimate"]
    weighing = results.facts.weighing
    factors = {
        "Balanced on the complement"
        if settings.balance == "complement"
        else "Balanced to total losses": rate["balance"],
        "Off-balance of the modifiers": rate["off_balance"],
        "Credibility of the overall change": weighing.factor if weighing else 1,
        "Loss adjustment expense": 1 + settings.adjustment_expense,
    }
    for label, factor in factors.items():
        if factor != 1:
            working = f"{money.working(value)} × {_factor(factor)}"
            value *= factor
            lines.append(Line(label, working, money.working(value)))
    if settings.has_loads:
        cost = (
            f"({money.working(value)} + {money.working(settings.fixed_expense)})"
            if settings.fixed_expense
            else money.working(value)
        )
        profit = f"{'−' if settings.profit >= 0 else '+'} {_factor(abs(settings.profit))}"
        working = f"{cost} ÷ (1 − {_factor(settings.variable_expense)} {profit})"
        value = rate["indicated_rate"]
        lines.append(Line("With expenses and profit", working, money.working(value)))
    if (drift := results.periods[-1]["premium_trend"]) != 1 and rate["current_rate"]:
        working = f"{money.working(rate['current_rate'] / drift)} × {_factor(drift)}"
        lines.append(
            Line("Current rate, with premium trend", working, money.working(rate["current_rate"]))
        )
    limit = rate["limited_by"]
    if rate["rebalancing"] != 1 and limit != "override":
        working = f"{money.working(value)} × {_factor(rate['rebalancing'])}"
        lines.append(
            Line(_rebalancing(results), working, money.working(value * rate["rebalancing"]))
        )
    if limit in ("max_increase", "max_decrease"):
        working = f"{money.working(rate['current_rate'])} × {_factor(1 + rate['change'])}"
        lines.append(Line(LIMITS[limit], working, money.working(rate["rate"])))
    elif limit:
        lines.append(Line(LIMITS[limit], "As set", money.working(rate["rate"])))
    return [
        *lines,
        Line(
            "Proposed rate",
            money.unit.capitalize() if money.unit.islower() else money.unit,
            money.rate(rate["rate"]),
            is_total=True,
        ),
    ]


def _rebalancing(results: Results) -> str:
    return (
        "Rebalancing for limits"
        if results.settings.rates.target_change is None
        else "Overall target"
    )
