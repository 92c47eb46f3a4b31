"""Any ordinary file gives the result of a clean one, or a message that says what settles it."""

import gzip
import zipfile
from datetime import date

import duckdb
import openpyxl
import pytest
import xlwt
from credrate.study.errors import UserError
from first_steps import load, summarise
from studies import ALONE, EXPERIENCE, OWN, TABLE, TWO_FILES, refusal, text
from xlsb import write_xlsb

CLEAN = text(EXPERIENCE)
ROWS = [line.split(",") for line in CLEAN.splitlines()]
CELLS = {("A", "2022"): 100, ("A", "2023"): 300, ("B", "2022"): 400}
CELLS |= {("B", "2023"): 600, ("C", "2022"): 700, ("C", "2023"): 900}

FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 3),
    "no last line end": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "semicolons": CLEAN.replace(",", ";"),
    "pipes": CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",", "   "),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces after commas": CLEAN.replace(",", " , "),
    "all quoted": "\n".join(",".join(f'"{cell}"' for cell in row) for row in ROWS),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "titles": "Loss run, 2022 to 2023\nPrinted 1/2/2024,,,\n\n" + CLEAN,
    "blank rows": CLEAN.replace("B,2022", "\n,,,\nB,2022") + "\n\n",
    "header case": CLEAN.replace("class,year,exposure", " CLASS ,Year\xa0,Exposure"),
    "header again": CLEAN.replace("C,2022", "class,year,exposure,loss\nC,2022"),
    "ruled line": CLEAN.replace("A,2022", "-----,----,--------,----\nA,2022"),
    "footnotes": CLEAN + "\nSource: the ledger, as of today\n* unaudited\n(6 rows affected)\n",
    "grand total": CLEAN + "Total,,600,3000\n",
    "unlabelled total": CLEAN + ",,600,3000\n",
    "subtotals": CLEAN.replace("B,2022", "A Total,,200,400\nB,2022") + "C,Subtotal,200,1600\n",
    "totals by year": CLEAN + "Total,2022,300,1200\nTotal,2023,300,1800\nGrand Total,,600,3000\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "years as floats": CLEAN.replace("2022", "2022.0"),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_gives_the_clean_result(tmp_path, form):
    content = FORMS[form]
    content = content if isinstance(content, bytes) else content.encode()
    result = summarise(tmp_path, TABLE, ALONE, experience=content)
    assert result.cells("loss") == CELLS
    assert result.cells("exposure") == dict.fromkeys(CELLS, 100)


def test_totals_are_reported_and_the_grand_total_is_checked(tmp_path):
    agrees = summarise(tmp_path / "a", TABLE, ALONE, experience=FORMS["totals by year"])
    assert [row["line"] for row in agrees.findings("non_data_rows")] == [8, 9, 10]
    assert agrees.findings("grand_total")[0]["severity"] == "info"
    assert agrees.excluded("exposure") == {"total row, note or repeated header": (3, None)}
    [finding] = summarise(
        tmp_path / "b", TABLE, ALONE, experience=CLEAN + "Total,,600,3001\n"
    ).findings("grand_total")
    assert (
        finding["severity"] == "warning"
        and "3,001, but the rows add up to 3,000" in finding["message"]
    )


@pytest.mark.parametrize("name", ["Total Care Ltd", "Sum insured", "Consumer", "Loss total"])
def test_a_class_whose_name_mentions_a_total_is_data(tmp_path, name):
    assert (
        name
        in summarise(tmp_path, TABLE, ALONE, experience=CLEAN.replace("C,", f"{name},")).classes
    )


def test_a_class_called_total_needs_the_search_for_totals_off(tmp_path):
    data = CLEAN.replace("C,", "Total,")
    taken = summarise(tmp_path / "a", TABLE, ALONE, experience=data)
    assert len(taken.findings("non_data_rows")) == 2
    assert taken.findings("doubtful_totals")[0]["severity"] == "warning"
    assert (
        "Total"
        in summarise(tmp_path / "b", TABLE, "total_rows = false", ALONE, experience=data).classes
    )


