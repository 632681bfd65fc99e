"""The catalogue: one box, and ranked results as you type."""

import asyncio
from dataclasses import replace

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, VerticalScroll
from textual.content import Content
from textual.widgets import Input

from ils.catalogue.showing import show_record
from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.core.results import Page
from ils.printing.lists import export_list
from ils.search.lines import TitleLine
from ils.search.request import Search
from ils.search.searching import Found, search_catalogue
from ils.search.selection import Order
from screens.catalogue import refining
from screens.catalogue.browse import Browse
from screens.catalogue.description import overview
from screens.catalogue.results import EXPORTED, draw_title
from screens.catalogue.sets import Sets, arguments_of, narrowing_in_words
from screens.catalogue.title import open_title
from screens.catalogue.wording import WAYS, account_of, advice, welcome
from screens.jobs import search_verbs
from screens.shapes.base import Shape
from screens.shapes.exporting import every_row, export_rows
from screens.shapes.verbs import Verb, verb
from screens.widgets.chrome import TabRow
from screens.widgets.facts import Facts
from screens.widgets.rows import Rows
from screens.widgets.text import QUIET, WARNING, Words

PAGE = 40
PAUSE_SECONDS = 0.04


class Catalogue(Shape[None]):
    HEADING = N_("Catalogue")
    HELP = N_(
        "Type, and the titles appear. Accents, capitals and punctuation make no difference; end a word with * to "
        "find all that begin so. Tab changes what is searched. Enter or ↓ goes to the list, and Enter there opens "
        "a title. F8 folds the editions and translations of a work into one line.\n\n"
        "Every search that you enter is kept as a numbered set. Combine sets by typing, for example, "
        "“#1 and #2”, “#1 or #2” or “#1 not #2”."
    )
    BINDINGS = [
        Binding("enter", "enter", N_("Open"), id="enter", priority=True),
        Binding("tab", "turn(1)", N_("Search by"), id="by", priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        Binding("down,pagedown", "enter_list", show=False),
    ]

    def __init__(self, search: Search | None = None, sets: Sets | None = None) -> None:
        super().__init__()
        self._search, self._followed = search or Search(partial=True), search is not None
        self._sets, self._order = sets or Sets(), Order.RELEVANCE
        self._found: Found | None = None
        self._corrected_from, self._folded = "", False
        self._tabs = TabRow([_(label) for label, _hint in WAYS.values()])
        self._box = Input(self._search.query, max_length=500, select_on_focus=False, id="query")
        self._status, self._preview = Words(" ", classes="caption"), Facts()
        self._list: Rows[TitleLine] = Rows(self._draw, empty=welcome(), lines_each=2)
        self._list.rests_unfocused = True
        self._reading_more = False

    def body(self) -> ComposeResult:
        yield self._tabs
        yield self._box
        yield self._status
        with Container(classes="split"):
            yield self._list
            yield VerticalScroll(self._preview, classes="detail preview", can_focus=False)

    def _draw(self, line: TitleLine, width: int) -> list[Content]:
        return draw_title(line, width, self._found.search.query if self._found else "")

    def on_mount(self) -> None:
        self._run(self._search, commit=self._followed)

    # Searching

    def on_input_changed(self, changed: Input.Changed) -> None:
        if changed.value != self._search.query and changed.value == self._box.value:
            self._run(self._as_typed())

    def _as_typed(self) -> Search:
        typed = self._box.value
        return (
            self._search
            if typed == self._search.query
            else replace(self._search, query=typed, exact=False, partial=True)
        )

    def action_turn(self, step: int) -> None:
        self.action_tab(self._tabs.chosen + step)

    def action_tab(self, place: int) -> None:
        self.set_focus(self._box)
        self._run(replace(self._as_typed(), by=list(WAYS)[place % len(WAYS)], exact=False))

    def _run(self, search: Search, *, commit: bool = False) -> None:
        self._search = search
        self._box.placeholder = _(WAYS[search.by][1])
        self._tabs.choose(list(WAYS).index(search.by))
        if self._box.value != search.query:
            self._box.value = search.query
            self._box.action_end()

        async def run() -> None:
            await self.terminal.lull()
            await self._show(search, commit=commit)

        self.start(run, replacing="search")

    async def _fetch(self, search: Search, offset: int = 0, limit: int = PAGE, *, estimate: bool = True) -> Found:
        sets = self._sets.searches if "#" in search.query else ()
        paging = {"sort": self._order, "fold": self._folded, "offset": offset, "limit": limit}
        return await self.perform(search_catalogue, **arguments_of(search), sets=sets, estimate=estimate, **paging)

    async def _show(self, search: Search, *, commit: bool) -> None:
        self._corrected_from, self._reading_more = "", False
        self.news.show("")
        try:
            found = await self._fetch(search) if search.query.strip() or narrowing_in_words(search) else None
        except Invalid as error:
            self._status.show(error.message, WARNING if commit else QUIET)
            return
        if found and found.suggestion:
            self._corrected_from = search.query
            found = await self._fetch(replace(search, query=found.suggestion))
        self._found = found
        self._list.empty = advice(search) if found else welcome()
        self._list.show(found.records if found else ())
        if commit:
            self._commit()
        self._describe_results()

    def _commit(self) -> None:
        if self._found and self._found.total:
            self._sets.keep(self._found)
            self.set_focus(self._list)

    def _describe_results(self) -> None:
        found = self._found
        self.refresh_bindings()
        if found is None:
            self._status.show(" ")
            return
        how = {"corrected": bool(self._corrected_from), "folded": self._folded}
        self._status.show(account_of(found, self._sets.number_of(found.search), self._order, **how))

    # Moving between the box and the list

    def action_enter(self) -> None:
        if self.focused is self._list:
            self._list.action_choose()
        else:
            self._run(self._as_typed(), commit=True)

    def action_enter_list(self) -> None:
        if self.focused is self._box:
            self.action_enter()

    def on_key(self, event: events.Key) -> None:
        """Typing in the list starts a new search; Backspace, or ↑ from the top, goes back to amend this one."""
        if self.focused is not self._list:
            return
        if event.is_printable and event.character:
            self._box.value = event.character
        elif not (event.key == "backspace" or (event.key == "up" and self._list.cursor == 0)):
            return
        event.stop()
        event.prevent_default()
        self.set_focus(self._box)
        self._box.action_end()

    def action_back(self) -> None:
        if self._followed or not (self._box.value or self._found):
            super().action_back()
        else:
            self.set_focus(self._box)
            self._run(Search(by=self._search.by, partial=True))

    # The list

    def on_rows_moved(self) -> None:
        self.set_class(self._list.current is not None, "-found")
        if self.has_class("-wide"):
            self.start(self._show_preview, replacing="preview")
        found = self._found
        if (
            found
            and self._list.rows_below < PAGE // 2
            and len(self._list.rows) < found.total
            and not self._reading_more
        ):
            self._reading_more = True
            self.start(lambda: self._read_more(found))

    async def _read_more(self, found: Found) -> None:
        more = await self._fetch(found.search, len(self._list.rows))
        if found is self._found:
            self._list.extend(more.records)
            self._reading_more = False

    async def _show_preview(self) -> None:
        await asyncio.sleep(PAUSE_SECONDS)
        line = self._list.current
        self._preview.show(overview(await self.perform(show_record, record=line.id)) if line else ())

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self.start(lambda: open_title(self, chosen.row.id, self._follow), replacing="open")

    def _follow(self, search: Search) -> "Catalogue":
        return Catalogue(search, self._sets)

    # Verbs

    @property
    def subject(self) -> Found | None:
        return self._found

    def all_verbs(self) -> list[Verb]:
        return [*super().all_verbs(), *search_verbs()]

    @verb("f3", N_("Browse"))
    async def browse(self) -> None:
        await self.ask(Browse(self._found.search if self._found else self._search, self._follow))

    @verb("f4", N_("Narrow"))
    async def narrow(self) -> None:
        self._commit()
        search = self._found.search if self._found else self._search
        if narrowed := await refining.narrow(self, search, self._sets):
            self._run(narrowed, commit=True)

    @verb("f5", N_("Sets"))
    async def recall(self) -> None:
        self._commit()
        if search := await refining.recall(self, self._sets):
            self._run(search, commit=True)

    @verb("f6", N_("Sort"), when=lambda found: found.total > 1)
    async def sort(self, found: Found) -> None:
        self._order = await refining.choose_order(self) or self._order
        self._run(found.search, commit=True)

    @verb("f7", N_("Export"), export_list, when=lambda found: found.total)
    async def export(self, found: Found) -> None:
        async def fetch(offset: int, limit: int) -> Page[TitleLine]:
            more = await self._fetch(found.search, offset, limit, estimate=False)
            return Page(more.total, more.records)

        await export_rows(self, EXPORTED, lambda: every_row(fetch))

    @verb("f8", N_("Fold"), when=lambda found: found.total)
    async def fold_editions(self, found: Found) -> None:
        self._folded = not self._folded
        self._run(found.search, commit=True)
