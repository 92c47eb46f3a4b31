"""One pattern in every form: 100, 150 and 165 at 12, 24 and 36 months."""

import re

import openpyxl
import pytest
from first_steps import adjust
from pytest import approx
from studies import ALONE, EXPERIENCE, TABLE, draft, refusal, write

LONG = "origin,age,amount\n"
SEGMENTED = "line,origin,age,amount\n"
TRIANGLE = {2021: [100, 150, 165], 2022: [100, 150], 2023: [90]}


def cells(age):
    rows = (f"{y},{age(y, n)},{x}\n" for y, row in TRIANGLE.items() for n, x in enumerate(row))
    return LONG + "".join(rows)


def wide(head):
    return head + "\n2021,100,150,165\n2022,100,150,\n2023,90,,\n"


def finely(per_year):
    """Between the year ends, the amounts are ones that no factor here depends on."""
    return LONG + "".join(
        f"{y},{n + 1},{row[n // per_year] - (per_year - 1 - n % per_year)}\n"
        for y, row in TRIANGLE.items()
        for n in range(per_year * len(row))
    )


def run(folder, triangle, *settings, expect=adjust):
    table = '[development.triangle]\npath = "t.csv"'
    return expect(folder, TABLE, ALONE, table, *settings, experience=EXPERIENCE, t=triangle)


def factors(result):
    return [x for (x,) in result.sql("select development from period_factors order by period")]


FORMS = {
    "months": cells(lambda y, n: 12 * n + 12),
    "months from 0": cells(lambda y, n: 12 * n),
    "months with an empty age of 0": cells(lambda y, n: 12 * n + 12) + "2021,0,0\n2023,0,0\n",
    "every month": finely(12),
    "every quarter": finely(4),
    "half-years": finely(2),
    "words": cells(lambda y, n: f"{12 * n + 12} months"),
    "dates": cells(lambda y, n: f"{y + n}-12-31"),
    "day-first dates, a day off": cells(lambda y, n: f"{30 + n % 2}/12/{y + n}"),
    "quarters of valuation": cells(lambda y, n: f"{y + n}Q4"),
    "blank cells": cells(lambda y, n: n + 1) + "2022,3,\n2023,2,\n2023,3,\n",
    "wide": wide("origin,12,24,36"),
    "wide lags": wide("AY,Dev 0,Dev 1,Dev 2"),
    "wide with a blank corner": wide(",1,2,3"),
    "wide below a title": wide("Paid losses\nAY,12,24,36"),
    "wide below a dated title": wide("Paid losses\nAs at 31 December 2023\nAY,12,24,36"),
    "wide with an open last age": wide("AY,12,24,36+"),
    "wide and ragged": "origin,12m,24m,36m\n2021,100,150,165\n2022,100,150\n2023,90\n",
    "wide with zeros to come": "origin,1,2,3\n2021,100,150,165\n2022,100,150,0\n2023,90,0,0\n",
    "wide by date": "AY,12/31/2021,12/31/2022,12/31/2023,Total\n"
    "2021,100,150,165,1\n2022,,100,150,2\n2023,,,90,3\n",
    "wide segments": "line,AY,12,24,36\nx,2021,60,100,110\nx,2022,60,100,\ny,2021,40,50,55\n"
    "y,2022,40,50,\n",
    "a segment that has left": SEGMENTED + "x,2021,1,100\nx,2021,2,150\nx,2021,3,165\n"
    "y,2021,1,200\ny,2021,2,300\ny,2022,1,900\nx,2022,1,100\nx,2022,2,150\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_triangle_in_any_usual_form(tmp_path, form):
    result = run(tmp_path, FORMS[form])
    assert factors(result) == approx([1.1, 1.65])
    assert not [f for f in result.table("findings") if f["severity"] == "warning" and f["file"]]


def test_a_wide_triangle_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Incurred"], [None, 12, 24, 36], *([y, *row] for y, row in TRIANGLE.items())]:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    settings = '[development]\ntriangle = "t.xlsx"'
    result = adjust(tmp_path, TABLE, ALONE, settings, experience=EXPERIENCE)
    assert factors(result) == approx([1.1, 1.65])


@pytest.mark.parametrize(
    "rows",
    [
        # Nothing moves at 36 months, so 2022 has the whole of the last step to come.
        "2020,12,100\n2020,24,50\n2020,48,15\n2021,12,100\n2021,24,50\n2023,12,90\n",
        # Nothing moves in 2022.
        "2020,1,100\n2020,2,50\n2020,4,15\n2023,1,90\n",
    ],
)
def test_increments_that_are_absent_are_nil(tmp_path, rows):
    assert factors(run(tmp_path, LONG + rows, "cumulative = false")) == approx([1.1, 1.65])


@pytest.mark.parametrize("origin", ["{y}Q{q}", "{y}-{first:02d}-01", "{y}-{last:02d}-28"])
def test_finer_origins_are_added_up_by_valuation(tmp_path, origin):
    # A quarter has 10 at its own end, and 20 from then on: its year has 70 at 12 months, then 80.
    rows = [
        f"{origin.format(y=y, q=q, first=3 * q - 2, last=3 * q)},{3 * n},{10 if n == 1 else 20}\n"
        for y in (2022, 2023)
        for q in (1, 2, 3, 4)
        for n in range(1, 4 * (2024 - y) - q + 2)
    ]
    assert factors(run(tmp_path, LONG + "".join(rows))) == approx([1, 80 / 70])


def test_a_repeated_cell_counts_once_and_is_reported(tmp_path):
    result = run(tmp_path, FORMS["months"] + "2021,24,150\n")
    assert factors(result) == approx([1.1, 1.65])
    assert [f["line"] for f in result.findings("triangle") if f["severity"] == "warning"] == [8]


def test_cells_after_the_valuation_are_left_out_and_counted(tmp_path):
    result = run(tmp_path, FORMS["months"] + "2022,36,999\n2023,24,999\n")
    assert factors(result) == approx([1.1, 1.65])
    assert result.findings("future_cells")[0]["message"].startswith("2 cells")


MID_YEAR = "[study]\nvaluation_date = 2024-06-30"
LAGS = LONG + "2022,1,100\n2022,2,150\n2022,3,162\n2023,1,100\n2023,2,135\n2024,1,40\n"


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("[development]\nfirst_age_months = 6", [1, 162 / 150]),  # ages 6, 18 and 30
        ("short_diagonal = true", [1, 162 / 135]),  # ages 12, 24 and 30; and 12 and 18
        ("short_diagonal = false", [1, 150 / 125]),  # 18 months lies half-way from 12 to 24
    ],
)
def test_a_mid_year_diagonal_is_placed_as_the_user_says(tmp_path, setting, expected):
    assert factors(run(tmp_path, LAGS, setting, MID_YEAR)) == approx(expected)


