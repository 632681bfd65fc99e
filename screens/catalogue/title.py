"""One title: its description with links to follow, its copies, and what is under way."""

from collections.abc import Callable
from typing import Any, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import ContentSwitcher

from ils.catalogue.remarks import add_remark
from ils.catalogue.showing import Lead, TitleView, show_record
from ils.core.i18n import N_, _
from ils.search.request import Search
from screens.catalogue import description
from screens.jobs import title_verbs
from screens.shapes.base import AnyShape, Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import Verb, verb
from screens.widgets.chrome import TabRow
from screens.widgets.columns import Column
from screens.widgets.facts import Fact, Facts, label_width, laid_out
from screens.widgets.rows import Rows
from screens.widgets.text import LINK, QUIET, STRONG, Words, joined, lines, text

Follow = Callable[[Search], AnyShape]
"""Makes the screen of results that a link leads to."""


class _Line(NamedTuple):
    fact: Fact
    lead: Lead | None = None


class _Table(NamedTuple):
    label: str
    empty: str
    columns: tuple[Column, ...]


_TABLES = {
    "copies": _Table(
        N_("Copies"),
        N_("The library has no copy of this title."),
        (
            Column(N_("Status"), description.standing_of),
            Column(N_("Shelf mark"), lambda copy: joined(text(copy.shelfmark, STRONG), copy.volume, between=" ")),
            Column(
                N_("Where"),
                lambda copy: joined(description.place_of(copy), copy.holdings, copy.note),
                stretch=1,
            ),
            Column(N_("Barcode"), "barcode"),
        ),
    ),
    "orders": _Table(
        N_("Orders"),
        N_("No order is under way."),
        (
            Column(N_("Library"), "library_name", stretch=1),
            Column(N_("State"), "state"),
            Column(N_("Copies"), "copies", right=True),
            Column(N_("Ordered"), "ordered_on"),
        ),
    ),
    "loans": _Table(
        N_("Loans"),
        N_("No loan is under way."),
        (
            Column(N_("Kind"), "kind"),
            Column(N_("State"), lambda loan: joined(loan.state, loan.reader), stretch=1),
            Column(N_("Copy"), "barcode"),
            Column(N_("Due"), "due"),
        ),
    ),
    "issues": _Table(
        N_("Issues"),
        N_("No issue has been received."),
        (
            Column(N_("Volume"), "volume"),
            Column(N_("Number"), lambda issue: joined(issue.number, issue.part, between=":")),
            Column(N_("Date"), "dated"),
            Column(N_("Kind"), lambda issue: issue.name or issue.kind, stretch=1),
            Column(N_("Library"), "library_name", stretch=1),
            Column(N_("Received"), "received_on"),
        ),
    ),
}
_PAGES = ("description", *_TABLES, "isbd", "marc")


async def open_title(screen: AnyShape, record: int, follow: Follow | None = None) -> None:
    await screen.ask(TitleScreen(await screen.perform(show_record, record=record), follow))


