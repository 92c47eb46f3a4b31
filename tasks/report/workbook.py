"""`rates.xlsx`: the tables whole, as real numbers. Text is written as text, never as a formula."""

from io import BytesIO
from pathlib import Path
from typing import Any

from ...study.database import Database
from ...study.facts import Facts
from ...study.findings import leading_checks
from ...study.queries import query
from ...study.settings import Settings
from ...study.workshop import Workshop
from ..review.step import Reviewed
from .formats import decimals_for
from .sheet_rows import Rows, fill_sheets

_SHEET_ROWS = 1_048_575
_MOST_ESTIMATES = 250_000
_PER_UNIT = {
    "observed",
    "complement",
    "estimate",
    "lower",
    "upper",
    "current_rate",
    "indicated_rate",
    "rate",
    "weighted_observed",
    "indicated_lower",
    "indicated_upper",
}
_PATTERNS = {
    **dict.fromkeys(("change", "premium_change"), "+0.0%;-0.0%;0.0%"),
    **dict.fromkeys(
        (
            "z",
            "modifier",
            "indicated_modifier",
            "mean_modifier",
            "relativity",
            "indicated_relativity",
            "current_relativity",
            "balance",
            "rebalancing",
            "weight",
            "previous_modifier",
        ),
        "0.0000",
    ),
    **dict.fromkeys(("line", "period"), "0"),
    **dict.fromkeys(("rows", "claim_count", "capped_claims"), "#,##0"),
}


def write_workbook(
    shop: Workshop, facts: Facts, reviewed: Reviewed, settings: Settings, *, has_reports: bool
) -> list[Path]:
    db, path = shop.db, shop.folder / "rates.xlsx"
    from xlsxwriter import Workbook

    only = settings.credibility.method if db.count("fitted") > _MOST_ESTIMATES else None
    about = [f"{settings.study.name}: run {facts.run_id}" + " (DRAFT)" * facts.draft]
    about.append(
        "Rates and loss costs are per single unit of exposure. An empty cell does not apply."
    )
    if only:
        about.append(
            "For risks, Estimates has the selected method only. estimates.csv has them all."
        )
    sheets = {
        "Rates": query("report/exports/rates", has_reports=has_reports),
        **({"Modifiers": query("report/exports/modifiers")} if reviewed.has_modifiers else {}),
        **({"Relativities": query("report/exports/relativities")} if reviewed.has_factors else {}),
        "Estimates": query("report/exports/estimates", only_risk_method=only),
        "Experience": query("report/exports/experience"),
        "Findings": query("report/exports/findings", leading=leading_checks()),
        "Reconciliation": query("report/exports/reconciliation"),
    }
    typical = db.value(query("report/typical_rate"))
    per_unit = "#,##0." + "0" * max(decimals_for(typical, 5), 2)
    outline, parts = BytesIO(), []
    with Workbook(outline, {"in_memory": True}) as book:
        for title, select in sheets.items():
            pattern = "0.0000" if title == "Relativities" else per_unit
            parts += _outline_table(db, book, title, select, pattern, settings.report.colour)
        sheet = book.add_worksheet("About")
        sheet.set_column(0, 0, 100)
        for row, text in enumerate(about):
            sheet.write_string(row, 0, text)
    fill_sheets(db, outline, parts, path)
    return [path]


def _outline_table(
    db: Database, book: Any, title: str, select: str, per_unit: str, colour: str
) -> list[Rows]:
    """Adds the sheets without their rows. A table longer than a sheet goes on in the next."""
    kinds = {name: kind for name, kind, *_ in db.execute(f"describe {select}")}
    head = book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": colour})
    count, parts = db.count(f"({select})"), []
    for number, start in enumerate(range(0, max(count, 1), _SHEET_ROWS), 1):
        sheet = book.add_worksheet(title if number == 1 else f"{title} {number}")
        length = min(count - start, _SHEET_ROWS)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, length, len(kinds) - 1)
        for place, (name, kind) in enumerate(kinds.items()):
            is_text = kind == "VARCHAR"
            sheet.set_column(
                place, place, 90 if name in ("message", "note") else 24 if is_text else 19
            )
            sheet.write_string(0, place, name, head)
            pattern = per_unit if name in _PER_UNIT else _PATTERNS.get(name, "#,##0.00")
            if length:
                style = book.add_format({"num_format": "@" if is_text else pattern})
                sheet.write_blank(length, place, None, style)
        parts.append(Rows(select, kinds, start, length))
    return parts
