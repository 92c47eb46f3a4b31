"""The settings that say where data are and which column is which."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from .section import Fraction, Names, Number, Positive, Section

Term = Annotated[float, Field(ge=0)] | str | None
"""A column, or one amount for every row."""


class Excluded(Section):
    values: Annotated[Names, Field(alias="not")]


def _condition(value: Any) -> Any:
    if isinstance(value, dict):
        return Excluded.model_validate({key: _as_text(each) for key, each in value.items()})
    return _as_text(value)


def _as_text(value: Any) -> Any:
    """TOML's true and 2024-01-01 stand for those texts."""
    if isinstance(value, list):
        return list(map(_as_text, value))
    return str(value) if isinstance(value, bool | date) else value


class Source(Section):
    path: Annotated[Names, Field(min_length=1)]
    sheet: str | None = None
    table: str | None = None
    encoding: str | None = None
    delimiter: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    where: dict[str, Annotated[Excluded | Names, BeforeValidator(_condition)]] = {}
    timezone: str | None = None
    total_rows: bool = True

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | list) else value

    @field_validator("*", mode="before")
    @classmethod
    def _filled_in(cls, value: Any) -> Any:
        """An empty name would pass for no setting, or for a column with no header."""
        if value == "":
            raise ValueError("fill it in, or remove the line")
        return value


class Exposure(Source):
    risk_class: Annotated[Names, Field(alias="class", min_length=1)]
    parents: Names = ()
    risk: Names = ()
    key: Names = ()
    period: str | None = None
    start: str | None = None
    end: str | None = None
    cancelled: str | None = None
    end_inclusive: bool = True
    exposure: str | None = None
    exposure_per: Literal["term", "year"] = "term"
    premium: Names = ()
    loss: Names = ()
    ratio: str | None = None
    claim_count: Names = ()
    deductible: Term = None
    limit: Term = None
    rows: Literal["covers", "transactions"] | None = None
    layout: Literal["long", "wide"] = "long"
    max_unmatched: Fraction = 0.01

    @property
    def has_periods(self) -> bool:
        return bool(self.period or self.start or self.layout == "wide")

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        dates = self.given("start", "end", "cancelled")
        if self.layout == "wide":
            if dates or self.period:
                raise ValueError("the wide layout has its periods in the headers; set no period")
        elif self.period and dates:
            raise ValueError("set period, or start and end, but not both")
        elif dates and not (self.start and self.end):
            raise ValueError("set period, or start and end (the cover dates)")
        if self.layout == "wide" and max(map(len, (self.loss, self.premium, self.claim_count))) > 1:
            raise ValueError("in the wide layout, a figure is the start of its headers; give one")
        if self.ratio and self.given("deductible", "limit"):
            raise ValueError("a deductible or a limit applies to loss, and not to ratio")
        if self.rows == "transactions" and not (self.start and (self.risk or self.key)):
            raise ValueError('rows = "transactions" needs cover dates, and risk or key')
        if self.ratio and self.start:
            raise ValueError("with cover dates, set loss in place of ratio")
        return self


class Claims(Source):
    risk_class: Annotated[Names, Field(alias="class")] = ()
    risk: Names = ()
    key: Names = ()
    period: str | None = None
    date: str | None = None
    amount: Names = ()
    paid: Names = ()
    reserve: Names = ()
    recoveries: Names = ()
    deductible: Term = None
    limit: Term = None
    id: str | None = None
    rows: Literal["claims", "transactions", "snapshots"] = "claims"
    as_of: str | None = None
    count_nil: bool = True
    catastrophe: str | None = None
    max_unmatched: Fraction = 0.01

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.period and self.date:
            raise ValueError("set exactly one of period, date")
        self.require_one("amount", "paid")
        if self.amount and self.reserve:
            raise ValueError("reserve goes with paid; amount is the whole cost already")
        if self.rows != "claims" and not self.id:
            raise ValueError(f'rows = "{self.rows}" needs id: the column of claim numbers')
        if self.rows == "snapshots" and not self.as_of:
            raise ValueError('rows = "snapshots" needs as_of: the column of valuation dates')
        if self.as_of and self.rows == "claims":
            raise ValueError('with as_of, set rows = "transactions" or "snapshots"')
        return self


class Manual(Source):
    risk_class: Annotated[Names, Field(alias="class", min_length=1)] = ("class",)
    loss_cost: str = "loss_cost"
    per: Positive = 1


class CurrentRates(Source):
    risk_class: Annotated[Names, Field(alias="class", min_length=1)] = ("class",)
    rate: str = "rate"
    per: Positive = 1
    fixed_rate: Annotated[Number, Field(ge=0)] | None = None
    """The part of each rate that today's relativities and modifiers leave alone."""


class Triangle(Source):
    origin: str = "origin"
    age: str = "age"
    amount: str = "amount"
    segment: Names = ()
    age_unit: Literal["periods", "months", "quarters", "years", "calendar"] | None = None
    cumulative: bool = True
    short_diagonal: bool | None = None


class RateChanges(Source):
    risk_class: Annotated[Names, Field(alias="class")] = ()
    date: str = "date"
    change: str = "change"


class ClassTable(Source):
    """Without `value`, the figure is in the column that is called as its setting."""

    risk_class: Annotated[Names, Field(alias="class", min_length=1)] = ("class",)
    value: str | None = None


class SizeTable(Source):
    """Each row holds from its expected loss up to the next row's."""

    expected: str = "expected"
    value: str | None = None


class PreviousModifiers(Source):
    risk: Names = ("risk",)
    modifier: str = "modifier"


def _form(value: Any) -> str:
    if isinstance(value, str | list | Source) or (isinstance(value, dict) and "path" in value):
        return "a source"
    return "a table" if isinstance(value, dict) else "a number"


ByClass = Annotated[
    Annotated[Number, Tag("a number")]
    | Annotated[dict[str, Number], Tag("a table")]
    | Annotated[ClassTable, Tag("a source")],
    Discriminator(_form),
]
BySize = Annotated[
    Annotated[Number, Tag("a number")] | Annotated[SizeTable, Tag("a source")],
    Discriminator(lambda value: "a number" if _form(value) == "a number" else "a source"),
]
