"""The work queue: a list, the detail of its current row beside it, and one key for each decision."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, VerticalScroll
from textual.widgets import Input

from ils.core.i18n import N_, _, ngettext
from ils.core.results import PAGE_SIZE, Page
from ils.core.transactions import declared
from ils.printing.lists import export_list
from screens.shapes.base import Shape
from screens.shapes.exporting import every_row, export_rows
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import Verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact, Facts
from screens.widgets.rows import Rows
from screens.widgets.text import Words, joined

Row = TypeVar("Row")
FETCH_AHEAD = 40


class Queue(Shape[None], Generic[Row]):
    """A screen names its `SOURCE`, `COLUMNS` and `EMPTY`, and adds `detail` and verbs.

    The source is a transaction that takes `offset` and `limit` and returns a `Page`; if it takes `find`,
    the list can be searched. The list is read again after every verb.
    """

    SOURCE: ClassVar[Callable[..., Page[Any]]]
    COLUMNS: ClassVar[Sequence[Column]]
    EMPTY: ClassVar[str]
    """How the list gets filled. Marked with `N_`."""
    MARKS: ClassVar[bool] = False
    """Whether Space ticks rows, for verbs that act on `self.chosen`."""
    SCANS: ClassVar[bool] = False
    """Whether a digit or capital begins a search, so that a scanner's Enter does not act on the wrong row."""
    AUTO_FOCUS = "Rows"
    BINDINGS = [
        Binding("slash", "find", N_("Find"), id="find"),
        Binding("space", "mark", N_("Tick"), id="mark"),
    ]

    def __init__(self, heading: str = "", **arguments: object) -> None:
        super().__init__(heading)
        self.arguments = arguments
        self.total = 0
        self.list: Rows[Row] = Rows(self.COLUMNS)
        self._find = Input(placeholder=_("Find…"), compact=True, classes="find", select_on_focus=not self.SCANS)
        self._find.display = False
        self._caption, self._detail = Words(classes="caption"), Facts()
        self._fetching = False
        self._go_to: object = None

    def body(self) -> ComposeResult:
        yield self._caption
        yield self._find
        with Container(classes="split"):
            yield self.list
            if type(self).detail is not Queue.detail:
                yield VerticalScroll(self._detail, classes="detail")

    def detail(self, row: Row) -> Iterable[Fact]:
        return ()

    def all_verbs(self) -> list[Verb]:
        return [*super().all_verbs(), Verb("x", N_("Export"), Queue._export_rows, export_list)]

    async def _export_rows(self, _current: Row) -> None:
        await export_rows(self, self.COLUMNS, partial(every_row, self.fetch))

    def caption(self) -> object:
        """What the list is of just now, if that can change."""
        return ""

    @property
    def subject(self) -> Row | None:
        return None if self._find.has_focus else self.list.current

    @property
    def chosen(self) -> list[Row]:
        """The ticked rows, or else the current one."""
        return self.list.marked_rows or ([] if self.list.current is None else [self.list.current])

    @property
    def sought(self) -> str:
        """What the list is narrowed to with /, which a verb on all of its rows must respect."""
        return self._find.value

    def go_to(self, made: object) -> None:
        """Put the cursor on what a verb has just made, when the list is next read."""
        self._go_to = getattr(made, "id", None)

    def seek(self, typed: str) -> None:
        """Narrow the list as if this had been typed after /, for a list too long to hold what was just made."""
        self._find.value, self._find.display = typed, True

    async def filter_by(self, *asks: Ask) -> None:
        """Ask for some of the source's arguments, and list by them from now on."""
        given = self.arguments | {"limit": 0}
        form = Form(self.heading, type(self).SOURCE, asks, given=given, values=self.arguments, action=N_("List"))
        if await self.ask(form):
            self.arguments |= {ask.name: form.submitted[ask.name] for ask in asks}
            self.list.move_to(0)

    async def fetch(self, offset: int, limit: int) -> Page[Row]:
        sought = {"find": self._find.value} if self._find.value else {}
        return await self.perform(type(self).SOURCE, **self.arguments, **sought, offset=offset, limit=limit)

    def on_mount(self) -> None:
        self.reload()

    def acted(self) -> None:
        self.reload(keep_place=True)

    def reload(self, *, keep_place: bool = False) -> None:
        async def read() -> None:
            self._fetching = True
            try:
                if self._find.has_focus:
                    await self.terminal.lull()
                page = await self.fetch(0, max(len(self.list.rows) + 1, PAGE_SIZE) if keep_place else PAGE_SIZE)
            finally:
                self._fetching = False
            ids = [getattr(row, "id", None) for row in page.rows]
            wanted = self._go_to or (getattr(self.list.current, "id", None) if keep_place else None)
            place = ids.index(wanted) if wanted and wanted in ids else self.list.cursor if keep_place else 0
            self.total, self._go_to = page.total, None
            self.list.empty = _("Nothing matches.") if self._find.value else _(self.EMPTY)
            self.list.show(page.rows, place)

        self.start(read, replacing="fetch")

    def on_rows_moved(self) -> None:
        row = self.list.current
        self._detail.show(() if row is None else self.detail(row))
        place = _("{place} of {total}", place=self.list.cursor + 1, total=self.total) if self.total else ""
        ticked = ngettext("{count} ticked", "{count} ticked", len(self.list.marked)) if self.list.marked else ""
        self._caption.show(joined(self.caption(), place, ticked))
        self.refresh_bindings()
        if self.list.rows_below < FETCH_AHEAD and len(self.list.rows) < self.total and not self._fetching:
            self._fetching = True
            self.start(self._read_more, replacing="fetch")

    async def _read_more(self) -> None:
        try:
            page = await self.fetch(len(self.list.rows), PAGE_SIZE)
        finally:
            self._fetching = False
        self.total = page.total
        self.list.extend(page.rows)

    def on_rows_chosen(self) -> None:
        """A double click does what Enter does."""
        for each in self.verbs:
            if "enter" in each.key.split(",") and self.applies(each):
                self.act(each)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "find":
            return "find" in declared(type(self).SOURCE).parameters
        return self.MARKS and self.total > 0 if action == "mark" else super().check_action(action, parameters)

    def action_mark(self) -> None:
        self.list.toggle_mark()

    def action_find(self) -> None:
        self._find.display = True
        self.set_focus(self._find)

    def on_key(self, event: events.Key) -> None:
        typed = event.character or ""
        if self.SCANS and (typed.isdigit() or typed.isupper()) and not self._find.has_focus:
            event.stop()
            self._find.value = typed
            self._find.cursor_position = len(typed)
            self.action_find()

    def on_input_changed(self) -> None:
        self.reload()

    def on_input_submitted(self) -> None:
        self.set_focus(self.list)

    def key_down(self) -> None:
        if self._find.has_focus:
            self.set_focus(self.list)

    def action_back(self) -> None:
        if not self._find.display:
            super().action_back()
            return
        self._find.value, self._find.display = "", False
        self.set_focus(self.list)
