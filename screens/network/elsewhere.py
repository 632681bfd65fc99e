"""The partners' catalogues, searched all at once. Each one's answer is shown as it comes."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, VerticalScroll
from textual.content import Content
from textual.widgets import Input

from ils.core.i18n import N_, _, ngettext
from ils.network.copying import Copied, copy_from_partner, request_from_partners
from ils.network.holdings import Holding
from ils.network.searching import FROM_EACH, Answer, Hit, Sighting, list_searchable, merged, search_partners
from ils.search.request import By
from schema.terms.catalogue import CatalogueFile
from screens.catalogue.title import open_title
from screens.interlibrary import wording as w
from screens.shapes.base import Shape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.chrome import TabRow
from screens.widgets.columns import Column
from screens.widgets.facts import Fact, Facts
from screens.widgets.rows import Rows
from screens.widgets.text import GOOD, QUIET, STRONG, WARNING, Words, joined, lines, text

MOST_PROBLEMS_TOLD = 2
_WAYS = {
    By.ANY: N_("Any"),
    By.TITLE: N_("Title"),
    By.AUTHOR: N_("Author"),
    By.SUBJECT: N_("Subject"),
    By.NUMBER: N_("ISBN"),
}
_FILES = {CatalogueFile.AUTHORS: N_("Names"), CatalogueFile.SUBJECTS: N_("Class numbers and captions")}


def _where(hit: Hit) -> Content:
    codes = dict.fromkeys([each.library for each in hit.holdings] or [each.partner for each in hit.sightings])
    shown = [*codes][:2] + [f"+{len(codes) - 2}"] * (len(codes) > 2)
    return joined(text(_("here"), GOOD) if hit.here else "", *shown, between=" ")


def _holding(holding: Holding) -> Content:
    states = {True: text(_("on the shelf"), GOOD), False: text(_("not available now"), WARNING), None: ""}
    return joined(
        holding.library_name or holding.library, holding.shelfmark, holding.statement, states[holding.available]
    )


def _detail(hit: Hit) -> list[Fact]:
    sources = ", ".join(each.partner_name for each in hit.sightings)
    return [(_("Held by"), lines(map(_holding, hit.holdings))), *hit.facts, (_("Record of"), sources)]


_TITLE_COLUMNS = (
    Column(N_("Title"), "title", stretch=3),
    Column(N_("Author"), "author", stretch=1),
    Column(N_("Year"), "year"),
    Column(N_("Where"), _where),
)
_HEADING_COLUMNS = (Column(N_("Heading"), "title", stretch=1), Column(N_("Where"), _where))


class Elsewhere(Shape[Copied]):
    """`to_copy` is for an editor, which is answered with what was copied; `onto` is the record that it has open."""

    HEADING = N_("Other catalogues")
    HELP = N_(
        "Type a few words or an ISBN and press Enter: all the partners are asked at once, and an edition that several "
        "have is one line. A partner that is slow or down is named above the list. Tab changes what is searched, and "
        "/ goes back to the box.\n\nb asks to borrow the title. A cataloguer's c copies the record, which from then on "
        "follows the corrections made at its source."
    )
    AUTO_FOCUS = "Input"
    BINDINGS = [
        Binding("tab", "turn(1)", N_("Search by"), id="by", priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        Binding("slash", "amend", N_("Amend"), id="find"),
        Binding("down", "enter_list", show=False),
    ]

    def __init__(
        self,
        query: str = "",
        by: By = By.ANY,
        file: CatalogueFile = CatalogueFile.TITLES,
        *,
        to_copy: bool = False,
        onto: int | None = None,
    ) -> None:
        super().__init__()
        self._file, self._to_copy, self._onto = file, to_copy, onto
        self._is_titles = file is CatalogueFile.TITLES
        self._ways = _WAYS if self._is_titles else {By.ANY: _FILES[file]}
        self._by = by if by in self._ways else By.ANY
        self._asked: dict[str, object] = {}
        self._tabs = TabRow([_(label) for label in self._ways.values()])
        self._box = Input(query[:500], _("A few words, then Enter"), max_length=500, id="query")
        self._status, self._detail = Words(" ", classes="caption"), Facts()
        self._problems = Words(id="problems")
        self._list: Rows[Hit] = Rows(_TITLE_COLUMNS if self._is_titles else _HEADING_COLUMNS)

    def body(self) -> ComposeResult:
        yield self._tabs
        yield self._box
        yield self._status
        yield self._problems
        with Container(classes="split"):
            yield self._list
            yield VerticalScroll(self._detail, classes="detail", can_focus=False)

    def on_mount(self) -> None:
        self.action_turn(0)

    def action_turn(self, step: int) -> None:
        self.action_tab([*self._ways].index(self._by) + step)

    def action_tab(self, place: int) -> None:
        self._by = [*self._ways][place % len(self._ways)]
        self._tabs.choose(place % len(self._ways))
        self.start(self._search, replacing="search")

    def on_input_submitted(self) -> None:
        self.start(self._search, replacing="search")

    def action_amend(self) -> None:
        self.set_focus(self._box)

    def action_enter_list(self) -> None:
        if self._list.rows:
            self.set_focus(self._list)

    def on_descendant_focus(self) -> None:
        self.refresh_bindings()

    async def _search(self) -> None:
        scope = {"among": self._file, "copying": self.session.may_run(copy_from_partner)}
        partners = (await self.perform(list_searchable, **scope)).partners
        self._asked, names = {"query": self._box.value, "by": self._by}, ", ".join(each.name for each in partners)
        self.news.show("")
        self._list.empty = (
            _("Enter asks {names}.", names=names)
            if names
            else _("There is no partner to ask. The administrator adds them under Partners.")
        )
        self._list.show(())
        self._status.show(" ")
        self._problems.show("")
        self.set_focus(self._box)
        if not (partners and self._box.value.strip()):
            return
        # Threads of its own, so that partners that do not answer leave the terminal's free.
        threads, loop = ThreadPoolExecutor(len(partners)), asyncio.get_running_loop()
        ask = partial(self.session.run, search_partners, **self._asked, **scope)
        calls = [loop.run_in_executor(threads, partial(ask, partner=[each.partner])) for each in partners]
        threads.shutdown(wait=False)
        awaited, answers, sightings = {each.partner: each.name for each in partners}, list[Answer](), list[Sighting]()
        self._show((), answers, awaited)
        try:
            for call in asyncio.as_completed(calls):
                found = await call
                answers += found.answers
                sightings += (sighting for hit in found.hits for sighting in hit.sightings)
                awaited = {code: name for code, name in awaited.items() if all(code != a.partner for a in answers)}
                self._show(await self.off_thread(partial(merged, self._file, sightings)), answers, awaited)
        finally:
            for call in calls:
                call.cancel()

    def _show(self, hits: tuple[Hit, ...], answers: list[Answer], awaited: dict[str, str]) -> None:
        """The cursor stays on its title while later answers come in above it."""
        current, was_empty = self._list.current, not self._list.rows
        places = (n for n, hit in enumerate(hits) if current and current.id in (each.key for each in hit.sightings))
        self._list.empty = _("Asking…") if awaited else _("Nothing found. Try fewer words.")
        self._list.show(hits, next(places, 0))
        if hits and was_empty and self._box.value == self._asked["query"]:
            self.set_focus(self._list)
        count = text(ngettext("{count} found", "{count} found", len(hits)), f"{STRONG} $foreground")
        more = _("more words would narrow it") if any(each.total > FROM_EACH for each in answers) else ""
        waiting = text(_("waiting for {names}", names=", ".join(awaited.values())), QUIET) if awaited else ""
        failed = [each for each in answers if each.problem]
        problems = [f"✗ {each.name}: {each.problem}" for each in failed]
        if len(failed) > MOST_PROBLEMS_TOLD:
            problems = ["✗ " + _("No answer from {names}.", names=", ".join(each.name for each in failed))]
        self._status.show(joined(count, more, waiting))
        self._problems.show(lines(problems), WARNING)

    def on_rows_moved(self) -> None:
        self._detail.show(_detail(hit) if (hit := self._list.current) else ())
        self.refresh_bindings()

    @property
    def subject(self) -> Hit | None:
        return None if self._box.has_focus else self._list.current

    @verb("c", N_("Copy"), copy_from_partner)
    async def copy(self, hit: Hit) -> None:
        options = [Option(each.key, each.partner_name, each.flavour) for each in hit.sightings]
        key = hit.id if len(options) == 1 else await self.ask(Chooser[str](_("Whose record?"), options))
        question = _("Its description takes the place of your record's. The copies and local fields stay.")
        if not key or (self._onto and not await self.confirm(question, _("Copy it"))):
            return
        copied = await self.perform(copy_from_partner, **self._asked, among=self._file, found=key, onto=self._onto)
        if self._to_copy:
            self.dismiss(copied)
            return
        self.say(_("“{title}” is in the catalogue, copied from {name}.", title=copied.title, name=copied.source))
        await open_title(self, copied.id)

    @verb("b", N_("Borrow"), request_from_partners, when=lambda hit: hit.holdings)
    async def borrow(self, hit: Hit) -> None:
        asks = (
            *[w.READER] * self.session.actor.is_staff,
            w.PART[0],
            w.ARTICLE[0],
            w.ARTICLE[-1],
            w.KIND,
            w.NEEDED_BY,
            w.NOTE,
        )
        given = self._asked | {"found": [each.key for each in hit.sightings if each.holdings]}
        form = Form(
            _("Ask another library"), request_from_partners, asks, given=given, intro=hit.title, action=N_("Ask")
        )
        if made := await self.ask(form):
            self.say(" ".join((_("Request {number} is made.", number=made.id), *made.warnings)))

    @verb("enter", N_("Open ours"), when=lambda hit: hit.here and hit.is_title)
    async def open_ours(self, hit: Hit) -> None:
        assert hit.here
        await open_title(self, hit.here)
