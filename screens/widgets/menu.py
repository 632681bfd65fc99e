"""A menu in parts, each of which flows into as many columns as its titles allow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, zip_longest
from typing import NamedTuple

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip

from screens.widgets.columns import fitted
from screens.widgets.lines import Lines
from screens.widgets.text import QUIET, STRONG, text

MOST_COLUMNS = 4
COUNT_WIDTH = 5
MOST_COUNTED = 999


@dataclass(frozen=True, eq=False)
class Entry:
    title: str
    about: str
    shortcut: str = ""


class Group(NamedTuple):
    heading: str
    """A group without one is a plain list, with what each entry is about beside it."""
    entries: Sequence[Entry]


class Part(NamedTuple):
    heading: str
    groups: Sequence[Group]
    is_prominent: bool


class Place(NamedTuple):
    line: int
    left: int
    width: int


def _height(groups: Sequence[Group]) -> int:
    return sum(len(group.entries) + 2 for group in groups) - 1


def _width(groups: Sequence[Group]) -> int:
    entries = [entry for group in groups for entry in group.entries]
    margin = 4 if any(entry.shortcut for entry in entries) else 2
    longest = max(text(entry.title).cell_length + COUNT_WIDTH for entry in entries)
    return margin + max(longest, *(text(group.heading).cell_length for group in groups))


def in_columns(groups: Sequence[Group], width: int) -> list[Sequence[Group]]:
    """The shortest way that fits of cutting the groups, whole and in their order, into columns."""
    ways = [
        [groups[start:end] for start, end in pairwise([0, *cuts, len(groups)])]
        for count in range(MOST_COLUMNS)
        for cuts in combinations(range(1, len(groups)), count)
    ]
    fitting = [way for way in ways if sum(map(_width, way)) <= width] or ways[:1]
    return min(fitting, key=lambda way: (max(map(_height, way)), -_height(way[0])))


class Menu(Lines):
    """Up and down follow the entries' order; left and right cross to the next column."""

    COMPONENT_CLASSES = {"rows--cursor"}
    BINDINGS = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("left", "cross(-1)", show=False),
        Binding("right", "cross(1)", show=False),
        Binding("home,pageup", "move(-1000)", show=False),
        Binding("end,pagedown", "move(1000)", show=False),
    ]

    class Moved(Message):
        pass

    class Chosen(Message):
        pass

    def __init__(self, parts: Sequence[Part]) -> None:
        super().__init__()
        self._parts = parts
        self.entries = [entry for part in parts for group in part.groups for entry in group.entries]
        self.current = self.entries[0]
        self._counts: Mapping[Entry, int] = {}
        self._lines: list[Content] = []
        self._places: dict[Entry, Place] = {}

    def show_counts(self, counts: Mapping[Entry, int]) -> None:
        if counts != self._counts:
            self._counts = counts
            self._lay_out()

    def on_resize(self) -> None:
        self._lay_out()
        self._bring_into_view()

    # Moving

    def move_to(self, entry: Entry) -> None:
        self.current = entry
        self._bring_into_view()
        self.refresh()
        self.post_message(self.Moved())

    def action_move(self, steps: int) -> None:
        self.move_to(self.entries[max(min(self.entries.index(self.current) + steps, len(self.entries) - 1), 0)])

    def action_cross(self, direction: int) -> None:
        here = self._places[self.current]
        distances = {
            entry: (abs(place.line - here.line) + abs(place.left - here.left))
            for entry, place in self._places.items()
            if (place.left - here.left) * direction > 0 and self._part_of(entry) is self._part_of(self.current)
        }
        self.move_to(min(distances, key=distances.__getitem__, default=self.current))

    def _part_of(self, entry: Entry) -> Part:
        return next(part for part in self._parts if any(entry in group.entries for group in part.groups))

    def on_click(self, event: events.Click) -> None:
        for entry, (line, left, width) in self._places.items():
            if line == event.y + self.scroll_offset.y and left <= event.x < left + width:
                self.move_to(entry)
                if event.chain > 1:
                    self.post_message(self.Chosen())

    def _bring_into_view(self) -> None:
        if place := self._places.get(self.current):
            with_headings = Region(0, max(place.line - 3, 0), 1, 5)
            self.scroll_to_region(with_headings, animate=False, immediate=True, force=True)

    # Drawing

    def _lay_out(self) -> None:
        width, self._lines = max(self.size.width - 1, 20), []
        for part in self._parts:
            heading = text(f"  {part.heading} ", "bold $accent")
            self._lines += [Content(""), heading + text("─" * (width - heading.cell_length - 1), "$rule")]
            columns = in_columns(part.groups, width)
            spare, left, drawn = width - sum(map(_width, columns)), 0, []
            for column in columns:
                room = _width(column) + spare // len(columns)
                drawn.append((room, list(self._column(part, column, Place(len(self._lines), left, room)))))
                left += room
            for cells in zip_longest(*(lines for _room, lines in drawn), fillvalue=Content("")):
                self._lines.append(Content("").join(map(fitted, cells, (room for room, _lines in drawn))))
        self.virtual_size = Size(width, len(self._lines))
        self.refresh()

    def _column(self, part: Part, groups: Sequence[Group], top: Place) -> Iterator[Content]:
        margin = 4 if any(entry.shortcut for group in groups for entry in group.entries) else 2
        titles, line = min(_width(groups), top.width) - margin - COUNT_WIDTH, top.line
        for group in groups:
            headings = [Content("")] * (line > top.line) + [text("  ") + text(group.heading, "underline $primary")]
            yield from headings if group.heading else ()
            line += len(headings) if group.heading else 0
            for entry in group.entries:
                shortcut = text(f"  {entry.shortcut}".ljust(margin), "$accent")
                title, count = text(entry.title, STRONG if part.is_prominent else ""), self._count(entry, part)
                if group.heading:  # Any further from its title, a count would seem to be the next column's.
                    yield shortcut + fitted(title, min(title.cell_length, titles)) + " " + count
                else:
                    about = text(f"  {entry.about}", QUIET)
                    yield shortcut + fitted(title, titles) + fitted(count, COUNT_WIDTH + 1, right=True) + about
                self._places[entry], line = top._replace(line=line), line + 1

    def _count(self, entry: Entry, part: Part) -> Content:
        count = self._counts.get(entry)
        figure = "" if count is None else str(count) if count <= MOST_COUNTED else f"{MOST_COUNTED}+"
        style = QUIET if not count else "bold reverse $accent" if part.is_prominent else "$accent"
        return text(f" {figure} " if part.is_prominent and figure else figure, style)

    def render_line(self, y: int) -> Strip:
        at = y + self.scroll_offset.y
        line, place = next(iter(self._lines[at:]), Content("")), self._places.get(self.current)
        strip = self.strip_of(line, self.visual_style)
        if place is None or place.line != at:
            return strip
        # The pointer shows the cursor where there is no colour to show it.
        start, end = place.left, place.left + place.width
        lit = self.strip_of(line, self.get_visual_style("rows--cursor")).crop(start + 1, end)
        pointer = self.strip_of(text("▌", "$accent"), self.get_visual_style("rows--cursor")).crop(0, 1)
        return Strip.join([strip.crop(0, start), pointer, lit, strip.crop(end)])
