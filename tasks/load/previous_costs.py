"""What an earlier run expected each class's losses to be, for setting against what happened.

A run of the first release lacks some columns, which are then 1.
"""

from ...credibility.catalogue import METHODS
from ...study.database import Database, Row
from ...study.queries import query
from ...study.stored_run import StoredRun, rate_rows


def load_previous_costs(db: Database, earlier: StoredRun) -> None:
    """Per unit of exposure as it was reported, at the cost level of the class's latest period.

    Loads for what the claims files do not hold are taken out.
    """
    settings = earlier.study().settings
    trend, large = settings.trend, settings.large_losses
    ahead = trend.ahead if trend else 0.0
    # Its own line has carried such a method to the rating period, and cannot be taken out.
    runs_on = METHODS[settings.credibility.method].trends and (
        trend or settings.rates.effective_date
    )
    with earlier.database() as stored:
        rates = {rate["risk_class"]: rate["indicated_rate"] for rate in rate_rows(stored)}
        cells = class_periods(stored)
        if stored.has_table("modifiers"):
            db.insert("previous_risks", stored.execute(query("load/stored_modifiers")))
    rows = []
    for name, cell in {cell["risk_class"]: cell for cell in cells}.items():
        unseen = cell.get("catastrophe_load", 1) * cell.get("maturity", 1)
        unseen *= cell["excess_load"] if large and not large.is_capped else 1
        cost = settings.rates.cost_in(rates[name]) * cell["exposure"] / cell["units"] / unseen
        cost = None if runs_on else cost / (1 + ahead) ** cell["trend_years"]
        when = cell["label"], cell["period"] == cells[-1]["period"], cell["loss_month"]
        rows.append((name, *when, ahead, cost, cell["premium_level"]))
    db.insert("previous_costs", rows)


def class_periods(db: Database) -> list[Row]:
    """A run's adjusted experience in the order of time, with its exposure as reported, `units`.

    `premium_level` is what on-levelling multiplied that by: 1 unless the exposure is premium.
    """
    periods, factors = (
        {row["period"]: row for row in db.table(name)} for name in ("periods", "period_factors")
    )
    reported = {(r["class_id"], r["period"]): r["exposure"] for r in db.table("class_experience")}
    rows = []
    for cell in sorted(db.table("adjusted_experience"), key=lambda cell: cell["period"]):
        factor = factors[cell["period"]]
        units = float(reported[cell["class_id"], cell["period"]]) * factor.get("earned", 1)
        leveled = cell.get("unadjusted_exposure", cell["exposure"]) / cell.get("exposure_trend", 1)
        known = {"units": units, "premium_level": leveled / units}
        rows.append(periods[cell["period"]] | factor | cell | known)
    return rows
