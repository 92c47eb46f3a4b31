"""The reports as their readers get them."""

import html
import re

import openpyxl
import pytest
from credrate.credibility.catalogue import METHODS
from credrate.study.errors import UserError
from credrate.study.settings import Report
from credrate.tasks.report.formats import Formats, weight
from PIL import Image
from pypdf import PdfReader
from pytest import approx
from small_book import SMALL_BOOK, as_toml, merged, small_book
from studies import (
    ALONE,
    CLAIMS,
    EXPERIENCE,
    OWN,
    POLICIES,
    TABLE,
    TWO_FILES,
    draft,
    in_full_only,
    pdf_text,
    write,
    write_small_demo,
)


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def calculation(page):
    table = page.read_text(encoding="utf-8").split('class="calculation"')[1].split("</table>")[0]
    return [
        [html.unescape(cell) for cell in re.findall(r"<td.*?>(.*?)</td>", row)]
        for row in table.split("<tr")[2:]
    ]


def test_the_figures_in_the_pdfs_are_those_of_rates_csv(demo):
    portfolio = pdf_text(demo.folder / "portfolio.pdf")
    for name, row in demo.rates.items():
        report = (demo.folder / row["report"]).with_suffix(".pdf")
        first = pdf_text(report, 1)
        rate, current, change = re.search(r"\$([\d,]+) +\$([\d,]+) +([−+\d.]+)%", first).groups()
        own, z, complement = re.search(r"\$([\d,]+) +([\d.]+)% +\$([\d,]+)", first).groups()
        shown = [number(text) for text in (rate, current, own, complement)]
        assert shown == [
            round(row[key]) for key in ("rate", "current_rate", "observed", "complement")
        ]
        assert (number(change), number(z)) == (
            approx(100 * row["change"], abs=0.05),
            approx(100 * row["z"], abs=0.5),
        )
        assert "1 January 2027" in first and "per vehicle-year" in first and "DRAFT" in first
        assert re.search(rf"{name}.* {rate} +{re.escape(change)}%", portfolio)
        assert 3 <= len(PdfReader(report).pages) <= 5


def test_a_pdf_has_heads_page_numbers_bookmarks_and_metadata(demo):
    report = PdfReader(demo.folder / "classes/taxis.pdf")
    assert report.metadata.title == "DRAFT: Taxis – Simulated fleet book 2027"
    assert "The calculation" in [
        entry.title for entry in report.outline[1] if not isinstance(entry, list)
    ]
    second = pdf_text(demo.folder / "classes/taxis.pdf", 2)
    assert (
        re.match(r"\s*Simulated fleet book 2027 +Taxis", second)
        and f"Page 2 of {len(report.pages)}" in second
    )
    assert float(report.pages[0].mediabox.width) == approx(595.3, abs=0.1)


def test_a_class_report_shows_no_other_classs_risks_or_claims(tmp_path):
    settings = write_small_demo(tmp_path)
    with (tmp_path / "claims.csv").open("a") as claims:
        claims.write(
            "C999991,SIM-0010,2024-01-01,-5\nC999992,SIM-7777,2024-01-01,5\nC999992,SIM-0020,2024-01-01,9\n"
        )
    result = draft(settings, html=True)
    for name, row in result.rates.items():
        page = (result.folder / row["report"]).read_text()
        page += (result.folder / row["report"].replace("classes", "risks")).read_text()
        own = {risk["risk"] for risk in result.table("modifiers") if risk["class"] == name}
        assert set(re.findall(r"SIM-\d+", page)) == own
        assert ("The amount is -5.00" in page) == (name == "Delivery vans")


LOADED = {
    "credibility": {"compare": []},
    "development": {"factors": [1.3, 1.1]},
    "trend": {"annual": 0.04},
    "large_losses": {"cap": 5000},
    "rates": {"fixed_expense": 20, "variable_expense": 0.2, "max_increase": 0.15},
}


@pytest.mark.parametrize(
    "changes",
    [
        {"factors": {"zone": '"zone"'}, "rates": {"max_decrease": 0.1}},
        {"rates": {"target_change": 0.02, "minimum": 550}, "report": {"scale": 0.01}},
        *({"credibility": {"method": f'"{name}"'}} for name in METHODS),
        {"credibility": {"complement": '"current"'}},
    ],
    ids=str,
)
def test_a_calculator_gives_each_printed_step_and_the_rate(tmp_path, changes):
    settings = write(tmp_path, SMALL_BOOK, as_toml(merged(LOADED, changes)), **small_book())
    result, scale = draft(settings, html=True), 0.01 if "report" in changes else 1
    for row in result.rates.values():
        lines, worked = calculation(result.folder / row["report"]), 0
        for _, working, printed in lines:
            if re.fullmatch(r"[\d,.()×÷−+√ ]+(, at most 1)?", working):
                sum_ = working.removesuffix(", at most 1").translate(
                    str.maketrans({",": "", "×": "*", "÷": "/", "−": "-", "√": "root"})
                )
                value = eval(sum_, {"root": lambda x: min(x**0.5, 1)})
                assert value == approx(number(printed), rel=2e-6), working
                worked += 1
        assert worked >= 6
        decimals = len(lines[-1][2].partition(".")[2])
        assert (
            number(lines[-1][2])
            == round(row["rate"] * scale, decimals)
            == round(number(lines[-2][2]), decimals)
        )