def test_a_legacy_code_page_is_assumed_aloud_or_set(tmp_path):
    assumed = summarise(
        tmp_path / "a", TABLE, ALONE, experience=CLEAN.replace("A,", "Café,").encode("cp1252")
    )
    assert "Café" in assumed.classes and assumed.findings("assumed_encoding")
    data = CLEAN.replace("A,", "Такси,").encode("cp1251")
    assert "Set encoding" in refusal(tmp_path / "c", TABLE, experience=data)
    assert (
        "Такси"
        in summarise(tmp_path / "b", TABLE, 'encoding = "cp1251"', ALONE, experience=data).classes
    )


def losses(folder, values, *settings, separator=";"):
    rows = [separator.join(["class", "year", "exposure", "loss"])]
    rows += [separator.join(["A", str(2000 + n), "1", f'"{v}"']) for n, v in enumerate(values)]
    data = "\n".join([*rows, separator.join(["A", "2050", "1", "99999999"])])
    return summarise(folder, TABLE, *settings, OWN, experience=data)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (
            ["$1,234.50 ", "(500)", "500-", "-", "$ (7.25)", "−3", "+4", ".5", "1e3"],
            [1234.5, -500, -500, 0, -7.25, -3, 4, 0.5, 1000],
        ),
        (
            ["1.234,50", "1.234", "12,5 €", "1.250,-", "1 234 567,8"],
            [1234.5, 1234, 12.5, 1250, 1234567.8],
        ),
        (["1'234.50", "1,234", "12,34,567", "1.234"], [1234.5, 1234, 1234567, 1.234]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["0.123456789012", "10.75"], [0.123456789012, 10.75]),
    ],
)
def test_numbers_as_locales_and_accountants_write_them(tmp_path, values, expected):
    found = losses(tmp_path, values).sql("select loss from exposure order by line")
    assert [value for (value,) in found[:-1]] == expected


def test_a_mark_that_nothing_settles_asks_for_the_setting(tmp_path):
    with pytest.raises(
        UserError, match=r'line 2, column "loss": 1.234 could be 1.234 or 1234.*decimal = '
    ):
        losses(tmp_path / "a", ["1.234"])
    assert losses(tmp_path / "b", ["1.234"], 'decimal = ","').cells("loss")["A", "2000"] == 1234
    commas = losses(tmp_path / "c", ["1,234"], separator=",")
    assert commas.cells("loss")["A", "2000"] == 1234 and commas.findings("assumed_format")


@pytest.mark.parametrize(
    "bad",
    ["12x", "1_000", "nan", "inf", "1,23,4", "#REF!", "5%", "", "1e99", "1.2.3", "--5", "１２"],
)
def test_a_bad_number_names_its_file_line_and_column(tmp_path, bad):
    data = CLEAN.replace("B,2022,100,400", f'B,2022,100,"{bad}"')
    assert 'experience.csv, line 4, column "loss": ' in refusal(tmp_path, TABLE, experience=data)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "400\nB,2023,100,600",
            '4.5\nB,2023,100,"6,5"',
            "line 5.*needs a decimal comma, but 4.5 on line 4",
        ),
        ("400\nB,2023,100,600", "$400\nB,2023,100,€600", "line 5.*another currency"),
        ("B,2022,100,400", "B,2022,100,1,400", "line 4: 5 cells, but the header has 4"),
        ("B,2022", ",2022", 'line 4, column "class": the value is missing'),
        ("B,2022", '" ",2022', "line 4.*(missing|blank)"),
        ("B,2022", "B,soon", 'line 4, column "year": "soon": it is no period'),
        ("B,2022", "B,22", 'line 4, column "year".*Write them all alike'),
        ("B,2022", '"B,2022', "line 4: a quote"),
        ("C,2023,100,900\n", "C,2023", "line 7.*missing"),
        ("C,2023,100,900\n", "C", "line 7.*missing"),
        ("C,2023,100,900\n", ",,100,900\n", "line 7.*no total of the others"),
        (",loss", ",losses", 'line 1: there is no column "loss".*Did you mean "losses"'),
        ("year,", "loss,", '2 columns are called "loss"'),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, old, new, message):
    with pytest.raises(UserError, match=message):
        load(tmp_path, TABLE, experience=CLEAN.replace(old, new))