class TitleScreen(Shape[None]):
    HEADING = N_("Title")
    HELP = N_(
        "The arrows ← and → turn between the description, the copies, and the orders, loans and issues under way. "
        "In the description, a line marked › is a link: move to it and press Enter for the author's other titles, "
        "the rest of the series, or more on the subject. Escape comes back."
    )
    BINDINGS = [
        Binding("right,tab", "turn(1)", show=False, priority=True),
        Binding("left,shift+tab", "turn(-1)", show=False, priority=True),
        Binding("i", f"toggle_page({_PAGES.index('isbd')})", N_("ISBD"), id="isbd"),
        Binding("m", f"toggle_page({_PAGES.index('marc')})", N_("MARC"), id="marc"),
        *(Binding(str(place + 1), f"tab({place})", show=False) for place in range(len(_PAGES))),
    ]

    def __init__(self, title: TitleView, follow: Follow | None = None) -> None:
        super().__init__()
        self._view, self._follow = title, follow
        self._top, self._tabs = Words(id="title-heading"), TabRow()
        self._description: Rows[_Line] = Rows(self._draw, id="description")
        self._tables = {name: Rows[Any](t.columns, empty=_(t.empty), id=name) for name, t in _TABLES.items()}
        self._isbd, self._marc = Facts(), Facts()
        self._lines: list[_Line] = []

    def body(self) -> ComposeResult:
        yield self._top
        yield self._tabs
        with ContentSwitcher(initial=_PAGES[0]):
            yield self._description
            yield from self._tables.values()
            yield VerticalScroll(self._isbd, id="isbd", classes="report")
            yield VerticalScroll(self._marc, id="marc", classes="report")

    def _draw(self, line: _Line, width: int) -> list[Content]:
        return laid_out(line.fact, label_width((each.fact for each in self._lines), width), width)

    def on_mount(self) -> None:
        self._show()
        self.action_tab(0)

    def _show(self) -> None:
        view = self._view
        self._top.show(lines([text(view.title, STRONG), text(view.responsibility or view.author, QUIET)]))
        counts = {name: len(getattr(view, name)) for name in _TABLES}
        counted = [_(table.label) + (f" ({counts[name]})" if counts[name] else "") for name, table in _TABLES.items()]
        self._tabs.labels = [_("Description"), *counted, _("ISBD"), _("MARC")]
        self._tabs.refresh()
        published, *rest = description.particulars(view)
        found = [
            _Line((_("Where"), description.where_to_find(view))),
            _Line(published),
            *(_Line((lead.label, text(lead.text, LINK) + text(" ›", LINK)), lead) for lead in view.leads),
            *map(_Line, rest),
        ]
        self._lines = [line for line in found if text(line.fact[1]).plain]
        self._description.show(self._lines, self._description.cursor)
        for name, table in self._tables.items():
            table.show(getattr(view, name), table.cursor)
        self._isbd.show([("", view.isbd)])
        self._marc.show(description.marc_lines(view))

    def action_tab(self, place: int) -> None:
        page = _PAGES[self._tabs.choose(place)]
        self.query_one(ContentSwitcher).current = page
        self.set_focus(self.get_widget_by_id(page))
        self.refresh_bindings()

    def action_turn(self, step: int) -> None:
        self.action_tab(self._tabs.chosen + step)

    def action_toggle_page(self, place: int) -> None:
        self.action_tab(0 if self._tabs.chosen == place else place)

    @property
    def subject(self) -> TitleView:
        return self._view

    @property
    def current_copy(self) -> str | None:
        """The copy under the cursor, while the copies are shown, as an argument names it."""
        copy = self._tables["copies"].current if _PAGES[self._tabs.chosen] == "copies" else None
        return f"{copy.library}/{copy.barcode}" if copy else None

    @property
    def _lead(self) -> Lead | None:
        line = self._description.current if self._tabs.chosen == 0 else None
        return line.lead if line else None

    def all_verbs(self) -> list[Verb]:
        follow = Verb("enter", N_("Follow"), TitleScreen.follow_link, when=lambda _view: self._lead)
        return [follow, *title_verbs(), *super().all_verbs()]

    def acted(self) -> None:
        async def read_again() -> None:
            self._view = await self.perform(show_record, record=self._view.id)
            self._show()

        self.start(read_again, replacing="read")

    def on_rows_moved(self) -> None:
        self.refresh_bindings()

    def on_rows_chosen(self) -> None:
        self.act(self.verbs[0])

    async def follow_link(self) -> None:
        from screens.catalogue.search import Catalogue

        if (lead := self._lead) and lead.record:
            await open_title(self, lead.record, self._follow)
        elif lead:
            await self.ask((self._follow or Catalogue)(lead.search))

    @verb("r", N_("Remark"), add_remark)
    async def leave_remark(self, title: TitleView) -> None:
        asks = [Ask("text", N_("Your remark"), N_("A mistake in the record, a missing page… Ctrl+S sends it."))]
        form = Form(
            _("Leave a remark"),
            add_remark,
            asks,
            given={"record": title.id},
            intro=title.title,
            action=N_("Send"),
        )
        if await self.ask(form):
            self.say(_("Thank you. A librarian will read your remark."))
