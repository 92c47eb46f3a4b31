"""The charts. Shape, fill and labels carry the meaning, so each reads in greyscale."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil

from markupsafe import Markup

from .svg import GRID, INK, MUTED, WIDTH, Axis, Canvas, clipped

_LABELS = 190
_LEFT = 72


@dataclass(frozen=True)
class BridgeStep:
    label: str
    level: float
    """The rate after this step."""
    text: str
    is_total: bool = False


@dataclass(frozen=True)
class Dot:
    label: str
    value: float | None
    low: float | None = None
    high: float | None = None
    hollow: float | None = None
    """An earlier value, joined to this one."""
    remark: str = ""
    bold: bool = False


def bridge(steps: Sequence[BridgeStep], unit: str, colour: str) -> Markup:
    pitch = 21
    bottom = 6 + pitch * len(steps)
    canvas = Canvas(bottom + 36, "; ".join(f"{step.label}: {step.text}" for step in steps))
    levels = [step.level for step in steps]
    margins = [0.95 * levels[-1], 1.05 * levels[-1]]  # so that a small move looks small
    axis = Axis.linear([*levels, *margins], _LABELS + 100, WIDTH - 34)
    canvas.x_axis(axis, 2, bottom, unit)
    previous = axis(steps[0].level)
    for row, step in enumerate(steps):
        y, x = 4 + pitch * (row + 0.5), axis(step.level)
        if row:
            canvas.line([(previous, y - pitch + 7), (previous, y - 7)], MUTED, dashed=True)
        if step.is_total:
            canvas.dot(x, y, colour, colour, 6)
        else:
            canvas.box(
                min(x, previous),
                y - 7,
                max(abs(x - previous), 1),
                14,
                colour if x > previous else "#fff",
                colour,
            )
        canvas.text(0, y, step.label, bold=step.is_total)
        canvas.text(_LABELS + 62, y, step.text, "end", bold=step.is_total)
        previous = x
    return canvas.svg()


def dots(
    rows: Sequence[Dot],
    unit: str,
    colour: str,
    description: str,
    *,
    reference: tuple[str, float] | None = None,
    names: tuple[str, str] | None = None,
    suffix: str = "",
) -> Markup:
    """A row per item. `names` are those of the hollow and the solid dots."""
    pitch, top = 15.5, 20
    bottom = top + pitch * len(rows) + 2
    canvas = Canvas(bottom + 36, description)
    values = [
        v for row in rows for v in (row.value, row.low, row.high, row.hollow) if v is not None
    ]
    axis = Axis.linear(
        [*values, *(reference[1:] if reference else ())], _LABELS, WIDTH - 34, suffix=suffix
    )
    canvas.x_axis(axis, top, bottom, unit)
    entries = []
    if names:
        entries.append((names[0], lambda x, y: canvas.dot(x, y, "#fff", colour)))
        entries.append((names[1], lambda x, y: canvas.dot(x, y, colour, colour)))
    if reference:
        canvas.line([(axis(reference[1]), top), (axis(reference[1]), bottom)], INK, dashed=True)
        entries.append(
            (reference[0], lambda x, y: canvas.line([(x - 8, y), (x + 10, y)], INK, dashed=True))
        )
    canvas.legend(entries)
    placed = [(top + pitch * (place + 0.5), row) for place, row in enumerate(rows)]
    rules = ([(axis.start, y), (axis.stop, y)] for y, row in placed if row.value is not None)
    canvas.lines(rules, GRID, 0.5)
    ranges = (
        [(axis(row.low), y), (axis(row.high), y)]
        for y, row in placed
        if row.low is not None and row.high is not None
    )
    canvas.lines(ranges, MUTED, 2)
    for y, row in placed:
        canvas.text(0, y, clipped(row.label), bold=row.bold)
        if row.value is None:
            canvas.box(_LABELS + 2, y - 7, 7 * len(row.remark), 14, "#fff", "#fff")
            canvas.text(_LABELS + 6, y, row.remark, colour=MUTED)
            continue
        if row.hollow is not None:
            canvas.line([(axis(row.hollow), y), (axis(row.value), y)], MUTED, 1.5)
            canvas.dot(axis(row.hollow), y, "#fff", colour, 5)
        canvas.dot(axis(row.value), y, colour, colour, 5 if row.bold else 3.2)
    return canvas.svg()


def by_period(
    labels: Sequence[str],
    own: Sequence[float | None],
    reference: tuple[str, float],
    unit: str,
    colour: str,
    description: str,
) -> Markup:
    bottom = 106
    canvas = Canvas(bottom + 22, description)
    axis = Axis.linear([0, reference[1], *(v for v in own if v is not None)], bottom, 28, count=4)
    canvas.y_axis(axis, _LEFT, WIDTH, f"Adjusted loss, {unit}")
    pitch = (WIDTH - _LEFT) / len(labels)
    every = ceil((7 * max(map(len, labels)) + 12) / pitch)
    for place, label in list(enumerate(labels))[::every]:
        canvas.text(_LEFT + pitch * (place + 0.5), bottom + 12, label, "middle", colour=MUTED)
    canvas.line([(_LEFT, axis(reference[1])), (WIDTH, axis(reference[1]))], INK, dashed=True)
    points = [
        None if v is None else (_LEFT + pitch * (n + 0.5), axis(v)) for n, v in enumerate(own)
    ]
    for _, stretch in groupby(points, key=lambda point: point is None):  # a missing period is a gap
        if present := [point for point in stretch if point]:
            canvas.line(present, colour, 1.8)
    for point in filter(None, points):
        canvas.dot(*point, colour, colour, 3.4)
    canvas.legend(
        [
            ("This class", lambda x, y: canvas.dot(x, y, colour, colour)),
            (reference[0], lambda x, y: canvas.line([(x - 8, y), (x + 10, y)], INK, dashed=True)),
        ]
    )
    return canvas.svg()


def scatter(
    points: Sequence[tuple[float, float]],
    titles: tuple[str, str],
    colour: str,
    description: str,
    *,
    against_size: bool = False,
) -> Markup:
    """Either a weight in percent against size, or like against like with the line of equality."""
    bottom, right = 170, WIDTH - 34
    canvas = Canvas(bottom + 36, description)
    xs, ys = [x for x, _ in points], [y for _, y in points]
    if against_size:
        across, up = Axis.log(xs, _LEFT, right), Axis.linear([0, 100], bottom, 28, suffix="%")
    else:
        across, up = Axis.linear([0, *xs], _LEFT, right), Axis.linear([0, *ys], bottom, 28, count=4)
    canvas.y_axis(up, _LEFT, right, titles[1])
    canvas.x_axis(across, 28, bottom, titles[0])
    if not against_size:
        end = min(across.ticks[-1], up.ticks[-1])
        canvas.line([(across(0), up(0)), (across(end), up(end))], INK, dashed=True)
        canvas.legend(
            [
                (
                    "Full weight on own experience",
                    lambda x, y: canvas.line([(x - 8, y), (x + 10, y)], INK, dashed=True),
                )
            ]
        )
    for x, y in points:
        canvas.dot(across(x), up(y), colour, "#fff", 4.5 if len(points) < 40 else 3)
    return canvas.svg()


def histogram(
    before: Sequence[float],
    after: Sequence[float],
    names: tuple[str, str],
    colour: str,
    description: str,
) -> Markup:
    """Counts of classes by their change in percent. The outer bands hold all beyond them."""
    bottom, right = 150, WIDTH - 34
    canvas = Canvas(bottom + 36, description)
    everything = sorted([*before, *after])
    outer = len(everything) // 50
    across = Axis.linear(
        [0, everything[outer], everything[-1 - outer]], _LEFT, right, suffix="%", count=10
    )
    bands = len(across.ticks) - 1
    counts = [[0] * bands, [0] * bands]
    for tally, values in zip(counts, (before, after), strict=True):
        for value in values:
            tally[min(max(bisect_right(across.ticks, round(value, 6)) - 1, 0), bands - 1)] += 1
    up = Axis.linear([0, 4, *counts[0], *counts[1]], bottom, 28, count=4)
    canvas.y_axis(up, _LEFT, right, "Number of classes")
    canvas.x_axis(
        across,
        bottom,
        bottom,
        "Change from the current rate (the outer bands include all beyond them)",
    )
    width = (right - _LEFT) / bands
    for side, fill in enumerate(("#fff", colour)):
        for band, count in enumerate(counts[side]):
            if count:
                canvas.box(
                    _LEFT + width * (band + 0.1 + 0.4 * side),
                    up(count),
                    width * 0.4,
                    bottom - up(count),
                    fill,
                    colour,
                )
    canvas.legend(
        [
            (names[0], lambda x, y: canvas.box(x - 2, y - 5, 10, 10, "#fff", colour)),
            (names[1], lambda x, y: canvas.box(x - 2, y - 5, 10, 10, colour, colour)),
        ]
    )
    return canvas.svg()
