"""A subscription's issues as a grid, year under year."""

from collections.abc import Sequence
from itertools import groupby

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.message import Message
from textual.widget import Widget

from ils.core.bulk import batched
from ils.core.i18n import N_, _
from ils.serials.lines import REGULAR, IssueLine
from schema.terms.serials import ReceiptState
from screens.widgets.columns import fitted
from screens.widgets.text import BAD, GOOD, QUIET, STRONG, WARNING, joined, lines, text

YEAR_WIDTH, NARROWEST_CELL = 6, 9
_LOOKS = {
    ReceiptState.RECEIVED: ("✓", GOOD, N_("received")),
    ReceiptState.MISSING: ("✗", BAD, N_("missing")),
    ReceiptState.EXPECTED: ("›", "$accent", N_("expected")),
    ReceiptState.UNOBTAINABLE: ("∅", QUIET, N_("given up")),
    ReceiptState.NOT_PUBLISHED: ("–", QUIET, N_("never published")),
}
_LATE, _PREDICTED = ("!", WARNING, N_("late")), ("·", QUIET, N_("to come"))


def _look(issue: IssueLine) -> tuple[str, str, str]:
    return _PREDICTED if issue.id is None else _LATE if issue.late else _LOOKS[issue.state]


def legend(issues: Sequence[IssueLine]) -> Content:
    looks = dict.fromkeys(map(_look, issues))
    return joined(*(text(f"{mark} ", tone) + text(_(word), QUIET) for mark, tone, word in looks), between="   ")


def _cell(issue: IssueLine) -> tuple[Content, Content]:
    mark, tone, _word = _look(issue)
    name = ":".join(filter(None, (issue.number or issue.volume, issue.part)))
    if issue.kind not in REGULAR:
        return text("+ ", tone) + text(issue.kind), text("")
    top, under = (name, issue.period) if name else (issue.period or issue.year or "?", "")
    return text(f"{mark} ", tone) + text(top, QUIET if issue.id is None else STRONG), text(f"  {under}", QUIET)


class IssueGrid(Widget, can_focus=True):
    BINDINGS = [
        Binding("left", "step(-1)", show=False),
        Binding("right", "step(1)", show=False),
        Binding("up", "rows(-1)", show=False),
        Binding("down", "rows(1)", show=False),
        Binding("pageup", "rows(-4)", show=False),
        Binding("pagedown", "rows(4)", show=False),
        Binding("home", "step(-1000000)", show=False),
        Binding("end", "step(1000000)", show=False),
    ]

    class Moved(Message):
        """The cursor is on another issue."""

    def __init__(self) -> None:
        super().__init__()
        self._issues: Sequence[IssueLine] = ()
        self._cursor = self._top = self._widest = 0

    @property
    def current(self) -> IssueLine | None:
        return self._issues[self._cursor] if self._issues else None

    def show(self, issues: Sequence[IssueLine], at: int | None) -> None:
        self._issues = issues
        self._widest = max((part.cell_length for issue in issues[-400:] for part in _cell(issue)), default=0)
        self._move(next((place for place, issue in enumerate(issues) if issue.id == at), self._cursor))

    def _move(self, place: int) -> None:
        self._cursor = max(min(place, len(self._issues) - 1), 0)
        self.refresh()
        self.post_message(self.Moved())

    @property
    def _across(self) -> int:
        """A year of months then takes one, two or three rows."""
        fitting = (self.size.width - YEAR_WIDTH) // max(min(self._widest + 1, 18), NARROWEST_CELL)
        return next((count for count in (12, 6, 4, 3, 2) if count <= fitting), 1)

    def _rows(self) -> list[tuple[str, list[int]]]:
        """Each with its heading: the year on a year's first row, and the volume wherever another begins."""
        rows = []
        for (year, _volume), places in groupby(range(len(self._issues)), self._shelf):
            rows += [(str(year or "") if not n else "", row) for n, row in enumerate(batched(places, self._across))]
        return rows

    def _shelf(self, place: int) -> tuple[int | None, str]:
        issue = self._issues[place]
        return issue.year, issue.volume if issue.number else ""

    def action_step(self, by: int) -> None:
        self._move(self._cursor + by)

    def action_rows(self, by: int) -> None:
        if rows := [row for _year, row in self._rows()]:
            here = next(place for place, row in enumerate(rows) if self._cursor in row)
            there = rows[max(min(here + by, len(rows) - 1), 0)]
            self._move(there[min(rows[here].index(self._cursor), len(there) - 1)])

    def on_click(self, event: events.Click) -> None:
        width = max((self.size.width - YEAR_WIDTH) // self._across, 1)
        for _year, row in self._rows()[self._top + event.y // 2 :][:1]:
            self._move(row[max(min((event.x - YEAR_WIDTH) // width, len(row) - 1), 0)])

    def render(self) -> Content:
        rows, room = self._rows(), max(self.size.height // 2, 1)
        here = next((place for place, (_year, row) in enumerate(rows) if self._cursor in row), 0)
        self._top = max(min(here - room // 2, len(rows) - room), 0)
        width, drawn = (self.size.width - YEAR_WIDTH) // self._across, []
        for place, (year, row) in enumerate(rows[self._top : self._top + room]):
            first = self._issues[row[0]]
            named = bool(year) or not place
            heads = (
                first.year if named else "",
                _("v.{volume}", volume=first.volume) if named and first.number and first.volume else "",
            )
            for part, head in enumerate(heads):
                cells = (self._drawn(at, part, width) for at in row)
                drawn.append(fitted(text(head, QUIET if part else STRONG), YEAR_WIDTH) + Content("").join(cells))
        return lines(drawn)

    def _drawn(self, place: int, part: int, width: int) -> Content:
        cell = fitted(_cell(self._issues[place])[part], width - 1)
        if place != self._cursor:
            return text(" ") + cell
        return (text("▌", "$accent") + cell).stylize_before("on $cursor")
