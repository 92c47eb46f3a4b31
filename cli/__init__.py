"""The commands. Each parses, calls and prints; heavy imports wait until one is chosen."""

import atexit
import errno
import gc
import io
import os
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ..study.errors import Failure, UserError
from . import audit, fit, operate, quote, rate, worksheet
from .terminal import complain

app = typer.Typer(
    name="credrate",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    *(rate.demo, rate.init, rate.check, rate.run, fit.fit, quote.quote, worksheet.worksheet),
    *operate.COMMANDS,
    *(audit.runs, audit.diff, audit.verify),
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"credrate {version('credrate')}")
        raise typer.Exit


@app.callback()
def _about(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Credibility rating: claims and exposure in, a rate and a report per risk class out."""


def main() -> None:
    # By default, importing and exiting each spend long on looking for garbage that is not there.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")  # or its idle threads spin on a core
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app()
    except UserError as error:
        complain(str(error))
        sys.exit(2)
    except Failure as error:
        complain(str(error))
        sys.exit(1)
    except Exception as error:
        if not _is_the_machine(error):
            raise
        complain(str(error) or "There is not enough memory. Set memory under [compute].")
        sys.exit(1)


def _is_the_machine(error: Exception) -> bool:
    """A full disk, exhausted memory or a file that may not be written."""
    full = any(os.strerror(code) in str(error) for code in (errno.ENOSPC, errno.EFBIG))
    return (
        full
        or isinstance(error, OSError | MemoryError)
        or type(error).__name__ == "OutOfMemoryException"
    )
