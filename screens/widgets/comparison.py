"""Two to four sets of labelled fields in columns, with what differs marked by a sign and by underlining."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from textual.content import Content
from textual.geometry import Size
from textual.strip import Strip

from ils.core.i18n import _
from screens.widgets.columns import fitted
from screens.widgets.facts import Fact, wrapped
from screens.widgets.lines import Lines
from screens.widgets.text import QUIET, STRONG, WARNING, text

DIFFERS = "≠"
_RULE = Content(" ") + text("│", "$rule") + " "
_WORD = re.compile(r"\w+|[^\w\s]")
_GUTTER = 3
_WIDEST_LABEL = 22


@dataclass(frozen=True)
class Side:
    heading: object
    facts: Sequence[Fact]
    """A label may be repeated, and may be missing from other sides."""


@dataclass(frozen=True)
class Line:
    label: str
    values: tuple[Content, ...]

    @property
    def differs(self) -> bool:
        return len({value.plain for value in self.values}) > 1


def aligned(sides: Sequence[Side]) -> list[Line]:
    """Equal values of one label share a line; the rest are paired in their order."""
    held = [[(label, text(value)) for label, value in side.facts] for side in sides]
    lines: list[Line] = []
    for label in _labels([[label for label, _value in facts] for facts in held]):
        columns = [[value for own, value in facts if own == label and value.plain] for facts in held]
        lines += [Line(label, values) for values in _paired(columns)]
    return lines


def _labels(sides: Sequence[Sequence[str]]) -> list[str]:
    """One order that keeps each side's: a label new to it goes after the one that it followed."""
    order: list[str] = []
    for labels in sides:
        place = 0
        for label in dict.fromkeys(labels):
            if label not in order:
                order.insert(place, label)
            place = order.index(label) + 1
    return order


def _paired(columns: Sequence[Sequence[Content]]) -> list[tuple[Content, ...]]:
    sides_with = Counter(plain for column in columns for plain in {value.plain for value in column})
    rows: list[dict[int, Content]] = []
    for side, column in enumerate(columns):
        for value in sorted(column, key=lambda value: bool(side) and sides_with[value.plain] < 2):
            free = [row for row in rows if side not in row]
            fitting = [row for row in free if any(other.plain == value.plain for other in row.values())] or free
            if not fitting:
                rows.append({})
            (fitting or rows[-1:])[0][side] = value
    return [tuple(row.get(side, Content("")) for side in range(len(columns))) for row in rows]


def _marked(line: Line) -> list[Content]:
    """The words that some other side lacks are underlined."""
    if not line.differs:
        return list(line.values)
    shared = set.intersection(*(set(_WORD.findall(value.plain)) for value in line.values if value.plain))
    marked = []
    for value in line.values:
        for word in _WORD.finditer(value.plain):
            if word[0] not in shared:
                value = value.stylize(f"bold underline {WARNING}", *word.span())
        marked.append(value if value.plain else text("—", QUIET))
    return marked


class Comparison(Lines):
    """The headings stay in view while the fields scroll."""

    DEFAULT_CSS = "Comparison { height: 1fr; overflow-x: hidden; overflow-y: auto; }"

    def __init__(self) -> None:
        super().__init__()
        self.sides: Sequence[Side] = ()
        self.lines: list[Line] = []
        self.chosen: int | None = None
        """The column that is pointed at, if one is."""
        self.only_differences = False
        self.empty: object = ""
        self._headings: list[Content] = []
        self._drawn: list[Content] = []

    def show(self, sides: Sequence[Side]) -> None:
        if list(sides) != list(self.sides):
            self.scroll_home(animate=False)
        self.sides, self.lines = sides, aligned(sides)
        self.lay_out()

    def on_resize(self) -> None:
        self.lay_out()

    def lay_out(self) -> None:
        width = max(self.size.width - 1, 20)
        if self.sides:
            self._draw(width)
        else:
            self._headings = []
            self._drawn = [Content(""), *(line.pad_left(2) for line in wrapped(text(self.empty, QUIET), width - 4))]
        self.virtual_size = Size(width, len(self._headings) + len(self._drawn))
        self.refresh()

    def _draw(self, width: int) -> None:
        count, longest = len(self.sides), max((text(line.label).cell_length for line in self.lines), default=0)
        labels = min(longest, _WIDEST_LABEL, width // (count + 2) - _GUTTER)
        column = (width - _GUTTER - labels) // count - _RULE.cell_length

        def row(sign: str, label: str, cells: Sequence[Content], most: int | None = None) -> list[Content]:
            parts = [wrapped(cell, column)[:most] for cell in cells]
            drawn = []
            for place, pieces in enumerate(zip_longest(*parts, fillvalue=Content(""))):
                head = text(f" {'' if place else sign:2}", f"bold {WARNING}")
                head += fitted(text("" if place else label, QUIET), labels)
                drawn.append(sum((_RULE + fitted(piece.rstrip(), column) for piece in pieces), head))
            return drawn

        headings = [
            text(text("▶ ") + text(side.heading), "bold reverse $primary")
            if place == self.chosen
            else text(side.heading, STRONG)
            for place, side in enumerate(self.sides)
        ]
        rule = "─┼─".join(["─" * (_GUTTER + labels), *["─" * column] * count])
        self._headings = [*row("", "", headings, most=3), text(rule, "$rule")]
        shown = [line for line in self.lines if line.differs or not self.only_differences]
        self._drawn = [part for line in shown for part in row(DIFFERS * line.differs, line.label, _marked(line))]
        self._drawn = self._drawn or [text(_("Nothing differs."), QUIET).pad_left(_GUTTER)]

    def render_line(self, y: int) -> Strip:
        at = y - len(self._headings) + self.scroll_offset.y
        line = self._headings[y] if y < len(self._headings) else next(iter(self._drawn[at : at + 1]), Content(""))
        return self.strip_of(line, self.visual_style)
