"""WeasyPrint. Pages go in as text and come out as bytes, so that any worker can do it."""

import contextlib
import gc
import io
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from threading import Lock
from typing import Any

from ...study.errors import Failure

_INSTALL = {
    "darwin": "brew install weasyprint",
    "win32": "install MSYS2, then: pacman -S mingw-w64-x86_64-pango",
    "linux": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-lato",
}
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
    from weasyprint import HTML
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    documents = []
    for name, html in pages:
        fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
        try:
            with _ONE_AT_A_TIME, _not_collecting():
                document = HTML(string=html, url_fetcher=fetcher).write_pdf(
                    font_config=_fonts(), pdf_variant="pdf/a-3b" if pdfa else None
                )
        except FatalURLFetchingError as error:
            raise Failure(
                f"{name} refers to something outside itself, and reports fetch nothing: {error}"
            ) from None
        documents.append(document)
    return documents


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
