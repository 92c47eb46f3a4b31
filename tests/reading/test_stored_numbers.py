"""What a file stores as a number or a date has no locale, whatever the settings say of text."""

from datetime import date
from decimal import Decimal

import duckdb
import openpyxl
import pytest
from first_steps import summarise
from messy import FIELDS, outcome
from studies import OWN, TABLE, call, rate, refusal

CLASS, DAY, AMOUNT, PAID = FIELDS[0], FIELDS[2], FIELDS[4], FIELDS[5]


def stored(folder, suffix, select):
    path = folder / f"c.{suffix}"
    with duckdb.connect(folder / "c.db") as store:
        store.execute(f"create table t as {select}; copy t to '{folder}/c.parquet'")
        if suffix == "xlsx":
            book, rows = openpyxl.Workbook(), store.sql("from t")
            for row in [rows.columns, *rows.fetchall()]:
                book.active.append(row)
            book.save(path)
    return path


def column(path, settings, *fields):
    return [row[-1] for row in outcome(path, settings, [CLASS, *fields])[0]]


@pytest.mark.parametrize("suffix", ["parquet", "db", "xlsx"])
@pytest.mark.parametrize(
    ("kind", "amounts"),
    [
        ("double", ["950.125", "1.005"]),
        ("double", ["950.125", "954.8", "0.00001", "12.34567", "-3"]),
        ("decimal(9, 3)", ["950", "1.5"]),
    ],
)
def test_a_decimal_comma_leaves_stored_numbers_alone(tmp_path, suffix, kind, amounts):
    select = f"select 'Car' as class, unnest({amounts})::{kind} as amount"
    found = column(stored(tmp_path, suffix, select), {"decimal": ","}, AMOUNT)
    assert found == list(map(Decimal, amounts))


@pytest.mark.parametrize("amounts", ["950.125, 1.005", "950.125, 2.5"])
@pytest.mark.parametrize("settings", [{}, {"decimal": ","}])
def test_stored_numbers_and_text_beside_them_are_each_read_their_own_way(
    tmp_path, amounts, settings
):
    select = f"""select 'Car' as class, unnest([{amounts}])::double as amount,
        unnest(['1.234', '7,5']) as paid"""
    path = stored(tmp_path, "parquet", select)
    assert column(path, settings, PAID, AMOUNT) == list(map(Decimal, amounts.split(",")))
    assert column(path, settings, AMOUNT, PAID) == [1234, 7.5]


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
@pytest.mark.parametrize("order", ["day-first", "month-first", "year-first"])
def test_an_order_of_dates_leaves_stored_dates_alone(tmp_path, suffix, order):
    path = stored(tmp_path, suffix, """select 'Car' as class, date '2021-03-04' as "when" """)
    assert column(path, {"date_order": order}, DAY) == [date(2021, 3, 4)]


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
@pytest.mark.parametrize("setting", ["", 'decimal = ","'])
def test_a_class_that_is_stored_as_a_number_is_in_its_own_band(tmp_path, suffix, setting):
    select = """select unnest([1.125, 2.375]) as class, 2022 as year, 1 as exposure,
        unnest([10, 20]) as loss"""
    table = TABLE.replace("experience.csv", stored(tmp_path, suffix, select).name)
    result = summarise(tmp_path, table, setting, BANDS)
    assert result.cells("loss") == {("small", "2022"): 10, ("large", "2022"): 20}


BANDS = '[classes]\n"<2" = "small"\n"2+" = "large"'
GERMAN = "class;year;exposure;loss\n1,5;2022;1;1\n1.250;2022;1;2\n"
ONE_ROW = "select 1.125 as class, 2022 as year, 1 as exposure, 10 as loss"


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
@pytest.mark.parametrize("setting", ["", 'decimal = ","'])
def test_each_file_of_a_source_settles_its_own_classes(tmp_path, suffix, setting):
    paths = f'["experience.csv", "{stored(tmp_path, suffix, ONE_ROW).name}"]'
    table = TABLE.replace('"experience.csv"', paths)
    result = summarise(tmp_path, table, setting, BANDS, experience=GERMAN)
    assert result.cells("loss") == {("small", "2022"): 11, ("large", "2022"): 2}
    clash = refusal(tmp_path, table, setting, BANDS, experience=GERMAN.replace("250", "125"))
    assert '"1.125" could be 1.125 or 1125' in clash and "one way" in clash


def test_claims_and_quotes_settle_their_own_classes_too(tmp_path):
    table = TABLE.replace('loss = "loss"', 'decimal = ","')
    claims = '[claims]\npath = "c.csv"\nclass = "class"\nperiod = "year"\namount = "amount"'
    rows = "class,year,amount\n1.125,2022,100\n3,2022,900\n"
    result = rate(tmp_path, table, claims, BANDS, OWN, experience=GERMAN, c=rows)
    assert {name: row["rate"] for name, row in result.rates.items()} == {"small": 100, "large": 900}
    lines = call("quote", result.folder, tmp_path / "c.csv").stdout.splitlines()[1:]
    assert [line.split(",")[1] for line in lines] == ["small", "large"]


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
@pytest.mark.parametrize(
    ("codes", "wanted"),
    [
        ("[1, 10]::double[]", 1),
        ("[1.5, 2]::double[]", 1.5),
        ("[1.5, 15]::decimal(9, 2)[]", 1.5),
        ("[10, 1]::decimal(9, 3)[]", 10),
        ("[false, true]", False),
        ("['2021-03-04', '2021-04-03']::date[]", date(2021, 3, 4)),
    ],
)
def test_where_matches_a_stored_value_however_it_is_spelled(tmp_path, suffix, codes, wanted):
    select = f"select 'Car' as class, unnest([7, 8]) as amount, unnest({codes}) as code"
    path = stored(tmp_path, suffix, select)
    assert column(path, {"where": {"code": wanted}}, AMOUNT) == [7]
    assert column(path, {"where": {"code": {"not": [wanted]}}}, AMOUNT) == [8]
