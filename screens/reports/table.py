"""A report's figures with their chart: a bar on each line where there is room, and otherwise bars below."""

from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content

from ils.core.i18n import _
from ils.reports.figures import FigureLine, Figures
from ils.reports.showing import written
from screens.widgets.chart import Bar, BarChart, bar, legend
from screens.widgets.columns import GAP, Column, Layout
from screens.widgets.rows import MARGIN, Rows
from screens.widgets.text import Words, text

SHORTEST_BAR, LONGEST_BAR, LABEL_KEEPS = 8, 60, 24
LINES_OF_HEAD_AND_LEGEND = 3


def _figure(name: str) -> Callable[[FigureLine], str]:
    return lambda line: written(line.figures[name])


class FigureTable(Vertical):
    def __init__(self, empty: str) -> None:
        super().__init__()
        self._figures: Figures | None = None
        self._lines: Layout | None = None
        self._head, self._totals, self._legend = Words(classes="head"), Words(classes="totals"), Words(classes="legend")
        self._rows: Rows[FigureLine] = Rows(self._draw, empty=empty)
        self._chart, self._chart_alone = BarChart(), False

    def compose(self) -> ComposeResult:
        yield from (self._head, self._rows, self._totals, self._legend, self._chart)

    def _draw(self, line: FigureLine, _width: int) -> list[Content]:
        return [self._lines.line(line) if self._lines else Content("")]

    def show(self, figures: Figures) -> None:
        self._figures = figures
        self._lay_out(0)

    def on_resize(self) -> None:
        self._lay_out(self._rows.cursor)

    def turn(self) -> None:
        """Between all the figures, and only those that are charted, which leaves the bars room."""
        self._chart_alone = not self._chart_alone
        self._lay_out(self._rows.cursor)

    def _lay_out(self, cursor: int) -> None:
        if not (figures := self._figures) or not self.size.height:
            return
        rows, height = figures.rows, self.size.height
        total = [FigureLine("", _("Total"), figures.totals)] if figures.totals and rows else []
        self._lines, has_bars = self._layout_for(figures, total)
        room = height - len(total) - LINES_OF_HEAD_AND_LEGEND
        below = figures.charted_rows if not has_bars and 2 * len(rows) <= room else ()
        series = [column.label for column in figures.columns if column.charted]
        self._head.show(self._lines.heading() if rows else "")
        self._totals.show(self._lines.line(total[0]) if total else "")
        self._legend.show(text("\n") + legend(series) if below or (has_bars and rows) else "")
        self._chart.show([Bar(row.label, figures.bar(row), written(sum(figures.bar(row)))) for row in below])
        self._chart.display = bool(below)
        self._rows.styles.height = max(min(len(rows), room), 1) if rows else height
        self._rows.show(rows, cursor)

    def _layout_for(self, figures: Figures, total: list[FigureLine]) -> tuple[Layout, bool]:
        """And whether the bars have found room in it."""
        lines, width = [*figures.rows, *total], self.size.width - MARGIN - GAP
        name = Column(figures.by.label, "label", stretch=1)
        shown = [column for column in figures.columns if column.charted or not self._chart_alone]
        numbers = [Column(column.label, _figure(column.name), right=True) for column in shown]
        names, *widths = (
            max(text(value).cell_length for value in [_(column.label), *map(column.of, lines)])
            for column in (name, *numbers)
        )
        spare = width - sum(widths) - GAP * len(widths)
        if spare - GAP - min(names, LABEL_KEEPS) < SHORTEST_BAR:
            return Layout([name, *numbers], lines, width), False
        length = min(max(spare - GAP - names, min(spare // 3, spare - GAP - LABEL_KEEPS), SHORTEST_BAR), LONGEST_BAR)
        scale = max((sum(max(part, 0) for part in figures.bar(row)) for row in figures.rows), default=0)
        draw = partial(bar, scale=scale, width=length)
        bars = Column("", lambda line: "" if line in total else draw(figures.bar(line)))
        return Layout([name, *numbers, bars], lines, width - max(spare - GAP - names - length, 0)), True
