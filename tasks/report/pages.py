"""Jinja2: the one set of templates behind both the HTML and the PDF."""

import base64
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.resources import files
from pickle import UnpicklingError
from typing import Any

import jinja2
from jinja2.bccache import Bucket

from ...study.errors import UserError, place
from ...study.settings_file import Study
from ..price.movement import PARTS, shown_parts
from . import basis, formats
from .results import Results

_LOGO_TYPES = {
    b"\x89PNG": "image/png",
    b"\xff\xd8\xff": "image/jpeg",
    b"<": "image/svg+xml",
    b"\xef\xbb\xbf<": "image/svg+xml",
}
_LOGO_BYTES = 2_000_000


class _Compiled(jinja2.FileSystemBytecodeCache):
    """Compiling the templates takes longer than filling them in. A run can do without it."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


def _compiled() -> _Compiled | None:
    """In Jinja's own temporary folder, which only this user can write to."""
    with suppress(OSError, RuntimeError):
        return _Compiled(pattern="credrate-%s.cache")
    return None


def environment(study: Study) -> jinja2.Environment:
    """A user's `class.html` is found first, and can extend `credrate/class.html`."""
    own = jinja2.FunctionLoader(_packaged)
    loaders: list[jinja2.BaseLoader] = [jinja2.PrefixLoader({"credrate": own}), own]
    if folder := study.settings.report.templates:
        if not study.resolve(folder).is_dir():
            raise study.fault(
                ["report", "templates"], f'there is no folder "{folder}". Correct the path.'
            )
        loaders.insert(0, jinja2.FileSystemLoader(study.resolve(folder), encoding="utf-8-sig"))
    found = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=_compiled(),
    )
    for function in (
        formats.fixed,
        formats.significant,
        formats.percent,
        formats.change,
        formats.weight,
        formats.day,
        formats.class_name,
    ):
        found.filters[function.__name__] = function
    return found


def logo_address(study: Study) -> str | None:
    """The logo inside the page, so that nothing has to be fetched."""
    if not (name := study.settings.report.logo):
        return None
    path = study.resolve(name)
    data = path.read_bytes() if path.is_file() and path.stat().st_size <= _LOGO_BYTES else b""
    for start, kind in _LOGO_TYPES.items():
        if data.lstrip().startswith(start):
            return f"data:{kind};base64,{base64.b64encode(data).decode()}"
    raise study.fault(
        ["report", "logo"], f'"{name}" must be a PNG, JPEG or SVG file of up to 2 MB.'
    )


def shared_context(study: Study, results: Results) -> dict[str, Any]:
    """What every report of a run is given."""
    return {
        "results": results,
        "settings": results.settings,
        "facts": results.facts,
        "money": results.formats,
        "logo": logo_address(study),
        "parts": PARTS,
        "shown_parts": shown_parts,
        "basis": {
            "dates": basis.dates(results),
            "assumptions": basis.assumptions(results),
            "limitations": basis.limitations(results),
            "method": basis.method_statement(results),
        },
    }


class Pages:
    def __init__(self, study: Study, shared: dict[str, Any]) -> None:
        self._environment, self._shared = environment(study), shared
        self._custom = study.settings.report.templates

    def render(self, template: str, context: dict[str, Any]) -> str:
        with self._blaming_the_user(template):
            return self._environment.get_template(template).render(self._shared | context)

    @contextmanager
    def _blaming_the_user(self, template: str) -> Iterator[None]:
        try:
            yield
        except (jinja2.TemplateError, RecursionError) as error:
            if not self._custom:
                raise
            where = place(
                f"{self._custom}/{getattr(error, 'name', None) or template}",
                getattr(error, "lineno", None),
            )
            raise UserError(
                f'{where}: {error}. A template starts with {{% extends "credrate/{template}" %}}.'
            ) from None


def _packaged(name: str) -> str | None:
    entry = files("credrate.templates").joinpath(name)
    return entry.read_text(encoding="utf-8") if entry.is_file() else None
