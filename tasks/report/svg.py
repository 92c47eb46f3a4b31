"""The parts that every chart is drawn from. All text is escaped here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Literal, Self

from markupsafe import Markup, escape

from .formats import decimals_for, fixed

WIDTH = 680
INK, MUTED, GRID = "#1d2630", "#5b6672", "#dfe3e8"
FONTS = "Lato, Segoe UI, Helvetica Neue, Arial, DejaVu Sans, sans-serif"
OWN_CHART = "data-credrate"

Anchor = Literal["start", "middle", "end"]
Mark = Callable[[float, float], None]


@dataclass(frozen=True)
class Axis:
    """From values to positions, with round ticks."""

    ticks: list[float]
    labels: list[str]
    start: float
    stop: float
    logarithmic: bool = False

    @classmethod
    def linear(
        cls, values: Iterable[float], start: float, stop: float, *, suffix: str = "", count: int = 5
    ) -> Self:
        values = list(values)
        low, high = min(values), max(values)
        if high - low <= 1e-6 * abs(high):
            low, high = (low - 0.1 * abs(low), high + 0.1 * abs(high)) if high else (0.0, 1.0)
        rough = (high - low) / count
        step = next(
            s * 10 ** floor(log10(rough))
            for s in (1, 2, 5, 10)
            if s * 10 ** floor(log10(rough)) >= rough * 0.8
        )
        ticks = [n * step for n in range(floor(low / step + 1e-9), ceil(high / step - 1e-9) + 1)]
        signed = suffix == "%" and low < 0
        return cls(
            ticks,
            [fixed(tick, decimals_for(step, 1), signed=signed) + suffix for tick in ticks],
            start,
            stop,
        )

    @classmethod
    def log(cls, values: Iterable[float], start: float, stop: float) -> Self:
        powers = [log10(value) for value in values]
        first = floor(min(powers))
        last = max(ceil(max(powers)), first + 1)
        step = ceil((last - first) / 7)
        ticks = [10.0**power for power in range(first, last + step, step)]
        return cls(ticks, [_short(tick) for tick in ticks], start, stop, logarithmic=True)

    def __call__(self, value: float) -> float:
        at, low, high = (
            log10(v) if self.logarithmic else v for v in (value, self.ticks[0], self.ticks[-1])
        )
        return self.start + (self.stop - self.start) * (at - low) / (high - low)


class Canvas:
    def __init__(self, height: float, description: str) -> None:
        self._height, self._description = height, description
        self._parts: list[str] = []

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: Anchor = "start",
        *,
        bold: bool = False,
        colour: str = INK,
    ) -> None:
        unusual = (
            f' text-anchor="{anchor}"' * (anchor != "start")
            + f' fill="{colour}"' * (colour != MUTED)
            + ' font-weight="bold"' * bold
        )
        self._parts.append(f'<text x="{x:.1f}" y="{y + 4:.1f}"{unusual}>{escape(text)}</text>')

    def line(
        self,
        points: Sequence[tuple[float, float]],
        colour: str = INK,
        width: float = 1,
        *,
        dashed: bool = False,
    ) -> None:
        self.lines([points], colour, width, dashed=dashed)

    def lines(
        self,
        lines: Iterable[Sequence[tuple[float, float]]],
        colour: str,
        width: float = 1,
        *,
        dashed: bool = False,
    ) -> None:
        """As one element, which prints far faster than many."""
        path = "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) for points in lines)
        dashes = ' stroke-dasharray="4 3"' if dashed else ""
        if path:
            self._parts.append(
                f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>'
            )

    def box(self, x: float, y: float, width: float, height: float, fill: str, outline: str) -> None:
        self._parts.append(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" '
            f'fill="{fill}" stroke="{outline}"/>'
        )

    def dot(self, x: float, y: float, fill: str, outline: str, radius: float = 4) -> None:
        self._parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{fill}" '
            f'stroke="{outline}" stroke-width="1.2"/>'
        )

    def x_axis(self, axis: Axis, top: float, bottom: float, title: str) -> None:
        self.lines(([(axis(tick), top), (axis(tick), bottom)] for tick in axis.ticks), GRID)
        for tick, label in zip(axis.ticks, axis.labels, strict=True):
            self.text(axis(tick), bottom + 11, label, "middle", colour=MUTED)
        self.line([(axis.start, bottom), (axis.stop, bottom)], MUTED)
        self.text((axis.start + axis.stop) / 2, bottom + 27, title, "middle", colour=MUTED)

    def y_axis(self, axis: Axis, left: float, right: float, title: str) -> None:
        self.lines(([(left, axis(tick)), (right, axis(tick))] for tick in axis.ticks), GRID)
        if 0 in axis.ticks:
            self.line([(left, axis(0)), (right, axis(0))], MUTED)
        for tick, label in zip(axis.ticks, axis.labels, strict=True):
            self.text(left - 7, axis(tick), label, "end", colour=MUTED)
        self.text(0, 8, title, colour=MUTED)

    def legend(self, entries: Sequence[tuple[str, Mark]]) -> None:
        """Along the top, from the right."""
        x = WIDTH - sum(_room(label) for label, _ in entries) + 10
        for label, mark in entries:
            mark(x + 4, 8)
            self.text(x + 18, 8, label)
            x += _room(label)

    def svg(self) -> Markup:
        description = escape(self._description)
        return Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} '
            f'{self._height:.0f}" role="img" {OWN_CHART}="" '
            f'aria-label="{description}" font-family="{FONTS}" font-size="11.5" fill="{MUTED}">'
            f"<title>{description}</title>{''.join(self._parts)}</svg>"
        )


def clipped(label: str, most: int = 28) -> str:
    most = most if label.isascii() or max(label) < "\u2000" else most // 2  # wide scripts
    return label if len(label) <= most else label[: most - 1] + "…"


def _room(label: str) -> float:
    return 34 + 6.4 * len(label)


def _short(value: float) -> str:
    for size, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if value >= size:
            return f"{value / size:,.0f} {name}"
    return fixed(value, decimals_for(value, 1))
