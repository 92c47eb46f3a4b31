import re
from io import BytesIO

import pytest
from credrate.tasks.report.pdf import to_pdfs
from credrate.tasks.report.svg import OWN_CHART, Canvas
from pypdf import PdfReader


def first_page(html):
    return PdfReader(BytesIO(to_pdfs([("page", html)], False)[0])).pages[0]


def test_a_charts_label_is_drawn_in_one_piece_and_a_logo_as_weasyprint_would():
    canvas = Canvas(40, "A chart")
    canvas.text(0, 10, "Trucks")
    chart = str(canvas.svg())
    for svg, pieces in ((chart, 1), (chart.replace(OWN_CHART, "data-other"), 6)):
        operations = first_page(svg).get_contents().operations
        assert sum(operator == b"TJ" for _, operator in operations) == pieces


def test_a_users_style_wins_only_where_it_would_in_a_browser():
    own = '<style>.kept { display: block } .hidden { display: none }</style><style media="screen">'
    page = own + '</style>{}<p class="kept">One</p><p class="hidden">Two</p><p>Three</p>'
    assert first_page(page.replace("{}", "")).extract_text().split() == ["One", "Three"]
    theirs = page.replace("{}", "<style>p { display: none }</style>")
    assert first_page(theirs).extract_text().split() == ["One"]


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<p>One<br>Two</p>", "OneTwo"),
        ("<ol><LI>One</ol>", "1.One"),
        ('<p style="display: list-item; list-style: decimal inside">One</p>', "1.One"),
        ('<p>One <span style="float: footnote">Two</span></p>', "One11.Two"),
    ],
)
def test_a_users_lists_and_footnotes_keep_their_marks(html, text):
    assert sorted("".join(first_page(html).extract_text().split())) == sorted(text)


def test_a_users_list_is_numbered_as_in_a_browser():
    html = '<ol start="9"><li>U<li>V<li value="20">W<li>X</ol><ol type="a"><li>Y<li>Z</ol>'
    marks = re.findall(r"(\w+)\.", re.sub("[U-Z]", " ", first_page(html).extract_text()))
    assert marks == ["9", "10", "20", "21", "a", "b"]