@pytest.mark.parametrize(
    ("triangle", "settings", "asked"),
    [
        (LAGS, MID_YEAR, "first_age_months = 6"),
        (LONG + "".join(f"2021,{n},{n}\n" for n in range(1, 37)), "", "Set age_unit"),
        (FORMS["months"] + "2021,24,7\n", "", "line 8: origin 2021 has more rows"),
        (LONG + "2022Q1,12,1\n2022Q2,12,1\n2022Q1,24,1\n2022Q2,24,1\n", "", "same dates"),
        (LONG + "2022,2021-12-31,5\n2022,2022-12-31,9\n", "", "before it began"),
        (LONG + "2022,1.5,5\n", "", "not a whole number"),
        # The diagonal is the study's own 1,200 and 1,800, so it cannot be six months older.
        ("origin,1,2\n2022,900,1200\n2023,1800,\n", MID_YEAR, "the same amounts"),
        ("origin,6,18\n2022,900,1200\n2023,1800,\n", "", "the same amounts"),
        ("kind,origin,1,2\nPaid,2022,5,9\nIncurred,2022,8,10\n", "", "cannot be added up"),
        ("origin,1,2,3\n2021,100,50,-5\n2022,100,50,\n", "", "cumulative = false"),
        (wide("AY,12,24,36 (est.)"), "", '"36 (est.)" stands among the ages'),
        ("year,lag,paid\n2022,1,5\n", "", "a row per origin"),
    ],
)
def test_a_doubtful_triangle_is_refused_with_the_setting_that_helps(
    tmp_path, triangle, settings, asked
):
    said = run(tmp_path, triangle, settings, expect=refusal)
    assert asked in said


def test_the_portfolio_report_shows_the_triangle_and_its_links(tmp_path):
    table = '[development]\ntriangle = "t.csv"\ntail = 1.1'
    result = draft(
        write(tmp_path, TABLE, ALONE, table, experience=EXPERIENCE, t=finely(12)), html=True
    )
    section = (result.folder / "index.html").read_text().split("Development triangle")[1]
    words = " ".join(re.sub("<.*?>", " ", section).split())
    assert "12 24 36 2021 100 150 165 2022 100 150 2023 90" in words
    assert "Link to next 1.5000 1.1000 – To ultimate 1.8150 1.2100 1.1000" in words


@pytest.mark.parametrize(
    ("triangle", "settings", "said"),
    [
        (FORMS["wide"] + "\nLDF,1.5,1.1,\nCDF,1.65,1.1,1\n", "", "end above this line"),
        (FORMS["wide"] + ",12-24,24-36,\n2021,1.5,1.1,\n", "", "end above this line"),
        (
            FORMS["wide"] + "Incurred\n" + wide("origin,12,24,36").replace("100", "7"),
            "",
            "end above",
        ),
        (
            "origin,1,2,3\n2019,,,15\n2020,,50,15\n2021,100,50,15\n2022,100,50,\n",
            "cumulative = false",
            "first ages of 2 origins",
        ),
    ],
)
def test_what_is_no_part_of_the_triangle_is_left_out_with_a_warning(
    tmp_path, triangle, settings, said
):
    result = run(tmp_path, triangle, settings)
    assert factors(result) == approx([1.1, 1.65])
    assert said in result.findings("triangle")[0]["message"]
