"""What each class's list of risks holds."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ...study.database import Database
from ...study.queries import query
from .results import Results


def risk_lists(db: Database, results: Results) -> Iterator[dict[str, Any]]:
    rates = {rate["risk_class"]: rate for rate in results.rates}
    for name, rows in groupby(db.rows(query("report/risk_list")), lambda row: row["risk_class"]):
        risks = list(rows)
        premiums, exposures = ([risk[key] for risk in risks] for key in ("premium", "exposure"))
        money = results.formats.for_risks(premiums, exposures)
        yield {"rate": rates[name], "risks": risks, "money": money}
