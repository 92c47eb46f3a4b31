"""WeasyPrint. Pages go in as text and come out as bytes, so that any worker can do it."""

import contextlib
import gc
import io
import re
import sys
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from threading import Lock
from typing import Any

from ...study.errors import Failure
from .whole_labels import draw_labels_whole

_INSTALL = {
    "darwin": "brew install weasyprint",
    "win32": "install MSYS2, then: pacman -S mingw-w64-x86_64-pango",
    "linux": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-lato",
}
_BETWEEN_CELLS = re.compile(r"(</t[dhr]>|<tr>)\s+(?=</?t[dhr]\b)")  # each gap would become a box
_OWN_STYLES = re.compile(r'<style>([^<]*)</style>\s*<style media="screen">[^<]*</style>')
_ANY_STYLE = re.compile(r"""<style|rel=["']?stylesheet""", re.IGNORECASE)
_STYLED_BY_ATTRIBUTE = re.compile(  # a browser obeys these, and WeasyPrint only at a cost
    r"<(?:[ou]l|img|font|hr)\b|\s(?:v?align|bgcolor|border|cell\w+)=|\snowrap[\s=>]"
    r"|<(?:table|t[dhr]|col)\b[^>]*\s(?:width|height)=",
    re.IGNORECASE,
)
_ONE_AT_A_TIME = Lock()  # a Dask worker may have several threads, and Pango's font map is shared


def require_pango() -> None:
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError as error:
        raise Failure(
            "PDFs need the Pango libraries, "
            f"which did not load ({str(error).split(':')[0]}). Install them:\n"
            f"    {_INSTALL.get(sys.platform, _INSTALL['linux'])}\n"
            "Or do without PDFs: --draft gives HTML, and --no-reports the figures alone."
        ) from None


def to_pdfs(pages: Sequence[tuple[str, str]], pdfa: bool) -> list[bytes]:
    """Each page is a name for messages, and its HTML."""
    from weasyprint.urls import FatalURLFetchingError

    documents = []
    for name, html in pages:
        try:
            with _ONE_AT_A_TIME, _not_collecting():
                documents.append(_to_pdf(html, pdfa))
        except FatalURLFetchingError as error:
            raise Failure(
                f"{name} refers to something outside itself, and reports fetch nothing: {error}"
            ) from None
    return documents


def _to_pdf(html: str, pdfa: bool) -> Any:
    from .plain_page import page_class

    draw_labels_whole()
    page = page_class(html)
    html, sheets = _BETWEEN_CELLS.sub(r"\1", html), []
    # The pages share a style, which is parsed once. Given apart, it would yield to any other.
    if (own := _OWN_STYLES.search(html)) and len(_ANY_STYLE.findall(html)) == 2:
        html, sheets = html.replace(own[0], ""), [_parsed(own[1])]
    return page(string=html, url_fetcher=_fetcher()).write_pdf(
        stylesheets=sheets,
        font_config=_fonts(),
        pdf_variant="pdf/a-3b" if pdfa else None,
        presentational_hints=bool(_STYLED_BY_ATTRIBUTE.search(html)),
    )


@lru_cache(maxsize=1)
def _parsed(style: str) -> Any:
    from weasyprint import CSS

    return CSS(string=style, url_fetcher=_fetcher(), font_config=_fonts())


def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher

    return URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)


@contextlib.contextmanager
def _not_collecting() -> Iterator[None]:
    """All of a layout lives until its end, so looking for garbage in it wastes a seventh."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@cache
def _fonts() -> Any:
    """One for the process: each new one keeps memory that is never returned."""
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()
