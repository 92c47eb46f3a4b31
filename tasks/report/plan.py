"""The rating plan in words, and one risk's modifier worked through."""

from ...study.database import Row
from .formats import percent, significant
from .results import Results

_LOSSES = {
    "developed": "",
    "reported": "Claims count as reported, with no development or trend.",
    "expected_unreported": "Expected losses stand in for those that are not yet reported.",
}


def plan_statement(results: Results) -> list[str]:
    plan, money = results.settings.modifiers, results.formats
    said = []
    if plan.has_ledger:
        window = plan.window([row["label"] for row in results.periods])
        span = " to ".join(dict.fromkeys((window[0], window[-1])))
        source = "a given table" if plan.expected else "the class estimates"
        said = [f"Modifiers set the losses of {span} against those expected from {source}."]
    sentences = [
        plan.cap and f"For them, each claim is capped at {money.amount(plan.cap)}.",
        _LOSSES[plan.losses],
        plan.split
        and f"The first {money.amount(plan.split)} of a claim is primary, and the rest has the "
        f"weight W; W and the ballast B are {'given' if plan.has_weights else 'estimated'}.",
        plan.min_expected
        and f"A risk with expected losses under {money.amount(plan.min_expected)} is not modified.",
        plan.across_classes and "A risk has one modifier in all its classes.",
        plan.max_swing and f"No modifier moves by over {percent(plan.max_swing)} from the last.",
        plan.off_balance and "Each class's rate makes up for the mean of its modifiers.",
    ]
    return [*said, *(text for text in sentences if isinstance(text, str) and text)]


def worked_modifier(risk: Row) -> str | None:
    """Before any limit."""
    expected, actual, z = risk["expected_loss"], risk["actual_loss"], risk["z"]
    if not (expected and z):
        return None

    def shown(value: float) -> str:
        return significant(value, 6)

    if (primary := risk["actual_primary"]) is None:
        if abs(1 + z * (actual / expected - 1) - risk["indicated_modifier"]) > 1e-9:
            return None
        working = (
            f"1 + Z × (actual ÷ expected − 1) = 1 + {shown(z)} × ({shown(actual)} ÷ "
            f"{shown(expected)} − 1)"
        )
    else:
        weight, ballast = risk["weight"], shown(risk["ballast"])
        working = (
            f"(primary + W × excess + (1 − W) × expected excess + B) ÷ (expected + B) = "
            f"({shown(primary)} + {shown(weight)} × {shown(actual - primary)} + "
            f"{shown(1 - weight)} × "
            f"{shown(expected - risk['expected_primary'])} + {ballast}) ÷ "
            f"({shown(expected)} + {ballast})"
        )
    return f"{working} = {risk['indicated_modifier']:.3f}"
