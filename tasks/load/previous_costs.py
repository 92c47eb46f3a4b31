"""What an earlier run expected each class's losses to be, for setting against what happened."""

from ...credibility.catalogue import METHODS
from ...study.database import Database
from ...study.stored_run import StoredRun, rate_rows


def load_previous_costs(db: Database, earlier: StoredRun) -> None:
    """Per unit of exposure as it was reported, at the cost level of the class's latest period.

    Loads for what the claims files do not hold are taken out. An older run lacks some columns.
    """
    settings = earlier.study().settings
    trend, large = settings.trend, settings.large_losses
    if METHODS[settings.credibility.method].trends and (trend or settings.rates.effective_date):
        return  # its own line has carried it to the rating period, and cannot be taken out
    with earlier.database() as stored:
        rates, cells = rate_rows(stored), stored.table("adjusted_experience")
        periods, factors = (
            {row["period"]: row for row in stored.table(name)}
            for name in ("periods", "period_factors")
        )
        reported = {
            (row["class_id"], row["period"]): float(row["exposure"])
            for row in stored.table("class_experience")
        }
    latest, rows = {cell["class_id"]: cell for cell in sorted(cells, key=lambda c: c["period"])}, []
    for rate in (rate for rate in rates if rate["class_id"] in latest):
        cell = latest[rate["class_id"]]
        period, factor = periods[cell["period"]], factors[cell["period"]]
        units = reported[cell["class_id"], cell["period"]] * factor.get("earned", 1)
        unseen = cell.get("catastrophe_load", 1) * cell.get("maturity", 1)
        unseen *= cell["excess_load"] if large and not large.is_capped else 1
        cost = settings.rates.cost_in(rate["indicated_rate"]) / rate.get("off_balance", 1)
        ahead = trend.ahead if trend else 0.0
        cost *= cell["exposure"] / units / unseen / (1 + ahead) ** factor["trend_years"]
        is_latest = cell["period"] == max(factors)
        rows.append(
            (rate["risk_class"], period["label"], is_latest, period["loss_month"], ahead, cost)
        )
    db.insert("previous_costs", rows)
