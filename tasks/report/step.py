"""The steps that write the reports."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...study.executors import core_count, rendering_executor
from ...study.facts import Facts
from ...study.progress import counting, so_far
from ...study.settings import Compute
from ...study.settings_file import Study
from ...study.workshop import Progress, Workshop
from ..review.step import Reviewed
from ..vary.step import Varied
from .class_page import class_context
from .pages import Pages, shared_context
from .pdf import to_pdfs
from .portfolio_page import portfolio_context
from .results import Results
from .risk_lists import risk_lists

_BATCH = 2
_CLUSTER_BATCHES = 256  # in flight; enough to keep a large cluster busy


@dataclass(frozen=True)
class Rendered:
    files: list[Path]
    to_print: dict[Path, Path]
    """Each page that is to be a PDF, and where that goes."""


def render_html(
    shop: Workshop,
    facts: Facts,
    reviewed: Reviewed,
    varied: Varied,
    study: Study,
    progress: Progress,
    *,
    has_pdfs: bool,
) -> Rendered:
    results = Results.of(shop.db, study.settings, facts, reviewed.findings)
    pages = Pages(study, shared_context(study, results))

    def write(path: Path, template: str, context: dict[str, Any]) -> Path:
        path.write_text(pages.render(template, context), encoding="utf-8")
        return path

    folder = shop.folder / "classes"
    folder.mkdir()
    classes = [
        write(folder / f"{rate['slug']}.html", "class.html", class_context(results, rate))
        for rate in counting(results.rates, "Writing the reports", progress)
    ]
    lists = []
    if reviewed.has_modifiers:
        (shop.folder / "risks").mkdir()
        lists = [
            write(shop.folder / "risks" / f"{context['rate']['slug']}.html", "risks.html", context)
            for context in risk_lists(shop.db, results)
        ]
    context = portfolio_context(results) | {"has_pdfs": has_pdfs}
    index = write(shop.folder / "index.html", "portfolio.html", context | {"linked": True})
    to_print = {}
    if has_pdfs:  # a PDF is read on its own, where links to files would lead nowhere
        page = write(shop.scratch / "portfolio.html", "portfolio.html", context | {"linked": False})
        to_print[page] = shop.folder / "portfolio.pdf"
        to_print |= {page: page.with_suffix(".pdf") for page in classes}
    return Rendered([index, *classes, *lists], to_print)


def render_pdfs(
    rendered: Rendered, compute: Compute, progress: Progress, *, pdfa: bool
) -> list[Path]:
    """A bounded number of batches is in flight, so memory does not grow with the reports."""
    targets = rendered.to_print
    batches = list(_batches(list(targets)))
    window = _CLUSTER_BATCHES if compute.dask_scheduler else 8 * core_count(compute)
    pending: deque[tuple[list[Path], Future[list[bytes]]]] = deque()
    written = 0

    def collect() -> None:
        nonlocal written
        batch, future = pending.popleft()
        for page, document in zip(batch, future.result(), strict=True):
            targets[page].write_bytes(document)
        written += len(batch)
        progress(so_far("Rendering PDFs", written, len(targets)))

    with rendering_executor(compute, len(batches)) as executor:
        for batch in batches:
            texts = [(page.name, page.read_text(encoding="utf-8")) for page in batch]
            pending.append((batch, executor.submit(to_pdfs, texts, pdfa)))
            if len(pending) >= window:
                collect()
        while pending:
            collect()
    return list(targets.values())


def _batches(pages: list[Path]) -> Iterator[list[Path]]:
    """The portfolio report is the slowest, so it goes first and alone."""
    yield pages[:1]
    for start in range(1, len(pages), _BATCH):
        yield pages[start : start + _BATCH]
