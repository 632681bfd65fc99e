"""A list with a cursor, which draws only what is in view and so stays quick however long it grows."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import Any, Generic, TypeVar

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip

from screens.widgets.columns import Column, Layout
from screens.widgets.facts import wrapped
from screens.widgets.lines import Lines
from screens.widgets.text import QUIET, text

Row = TypeVar("Row")
MARGIN = 2
ROWS_MEASURED = 300


@dataclass(frozen=True)
class Divider:
    """A heading among the rows, which the cursor passes over."""

    label: str


class Rows(Lines, Generic[Row]):
    """Give it `columns`, or a function that draws a row in some width as one line or several.

    If the function always gives `lines_each` lines, a row is not drawn until it comes into view.
    """

    COMPONENT_CLASSES = {"rows--cursor", "rows--heading"}
    BINDINGS = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "move(-1000000)", show=False),
        Binding("end", "move(1000000)", show=False),
        Binding("enter", "choose", show=False),
    ]

    class Moved(Message):
        """The cursor is on another row, or the rows are others."""

    @dataclass
    class Chosen(Message):
        row: Any

    def __init__(
        self,
        look: Sequence[Column] | Callable[[Row, int], list[Content]],
        *,
        empty: object = "",
        lines_each: int | None = None,
        id: str | None = None,  # noqa: A002
    ) -> None:
        super().__init__(id=id)
        self._look, self.empty = look, empty
        self._lines_each = lines_each if callable(look) else 1
        self._entries: list[Row | Divider] = []
        self._drawn: dict[int, list[Content]] = {}
        self._tops = [0]
        self._layout_of_columns: Layout | None = None
        self._laid_out_for = -1
        self.cursor = 0
        self.rests_unfocused = False
        """Whether the cursor is hidden while the keys go elsewhere."""
        self.marked: set[int] = set()

    @property
    def rows(self) -> list[Row]:
        return [entry for entry in self._entries if not isinstance(entry, Divider)]

    @property
    def current(self) -> Row | None:
        entry = self._entries[self.cursor] if self._entries else None
        return None if isinstance(entry, Divider) else entry

    @property
    def marked_rows(self) -> list[Row]:
        return [row for place in sorted(self.marked) if not isinstance(row := self._entries[place], Divider)]

    @property
    def rows_below(self) -> int:
        return len(self._entries) - self.cursor - 1

    def show(self, entries: Iterable[Row | Divider], cursor: int = 0) -> None:
        self._entries, self.marked = list(entries), set()
        self._lay_out()
        self.move_to(cursor)

    def extend(self, entries: Iterable[Row], *, above: bool = False) -> None:
        """Add rows without moving what is in view."""
        added, from_top = list(entries), self._tops[self.cursor] - self.scroll_offset.y
        self._entries[(0 if above else len(self._entries)) : 0] = added
        self.cursor += len(added) if above else 0
        self._lay_out()
        self.scroll_to(y=self._tops[self.cursor] - from_top, animate=False, immediate=True)

    def toggle_mark(self) -> None:
        if self.current is not None:
            self.marked ^= {self.cursor}
            self.action_move(1)

    def move_to(self, place: int, direction: int = 1) -> None:
        """To the nearest row in that direction, or else in the other."""
        self._redraw_cursor()
        count = len(self._entries)
        place = max(min(place, count - 1), 0)
        ways = (range(place, count), range(min(place, count - 1), -1, -1))[::direction]
        self.cursor = next((at for at in chain(*ways) if not isinstance(self._entries[at], Divider)), 0)
        self._bring_into_view()
        self._redraw_cursor()
        self.post_message(self.Moved())

    def _redraw_cursor(self) -> None:
        if self.cursor < len(self._entries):
            top, bottom = self._tops[self.cursor : self.cursor + 2]
            self.refresh_lines(top + self._heading_lines, bottom - top)

    def action_move(self, steps: int) -> None:
        self.move_to(self.cursor + steps, 1 if steps > 0 else -1)

    def action_page(self, direction: int) -> None:
        line = self._tops[self.cursor] + direction * max(self.size.height - 2, 1)
        self.move_to(bisect_right(self._tops, line) - 1, direction)

    def action_choose(self) -> None:
        if self.current is not None:
            self.post_message(self.Chosen(self.current))

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        place = bisect_right(self._tops, offset.y - self._heading_lines + self.scroll_offset.y) - 1 if offset else -1
        if 0 <= place < len(self._entries):
            self.move_to(place)
            if event.chain > 1:
                self.action_choose()

    def watch_has_focus(self, has_focus: bool) -> None:
        super().watch_has_focus(has_focus)
        self.refresh()

    def on_resize(self) -> None:
        if self._width != self._laid_out_for:
            self._lay_out()
        self._bring_into_view()

    @property
    def _width(self) -> int:
        return max(self.size.width - MARGIN - 2, 10)  # A gap and the scroll bar are at the right.

    @property
    def _heading_lines(self) -> int:
        return int(not callable(self._look) and bool(self._entries))

    def _lay_out(self) -> None:
        self._drawn, self._laid_out_for = {}, self._width
        if not callable(self._look):
            self._layout_of_columns = Layout(self._look, self.rows[:ROWS_MEASURED], self._width)
        heights = (
            self._lines_each if self._lines_each and not isinstance(entry, Divider) else len(self._lines(place))
            for place, entry in enumerate(self._entries)
        )
        self._tops = [0, *accumulate(heights)]
        height = self._tops[-1] + self._heading_lines if self._entries else len(self._empty_lines())
        self.virtual_size = Size(self._width, height)
        self.refresh()

    def _bring_into_view(self) -> None:
        if self._entries and self.size.height:
            first = self.cursor - (self.cursor > 0 and isinstance(self._entries[self.cursor - 1], Divider))
            top, height = (
                self._tops[first],
                self._tops[self.cursor + 1] - self._tops[first] + self._heading_lines,
            )
            self.scroll_to_region(
                Region(0, top, 1, min(height, self.size.height)), animate=False, immediate=True, force=True
            )

    def _lines(self, place: int) -> list[Content]:
        if place not in self._drawn:
            entry = self._entries[place]
            if isinstance(entry, Divider):
                self._drawn[place] = [Content("")] * bool(place) + [text(entry.label, "bold $accent")]
            elif callable(self._look):
                self._drawn[place] = self._look(entry, self._width)
            elif self._layout_of_columns:
                self._drawn[place] = [self._layout_of_columns.line(entry)]
        return self._drawn[place]

    def _empty_lines(self) -> list[Content]:
        return [Content(""), *wrapped(text(self.empty, QUIET), self._width)] if self.empty else []

    def render_line(self, y: int) -> Strip:
        style, margin, line = self.visual_style, "", Content("")
        at = y - self._heading_lines + self.scroll_offset.y
        if not self._entries:
            line = next(iter(self._empty_lines()[at:]), line)
        elif y < self._heading_lines and self._layout_of_columns:
            style, line = self.get_visual_style("rows--heading"), self._layout_of_columns.heading()
        elif (place := bisect_right(self._tops, at) - 1) < len(self._entries):
            line = self._lines(place)[at - self._tops[place]]
            here = place == self.cursor and self.current is not None and (self.has_focus or not self.rests_unfocused)
            # The pointer shows the cursor where there is no colour to show it.
            margin = ("▌" if here else " ") + ("✓" if place in self.marked else "")
            style = self.get_visual_style("rows--cursor") if here else style
        return self.strip_of(text(margin.ljust(MARGIN), "$accent") + line, style)
