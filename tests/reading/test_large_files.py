"""DuckDB reads most of a large file, and the outcome is the same as if Python had read it all."""

import os
import random
import re
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest
from credrate.reading import bulk, columns, raw, row_faults, sieve
from credrate.reading.cells.number_styles import number_style
from credrate.reading.cells.numbers import read_number
from credrate.reading.formats import delimited, delimited_body, typed_tables
from credrate.reading.reader import Reader
from credrate.study.database import Database
from credrate.study.queries import query
from credrate.study.sources import Source
from first_steps import summarise
from messy import FIELDS, messy_file, number_writer, outcome
from studies import TABLE


def both_ways(monkeypatch, path, settings, fields, block=1_000):
    """The outcome through Python alone, and with every threshold lowered to suit a small file."""
    with monkeypatch.context() as patch:
        patch.setattr(raw, "_load_in_bulk", lambda *_: None)
        careful = outcome(path, settings, fields)
    monkeypatch.setattr(delimited, "BULK_BYTES", 0)
    monkeypatch.setattr(delimited_body, "BLOCK_BYTES", block)
    monkeypatch.setattr(bulk, "_SINGLE_QUESTIONS", 2)
    monkeypatch.setattr(row_faults, "_SORTED_AT_ONCE", 60)
    monkeypatch.setattr(typed_tables, "_BATCH", 25)
    monkeypatch.setattr(columns, "SAMPLE_ROWS", 12)
    monkeypatch.setattr(raw, "SAMPLE_ROWS", 12)
    return careful, outcome(path, settings, fields)


