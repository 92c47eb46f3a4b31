"""A risk's worksheet and its class's list, against hand calculation."""

import html
import re
import zipfile

import pytest
from pypdf import PdfReader
from pytest import approx
from small_book import SMALL_BOOK, small_book
from studies import (
    ALONE,
    EXPERIENCE,
    OWN,
    ROOT,
    TABLE,
    TWO_FILES,
    Result,
    call,
    draft,
    pdf_text,
    write,
)

# The class costs 100 a unit. With a ballast of 2,000, P's Z is 2,000 / 4,000, and its modifier is
# 1 + 0.5 x (3,000 / 2,000 - 1) = 1.25. The class rate is (100 + 20) / 0.8 = 150, with 25 fixed.
HAND = {
    "policies": """
        class,policy,year,exposure,premium
        A,<P>,2022,10,1400
        A,<P>,2023,10,1500
        A,Quince,2022,20,2800
        A,Quince,2023,20,3000
        A,Gone,2022,10,1400
    """,
    "claims": """
        policy,year,amount
        <P>,2022,1000
        <P>,2023,1700
        <P>,2023,300
        Quince,2023,3111
        Gone,2022,889
    """,
}
PLAN = """
    [methods.buhlmann_straub]
    within = 0
    between = 1
    [rates]
    fixed_expense = 20
    variable_expense = 0.2
    [modifiers]
    ballast = 2000
"""


def rows(path):
    return [
        [html.unescape(re.sub("<.*?>", "", cell)) for cell in re.findall(r"<td.*?>(.*?)</td>", row)]
        for row in path.read_text(encoding="utf-8").split("<tr")[1:]
    ]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return draft(
        write(tmp_path_factory.mktemp("hand"), TWO_FILES, ALONE, PLAN, **HAND),
        html=True,
        workbooks=True,
    )


def test_a_worksheet_leads_from_the_claims_to_the_premium(run, tmp_path):
    before = sorted(run.folder.rglob("*"))
    said = call("worksheet", run.folder, "<p>", cwd=tmp_path)
    [page] = tmp_path.glob("worksheets/*/p.html")
    assert "p.pdf" in said.stdout and "draft" in said.stderr
    found = rows(page)
    for row in (
        ["2022", "10.0", "1", "1,000", "1,000", "1,000", "100%"],
        ["2023", "10.0", "2", "2,000", "2,000", "1,000", "200%"],
        ["2023", "1,700"],
        ["Credibility, Z", "2,000 ÷ (2,000 + 2,000)", "0.5000"],
        ["Indicated modifier", "1 + 0.5000 × (1.5000 − 1)", "1.2500"],
        ["The risk's rate", "(150.00 − 25.00) × 1.2500 + 25.00", "181.25"],
        ["At current rates", "The change is +20.8%", "1,500"],
    ):
        assert row in found
    words = pdf_text(page.with_suffix(".pdf"))
    assert "<P>" in words and re.search(r"181.25 × 10.0 +1,81[23]", words)
    assert not re.search("Quince|Gone|3,111|889", page.read_text())
    assert sorted(run.folder.rglob("*")) == before


def test_the_list_has_every_risk_and_the_portfolio_counts_their_moves(run):
    # Quince: 1 + 4,000 / 6,000 x (3,111 / 4,000 - 1) = 0.85183,
    # and 20 x (125 x 0.85183 + 25) = 2,630.
    assert [row for row in rows(run.folder / "risks/a.html") if row] == [
        ["Quince", "20.0", "0.852", "3,000", "2,630", "−12.3%"],
        ["<P>", "10.0", "1.250", "1,500", "1,812", "+20.8%"],
        ["Gone", "None", "0.963", "–", "–", "–"],
    ]
    found = rows(run.folder / "index.html")
    assert ["Down by 10% to 25%", "1", "50.0%", "3,000", "2,630", "59.2%"] in found
    assert ["Up by 10% to 25%", "1", "50.0%", "1,500", "1,812", "40.8%"] in found


def test_the_risks_premiums_add_up_to_their_classes(demo):
    risks = demo.table("modifiers")
    for name, row in demo.rates.items():
        for figure in ("premium", "current_premium"):
            assert sum(r[figure] or 0 for r in risks if r["class"] == name) == approx(row[figure])


