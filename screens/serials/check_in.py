"""The morning's post: find the title, see its card, press Enter."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input

from ils.core.i18n import N_, _
from ils.serials.checking_in import CheckedIn
from ils.serials.correcting import edit_issue
from ils.serials.lines import SubscriptionLine
from ils.serials.listing import list_subscriptions
from screens.serials.card import open_card, received_news
from screens.shapes.base import Shape
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.rows import Rows

_COLUMNS = (
    Column(N_("Title"), "title", stretch=1),
    Column(N_("Frequency"), "frequency", from_width=70),
    Column(N_("Section"), "section"),
    Column(N_("Shelf mark"), "shelfmark"),
)


class CheckIn(Shape[None]):
    HEADING = N_("Check in issues")
    HELP = N_(
        "Take an issue from the post. Scan the barcode on its cover, or type its ISSN, its title key, a few letters "
        "of the title or the subscription's item number. Enter opens its card, and Enter there checks in the "
        "expected issue and brings you back here for the next. Ctrl+Z takes back the last one."
    )
    AUTO_FOCUS = "Input"
    BINDINGS = [
        Binding("up", "list('move(-1)')", show=False),
        Binding("down", "list('move(1)')", show=False),
        Binding("pageup", "list('page(-1)')", show=False),
        Binding("pagedown", "list('page(1)')", show=False),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._box = Input(placeholder=_("ISSN, title key, words of the title, or item number"), id="post")
        self._list: Rows[SubscriptionLine] = Rows(_COLUMNS)
        self._list.can_focus = False
        self._listed_for: str | None = None
        self._done: list[CheckedIn] = []

    def body(self) -> ComposeResult:
        yield from (self._box, self._list)

    def on_mount(self) -> None:
        self.on_input_changed()

    def on_input_changed(self) -> None:
        self.start(self._find, replacing="find")

    async def _find(self) -> None:
        if (typed := self._box.value.strip()) != self._listed_for:
            found = await self.perform(list_subscriptions, find=typed, stopped=bool(typed))
            none = _("No subscription matches. The serials librarian enters new ones.")
            self._list.empty = none if typed else _("There are no subscriptions. The serials librarian enters them.")
            self._list.show(found.rows)
            self._listed_for = typed

    async def action_list(self, action: str) -> None:
        await self._list.run_action(action)

    def on_rows_chosen(self) -> None:
        self.act(self.verbs[0])

    def action_back(self) -> None:
        if self._box.value:
            self._box.value = ""
        else:
            super().action_back()

    @verb("enter", N_("Open the card"))
    async def open(self) -> None:
        await self._find()
        if (line := self._list.current) is None:
            self._box.select_all()
            self.complain(_("No subscription matches “{text}”.", text=self._box.value))
            return
        self._box.value = ""
        if done := await open_card(self, line.id, brief=True):
            self._done.append(done)
            self.say(received_news(done))

    @verb("ctrl+z", N_("Undo"), edit_issue)
    async def undo(self) -> None:
        if not self._done:
            self.complain(_("Nothing has been checked in from here. An issue is also taken back on its card."))
            return
        done = self._done.pop()
        await self.perform(edit_issue, issue=done.issue.id, received=False)
        self.say(_("{title}, {issue} is no longer received.", title=done.title, issue=done.issue.label))