@pytest.mark.parametrize("seed", range(int(os.environ.get("CREDRATE_READING_SEEDS", "30"))))
def test_both_ways_of_reading_a_messy_file_agree(tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    data, settings, fields = messy_file(rng)
    (tmp_path / "c.csv").write_bytes(data)
    block = rng.choice([1, 200, 1_000, 100_000])
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", settings, fields, block)
    assert fast == careful


HEADER = "class,claim,when,zone,amount,paid,status\n"
ROWS = [
    f"{'Car' if n % 3 else 'Van'},C{n},2021-03-{n % 28 + 1:02},N,{n}.25,,open\n" for n in range(300)
]
PLAIN = HEADER + "".join(ROWS)


def with_line(text):
    return HEADER + "".join([*ROWS[:100], text, *ROWS[100:]])


KINDS = {
    "clean": PLAIN,
    "a title, semicolons and decimal commas": "Loss run\n\n"
    + PLAIN.replace(",", ";").replace(".", ","),
    "dollars and brackets": re.sub(r"(\d+\.25)", r'"$\1"', PLAIN)
    .replace("$1.25", "$1,001.25")
    .replace("$2.25", "($2.25)"),
    "times": PLAIN.replace(",N,", " 09:30:00,N,").replace("00,N,1", "59,N,1"),
    "a total and a note": PLAIN + "Total,,,,44925,,\n\nSource: the ledger\n",
    "a subtotal": with_line("Car Total,C1,2021-03-01,,5,,\n"),
    "the header again": with_line(HEADER),
    "a blank line": with_line("\n"),
    "a short row": with_line("Car,C1,2021-03-01,N,5\n"),
    "a quoted line break": with_line(f'Car,C1,2021-03-01,N,5,,"a\n{ROWS[0]}b"\n'),
    "a stray quote": with_line('Car,C1,2021-03-01,N,5,,5" pipe\n'),
    "text after a closing quote": with_line('"Car" ,C1,2021-03-01,"N"E,5,,5" by 3"\n'),
    "spaces and a last separator": PLAIN.replace(",", ", ").replace("open\n", "open,\n"),
    "mixed line ends": PLAIN.replace("\n", "\r\n", 150),
    "utf-16": PLAIN.encode("utf-16"),
    "cp1252": PLAIN.replace("Van", "Café").encode("cp1252"),
}


@pytest.fixture
def seen_by_python(monkeypatch):
    """How many rows each reading sifts, and how many numbers and dates it reads."""
    counts = []

    def count(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a: counts.append(name) or function(*a))

    count(sieve.Sieve, "_sift")
    count(columns, "read_number")
    count(columns, "read_date")
    begin = sieve.Sieve.__post_init__
    monkeypatch.setattr(sieve.Sieve, "__post_init__", lambda self: counts.clear() or begin(self))
    return counts


@pytest.mark.parametrize("kind", KINDS)
def test_python_sees_little_of_a_large_file(tmp_path, monkeypatch, seen_by_python, kind):
    data = KINDS[kind]
    (tmp_path / "c.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", {}, FIELDS)
    assert fast == careful and len(fast[0]) in (300, 301)
    assert 0 < seen_by_python.count("_sift") <= 42
    assert seen_by_python.count("read_number") <= 14 and seen_by_python.count("read_date") <= 28


def test_duckdb_applies_a_filter(tmp_path, monkeypatch, seen_by_python):
    (tmp_path / "c.csv").write_text(with_line("vAN ,C1,2021-03-01,N,5,,open\n"))
    settings = {"where": {"class": {"not": ["van"]}, "status": ["OPEN"]}}
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", settings, FIELDS)
    assert fast == careful and fast[3] == [(1, "left out by where", 101)]
    assert seen_by_python.count("_sift") == 40


@pytest.mark.parametrize(
    ("place", "status", "merged"), [(100, "open", 1), (299, "open", 1), (100, "void", 0)]
)
def test_a_label_in_another_case_is_merged_wherever_it_is_kept(
    tmp_path, monkeypatch, place, status, merged
):
    monkeypatch.setattr(delimited, "BULK_BYTES", 0)
    rows = [f"A,2022,1,{n},open\n" for n in range(300)]
    rows[place] = f"a,2022,1,5,{status}\n"
    table = "class,year,exposure,loss,status\n" + "".join(rows)
    result = summarise(tmp_path, TABLE, 'where = { status = ["open"] }', experience=table)
    assert {name: row["exposure"] for name, row in result.classes.items()} == {"A": 299 + merged}
    assert len(result.findings("merged_labels")) == merged


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Car,C1,2021-03-01,N,5,\nCar,C1,2021-03-01,N,5,,,\n", "short_rows"),
        ("\nCar,C1,2021-03-01,N,5,,,,,,,,\n", "(1, 103, "),
        ("Car,C1,2021-03-01,N,5,,x\rCar,C2,2021-03-01,N,6,,\n", "(1, 103, "),
        ('Car,C1,2021-03-01,N,5,,"x\n', "line 102: a quote"),
        ("Car,C1,2021-03-01,N,1,500,,open\n", "line 102: 8 cells"),
        ("Car,,2021-03-01,N,5,,\n", 'line 102, column "claim": the value is missing'),
        ("Car,C1,2021-03-01,N,,,\n", 'line 102, column "amount": the value is missing'),
    ],
)
def test_what_duckdb_would_misread_far_from_either_end(tmp_path, monkeypatch, text, said):
    (tmp_path / "c.csv").write_bytes(with_line(text).encode())
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", {}, FIELDS, block=100_000)
    assert fast == careful and said in str(fast)


def test_a_style_is_not_taken_from_rows_that_are_left_out(tmp_path, monkeypatch):
    amounts = [("1,000.5", "void"), *[("1,234", "open")] * 20, ("1,234.5", "open")]
    rows = (f'Car,C1,2021-03-01,N,"{amount}",,{status}\n' for amount, status in amounts)
    (tmp_path / "c.csv").write_text(HEADER + "".join(rows))
    settings = {"where": {"status": ["open"]}}
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", settings, FIELDS)
    assert fast == careful and "assumed_format" not in str(fast)