def test_line_numbers_count_blank_lines_and_quoted_line_breaks(tmp_path):
    data = 'Title\nclass,note,year,exposure,loss\nA,"two\nlines",2022,1,5\n\nA,,2023,1,oops\n'
    assert "line 6," in refusal(tmp_path / "a", TABLE, experience=data)
    assert "line 5," in refusal(tmp_path / "b", TABLE, experience=data.removeprefix("Title\n"))


def test_a_fault_far_down_a_large_file_is_found(tmp_path):
    rows = "".join(f"00{n % 7},{2000 + n % 5},1,{n}\n" for n in range(60_000))
    assert "line 60002," in refusal(
        tmp_path / "a", TABLE, experience=f"{CLEAN.splitlines()[0]}\n{rows}007,2001,1,1O\n"
    )
    result = summarise(
        tmp_path / "b",
        TABLE,
        ALONE,
        experience=f"{CLEAN.splitlines()[0]}\n{rows}007,2001,1,10.75\n",
    )
    assert result.classes["007"]["loss"] == 10.75


def dated(folder, days, *settings):
    claims = "policy,when,amount\n" + "".join(f'1,"{day}",10\n' for day in days)
    policies = "class,policy,year,exposure,premium\n" + "".join(
        f"A,1,{year},1,1\n" for year in (2015, 2024)
    )
    by_date = TWO_FILES.replace('period = "year"\n    amount', 'date = "when"\n    amount')
    found = load(folder, by_date, *settings, OWN, policies=policies, claims=claims)
    return [day.isoformat() for (day,) in found.sql("select loss_date from claims order by line")]


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (["03/04/2024", "14/4/2024"], ["2024-04-03", "2024-04-14"]),
        (["03/04/2024", "4/14/2024 1:05 PM"], ["2024-03-04", "2024-04-14"]),
        (["01.02.24", "31.12.24"], ["2024-02-01", "2024-12-31"]),
        (["28-May-15", "May 28, 2015", "28MAY2015", "Thursday, 28th May 2015"], ["2015-05-28"] * 4),
        (
            ["2024-02-29T23:59:59Z", "2024/2/29", "20240229", "45351", "45351.75"],
            ["2024-02-29"] * 5,
        ),
        (["5/5/2024"], ["2024-05-05"]),
    ],
)
def test_dates_in_their_usual_forms(tmp_path, days, expected):
    assert dated(tmp_path, days) == expected


def test_the_order_of_dates_is_never_guessed(tmp_path):
    with pytest.raises(
        UserError, match=r"line 2.*03/04/2024 could be 3 April or 4 March.*date_order"
    ):
        dated(tmp_path / "a", ["03/04/2024"])
    assert dated(tmp_path / "b", ["03/04/2024"], 'date_order = "month-first"') == ["2024-03-04"]
    with pytest.raises(UserError, match=r"line 3.*needs month-first, but 13/04/2024 on line 2"):
        dated(tmp_path / "c", ["13/04/2024", "04/13/2024"])
    with pytest.raises(UserError, match=r"line 2.*not a date"):
        dated(tmp_path / "d", ["30/02/2024"])
    with pytest.raises(UserError, match=r"line 2.*missing"):
        dated(tmp_path / "e", ["0/0/0000"])


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


NUMERIC = [ROWS[0], *([row[0], *map(int, row[1:])] for row in ROWS[1:])]


def from_file(folder, name, *settings):
    return summarise(folder, TABLE.replace("experience.csv", name), *settings, ALONE)


@pytest.mark.parametrize("name", ["book.xlsx", "misnamed.xls", "misnamed.csv"])
def test_a_workbook_is_known_by_its_content(tmp_path, name):
    workbook(
        tmp_path / name,
        {"Notes": [["Read me"]], "Data": [["Title"], [], *NUMERIC, ["Total", None, 600, 3000]]},
    )
    result = from_file(tmp_path, name)
    assert result.cells("loss") == CELLS
    assert result.findings("grand_total")[0]["line"] == 10


