"""Sparing WeasyPrint the styles of bullets and footnotes, on a page that can have none.

Its defaults for them match every element, so it works out six more styles for each.
"""

import re
from copy import copy
from functools import cache
from typing import Any

from weasyprint import HTML

_MAY_NEED_THEM = re.compile(r"<li\b|list-item|footnote|note\(|@import|stylesheet", re.IGNORECASE)
_UNUSED = {
    "marker",
    "footnote-call",
    "footnote-marker",
    "note-call",
    "note-marker",
    "note-callback",
}


def page_class(html: str) -> type[HTML]:
    """`html` must still have its styles in it."""
    return HTML if _MAY_NEED_THEM.search(html) else _PlainPage


class _PlainPage(HTML):
    def _ua_stylesheets(self, forms: bool = False) -> list[Any]:
        return [_without_unused(sheet) for sheet in super()._ua_stylesheets(forms)]


@cache
def _without_unused(sheet: Any) -> Any:
    lean = copy(sheet)
    matcher = lean.matcher = copy(sheet.matcher)
    matcher.other_selectors = [rule for rule in matcher.other_selectors if rule[3] not in _UNUSED]
    return lean
