"""Making WeasyPrint draw each label of a chart in one piece.

It draws an SVG's text letter by letter. That takes a tenth of a report's time, loses the kerning,
and leaves Arabic or Hebrew unjoined and backwards. Other SVGs, such as a logo, are left to it.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from .svg import OWN_CHART


class _Whole(str):
    def __iter__(self) -> Iterator[str]:
        yield str(self)


@cache
def draw_labels_whole() -> None:
    from weasyprint.svg import Node

    usual: Any = Node.text

    def text(node: Any) -> str | None:
        found = usual.fget(node)
        return _Whole(found) if found and OWN_CHART in node.attrib else found

    Node.text = property(text)  # pyright: ignore[reportAttributeAccessIssue]
