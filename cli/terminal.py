"""Plain text for the terminal. Results go to standard output, all else to standard error."""

import re
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..study.progress import count_in

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "") -> None:
    print(_harmless(text), flush=True)


def remark(text: str) -> None:
    # In one piece, since threads remark at the same time.
    print(_harmless(text) + "\n", end="", file=sys.stderr, flush=True)


def complain(text: str) -> None:
    remark("error: " + textwrap.indent(text, " " * 7).lstrip())


def table(head: Sequence[str], rows: Sequence[Sequence[str]], *, text_columns: int = 1) -> str:
    """Text to the left and numbers to the right, and nothing cut. Empty columns are left out."""
    kept = [n for n in range(len(head)) if any(row[n] not in ("", "–") for row in rows)]
    widths = {n: max(len(row[n]) for row in (head, *rows)) for n in kept}
    lines = [head, ["-" * widths.get(n, 0) for n in range(len(head))], *rows]
    return "\n".join(
        "  ".join(
            row[n].ljust(widths[n]) if n < text_columns else row[n].rjust(widths[n]) for n in kept
        ).rstrip()
        for row in lines
    )


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A bar on a terminal; elsewhere a line for each new step."""
    if sys.stderr.isatty():
        with _bar() as show:
            yield show
        return
    steps: set[str] = set()

    def log(text: str) -> None:
        step = text.partition(":")[0]
        if step not in steps:
            steps.add(step)
            remark(step)

    yield log


@contextmanager
def _bar() -> Iterator[Callable[[str], None]]:
    """It pulses where a step cannot say how far it has come."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bars:
        pulsing = bars.add_task("Starting", total=None)
        filling = bars.add_task("", visible=False)

        def show(text: str) -> None:
            done, total = count_in(text) or (0, 0)
            bars.update(pulsing, description=text, visible=not total)
            # A task that is complete stops its clock.
            bars.update(
                filling, description=text, completed=done, total=total + 1e-9, visible=total > 0
            )

        yield show


def _harmless(text: str) -> str:
    """A name in the data must not be able to steer the terminal."""
    return _CONTROL.sub("\ufffd", text)
