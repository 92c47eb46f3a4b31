"""A table written in a random dialect reads back as it was."""

import csv
import io
import random
from datetime import date, timedelta

import pytest
from first_steps import load
from studies import OWN

SETTINGS = """
    [exposure]
    path = "e.csv"
    class = "class"
    start = "from"
    end = "to"
    exposure = "units"
    loss = "loss"
"""
NAMES = ["Café", 'say "when"', "a,b", "x;y", "p|q", "0042", "42", "O'Neil", "NA", "#1"]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%d-%b-%y",
    "%B %d, %Y",
    "%Y%m%d",
    "%m/%d/%Y 00:00",
]


def money(cents, rng_style):
    group, point, symbol, negative = rng_style
    digits = f"{abs(cents) // 100:,}".replace(",", group) + f"{point}{abs(cents) % 100:02d}"
    return "-" if cents == 0 else (negative if cents < 0 else "{}").format(symbol.format(digits))


@pytest.mark.parametrize("seed", range(60))
def test_a_random_dialect_reads_back(tmp_path, seed):
    rng = random.Random(seed)
    rows = [
        (name, start, start + timedelta(rng.randrange(400)), rng.randrange(1, 10**6), cents)
        for name in NAMES
        for cents in (rng.randrange(10**8, 10**9), rng.randrange(-(10**5), 0), 0)
        for start in [date(2020, 1, 1) + timedelta(rng.randrange(700))]
    ]
    marks = rng.choice([("", "."), (",", "."), (".", ","), ("\xa0", ","), ("'", "."), ("", ",")])
    style = (*marks, rng.choice(["{}", "${}", "{} €"]), rng.choice(["-{}", "({})", "{}-"]))
    form, order = rng.choice(DATES), rng.sample(range(6), 6)
    table = [
        [
            rng.choice([str.upper, str.title, " {} ".format])(h)
            for h in ("class", "from", "to", "units", "loss", "memo")
        ]
    ]
    for name, start, end, units, cents in rows:
        memo = rng.choice(["", "total loss", "two\nlines", 'a "b", c; d'] if seed % 2 else [""])
        table.append(
            [
                name,
                f"{start:{form}}",
                f"{end:{form}}",
                money(units, (*marks, "{}", "")),
                money(cents, style),
                memo,
            ]
        )
    if rng.random() < 0.4:
        table.append(["TOTAL", "", "", "", money(sum(row[4] for row in rows), style), ""])
    table = [[row[place] for place in order] for row in table]
    if rng.random() < 0.4:
        table = [
            ["Quarterly extract"],
            [],
            *table[:9],
            [],
            *table[9:],
            ["Prepared by the claims office"],
        ]
    stream = io.StringIO()
    quoting, ending = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]), rng.choice(["\n", "\r\n"])
    csv.writer(
        stream, delimiter=rng.choice(",;\t|"), quoting=quoting, lineterminator=ending
    ).writerows(table)
    data = stream.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    result = load(tmp_path, SETTINGS, OWN, e=data)
    found = result.sql(
        "select risk_class, cover_start, cover_end, 100 * exposure, "
        "100 * loss from exposure order by line"
    )
    assert found == rows
    assert not [row for row in result.findings("grand_total") if row["severity"] != "info"]