def test_an_old_workbook(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(NUMERIC):
        for c, cell in enumerate(row):
            sheet.write(r + 2, c + 1, cell)
    book.save(tmp_path / "old.xls")
    assert from_file(tmp_path, "old.xls").cells("loss") == CELLS


def test_a_binary_workbook(tmp_path):
    write_xlsb(tmp_path / "book.xlsb", NUMERIC)
    assert from_file(tmp_path, "book.xlsb").cells("loss") == CELLS


def test_two_fitting_sheets_need_a_choice(tmp_path):
    workbook(tmp_path / "b.xlsx", {"Old": NUMERIC[:3], "New": NUMERIC})
    with pytest.raises(UserError, match="Old, New all have these columns"):
        from_file(tmp_path, "b.xlsx")
    assert from_file(tmp_path, "b.xlsx", 'sheet = "new"').cells("loss") == CELLS


def test_a_workbooks_numbers_and_dates_join_with_a_csv(tmp_path):
    rows = [
        ["policy", "when", "amount"],
        [120002.0, date(2024, 3, 4), 1.234],
        ["0042", date(2024, 4, 3), "1.000,5"],
    ]
    workbook(tmp_path / "claims.csv", {"Claims": rows})
    policies = (
        "class,policy,year,exposure,premium\nA,120002,2024,1,1\nB,0042,2024,1,1\nC,42,2024,1,1\n"
    )
    by_date = TWO_FILES.replace('period = "year"\n    amount', 'date = "when"\n    amount')
    assert summarise(tmp_path, by_date, OWN, policies=policies).column("loss") == [1.234, 1000.5, 0]


def test_parquet_and_a_duckdb_table(tmp_path):
    (tmp_path / "e.csv").write_text(CLEAN)
    with duckdb.connect(tmp_path / "store.db") as store:
        store.execute(
            'create table "my table" as select * replace (loss::double as loss) from '
            f"'{tmp_path}/e.csv'"
        )
        store.execute(
            f"create table other as select 1; copy \"my table\" to '{tmp_path}/e[1].parquet'"
        )
    assert from_file(tmp_path, "e[1].parquet").cells("loss") == CELLS
    assert from_file(tmp_path, "store.db", 'table = "my table"').cells("loss") == CELLS
    with pytest.raises(UserError, match=r"set table under \[exposure\]\. It has: my table, other"):
        from_file(tmp_path, "store.db")


@pytest.mark.parametrize("path", ['"part*.csv"', '["part1.csv", "part2.csv", "part1.csv"]'])
def test_several_files_with_their_columns_in_different_orders(tmp_path, path):
    second = "loss;exposure;class;year\n700,0;100;C;2022\n900;100;C;2023\n"
    result = summarise(
        tmp_path,
        TABLE.replace('"experience.csv"', path),
        ALONE,
        part1=CLEAN[: CLEAN.index("C,")],
        part2=second,
    )
    assert result.cells("loss") == CELLS


def test_where_keeps_some_rows_and_counts_the_rest(tmp_path):
    result = summarise(tmp_path, TABLE, 'where = { class = ["a", "B"] }', ALONE, experience=CLEAN)
    assert list(result.classes) == ["A", "B"]
    assert result.excluded("exposure") == {"left out by where": (2, None)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"class,year,exposure,loss\n", "no rows"),
        (b"x" * 2_000_000, "over 1,000,000 characters"),
        (CLEAN.encode() + b"A,2024,1," + b"9" * 2_000_000, "line 8: over 1,000,000 characters"),
        (b"class,year,exposure,loss" + b",x" * 6000, "over 5,000 columns"),
        (b"\x89PNG\r\n\x00\x00\x00", "not text"),
        (b"<html><table>", "web page"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (b"PAR1 nonsense", "damaged"),
        (b"PK\x03\x04 nonsense", "cannot be opened as a workbook"),
        (
            CLEAN.replace("A,", "Café,").encode() + "Bé,2024,1,1\n".encode("cp1252"),
            "line 8: this line is not UTF-8",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_or_beyond_the_limits_is_refused(tmp_path, content, message):
    assert message in refusal(tmp_path, TABLE, experience=content)


def test_a_workbook_that_unpacks_too_far_is_refused_unread(tmp_path):
    with zipfile.ZipFile(tmp_path / "experience.csv", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "x")
        archive.infolist()[0].file_size = 3_000_000_000
    assert "unpacks to over" in refusal(tmp_path, TABLE)