def test_mistakes_are_refused_and_nothing_is_overwritten(run, tmp_path):
    def refused(*words, folder=run.folder):
        return call("worksheet", folder, *words, "--no-pdf", cwd=tmp_path, status=2).stderr

    assert 'Did you mean "Quince"' in refused("Gone", "Quinse")
    assert "never changes" in refused("Gone", "--out", run.folder / "sheets")
    assert not list(tmp_path.iterdir())
    (tmp_path / "gone.html").write_text("mine")
    assert "left as it is" in refused("Gone", "--out", ".")
    classes = draft(write(tmp_path / "s", TABLE, ALONE, experience=EXPERIENCE)).folder
    assert "rates classes alone" in refused("A", folder=classes)
    for _ in range(2):
        call("worksheet", run.folder, "Gone", "--no-pdf", "--out", "w", cwd=tmp_path)
    assert ["Renewal premium", "It is not in the exposure of 2023", "None"] in rows(
        tmp_path / "w/gone.html"
    )


def test_the_fullest_worksheet_is_one_page(tmp_path):
    files = small_book()
    for name in files:  # twelve years
        head, body = files[name].split("\n", 1)
        older = (
            re.sub(r",202(\d)\b,", lambda y, n=n: f",{2020 + int(y[1]) - n},", body).replace(
                "K", f"K{n}-"
            )
            for n in (0, 4, 8)
        )
        files[name] = "\n".join([head, "".join(older)]).replace(
            "C1,", "C1 " + "and Sons " * 12 + "Ltd,"
        )
    study = """
        [factors]
        zone = "zone"
        [trend]
        annual = 0.02
        [rates]
        fixed_expense = 20
        [modifiers]
        plan = "split"
        split = 1000
        cap = 5000
        weight = 0.2
        ballast = 9000
        skip = 1
        max_swing = 0.01
        previous = "last.csv"
    """
    name = "C1 " + "and Sons " * 12 + "Ltd"
    settings = write(tmp_path, SMALL_BOOK, ALONE, study, last=f"risk,modifier\n{name},3\n", **files)
    call("worksheet", draft(settings, workbooks=True).folder, name, "--out", tmp_path / "w")
    [path] = tmp_path.glob("w/*.pdf")
    words = pdf_text(path)
    assert len(PdfReader(path).pages) == 1
    for part in ("2012 to 2016", "Not counted", "The 16 largest", "Ballast", "at most 1% a year"):
        assert part in words


def test_a_run_of_the_first_release_gives_its_own_figures(tmp_path):
    zipfile.ZipFile(ROOT / "tests/stored_runs/format-1.zip").extractall(tmp_path / "run")
    risk = Result(tmp_path / "run").table("modifiers")[0]
    call("worksheet", "run", risk["risk"], "--no-pdf", "--out", "w", cwd=tmp_path)
    [page] = tmp_path.glob("w/*.html")
    printed = {row[0]: row[-1] for row in rows(page) if row}
    assert printed["Modifier"] == f"{risk['modifier']:.4f}"
    premium = float(printed["Renewal premium"].replace(",", ""))
    assert premium == approx(risk["rate"] * risk["latest_exposure"], abs=0.5)
    assert "keeps only the totals" in page.read_text()


@pytest.mark.parametrize(
    ("periods", "units"),
    [(("2022", "2023"), (12, 6)), (("2023Q1", "2023Q2"), (3, 3))],
    ids=["mid-year", "quarters"],
)
def test_a_renewal_premium_is_a_years_whatever_the_latest_period(tmp_path, periods, units):
    """Each risk has 12 units a year, which cost 10 each and pay 8."""
    data = "class,risk,year,exposure,premium,loss\n" + "".join(
        f"A,{risk},{period},{n},{8 * n},{10 * n}\n"
        for risk in "PQ"
        for period, n in zip(periods, units, strict=True)
    )
    study = (
        TABLE + '    risk = "risk"\n    premium = "premium"\n',
        OWN,
        "[study]\nvaluation_date = 2023-06-30",
    )
    result = draft(write(tmp_path, *study, experience=data), html=True)
    assert ["P", "12.0", "1.000", "96", "120", "+25.0%"] in rows(result.folder / "risks/a.html")
    assert "scaled to a year" in (result.folder / "risks/a.html").read_text()
    assert result.rates["A"]["premium"] == approx(240)
