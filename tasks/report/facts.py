"""Gathering the single figures of every step."""

from datetime import date

from ...study.database import Database
from ...study.facts import Facts
from ...study.manifest import CALCULATION_VERSION
from ...study.workshop import Plan
from ..adjust.step import Adjusted
from ..load.step import Loaded
from ..price.step import Priced


def record_facts(
    db: Database,
    plan: Plan,
    valuation_date: date | None,
    loaded: Loaded,
    adjusted: Adjusted,
    priced: Priced,
) -> Facts:
    facts = Facts(
        calculation_version=CALCULATION_VERSION,
        run_id=plan.run_id,
        run_date=loaded.run_date,
        draft=plan.draft,
        calendar=loaded.calendar,
        period_names=loaded.period_names,
        previous=loaded.previous,
        valuation_date=valuation_date,
        effective_date=adjusted.effective_date,
        cap=adjusted.cap,
        **{name: value for name, value in vars(priced).items() if name != "pricing"},
    )
    facts.write(db)
    return facts
