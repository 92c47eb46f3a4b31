"""What all the tables of a settings file have in common."""

import re
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _not_a_number(value: Any) -> Any:
    if isinstance(value, int | float):
        raise ValueError("it must be a date such as 2025-12-31")
    return value


def below(limit: float) -> AfterValidator:
    def check(value: float) -> float:
        if not -1 < value < limit:
            raise ValueError(f"{value:g} would be {value:.0%}; write 5% as 0.05")
        return value

    return AfterValidator(check)


def written_like(pattern: str, remedy: str) -> AfterValidator:
    def check(value: str) -> str:
        if not re.fullmatch(pattern, value):
            raise ValueError(f"{value!r} is not allowed; {remedy}")
        return value

    return AfterValidator(check)


Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
"""One name, or a list of them."""
Number = Annotated[float, BeforeValidator(_not_boolean)]
Positive = Annotated[Number, Field(gt=0)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Date = Annotated[date, BeforeValidator(_not_a_number)]
Change = Annotated[Number, below(2)]
Months = Annotated[int, Field(ge=1, le=120)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    def given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) not in (None, (), {}, False)]

    def is_set(self, name: str) -> bool:
        """Whether the file has it, even at its default."""
        return name in self.model_fields_set

    def require_one(self, *names: str) -> None:
        if len(self.given(*names)) != 1:
            raise ValueError(f"set exactly one of {', '.join(names)}")
