"""Browsing in filing order, like leafing through a drawer of cards."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.widgets import Input

from ils.core.i18n import N_, _
from ils.search.browsing import Entry, Sequence, browse_catalogue
from ils.search.request import By, Search
from ils.search.searching import search_catalogue
from screens.catalogue.sets import arguments_of
from screens.catalogue.title import Follow, open_title
from screens.shapes.base import Shape
from screens.widgets.chrome import TabRow
from screens.widgets.columns import spread
from screens.widgets.rows import Rows
from screens.widgets.text import QUIET, joined, text, worded

STRETCH = 60
NEAR_AN_END = 25
_SEQUENCE_OF = {
    By.AUTHOR: Sequence.AUTHORS,
    By.SUBJECT: Sequence.SUBJECTS,
    By.CLASS: Sequence.SHELF,
    By.SHELF: Sequence.SHELF,
}


class Browse(Shape[None]):
    HEADING = N_("Browse")
    HELP = N_(
        "Type where to start, and move up or down from there. Tab changes between titles, authors, subjects and the "
        "shelf. Titles file without their first article. The number is how many titles stand behind a line."
    )
    BINDINGS = [
        Binding("enter", "list('choose')", N_("Open"), id="open", priority=True),
        Binding("tab", "turn(1)", N_("Browse by"), id="by", priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        Binding("up", "list('move(-1)')", show=False),
        Binding("down", "list('move(1)')", show=False),
        Binding("pageup", "list('page(-1)')", show=False),
        Binding("pagedown", "list('page(1)')", show=False),
    ]

    def __init__(self, near: Search, follow: Follow) -> None:
        super().__init__()
        self._follow, self._sequence = follow, _SEQUENCE_OF.get(near.by, Sequence.TITLES)
        self._tabs = TabRow([worded(sequence) for sequence in Sequence])
        self._box = Input("" if near.query.startswith("#") else near.query, _("Start at…"), max_length=200, id="query")
        self._list: Rows[Entry] = Rows(self._draw, empty=_("There is nothing here yet."))
        self._list.can_focus = False
        self._open_ends: set[str] = set()

    def body(self) -> ComposeResult:
        yield self._tabs
        yield self._box
        yield self._list

    @staticmethod
    def _draw(entry: Entry, width: int) -> list[Content]:
        name = joined(entry.text, text(entry.note, QUIET), between="  ")
        return [spread(name, text(entry.records or "", QUIET), width)]

    def on_mount(self) -> None:
        self.action_tab(list(Sequence).index(self._sequence))

    def action_turn(self, step: int) -> None:
        self.action_tab(self._tabs.chosen + step)

    def action_tab(self, place: int) -> None:
        self._sequence = list(Sequence)[self._tabs.choose(place)]
        self.on_input_changed()

    async def action_list(self, action: str) -> None:
        await self._list.run_action(action)

    def on_input_changed(self) -> None:
        self._open_ends = set()
        self.start(self._open_drawer, replacing="browse")

    async def _read(self, **where: str) -> tuple[Entry, ...]:
        return (await self.perform(browse_catalogue, sequence=self._sequence, limit=STRETCH, **where)).entries

    async def _open_drawer(self) -> None:
        after = await self._read(start=self._box.value)
        before = await self._read(before=after[0].key if after else "\U0010fffd")
        self._open_ends = {end for end, entries in (("before", before), ("after", after)) if len(entries) == STRETCH}
        self._list.show([*before, *after], len(before))
        self._list.scroll_to(y=max(len(before) - 2, 0), animate=False)

    def on_rows_moved(self) -> None:
        near = {"before": self._list.cursor, "after": self._list.rows_below}
        if end := next((end for end in self._open_ends if near[end] < NEAR_AN_END), None):
            self._open_ends.discard(end)
            self.start(lambda: self._read_on(end), replacing="browse")

    async def _read_on(self, end: str) -> None:
        entries = await self._read(**{end: self._list.rows[0 if end == "before" else -1].key})
        self._list.extend(entries, above=end == "before")
        if len(entries) == STRETCH:
            self._open_ends.add(end)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self.start(lambda: self._open(chosen.row.search), replacing="open")

    async def _open(self, search: Search) -> None:
        found = await self.perform(search_catalogue, **arguments_of(search), limit=1)
        if found.total == 1:
            await open_title(self, found.records[0].id, self._follow)
        else:
            await self.ask(self._follow(search))
