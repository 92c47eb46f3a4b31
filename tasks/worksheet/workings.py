"""A risk's modifier and its premium, step by step."""

from math import isclose

from ...credibility.catalogue import METHODS
from ...study.database import Row
from ...study.fixed_expense import multiplied
from ...study.plan_settings import Modifiers
from ...study.settings import Settings
from ..report.calculation import Line
from ..report.formats import Formats, change, fixed, percent, significant
from .account import Account


def _factor(value: float) -> str:
    return fixed(value, 4)


def modifier_lines(account: Account, settings: Settings, money: Formats) -> list[Line]:
    risk, plan = account.risk, settings.modifiers
    expected, actual = account.total["expected"], account.total["actual"]
    if not expected or expected < (plan.min_expected or 0):
        why = "No loss was expected in the periods that count"
        if expected:
            why = f"Expected losses are under {money.amount(plan.min_expected)}"
        return [Line("Modifier", why, _factor(risk["modifier"]), is_total=True)]
    if risk.get("actual_primary") is not None and risk["ballast"] is not None:
        lines = _split(risk, money)
    else:
        lines = _weighted(risk, expected, actual, settings, money)
    if (last := risk.get("previous_modifier")) is not None:
        lines.append(Line("Last year's modifier", "", _factor(last)))
    return [*lines, Line("Modifier", _limit(risk, plan), _factor(risk["modifier"]), is_total=True)]


def _weighted(
    risk: Row, expected: float, actual: float, settings: Settings, money: Formats
) -> list[Line]:
    ratio, z, indicated = actual / expected, risk["z"], risk["indicated_modifier"]
    title = METHODS[settings.credibility.method].title
    working = f"{money.money(actual)} ÷ {money.money(expected)}"
    lines = [Line("Actual ÷ expected", working, _factor(ratio))]
    if z is None or (indicated == 0 and z < 1):
        how = "The risks could not be told apart" if indicated == 1 else f"By the method “{title}”"
        return [*lines, Line("Indicated modifier", how, _factor(indicated))]
    if z > 0 and not isclose(1 + z * (ratio - 1), indicated, abs_tol=1e-9):
        ratio = 1 + (indicated - 1) / z
        lines.append(Line("The same, reweighted", f"By the method “{title}”", _factor(ratio)))
    how = "The weight on its own experience"
    if (ballast := risk.get("ballast")) is not None and risk["weight"] == 1:
        how = f"{money.money(expected)} ÷ ({money.money(expected)} + {money.money(ballast)})"
    working = f"1 + {_factor(z)} × ({_factor(ratio)} − 1)"
    return [
        *lines,
        Line("Credibility, Z", how, _factor(z)),
        Line("Indicated modifier", working, _factor(indicated)),
    ]


def _split(risk: Row, money: Formats) -> list[Line]:
    show, weight, ballast = money.money, risk["weight"], risk["ballast"]
    primary, expected = risk["actual_primary"], risk["expected_loss"]
    excess, usual = risk["actual_loss"] - primary, expected - risk["expected_primary"]
    counted = weight * excess + (1 - weight) * usual
    mixed = f"{_factor(weight)} × {show(excess)} + {_factor(1 - weight)} × {show(usual)}"
    ratio = (
        f"({show(primary)} + {show(counted)} + {show(ballast)}) ÷ "
        f"({show(expected)} + {show(ballast)})"
    )
    return [
        Line("Primary losses", "The first part of each claim", show(primary)),
        Line("Excess losses, actual and expected", mixed, show(counted)),
        Line("Ballast", "It steadies a small risk's modifier", show(ballast)),
        Line("Indicated modifier", ratio, _factor(risk["indicated_modifier"])),
    ]


def _limit(risk: Row, plan: Modifiers) -> str:
    modifier, indicated = risk["modifier"], risk["indicated_modifier"]
    if isclose(modifier, indicated, abs_tol=5e-5):
        return "As indicated"
    last, swing = risk.get("previous_modifier"), plan.max_swing
    for bound, name in ((plan.minimum, "minimum"), (plan.maximum, "maximum")):
        if bound and isclose(modifier, bound):
            return f"Held at the {name}"
    if last and swing and isclose(abs(modifier / last - 1), swing):
        return f"It may move by at most {percent(swing)} a year"
    why = "so that the modifiers average 1" if plan.balance else "its share of the plan's limits"
    return f"{_factor(indicated)} × {_factor(modifier / indicated if indicated else 1)}, {why}"


def premium_lines(
    risk: Row, class_rate: float, settings: Settings, money: Formats, book: str
) -> list[Line]:
    relativity, modifier = risk.get("relativity") or 1.0, risk["modifier"]
    fixed_rate = min(settings.rates.fixed_rate, class_rate)
    rate = float(multiplied(class_rate, modifier * relativity, fixed_rate))
    if not isclose(risk["rate"], multiplied(class_rate, modifier, fixed_rate), rel_tol=1e-9):
        fixed_rate, rate = 0, risk["rate"]  # calculation version 1 modified the whole rate
    lines = [Line("Class rate", money.unit[0].upper() + money.unit[1:], money.rate(class_rate))]
    factors = f" × {_factor(modifier)}"
    if settings.factors and risk["latest_exposure"]:
        names = ", ".join(name.replace("_", " ") for name in settings.factors)
        lines.append(Line("Relativity", f"For {names}", _factor(relativity)))
        factors = f" × {_factor(relativity)}{factors}"
    working = money.rate(class_rate) + factors
    if fixed_rate:
        apart = money.rate(fixed_rate)
        lines.append(Line("Fixed part of the rate", "It is not modified", apart))
        working = f"({money.rate(class_rate)} − {apart}){factors} + {apart}"
    lines.append(Line("The risk's rate", working, money.rate(rate)))
    if not risk["latest_exposure"]:
        return [*lines, Line("Renewal premium", f"It is not in {book}", "None", is_total=True)]
    exposure = risk.get("renewal_exposure") or risk["latest_exposure"]
    working = f"{money.rate(rate)} × {money.exposure(exposure)}"
    working += f" ÷ {significant(money.scale, 9)}" * (money.scale != 1)
    lines.append(Line("Renewal premium", working, money.money(rate * exposure), is_total=True))
    if current := risk.get("current_premium"):
        how = f"The change is {change(risk['premium_change'])}"
        lines.append(Line("At current rates", how, money.money(current)))
    return lines
