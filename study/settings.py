"""The whole of `rating.toml`. docs/settings.md describes each key."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from .adjustment_settings import Catastrophes, Development, LargeLosses, Trend
from .delivery_settings import Delivery, Schedule
from .factor_settings import Factors, Tariff
from .plan_settings import Modifiers
from .section import (
    Change,
    Date,
    Fraction,
    Months,
    Names,
    Number,
    Positive,
    Section,
    below,
    written_like,
)
from .sources import Claims, CurrentRates, Exposure, Manual, RateChanges


class About(Section):
    name: str = "Rating study"
    valuation_date: Date | None = None
    previous: str | None = None
    merge_labels: bool = True


class Periods(Section):
    length: Literal["year", "quarter", "month"] | None = None
    start_month: Annotated[int, Field(ge=1, le=12)] = 1
    named_by: Literal["start", "end"] | None = None
    basis: Literal["accident", "policy"] = "accident"
    first: Annotated[str | None, Field(alias="from")] = None
    to: str | None = None
    last: Annotated[int, Field(ge=1)] | None = None
    partial: bool = True
    partial_exposure: Literal["earned", "written", "whole"] | None = None


class Credibility(Section):
    method: str = "buhlmann_straub"
    compare: Names | None = None
    complement: Literal["portfolio", "parent", "manual", "current"] | None = None
    manual: Manual | None = None

    @property
    def source(self) -> str:
        return self.complement or ("manual" if self.manual else "portfolio")

    @model_validator(mode="after")
    def _manual_is_used(self) -> Self:
        if (self.source == "manual") != (self.manual is not None):
            raise ValueError('complement = "manual" and manual = "<its table>" go together')
        return self


class Override(Section):
    risk_class: Annotated[str, Field(alias="class")]
    rate: Positive
    reason: Annotated[str, written_like(r"(?s).*\S.*", "say why")]


class Rates(Section):
    effective_date: Date | None = None
    policy_months: Months = 12
    months_in_force: Months = 12
    current: CurrentRates | None = None
    current_effective_date: Date | None = None
    last_indicated: Change = 0
    last_taken: Change = 0
    balance: bool | Literal["complement"] | None = None
    adjustment_expense: Annotated[Number, Field(ge=0), below(1)] = 0
    fixed_expense: Annotated[Number, Field(ge=0)] = 0
    variable_expense: Annotated[Number, Field(ge=0), below(1)] = 0
    profit: Annotated[Number, below(1)] = 0
    target_change: Change | None = None
    max_increase: Annotated[Change, Field(ge=0)] | None = None
    max_decrease: Fraction | None = None
    minimum: Positive | None = None
    overrides: tuple[Override, ...] = ()

    @property
    def loss_share(self) -> float:
        """What is left of a premium for losses and fixed expense."""
        return 1 - self.variable_expense - self.profit

    @property
    def fixed_rate(self) -> float:
        """The part of a rate that pays for the fixed expense."""
        return self.fixed_expense / self.loss_share

    @property
    def has_loads(self) -> bool:
        return self.loss_share != 1 or self.fixed_expense > 0 or self.adjustment_expense > 0

    @property
    def residual(self) -> float:
        """What the current rates lacked when they were set."""
        return (1 + self.last_indicated) / (1 + self.last_taken)

    def rate_for(self, cost: Any) -> Any:
        return (cost * (1 + self.adjustment_expense) + self.fixed_expense) / self.loss_share

    def cost_in(self, rate: Any) -> Any:
        return (rate * self.loss_share - self.fixed_expense) / (1 + self.adjustment_expense)

    @model_validator(mode="after")
    def _room_for_losses(self) -> Self:
        if self.loss_share <= 0:
            raise ValueError("variable_expense and profit must add up to less than 1")
        if self.is_set("last_indicated") != self.is_set("last_taken"):
            raise ValueError("last_indicated and last_taken go together")
        return self


class Indication(Section):
    """The credibility of the overall change."""

    credibility: Fraction | None = None
    full_claims: Positive | None = None
    full_exposure: Positive | None = None

    @model_validator(mode="after")
    def _one_standard(self) -> Self:
        if [self.credibility, self.full_claims, self.full_exposure].count(None) != 2:
            raise ValueError("set exactly one of credibility, full_claims, full_exposure")
        return self


class Review(Section):
    max_level_ratio: Annotated[Number, Field(gt=1)] = 10


class Report(Section):
    currency: str = ""
    exposure_unit: str | None = None
    scale: Positive = 1
    company: str | None = None
    logo: str | None = None
    colour: Annotated[str, written_like("#[0-9a-fA-F]{6}", 'write it as "#17466b"')] = "#17466b"
    paper: Literal["A4", "Letter"] = "A4"
    pdfa: bool = False
    templates: str | None = None
    actuary: str | None = None
    intended_use: str | None = None
    assumptions: Names = ()
    limitations: Names = ()
    method_changes: str | None = None


_Size = Annotated[str, written_like(r"\d+(\.\d+)? ?[MGT]i?B", 'write it as "4GB" or "500MB"')]


class Compute(Section):
    memory: _Size | None = None
    workers: Annotated[int, Field(ge=1, le=256)] | None = None
    dask_scheduler: str | None = None


class Settings(Section):
    study: About = Field(default_factory=About)
    exposure: Exposure
    claims: Claims | None = None
    periods: Periods = Field(default_factory=Periods)
    classes: dict[str, str | tuple[str, ...]] = {}
    factors: Factors = {}
    tariff: Tariff = Field(default_factory=Tariff)
    credibility: Credibility = Field(default_factory=Credibility)
    methods: dict[str, dict[str, Any]] = {}
    development: Development | None = None
    trend: Trend | None = None
    large_losses: LargeLosses | None = None
    catastrophes: Catastrophes | None = None
    on_level: RateChanges | None = None
    rates: Rates = Field(default_factory=Rates)
    indication: Indication | None = None
    modifiers: Modifiers = Field(default_factory=Modifiers)
    review: Review = Field(default_factory=Review)
    report: Report = Field(default_factory=Report)
    schedule: Schedule = Field(default_factory=Schedule)
    delivery: Delivery | None = None
    compute: Compute = Field(default_factory=Compute)

    @property
    def has_risks(self) -> bool:
        return bool(
            self.exposure.risk and (self.claims is None or self.claims.risk or self.claims.key)
        )

    @property
    def by_policy(self) -> bool:
        """Whether a period holds the policies that start in it. A loss on a row has no date."""
        return self.periods.basis == "policy" or bool(self.exposure.start and not self.claims)

    @property
    def has_counts(self) -> bool:
        return bool(self.claims or self.exposure.claim_count)

    @property
    def exposure_is_premium(self) -> bool:
        """Rate changes apply to the exposure when no other column is the premium."""
        exposure = self.exposure
        same = exposure.premium == (exposure.exposure,)
        return same or (self.on_level is not None and not exposure.premium)

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        exposure, claims = self.exposure, self.claims
        trend, plan, development = self.trend, self.modifiers, self.development
        faults = {
            "a premium trend needs current rates that come from premium. Set premium under "
            "[exposure] and no current under [rates]; or, for payroll, trend the exposure": (
                trend
                and trend.premium is not None
                and (self.rates.current or not (exposure.premium or self.exposure_is_premium))
            ),
            "flagged catastrophes are taken out, so set load under [catastrophes]": (
                claims and claims.catastrophe and not self.catastrophes
            ),
            "full_claims under [indication] needs claim counts": (
                self.indication and self.indication.full_claims and not self.has_counts
            ),
            'last_indicated is for complement = "current", or for [indication]': (
                self.rates.residual != 1
                and not self.indication
                and self.credibility.source != "current"
            ),
            'by = "parent" under [development] needs parents under [exposure]': (
                development and development.by == "parent" and not exposure.parents
            ),
            "a plan under [modifiers] needs risk under [exposure], and under any [claims]": (
                plan.has_ledger and not self.has_risks
            ),
            "a cap or a split under [modifiers] needs single claims, or loss by row": (
                (plan.cap or plan.split) and exposure.ratio
            ),
            "set losses under [modifiers] to say what its expected table is for: "
            '"reported" as they stand, as a bureau\'s mostly is; or "developed" or '
            '"expected_unreported" if it is at ultimate and at the future cost level': (
                plan.expected and (development or trend) and not plan.is_set("losses")
            ),
            "losses are missing: add a [claims] table, or set loss or ratio under [exposure]": (
                not claims and not exposure.given("loss", "ratio")
            ),
            "set loss or ratio under [exposure], but not both": exposure.loss and exposure.ratio,
            "with a [claims] table, leave loss, ratio and claim_count out of [exposure]": (
                claims and exposure.given("loss", "ratio", "claim_count")
            ),
            "[claims] has risk, so [exposure] needs risk too": (
                claims and claims.risk and not exposure.risk
            ),
            "class must name as many columns under [claims] as under [exposure]": (
                claims and len(claims.risk_class) not in (0, len(exposure.risk_class))
            ),
            "[large_losses] caps single claims, so it needs a [claims] table, or loss by row": (
                self.large_losses and self.large_losses.is_capped and exposure.ratio
            ),
            "risk must name as many columns under [claims] as under [exposure]": (
                claims and claims.risk and exposure.risk and len(claims.risk) != len(exposure.risk)
            ),
            "key must name as many columns under [claims] as under [exposure]": (
                claims and len(claims.key) != len(exposure.key)
            ),
            "set period or date under [claims], so that each claim finds its period": (
                claims and exposure.has_periods and not (claims.period or claims.date)
            ),
            "a deductible or a limit under [exposure] needs risk or key under [claims]": (
                claims and exposure.given("deductible", "limit") and not (claims.risk or claims.key)
            ),
            'snapshots = true under [development] needs rows = "snapshots" under [claims]': (
                self.development
                and self.development.snapshots
                and not (claims and claims.rows == "snapshots")
            ),
            "[factors] need a row per period, and not the wide layout": (
                self.factors and exposure.layout == "wide"
            ),
            "premium as the exposure has today's relativities in it already, so a factor's are "
            "corrections to them: leave out its current and its limits": (
                self.exposure_is_premium
                and any(factor.current or factor.is_limited for factor in self.factors.values())
            ),
            "to fit [factors], each claim must find its policy: set risk or key under [claims]": (
                claims
                and not (claims.risk or claims.key)
                and any(factor.relativities is None for factor in self.factors.values())
            ),
            'spread = "parent" needs parents under [exposure]': (
                self.large_losses and self.large_losses.spread == "parent" and not exposure.parents
            ),
            'complement = "parent" needs parents under [exposure]': (
                self.credibility.source == "parent" and not exposure.parents
            ),
            'with basis = "policy", a loss date needs risk under [claims] and cover dates under '
            "[exposure] to find its policy. Or set period to a column of policy years": (
                self.periods.basis == "policy"
                and claims
                and claims.date
                and not ((claims.risk or claims.key) and exposure.start)
            ),
            "send = true under [schedule] needs a [delivery] table": (
                self.schedule.send and not self.delivery
            ),
        }
        for fault, present in faults.items():
            if present:
                raise ValueError(fault)
        return self
