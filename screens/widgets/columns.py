"""Columns that share the width that there is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from textual.content import Content

from ils.core.i18n import _
from screens.widgets.text import text

GAP = 2
NARROWEST_STRETCH = 12
SHORTEST_HEADING = 6
SHORTEST_OVER_FIGURES = 10
"""Words show what their column is; figures have only the heading."""


@dataclass(frozen=True)
class Column:
    label: str
    """Marked with `N_`."""
    value: str | Callable[[Any], object]
    """The name of the row's field, or a function of the row."""
    stretch: int = 0
    """Its share of the spare width. A column with none is as wide as its content."""
    right: bool = False
    from_width: int = 0
    """Left out of a list narrower than this."""

    def of(self, row: object) -> object:
        return attrgetter(self.value)(row) if isinstance(self.value, str) else self.value(row)

    def cell(self, row: object) -> Content:
        content = text(self.of(row))
        return Content(" ").join(content.split("\n")) if "\n" in content.plain else content


class Layout:
    """The columns' widths for some rows in some room. When it is short, headings give way, then words, then figures."""

    def __init__(self, columns: Sequence[Column], rows: Sequence[object], width: int) -> None:
        self._columns = [column for column in columns if width >= column.from_width]
        filled = [max((column.cell(row).cell_length for row in rows), default=0) for column in self._columns]
        wanted = [max(text(_(c.label)).cell_length, fill) for c, fill in zip(self._columns, filled, strict=True)]
        self._widths = [
            min(want, NARROWEST_STRETCH) if c.stretch else want for c, want in zip(self._columns, wanted, strict=True)
        ]
        room = width - GAP * (len(wanted) - 1)
        fills = list(zip(self._columns, filled, strict=True))
        comfort = sum(max(min(fill, 2 * NARROWEST_STRETCH) - NARROWEST_STRETCH, 0) for c, fill in fills if c.stretch)
        legible = [max(fill, SHORTEST_OVER_FIGURES if c.right else SHORTEST_HEADING) for c, fill in fills]
        self._shrink(room - comfort, legible)
        self._shrink(room, [fill if column.right else SHORTEST_HEADING for column, fill in fills])
        self._shrink(room, [1] * len(fills))
        spare = room - sum(self._widths)
        stretching = [place for place, column in enumerate(self._columns) if column.stretch]
        while spare > 0 and stretching:
            cramped = [place for place in stretching if self._widths[place] < wanted[place]] or stretching
            self._widths[min(cramped, key=lambda place: self._widths[place] / self._columns[place].stretch)] += 1
            spare -= 1

    def _shrink(self, room: int, least: Sequence[int]) -> None:
        widths = self._widths
        while sum(widths) > room and (loose := [place for place, low in enumerate(least) if widths[place] > low]):
            widths[max(loose, key=widths.__getitem__)] -= 1

    def heading(self) -> Content:
        return self._line([text(_(column.label)) for column in self._columns])

    def line(self, row: object) -> Content:
        return self._line([column.cell(row) for column in self._columns])

    def _line(self, cells: list[Content]) -> Content:
        return Content(" " * GAP).join(
            fitted(cell, width, right=column.right)
            for cell, width, column in zip(cells, self._widths, self._columns, strict=True)
        )


def fitted(content: Content, width: int, *, right: bool = False) -> Content:
    if content.cell_length > width:
        content = content.truncate(max(width, 1), ellipsis=True)
    padding = max(width - content.cell_length, 0)
    return content.pad_left(padding) if right else content.pad_right(padding)


def spread(left: Content, right: Content, width: int, *, right_share: float = 1 / 2) -> Content:
    """One at each end of a line; the left one gives way, up to the right one's share of the width."""
    right = fitted(right, min(right.cell_length, int(width * right_share))) if right.plain else right
    return (
        fitted(left, width - right.cell_length - (GAP if right.plain else 0)).pad_right(GAP if right.plain else 0)
        + right
    )
