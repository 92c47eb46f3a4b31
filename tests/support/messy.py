"""Seeded files with every kind of oddity, and what the reader makes of one."""

import codecs
import gzip
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from credrate.reading.fields import Field
from credrate.reading.reader import Reader
from credrate.reading.row_faults import note_repeats
from credrate.study.database import Database
from credrate.study.errors import UserError
from credrate.study.queries import query
from credrate.study.sources import Source

FIELDS = [
    Field("class_0", "class", "label", "class"),
    Field("id", "claim", "id", "id", binds=True),
    Field("day", "when", "date", "date"),
    Field("level", "zone", "label", "zone", False),
    Field("amount", "amount", "number", "amount"),
    Field("paid", "paid", "number", "paid", False),
]
HEADERS = [*(field.header for field in FIELDS), "status", "memo"]
CLASSES = ["Car", "Van", "Café", "Consumer", "Total Care Ltd", "0042", "Sum insured", "-"]
MEMOS = ["", "x", "a, b; c|d", 'say "when"', " padded ", "total loss", '"', "\\"]
BROKEN_MEMOS = ["two\nlines", "a\n\nb", "x\nCar,1,2020-01-01,N,5,5,open,y\n,,,,,,,\nz", "end\n"]
DATES = [
    "{y}-{m:02}-{d:02}",
    "{m}/{d}/{y}",
    "{d:02}.{m:02}.{y}",
    "{y}-{m:02}-{d:02} {h:02}:{n:02}:00.000",
    "{y}-{m:02}-{d:02}T{h:02}:{n:02}:{n:02}Z",
    "{m}/{d}/{y} {h}:{n:02} PM",
]
ODD_DATES = ["1900-01-01", "1900-01-01 00:00", "1900-01-01 01:00", "45351", "5-May-21"]
BAD_DATES = ["31/31/2020 01:00", "31/31/2020 02:00", "13/1/2020 1:00", "1/13/2020 1:00", "0", ""]
ODD_NUMBERS = ["-", "0", "7", "(7)", "7-", "+7", "1e3", "−7", "1,234", "1.234", "$-"]
BAD_NUMBERS = ["", " ", "n/a", "x", "5%", "£5", "1,5", "1.5", "9" * 20, "\u200b", "1,23,4"]
ODD_KEYS = ["", " ", "\xa0", '=""', "Total", "To\u200btal", "Car total", "Bus total", "CLASS", "--"]


def messy_file(rng):
    """The file's bytes, its source's settings, and the fields to read."""
    headers, delimiter = rng.sample(HEADERS, len(HEADERS)), rng.choice(",,;\t|")
    rate, encoding = rng.choice([0, 0.01, 0.03, 0.1]), rng.choice(ENCODINGS)
    is_faulty, write = rng.random() < 0.3, _writer(rng, delimiter)
    amount, date = number_writer(rng), rng.choice(DATES)
    lines = [*rng.choice([[], [], ["Loss run", ""], ['"A\ntitle"', f"As of{delimiter}today"]])]
    header = [write(headers)]
    if rng.random() < 0.15:
        header.append(write(["EUR" if name in ("amount", "paid") else "" for name in headers]))
    lines += header

    def record(**cells):
        return write([cells.get(name, "") for name in headers])

    for _ in range(rng.choice([3, 45, 150, 150])):
        cells = _cells(rng, amount, date)
        if rng.random() < rate:
            cells |= rng.choice(_odd_cells(rng, is_faulty))
        lines.append(record(**cells))
        if rng.random() < rate:
            lines += rng.choice(_odd_lines(rng, lines[-1], header, record, delimiter, is_faulty))
    footers = [
        [record(**{"class": "Total", "amount": amount()})],
        ["", "Source: the ledger"],
        [record(**{headers[0]: "Unaudited"})],
        [""] * 50,
        *[[record(amount=amount())], ["Car"], [lines[-1][:9]]] * is_faulty,
    ]
    lines += [line for footer in rng.sample(footers, rng.choice([0, 0, 1, 2])) for line in footer]
    endings = rng.choice([["\n"], ["\n"], ["\r\n"], ["\r\n"], ["\n", "\r\n"], ["\n"] * 99 + ["\r"]])
    text = "".join(line + rng.choice(endings) for line in lines)
    text = rng.choice([text, text, text.rstrip("\r\n"), text + "\x1a"])
    data = codecs.encode(text, encoding, "ignore")
    fields = rng.choice([FIELDS, FIELDS, FIELDS[:1] + FIELDS[3:], FIELDS[3:], FIELDS[4:]])
    if rng.random() < 0.1:
        fields = [replace(f, required=False) if f.is_number else f for f in fields]
    return gzip.compress(data) if rng.random() < 0.1 else data, _settings(rng), fields


