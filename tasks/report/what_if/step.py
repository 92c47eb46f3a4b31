"""Writing `what-if.xlsx`."""

from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....credibility.catalogue import METHODS
from ....study.facts import Facts
from ....study.queries import query
from ....study.settings import Settings
from ....study.workshop import Workshop
from ...adjust.step import Adjusted
from ...estimate.selection import Estimated
from ...price.step import Priced
from ..formats import decimals_for

if TYPE_CHECKING:
    from .model import Model
    from .sheets import Table

NAME = "what-if.xlsx"

_LOOKS = {
    "input": {
        "bg_color": "#fff6cc",
        "font_color": "#0033cc",
        "border": 1,
        "border_color": "#d9c97a",
    },
    "held": {"bg_color": "#eef1f4"},
}
_HELD = (
    "Held fixed: the method's structure parameters, and so each Z; which claims are capped, and so "
    "the share of the losses that is under the cap; the relativities and the modifiers; the "
    "exposure; and today's premium. Grey cells hold them. A new run estimates them again, so "
    "confirm a decision with one."
)


def write_what_if(
    shop: Workshop,
    facts: Facts,
    adjusted: Adjusted,
    estimated: Estimated,
    priced: Priced,
    settings: Settings,
) -> list[Path]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    from .model import build_model

    model = build_model(shop.db, adjusted, estimated, priced.pricing, settings)
    typical = shop.db.value(query("report/typical_rate"))
    path = shop.folder / NAME
    try:
        with Workbook(path, {"in_memory": True}) as book:
            writer = _Writer(book, max(decimals_for(typical, 5), 2), settings.report.colour)
            writer.table(model.rates)
            title = f"{settings.study.name}: run {facts.run_id}" + " (DRAFT)" * facts.draft
            writer.names(model, title, _remarks(estimated, settings))
            for table in model.tables:
                writer.table(table)
    except FileCreateError as error:
        raise error.args[0] from None
    return [path]


def _remarks(estimated: Estimated, settings: Settings) -> list[str]:
    method = METHODS[estimated.method]
    remarks = [
        "Change any yellow cell, here or on another sheet, and the sheet Rates follows. Type a "
        "rate of your own under selected_rate there; it moves no other class. Rates are per single "
        "unit of exposure" + (", at relativities of 1." if settings.factors else "."),
        _HELD,
    ]
    if method.trends:
        remarks.append(
            f"{method.title} finds its own trend, so its estimates are the run's: neither the "
            "losses nor the trends here move them."
        )
    elif not all(map(isfinite, estimated.classes.z)):
        remarks.append(
            f"{method.title} has no single Z. Each estimate starts from the run's, and moves in "
            "proportion to a blend of own experience and the complement."
        )
    return remarks


class _Writer:
    def __init__(self, book: Any, rate_decimals: int, colour: str) -> None:
        self._book, self._formats = book, {}
        head = {"bold": True, "font_color": "#ffffff", "bg_color": colour}
        self._head, self._right = book.add_format(head), book.add_format(head | {"align": "right"})
        self._patterns = {
            "rate": '[>1E+29]"none";#,##0.' + "0" * rate_decimals,
            "money": "#,##0.00",
            "factor": "0.0000",
            "percent": "0.0%",
            "change": "+0.0%;-0.0%;0.0%",
            "count": "0",
        }

    def table(self, table: "Table") -> None:
        sheet = self._book.add_worksheet(table.name)
        sheet.freeze_panes(1, int(table.columns[0].role == "text"))
        for place, column in enumerate(table.columns):
            widest = max(map(len, column.values)) if column.role == "text" else 14
            if column.shown == "money":
                widest = len(f"{abs(column.values).max():,.2f}") + 1
            sheet.set_column(place, place, min(max(widest, len(column.name)) + 2, 40))
            sheet.write_string(
                0, place, column.name, self._head if column.role == "text" else self._right
            )
            formulas = column.formulas or [""] * table.rows
            style = self._format(column.role, column.shown)
            for row, (value, formula) in enumerate(zip(column.values, formulas, strict=True), 1):
                self._cell(sheet, row, place, value, formula, style)

    def names(self, model: "Model", title: str, remarks: list[str]) -> None:
        sheet, row = self._book.add_worksheet("Inputs"), 2
        for place, width in enumerate((22, 22, 62)):
            sheet.set_column(place, place, width)
        self._cell(sheet, 0, 0, title, "", self._book.add_format({"bold": True, "font_size": 13}))
        wrapped = self._book.add_format({"text_wrap": True, "valign": "top"})
        for remark in remarks:
            sheet.merge_range(row - 1, 0, row - 1, 2, remark, wrapped)
            sheet.set_row(row - 1, 15 * (len(remark) // 110 + 1) + 4)
            row += 1
        groups = {"Inputs": model.asked, "Results": model.results, "On the way": model.worked}
        for heading, names in groups.items():
            sheet.write_row(row, 0, (heading, "", ""), self._head)
            for row, cell in enumerate(names.cells, row + 1):  # noqa: B020
                sheet.write_string(row, 0, cell.name)
                style = self._format(cell.role, cell.shown)
                self._cell(sheet, row, 1, cell.value, cell.formula, style)
                sheet.write_string(row, 2, f"  {cell.meaning}")
                self._book.define_name(cell.name, f"=Inputs!$B${row + 1}")
            row += 2

    def _format(self, role: str, shown: str) -> Any:
        if (role, shown) not in self._formats:
            pattern = "@" if role == "text" else self._patterns[shown]
            looks = {"num_format": pattern, **_LOOKS.get(role, {})}
            self._formats[role, shown] = self._book.add_format(looks)
        return self._formats[role, shown]

    @staticmethod
    def _cell(sheet: Any, row: int, place: int, value: Any, formula: str, style: Any) -> None:
        if isinstance(value, str):
            # XlsxWriter takes such a string for its own rich-text XML, and writes it unescaped.
            is_markup = value.startswith("<r>") and value.endswith("</r>")
            sheet.write_string(row, place, value + " " * is_markup, style)
        elif formula:
            sheet.write_formula(row, place, formula, style, float(value) if isfinite(value) else "")
        elif isfinite(value):
            sheet.write_number(row, place, value, style)
        else:
            sheet.write_blank(row, place, None, style)
