"""What the checks found. Every finding has a row in the table `findings`."""

from dataclasses import dataclass
from typing import Literal

from .database import Database
from .queries import query

Severity = Literal["error", "warning", "info"]

REVIEW_TITLES = {
    "level": "A given level far from the experience",
    "low_links": "Development factors far below 1",
    "no_credibility": "No class's own experience counts",
    "unloaded": "A loss cost is compared with premium",
    "far_complement": "The complement moves a rate a long way",
    "few_claims": "Very few claims",
    "high_z": "A high Z on a handful of claims",
    "unlike_risks": "A high Z on a few unlike risks",
    "excess_load": "A load for claims that the class does not have",
    "selected_load": "A selected load may count losses twice",
    "off_balance": "The modifiers are off balance",
    "backtest": "The method lost its own backtest",
}
"""What the review of the result finds. It comes before all else, in this order."""

TITLES = REVIEW_TITLES | {
    "assumed_encoding": "Text encoding assumed",
    "assumed_format": "Number or date format taken from the rest of the file",
    "assumed_zone": "Time zone assumed",
    "balance": "Balance to the adjusted losses",
    "blank_values": "Blank values",
    "cancellations": "Cover that is cancelled before it has run",
    "claims_without_exposure": "Claims with no exposure row",
    "class_under_several_parents": "One class label under several parents",
    "class_moves": "Risks that have changed class",
    "complement": "Complement replaced",
    "conflicting_snapshots": "Two snapshots of a claim on one date",
    "current_level": "The level of the current rates",
    "current_premium": "The current rates are not what is charged",
    "current_rates": "Classes with no current rate, or no experience",
    "cut_histories": "Some snapshots of a claim are filtered out",
    "dominant_claim": "One claim dominates its class",
    "doubtful_totals": "Rows taken for totals that could be data",
    "kept_totals": "Rows that may be totals, read as data",
    "mixed_numbers": "A column whose numbers change style",
    "effective_date": "The effective date has passed",
    "factor_levels": "Levels of a factor",
    "filtered_rows": "Rows left out by the filter",
    "fiscal_year": "Fiscal years",
    "future_cells": "Triangle cells after the valuation, left out",
    "grand_total": "Grand total checked against the rows",
    "header_rows": "A header of several rows",
    "lookalike_values": "Values that look like one that a filter names",
    "losses_on_zero_exposure": "Losses on no exposure",
    "merged_labels": "Labels that differ only in form, merged",
    "negative_amounts": "Negative amounts, kept",
    "negative_exposure": "Negative exposure",
    "negative_premium": "Negative premium on positive exposure",
    "nil_rate": "A rate of nil",
    "no_previous": "No earlier run to compare with",
    "non_data_rows": "Totals, notes and repeated headers, left out",
    "one_period": "One period",
    "open_cover": "Cover with no end",
    "outside_window": "Rows outside the experience period",
    "overlapping_cover": "Overlapping cover",
    "own_complement": "A class makes up most of its own complement",
    "partial_period": "The latest period is not complete",
    "placeholders": "Values that may stand for none",
    "policy_periods": "Policy periods",
    "repeated_claim_ids": "Repeated claim ids",
    "repeated_rows": "Repeated rows, kept",
    "risks_not_rated": "Risks have no modifiers",
    "side_table": "Rows of a side table, left out",
    "rounded_codes": "Codes that a spreadsheet has rounded",
    "row_cap": "The cap is applied to rows",
    "scaled_units": "Figures in thousands or millions",
    "short_rows": "Rows with fewer cells than the header",
    "target": "The limits put the overall change out of reach",
    "thin_period": "A period with suspiciously little data",
    "total_class": "A class is the sum of the others",
    "transactions": "Policy transactions, netted",
    "trend": "Trend",
    "triangle": "How the triangle was read",
    "unchanged_inputs": "The data are those of an earlier run",
    "unit_exposure": "One unit of exposure a row",
    "unmatched_losses": "Too many losses have no exposure",
    "unmet_filter": "A filter names a value that no row has",
    "unused_class_names": "Class names and codes that do not match",
    "unused_setting": "A setting for another kind of file",
    "valuation": "Valuation date",
}

HOLDING = {
    *REVIEW_TITLES,
    *("balance", "current_rates", "nil_rate", "one_period", "own_complement", "target", "trend"),
    *("effective_date", "unchanged_inputs"),
}
"""The review's checks, and those of stale data. Their warnings hold an unreviewed delivery."""


@dataclass(frozen=True)
class Group:
    """The findings of one check, and the first few of them."""

    severity: Severity
    check: str
    count: int
    examples: list[str]

    @property
    def title(self) -> str:
        return TITLES.get(self.check, self.check)


def add(
    db: Database,
    severity: Severity,
    check: str,
    message: str,
    *,
    file: str | None = None,
    line: int | None = None,
    risk_class: str | None = None,
) -> None:
    db.insert("findings", [(severity, check, file, line, message, risk_class)])


def leading_checks() -> str:
    """As the queries that sort findings take them."""
    return ",".join(REVIEW_TITLES)


def grouped(db: Database, examples: int = 3) -> list[Group]:
    """The gravest first."""
    rows = db.execute(query("review/grouped_findings", examples=examples, leading=leading_checks()))
    return [Group(*row) for row in rows]