def test_sections_with_no_data_are_left_out(tmp_path):
    page = (
        draft(write(tmp_path, TABLE, ALONE, experience=EXPERIENCE), html=True).folder
        / "classes/a.html"
    ).read_text()
    assert "Experience by period" in page
    for absent in (
        "Largest claims",
        "Risks that",
        "Current rate",
        "Limits and warnings",
        "previous run",
        "None",
        "nan",
    ):
        assert absent not in page.split("<body>")[1]


def test_an_override_prints_its_reason_and_auto_says_what_it_chose(tmp_path):
    settings = write_small_demo(tmp_path)
    override = '[[rates.overrides]]\nclass = "taxis"\nrate = 2000\nreason = "New <dash> cameras"\n'
    settings.write_text(settings.read_text().replace('"buhlmann_straub"', '"auto"') + override)
    folder = draft(settings, html=True).folder
    assert (
        "Reason: New &lt;dash&gt; cameras"
        in (folder / "classes/taxis.html").read_text().split("Experience by period")[0]
    )
    assert "The largest share" in (folder / "index.html").read_text()


NAMES = [
    "<b>bold</b>",
    "../x",
    "a/b",
    "A/B",
    "CON",
    "運送業",
    "Такси",
    "x" * 200,
    "x" * 200 + "y",
    "=1+1",
    "@SUM(A1)",
    "</title></svg><script>",
    "{{ 7*7 }}",
    "'); drop table rates; --",
    "<r><t>x</t></r>",
    'a "b"',
]


def test_any_class_name_gets_its_own_file_and_stays_text(tmp_path):
    rows = [
        f'"{name.replace(chr(34), chr(34) * 2)}",{year},100,{100 * n + year % 7}'
        for n, name in enumerate(NAMES)
        for year in (2022, 2023)
    ]
    settings = write(
        tmp_path / "study",
        TABLE,
        "[study]\nmerge_labels = false",
        experience="class,year,exposure,loss\n" + "\n".join(rows),
    )
    result = draft(settings, html=True, workbooks=True)
    settings.write_text(settings.read_text() + "\n" + in_full_only(settings.parent, "b-bold-b"))
    printed = draft(settings, html=True, pdf=True).folder
    assert sorted(
        name.removeprefix("'") if name[1] in "=@" else name for name in result.rates
    ) == sorted(NAMES)
    assert not [name for name in result.rates if name[0] in "=@"]
    assert len({path.casefold() for path in result.column("report")}) == len(NAMES)
    assert (
        len(list(tmp_path.rglob("*.pdf")))
        == len(list(printed.glob("classes/*.pdf"))) + 1
        == len(NAMES) + 1
    )
    assert all(
        re.fullmatch(r"classes/(?!con\.)[a-z0-9-]{1,80}\.html", path)
        for path in result.column("report")
    )
    for page in result.folder.rglob("*.html"):
        assert "<b>bold" not in page.read_text() and "</svg><script>" not in page.read_text()
    assert "<b>bold</b>" in pdf_text(
        (printed / result.rates["<b>bold</b>"]["report"]).with_suffix(".pdf"), 1
    )
    book = openpyxl.load_workbook(result.folder / "rates.xlsx")
    assert sorted(cell.value.strip() for cell in book["Rates"]["A"][1:]) == sorted(NAMES)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    live = openpyxl.load_workbook(result.folder / "what-if.xlsx")
    for sheet in ("Rates", "Losses", "Working"):
        cells = live[sheet]["A"][1:]
        assert {(cell.value.strip(), cell.data_type) for cell in cells} == {(n, "s") for n in NAMES}


def test_the_workbook_has_real_numbers_and_every_row(demo):
    book = openpyxl.load_workbook(demo.folder / "rates.xlsx")
    head, *rows = book["Rates"].values
    assert [row[head.index("rate")] for row in rows] == approx(demo.column("rate"), rel=1e-14)
    assert book["Modifiers"].max_row == len(demo.table("modifiers")) + 1
    assert book["Estimates"].max_row == len(demo.table("estimates")) + 1
    assert book["Rates"].freeze_panes == "A2" and "%" in book["Rates"]["M2"].number_format