ENCODINGS = ["utf-8", "utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]


def number_writer(rng):
    marks = [("", "."), ("", "."), (",", "."), (".", ","), ("\xa0", ","), ("'", "."), ("", ",")]
    (group, point), places = rng.choice(marks), rng.choice([0, 2, 2, 2, 3, 6, 18])
    symbol = rng.choice(["{}", "{}", "${}", " ${} ", "{} €", "EUR {}", "kr {}", "{} kr."])
    negative = rng.choice(["-{}", "({})", "{}-"])

    def written():
        digits = f"{rng.lognormvariate(6, 3):_.{places}f}".replace(".", point).replace("_", group)
        return (negative if rng.random() < 0.1 else "{}").format(symbol.format(digits))

    return written


def _cells(rng, amount, date):
    parts = {"y": 2021, "m": rng.randint(1, 12), "d": rng.randint(1, 28)}
    return {
        "class": rng.choice(CLASSES),
        "claim": f"C{rng.randrange(99)}",
        "when": date.format(**parts, h=rng.randint(1, 12), n=rng.randrange(60)),
        "zone": rng.choice(["N", "S", "S", ""]),
        "amount": amount(),
        "paid": rng.choice([amount(), "", "0"]),
        "status": rng.choice(["open", "Open ", "closed", "VOID", ""]),
        "memo": rng.choice(MEMOS),
    }


def _odd_cells(rng, is_faulty):
    harmless = [
        {"memo": rng.choice(BROKEN_MEMOS)},
        {rng.choice(["amount", "paid"]): rng.choice(ODD_NUMBERS)},
        {"when": rng.choice(ODD_DATES)},
        {"class": rng.choice(ODD_KEYS[4:])},
        {"class": f"Total {rng.choice(['N', 'S', 'W', 'Van'])}"},
    ]
    faults = [
        {rng.choice(["class", "claim", "when"]): rng.choice(ODD_KEYS)},
        {rng.choice(["amount", "paid"]): rng.choice(BAD_NUMBERS)},
        {"when": rng.choice(BAD_DATES)},
    ]
    return harmless + faults * is_faulty


def _odd_lines(rng, last, header, record, delimiter, is_faulty):
    at = rng.randrange(len(last) + 1)
    harmless = [
        [""],
        ["  "],
        [record()],
        [last],
        [last + delimiter],
        [last + delimiter * 2],
        header,
        ["\ufeff" + header[0].upper()],
        [record(**dict.fromkeys(HEADERS, "---"))],
        [record(**{"class": f"{rng.choice(CLASSES)} Total", "amount": "5"})],
        [last.replace("Car", 'Car 5"').replace('"Van"', '"Van" ').replace('"N"', '"N"E')],
    ]
    faults = [
        [last.rpartition(delimiter)[0]],
        [last.rpartition(delimiter)[0], last + delimiter],
        ["", last + delimiter * 7],
        [last + delimiter + "x"],
        [last[:at] + rng.choice(['"', " ", delimiter, '""', ' "']) + last[at:]],
    ]
    return harmless + faults * is_faulty


def _writer(rng, delimiter):
    always, gap = rng.random() < 0.2, rng.choice(["", "", "", " ", "   "])
    after = delimiter * (rng.random() < 0.05)

    def quoted(cell):
        needs = always or any(mark in cell for mark in (delimiter, '"', "\n"))
        return '"' + cell.replace('"', '""') + '"' if needs else cell

    return lambda cells: (delimiter + gap).join(map(quoted, cells)) + after


def _settings(rng):
    filters = [
        {"status": ["open", "reopened"]},
        {"status": {"not": ["void"]}, "class": {"not": ["van"]}},
        {"zone": ["n"], "paid": {"not": ["0"]}},
    ]
    return {
        "where": rng.choice([{}, {}, {}, *filters]),
        "total_rows": rng.random() < 0.9,
        **rng.choice([{}] * 12 + [{"decimal": ","}, {"date_order": "month-first"}]),
    }


def outcome(path, settings, fields):
    """All that reading leaves behind: the rows and their types, and the findings; or the error."""
    study = SimpleNamespace(path=path.parent / "rating.toml", resolve=Path)
    source = Source.model_validate({"path": str(path), **settings})
    with Database(None, threads=1) as db, TemporaryDirectory() as scratch:
        db.execute(query("load/tables"))
        try:
            Reader(db, study, Path(scratch)).read(source, "claims", fields, "found")
        except UserError as error:
            return str(error)
        note_repeats(db, "found")
        tables = ("found", "(describe found)", "findings", "set_aside")
        return [db.execute(f"from {table} order by all") for table in tables]