def test_each_time_of_a_day_that_is_no_date_is_reported(tmp_path, monkeypatch):
    times = KINDS["times"].replace("03-28 09:30:59", "02-30 09:30:59").replace("03-28", "02-30")
    (tmp_path / "c.csv").write_text(times)
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", {}, FIELDS)
    assert fast == careful and fast.count("is not a date") == 2


@pytest.mark.parametrize("kind", ["parquet", "table", "view"])
def test_both_ways_of_reading_a_typed_table_agree(tmp_path, monkeypatch, kind):
    (tmp_path / "c.csv").write_text(KINDS["a subtotal"].replace("Van,C3,", ",,") + "Total,,,,1,,\n")
    path = tmp_path / ("c.parquet" if kind == "parquet" else "c.db")
    with duckdb.connect(tmp_path / "c.db") as store:
        rows = f"select * replace (coalesce(zone, '') as zone) from read_csv('{tmp_path}/c.csv')"
        store.execute(f"create table t as {rows} where class is not null; create view v as from t")
        store.execute(f"copy t to '{tmp_path}/c.parquet'")
    settings = {"parquet": {}, "table": {"table": "t"}, "view": {"table": "v"}}[kind]
    careful, fast = both_ways(monkeypatch, path, settings, FIELDS)
    assert fast == careful and len(fast[0]) == 299


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_every_row_keeps_its_line_when_several_threads_read(tmp_path, suffix):
    path, rows = tmp_path / f"c.{suffix}", 600_000
    study = SimpleNamespace(path=tmp_path / "rating.toml", resolve=Path)
    with Database(None, threads=4) as db:
        db.execute(query("load/tables"))
        db.execute(
            f"copy (select 'Car' as class, range + {1 + (suffix == 'csv')} as amount, "
            f"repeat('x', 60) as memo from range({rows})) to '{path}'"
        )
        fields = [FIELDS[0], FIELDS[4]]
        Reader(db, study, tmp_path).read(Source(path=str(path)), "claims", fields, "found")
        assert db.count("raw_1_sifted") == 40
        assert db.execute("select count(*), count_if(amount = line) from found") == [(rows, rows)]


def test_python_reads_a_file_if_duckdb_could_mix_its_rows(tmp_path, monkeypatch, seen_by_python):
    monkeypatch.setattr(raw, "_CALLED_TOTAL", "c0 in (select 'total' from range(9))")
    (tmp_path / "c.csv").write_text(PLAIN)
    careful, fast = both_ways(monkeypatch, tmp_path / "c.csv", {}, FIELDS)
    assert fast == careful and seen_by_python.count("_sift") == 300


def test_a_style_reads_a_number_as_python_does_or_leaves_it():
    rng, read = random.Random(0), 0
    with duckdb.connect() as db:
        for _ in range(60):
            written = number_writer(rng)
            if not (style := number_style([written() for _ in range(30)], None)):
                continue
            texts = [rng.choice([written, number_writer(rng)])() for _ in range(30)]
            for text in list(texts):
                at = rng.randrange(len(text))
                texts.append(text[:at] + rng.choice(["", *"0-(.,$ e%"]) + text[at + 1 :])
            select = f"select text, {style.value('text')} from unnest(?) as t(text)"
            for text, value in db.execute(select, [texts]).fetchall():
                if value is not None:
                    read += 1
                    assert abs(value - read_number(text).values[style.mark]) <= Decimal("5e-17")
    assert read > 500


def test_the_last_row_of_a_bare_table_is_no_note(tmp_path):
    fields = [FIELDS[0], FIELDS[-1]]
    for text, rows in (("class,paid\nCar,1\nVan,\n", 2), ("class,paid\nCar,1\n\nUnaudited,\n", 1)):
        (tmp_path / "c.csv").write_text(text)
        assert len(outcome(tmp_path / "c.csv", {}, fields)[0]) == rows