def test_a_company_can_brand_the_reports_and_override_a_block(tmp_path):
    Image.new("RGB", (120, 40), "navy").save(tmp_path / "logo.png")
    (tmp_path / "own").mkdir()
    block = (
        "{% block claims %}<p>Ask {{ settings.report.company }} about {{ rate.risk_class "
        "}}</p>{% endblock %}"
    )
    (tmp_path / "own" / "class.html").write_text('{% extends "credrate/class.html" %}' + block)
    report = (
        '[report]\ncompany = "Acme"\nlogo = "logo.png"\ntemplates = "own"\npaper = '
        '"Letter"\npdfa = true\ncurrency = "CHF"'
    )
    settings = write(tmp_path, TWO_FILES, report, policies=POLICIES, claims=CLAIMS)
    path = draft(settings, html=True, pdf=True).folder / "classes/a.pdf"
    words, document = pdf_text(path), PdfReader(path)
    assert "Ask Acme about A" in words and "Largest claims" not in words and "CHF" in words
    assert float(document.pages[0].mediabox.width) == 612 and document.pages[0].images
    assert document.xmp_metadata.pdfaid_part == "3"
    (tmp_path / "own" / "class.html").write_text("\n{% block %}")
    with pytest.raises(UserError, match=r"own/class\.html, line 2"):
        draft(settings, html=True)


def test_too_many_reports_are_refused_but_the_figures_are_not(tmp_path):
    data = "class,year,exposure,loss\n" + "".join(
        f"{n},{year},1,{n % 9 + year}\n" for n in range(5001) for year in (1, 2)
    )
    settings = write(tmp_path, TABLE, ALONE, experience=data)
    with pytest.raises(UserError, match="reports stop at 5,000"):
        draft(settings, html=True)
    assert len(draft(settings).rates) == 5001


@pytest.mark.parametrize(
    ("rate", "scale", "shown"),
    [
        (0.00046394, 1, "0.0004639"),
        (0.00046394, 1000, "0.4639"),
        (2055.17, 1, "2,055"),
        (123.456, 1, "123.46"),
    ],
)
def test_rates_keep_four_digits_whatever_their_size(rate, scale, shown):
    assert Formats.of(Report(scale=scale), [rate], (), ()).rate(rate) == shown


def test_rounding_never_turns_some_weight_into_none_or_all():
    assert [weight(z) for z in (0, 0.0001, 0.004, 0.5, 0.996, 0.99999, 1)] == [
        "0%",
        "under 0.1%",
        "0.4%",
        "50%",
        "99.6%",
        "over 99.9%",
        "100%",
    ]


QUARTERS = "class,year,exposure,loss\n" + "".join(
    f"{name},{2018 + n // 4}Q{n % 4 + 1},10,{size * (n % 5 + 1)}\n"
    for name, size in (("A", 1e9), ("B", 3e9))
    for n in range(24)
)


@pytest.mark.parametrize(
    ("settings", "data", "page", "words"),
    [
        ('[credibility]\nmanual = "m.csv"', EXPERIENCE, "d", "has no exposure in 2022 to 2023"),
        ("", re.sub(r"\d+\n", "0\n", EXPERIENCE), "a", "has a rate of nil"),
        ('[credibility]\nmethod = "uncertain_prior"', EXPERIENCE, "a", "No credibility"),
        ("[periods]\nlast = 1\n" + OWN, EXPERIENCE, "a", "Over 2023,"),
        ("", QUARTERS, "b", "cut to 12 of 24 periods"),
    ],
    ids=["no experience", "no losses", "no credibility", "one period", "many periods"],
)
def test_unusual_classes_get_a_whole_report(tmp_path, settings, data, page, words):
    manual = "class,loss_cost\nA,2\nB,5\nC,4\nD,9\n"
    study = write(
        tmp_path, TABLE, settings, in_full_only(tmp_path, page), experience=data, m=manual
    )
    result = draft(study, html=True, pdf=True)
    report = result.folder / "classes" / f"{page}.pdf"
    printed = " ".join(pdf_text(report).split())
    assert words in printed and "Basis of this report" in printed
    assert not re.search(r"\b(nan|inf)\b", printed) and len(PdfReader(report).pages) <= 5


def test_the_reports_show_each_factor_the_lift_and_a_classs_mix(demo):
    portfolio = " ".join(pdf_text(demo.folder / "portfolio.pdf").split())
    for words in ("What each factor adds", "Factor: territory", "0 to 2", "again without 2025"):
        assert words in portfolio
    rows = (demo.folder.parents[1] / "exposure.csv").read_text().splitlines()
    taxis = [row.split(",") for row in rows if row.startswith("Taxis,") and ",2025," in row]
    share = sum(float(row[3]) for row in taxis if row[5] == "City") / sum(
        float(r[3]) for r in taxis
    )
    assert re.search(
        rf"territory .* City +{share:.1%}", pdf_text(demo.folder / "classes/taxis.pdf")
    )
