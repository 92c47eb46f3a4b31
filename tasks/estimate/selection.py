"""One method's figures, as pricing takes them."""

from dataclasses import dataclass, replace

from ...credibility.book import Rating, risks_of
from ...credibility.catalogue import METHODS
from ...credibility.columns import Floats
from ...credibility.errors import NotApplicable
from ...credibility.estimates import Estimates
from ...study.errors import SettingFault
from ...study.plan_settings import Modifiers
from ..adjust.step import Adjusted
from .choices import Choice
from .plan import Planned, apply_plan


@dataclass(frozen=True)
class Estimated:
    choice: Choice
    classes: Estimates
    risks: Estimates | None
    planned: Planned | None
    runner_up: tuple[Choice, Rating] | None = None

    @property
    def method(self) -> str:
        return self.choice.name

    @property
    def level_is_given(self) -> bool:
        """Whether the method's settings hold a collective mean or a prior."""
        given = {"collective", "collective_range", "prior", "values"}
        return bool(given & set(self.choice.settings))


def select(adjusted: Adjusted, choice: Choice, rating: Rating, plan: Modifiers) -> Estimated:
    classes, risks = rating.classes, rating.risks
    if isinstance(classes, str):
        raise cannot_rate(choice, classes)
    planned = _planned(adjusted, plan, choice, classes)
    return Estimated(choice, classes, None if isinstance(risks, str) else risks, planned)


def cannot_rate(choice: Choice, reason: str) -> SettingFault:
    return SettingFault(
        ["credibility", "method"],
        f"{choice.name} cannot rate these classes. {reason} "
        f"Choose another method, or give its parameters under [methods.{choice.name}].",
    )


def against_balanced(
    adjusted: Adjusted, estimated: Estimated, plan: Modifiers, balances: Floats
) -> Estimated:
    """The risks against what their classes are charged for, or a shortfall would be paid twice."""
    if adjusted.book.risks is None or (balances == 1).all():
        return estimated
    choice, risks = estimated.choice, estimated.risks
    classes = replace(estimated.classes, estimate=estimated.classes.estimate * balances)
    planned = _planned(adjusted, plan, choice, classes)
    if planned is None and risks is not None:
        found = risks_of(METHODS[choice.name], adjusted.book, classes, choice.settings)
        if isinstance(found, str):
            return estimated
        risks = found
    return replace(estimated, classes=classes, risks=risks, planned=planned)


def _planned(
    adjusted: Adjusted, plan: Modifiers, choice: Choice, classes: Estimates
) -> Planned | None:
    try:
        return adjusted.ledger and apply_plan(
            adjusted.ledger, plan, choice, adjusted.book.classes, classes.estimate
        )
    except NotApplicable as reason:
        raise SettingFault(
            ["modifiers"],
            f"the plan's weights cannot be estimated. {reason} Set weight and ballast.",
        ) from None
