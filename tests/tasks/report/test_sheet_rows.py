"""The rows that DuckDB spells out are those that a spreadsheet reads."""

from io import BytesIO

import openpyxl
import xlsxwriter
from credrate.study.database import Database
from credrate.tasks.report import workbook
from credrate.tasks.report.sheet_rows import fill_sheets
from python_calamine import CalamineWorkbook

TEXTS = ["=1+1", " a & <b> ", "<r>x</r>", "bell\x07\r\nend", "_x0041_", "Café \uffff", "0042"]


def written(path, *selects, texts=()):
    outline, parts = BytesIO(), []
    with Database(None) as db:
        db.create("texts", "class varchar", [(text,) for text in texts])
        with xlsxwriter.Workbook(outline, {"in_memory": True}) as book:
            for title, select in zip("AB", selects, strict=False):
                parts += workbook._outline_table(db, book, title, select, "0.00", "#000000")
        fill_sheets(db, outline, parts, path)
    return openpyxl.load_workbook(path)


def test_any_text_stays_as_it_is_and_is_no_formula(tmp_path):
    book = written(tmp_path / "r.xlsx", "from texts", texts=[*TEXTS, "x" * 40_000])
    assert {cell.data_type for cell in book["A"]["A"]} == {"s"}
    found = CalamineWorkbook.from_path(tmp_path / "r.xlsx").get_sheet_by_name("A").to_python()
    assert [text for (text,) in found[1:] if "Caf" not in text] == [
        *(text for text in TEXTS if "Caf" not in text),
        "x" * 32_767,
    ]


def test_numbers_keep_their_digits_their_column_and_its_format(tmp_path):
    select = "select null::double as a, 1e-7 / 3 as rate, 12.5::decimal(38, 16) as z, 1 / 0 as b"
    book = written(tmp_path / "r.xlsx", select, "from texts")
    assert list(book["A"].values)[1] == (None, 1e-7 / 3, 12.5, "#NUM!")
    assert [cell.number_format for cell in book["A"][2][1:3]] == ["0.00", "0.0000"]
    assert list(book["B"].values) == [("class",)]


def test_a_long_table_goes_on_in_the_next_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 2)
    book = written(tmp_path / "r.xlsx", "select range as line from range(5) order by line desc")
    assert {sheet.title: [row[0] for row in sheet.values] for sheet in book} == {
        "A": ["line", 4, 3],
        "A 2": ["line", 2, 1],
        "A 3": ["line", 0],
    }
