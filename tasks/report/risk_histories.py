"""The tables `risk_periods` and `risk_claims`, from which a worksheet is made later."""

import numpy as np

from ...study.database import Database
from ..adjust.step import Adjusted
from ..price.step import Priced


def store_risk_histories(db: Database, adjusted: Adjusted, priced: Priced) -> None:
    book, ledger, balanced = adjusted.book, adjusted.ledger, priced.pricing.balanced
    if book.risks is None:
        return
    if ledger and balanced.planned:
        risk, period, cells = ledger.risk, ledger.period, balanced.planned.cells
        expected, actual = cells["expected_loss"], cells["actual_loss"]
    else:
        risk, column = np.nonzero(book.risks.exposure)
        period, exposure = book.risks.periods[column], book.risks.exposure[risk, column]
        expected = exposure * balanced.classes.estimate[book.risk_class][risk]
        actual = exposure * book.risks.ratio[risk, column]
    figures = {"risk_id": risk, "period": period, "expected_loss": expected, "actual_loss": actual}
    with db.holding({name: np.ascontiguousarray(values) for name, values in figures.items()}):
        db.build("report/risk_periods", "table")
    if adjusted.shape.has_claims:
        db.build("report/risk_claims", "table")
