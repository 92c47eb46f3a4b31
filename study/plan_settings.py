"""The settings of the experience rating plan."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from .section import Change, Fraction, Number, Positive, Section
from .sources import ByClass, BySize, Manual, PreviousModifiers

T = TypeVar("T")

_OWN_EXPERIENCE = ("last", "skip", "cap", "expected", "min_expected", "across_classes", "split")


class Modifiers(Section):
    plan: Literal["credibility", "split"] = "credibility"
    minimum: Fraction | None = None
    maximum: Annotated[Number, Field(ge=1)] | None = None
    balance: bool = False
    off_balance: bool = False
    last: Annotated[int, Field(ge=1)] | None = None
    skip: Annotated[int, Field(ge=0)] = 0
    cap: Positive | None = None
    losses: Literal["developed", "expected_unreported", "reported"] = "developed"
    expected: Manual | None = None
    expected_ratio: ByClass | None = None
    min_expected: Positive | None = None
    across_classes: bool = False
    max_swing: Annotated[Change, Field(gt=0)] | None = None
    previous: PreviousModifiers | None = None
    split: Positive | None = None
    primary_share: ByClass | None = None
    weight: BySize | None = None
    ballast: BySize | None = None

    @property
    def has_weights(self) -> bool:
        return (self.weight, self.ballast) != (None, None)

    @property
    def has_ledger(self) -> bool:
        """Whether the modifiers come from other experience than the risks' estimates do."""
        return bool(
            self.given(*_OWN_EXPERIENCE)
            or self.has_weights
            or self.losses != "developed"
            or self.expected_ratio is not None
        )

    def window(self, periods: Sequence[T]) -> Sequence[T]:
        """The periods that the plan counts."""
        return periods[: max(len(periods) - self.skip, 0)][-(self.last or 0) :]

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        is_split = self.plan == "split"
        faults = {
            'plan = "split" and split, the most of a claim that is primary, go together': (
                is_split != (self.split is not None)
            ),
            'primary_share is for plan = "split"': self.primary_share is not None and not is_split,
            "give both weight and ballast, or neither to have them estimated": (
                is_split and (self.weight is None) != (self.ballast is None)
            ),
            "cap must be above split": self.cap and self.split and self.cap <= self.split,
            "balance leaves no off-balance; set one of them": self.balance and self.off_balance,
        }
        for fault, present in faults.items():
            if present:
                raise ValueError(fault)
        return self
