"""Looking at the result as a reviewing actuary would."""

from dataclasses import dataclass

from ...study import findings
from ...study.database import Database
from ...study.settings import Settings
from ...study.stored_run import rate_rows
from ..adjust.step import Adjusted
from ..estimate.selection import Estimated
from ..price.step import Priced
from . import adjustments, levels, pricing, weights
from .result import Result

_QUESTIONS = (
    levels.given_levels,
    levels.unloaded_change,
    adjustments.low_links,
    adjustments.needless_excess_load,
    adjustments.doubled_loads,
    weights.no_weight,
    weights.far_complement,
    weights.assumed_noise,
    weights.few_claims,
    weights.unlike_risks,
    weights.own_complement,
    weights.lost_backtest,
    pricing.nil_rates,
    pricing.large_balance,
    pricing.off_balance,
    pricing.missed_target,
    pricing.missing_rates,
    pricing.unused_trend,
)


@dataclass(frozen=True)
class Reviewed:
    """The results, fit to be written out. The table `findings` is now whole."""

    findings: list[findings.Group]
    has_modifiers: bool
    has_factors: bool


def review(
    db: Database, adjusted: Adjusted, estimated: Estimated, priced: Priced, settings: Settings
) -> Reviewed:
    """It takes all the settings, since any of them may be the one that helps."""
    result = Result(db, settings, adjusted, estimated, priced, rate_rows(db))
    cautions = [caution for question in _QUESTIONS for caution in question(result)]
    db.insert(
        "findings", [(c.severity, c.check, None, None, c.message, c.risk_class) for c in cautions]
    )
    return Reviewed(findings.grouped(db), adjusted.shape.has_risks, bool(settings.factors))
