"""Bar charts in text. The parts of a stacked bar differ in shading as well as in colour."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, cycle, pairwise
from typing import NamedTuple

from textual.content import Content
from textual.widget import Widget

from screens.widgets.columns import GAP, fitted
from screens.widgets.text import QUIET, joined, lines, text

Number = int | float | Decimal
SHADES = (("█", "$primary"), ("▒", "$accent"), ("░", "$secondary"), ("▚", "$error"))
_EIGHTHS = " ▏▎▍▌▋▊▉"
_TRACK = "·"


class Bar(NamedTuple):
    label: object
    parts: Sequence[Number]
    """One number, or several to stack."""
    figure: object = None
    """What is written after the bar; by default the sum."""
    whole: Number | None = None
    """What the parts are a share of, such as a budget. The rest is dotted."""


def bar(parts: Sequence[Number], scale: Number, width: int, *, whole: Number | None = None) -> Content:
    """`width` cells stand for `scale`. A part above zero always shows, and one below it never does."""
    sizes = [max(float(part), 0) for part in parts]
    cells = width / most if (most := max(float(scale), sum(sizes))) > 0 else 0
    if len(sizes) == 1 and whole is None:
        full, eighths = divmod(max(round(sizes[0] * cells * 8), sizes[0] > 0), 8)
        return fitted(text((SHADES[0][0] * full + _EIGHTHS[eighths]).rstrip(), SHADES[0][1]), width)
    edges = pairwise(round(edge * cells) for edge in accumulate(sizes, initial=0.0))
    lengths = [max(end - start, size > 0) for (start, end), size in zip(edges, sizes, strict=True)]
    while sum(lengths) > width:
        lengths[lengths.index(max(lengths))] -= 1
    drawn = [text(shade * length, style) for length, (shade, style) in zip(lengths, cycle(SHADES))]
    rest = min(round(float(whole or 0) * cells), width) - sum(lengths)
    return fitted(Content("").join([*drawn, text(_TRACK * rest, QUIET)]), width)


def legend(names: Sequence[object]) -> Content:
    keys = (joined(text(shade * 2, style), name, between=" ") for name, (shade, style) in zip(names, cycle(SHADES)))
    return joined(*keys, between="   ")


def bar_chart(bars: Sequence[Bar], width: int, series: Sequence[object] = ()) -> Content:
    """A line for each bar, all to one scale, and a legend if the `series` are named."""
    if not bars:
        return Content("")
    figures = [text(sum(each.parts) if each.figure is None else each.figure) for each in bars]
    figure_width = min(max(figure.cell_length for figure in figures), width // 3)
    label_width = min(max(text(each.label).cell_length for each in bars), width // 3)
    room = max(width - label_width - figure_width - 2 * GAP, 1)
    scale = max(max(sum(max(float(part), 0) for part in each.parts), float(each.whole or 0)) for each in bars)
    rows = [
        Content(" " * GAP).join(
            [
                fitted(text(each.label), label_width),
                bar(each.parts, scale, room, whole=each.whole),
                fitted(figure, figure_width, right=True),
            ]
        )
        for each, figure in zip(bars, figures, strict=True)
    ]
    return lines([*rows, "", legend(series)] if series else rows)


class BarChart(Widget):
    """A chart that fills the width it is given."""

    DEFAULT_CSS = "BarChart { height: auto; }"

    def __init__(self, bars: Sequence[Bar] = (), series: Sequence[object] = ()) -> None:
        super().__init__()
        self.show(bars, series)

    def show(self, bars: Sequence[Bar], series: Sequence[object] = ()) -> None:
        self._bars, self._series = bars, series
        self.refresh(layout=True)

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(bar_chart(self._bars, width, self._series).split("\n", allow_blank=True))

    def render(self) -> Content:
        return bar_chart(self._bars, self.size.width or self.app.size.width, self._series)
