"""What is reviewed, and what a reviewer says."""

from dataclasses import dataclass

from ...study.database import Database, Row
from ...study.findings import Severity
from ...study.settings import Settings
from ..adjust.step import Adjusted
from ..estimate.selection import Estimated
from ..price.step import Priced


@dataclass(frozen=True)
class Result:
    db: Database
    settings: Settings
    adjusted: Adjusted
    estimated: Estimated
    priced: Priced
    rates: list[Row]


@dataclass(frozen=True)
class Caution:
    check: str
    message: str
    risk_class: str | None = None
    severity: Severity = "warning"
