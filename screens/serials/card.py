"""One subscription's check-in card: what came last, what is expected, and the year as a grid."""

from textual import events
from textual.app import ComposeResult
from textual.content import Content

from ils.core.i18n import N_, _, ngettext
from ils.serials.checking_in import CheckedIn, receive_issue
from ils.serials.correcting import edit_issue, forgo_issue, insert_issue
from ils.serials.gathering import gather_issues, ungather_volume
from ils.serials.lines import REGULAR, IssueLine
from ils.serials.predictions import change_pattern
from ils.serials.routing import route_issue
from ils.serials.subscriptions import CardView, edit_subscription, show_subscription
from schema.terms.serials import ReceiptState
from screens.serials import forms
from screens.serials.cover_form import CoverForm
from screens.serials.grid import IssueGrid, legend
from screens.serials.pattern_form import set_pattern
from screens.shapes.base import AnyShape, Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.facts import Facts
from screens.widgets.text import BAD, QUIET, STRONG, WARNING, Words, joined, lines, text, worded

MISSING_NAMED = 3
_NUMBERS = {
    "volume": Ask("volume", N_("Volume")),
    "number": Ask("number", N_("Number"), N_("For a combined issue, such as 4-5.")),
    "part": Ask("part", N_("Part")),
}
_NOTE = Ask("note", N_("Note"))


async def open_card(
    screen: AnyShape, subscription: int, issue: int | None = None, *, brief: bool = False
) -> CheckedIn | None:
    return await screen.ask(
        CardScreen(await screen.perform(show_subscription, subscription=subscription), issue, brief=brief)
    )


def received_news(done: CheckedIn) -> Content:
    place = _("It goes to {shelfmark}.", shelfmark=done.shelfmark) if done.shelfmark else ""
    return joined(_("{title}, {issue} is checked in.", title=done.title, issue=done.issue.label), place, between=" ")


def _is_received(issue: IssueLine) -> bool:
    return issue.state is ReceiptState.RECEIVED


def _is_given_up(issue: IssueLine) -> bool:
    return issue.state in (ReceiptState.UNOBTAINABLE, ReceiptState.NOT_PUBLISHED)


class CardScreen(Shape[CheckedIn]):
    HEADING = N_("Check-in card")
    HELP = N_(
        "Enter checks in the issue under the cursor, which starts on the expected one. For a later issue or a gap, "
        "move to it with the arrows; those that a later issue skips become missing. For a combined issue, or one "
        "whose cover differs from the prediction, press o or just type its number. A supplement or index is filed "
        "after the issue under the cursor with i. When a year is complete, g gathers it into a volume."
    )
    AUTO_FOCUS = "IssueGrid"

    def __init__(self, view: CardView, issue: int | None = None, *, brief: bool = False) -> None:
        """A `brief` visit ends when the expected issue is checked in."""
        super().__init__()
        self._view, self._brief = view, brief
        self._at: int | None = issue or view.expected.id
        self._top, self._facts, self._grid = Words(id="card-heading"), Facts(), IssueGrid()
        self._under = Words(id="card-issue")
        self._typed = ""

    def body(self) -> ComposeResult:
        yield from (self._top, self._facts, self._grid, self._under)

    @property
    def subject(self) -> IssueLine | None:
        return self._grid.current

    @property
    def _given(self) -> dict[str, object]:
        return {"subscription": self._view.id}

    def on_mount(self) -> None:
        self._show()

    def _show(self) -> None:
        view, line, last = self._view, self._view.subscription, self._view.last
        stopped = text(_("Stopped from {year}", year=line.stopped_from) if line.stopped_from else "", WARNING)
        about = joined(
            view.issn and f"ISSN {view.issn}", line.frequency, line.shelfmark, line.supplier_name, style=QUIET
        )
        self._top.show(lines([text(line.title, STRONG), joined(about, stopped)]))
        missing = [issue.label for issue in view.issues if issue.state is ReceiptState.MISSING]
        more = len(missing) - MISSING_NAMED
        gaps = joined(*missing[-MISSING_NAMED:], ngettext("{count} more", "{count} more", more) if more > 0 else "")
        late = text(_("Late"), WARNING) if view.expected.late else ""
        self._facts.show(
            [
                (_("Last received"), joined(last.label, text(last.received_on, QUIET)) if last else _("Nothing yet")),
                (_("Expected"), joined(text(view.expected.label, "bold $accent"), late)),
                (_("Missing"), text(gaps, BAD)),
                (_("Holdings"), line.holdings if len(line.holdings) < 110 else f"…{line.holdings[-110:]}"),
                (_("Note"), joined(text(line.problem, WARNING), " ".join(line.note.split())[:110])),
            ]
        )
        self._grid.show(view.issues, self._at)

    def on_issue_grid_moved(self) -> None:
        if issue := self.subject:
            self._at = issue.id
            claimed = _("Claim {count} sent {day}", count=issue.claims, day=worded(issue.claimed_on))
            volume = _("In the volume {barcode}", barcode=issue.gathered_in) if issue.gathered_in else ""
            state = joined(issue.state, issue.received_on, between=" ") if issue.id else _("Predicted")
            if issue.first_received_on and not issue.received_on:
                state = joined(state, _("Another subscription had it on {day}", day=worded(issue.first_received_on)))
            said = joined(text(issue.label, STRONG), state, claimed if issue.claims else "", volume, issue.note)
            self._under.show(lines([said, legend(self._view.issues)]))
        self.refresh_bindings()

    def acted(self) -> None:
        async def read_again() -> None:
            self._view = await self.perform(show_subscription, subscription=self._view.id)
            self._at = self._at or self._view.expected.id
            self._show()

        if self.is_active:
            self.start(read_again, replacing="read")

    def _checked_in(self, done: CheckedIn | None) -> None:
        if done:
            self._at = None
            self.say(received_news(done))

    @verb("enter", N_("Check in"), receive_issue, when=lambda issue: not _is_received(issue))
    async def receive(self, issue: IssueLine) -> None:
        numbers = {name: getattr(issue, name) for name in _NUMBERS}
        named = {"issue": issue.id} if issue.id else numbers if any(numbers.values()) else {"date": issue.date}
        done = await self.perform(receive_issue, **self._given, **named)
        if self._brief and issue.id == self._view.expected.id:
            self.dismiss(done)
        else:
            self._checked_in(done)

    def on_key(self, event: events.Key) -> None:
        """Digits begin another issue's number. A stray scan therefore cannot check in this title's issue."""
        other = next((each for each in self.verbs if each.key == "o"), None)
        if other and event.character and event.character.isdecimal():
            event.stop()
            self._typed += event.character
            self.act(other)

    def _number_asks(self, issue: IssueLine) -> list[Ask]:
        return [ask for name, ask in _NUMBERS.items() if getattr(issue, name)]

    @verb("o", N_("Other issue"), receive_issue)
    async def receive_other(self) -> None:
        expected, typed, self._typed = self._view.expected, self._typed, ""
        numbers = self._number_asks(expected)
        asks = [
            *numbers,
            Ask("date", N_("Date"), N_("Left empty, the date that the pattern predicts for it.")),
            Ask(
                "corrected",
                N_("A correction"),
                N_("Tick it if this is the expected issue and the prediction was wrong."),
            ),
            _NOTE,
        ]
        values = {name: getattr(expected, name) for name in _NUMBERS}
        intro = _("Expected: {issue}", issue=expected.label)
        form = CoverForm(
            _("Check in another issue"),
            receive_issue,
            asks,
            given=self._given,
            values=values,
            intro=intro,
            action=N_("Check in"),
        )
        form.begin_at(numbers[-1].name if numbers else "date", typed)
        self._checked_in(await self.ask(form))

    @verb("i", N_("Insert"), insert_issue)
    async def insert(self, issue: IssueLine) -> None:
        after = issue if issue.state is not ReceiptState.EXPECTED else self._view.last or self._view.expected
        asks = [Ask("kind", N_("Kind")), Ask("name", N_("Name"), N_("What its cover calls it, if anything.")), _NOTE]
        given, intro = self._given | {"after": after.id}, _("After {issue}", issue=after.label)
        self._checked_in(
            await self.ask(Form(_("File a supplement or index"), insert_issue, asks, given=given, intro=intro))
        )

    @verb("e", N_("Edit"), edit_issue, when=lambda issue: issue.id)
    async def edit(self, issue: IssueLine) -> None:
        asks = [*self._number_asks(issue), Ask("date", N_("Date"))] if issue.kind in REGULAR else []
        asks += [*([Ask("received_on", N_("Received on"))] if _is_received(issue) else []), _NOTE]
        form = Form(_("Correct an issue"), edit_issue, asks, given={"issue": issue.id}, values=issue, intro=issue.label)
        if await self.ask(form):
            self.say(_("Saved."))

    @verb("u", N_("Undo"), edit_issue, when=lambda issue: _is_received(issue) or _is_given_up(issue))
    async def undo(self, issue: IssueLine) -> None:
        if _is_given_up(issue):
            await self.perform(forgo_issue, issue=issue.id, undo=True)
            self.say(_("{issue} is missing again.", issue=issue.label))
        elif not issue.gathered_in:
            self._at = (await self.perform(edit_issue, issue=issue.id, received=False)).issue.id
            self.say(_("{issue} is no longer received.", issue=issue.label))
        elif await self.confirm(_("It is in the volume {barcode}.", barcode=issue.gathered_in), _("Undo the volume")):
            await self.perform(ungather_volume, item=issue.gathered_in)
            self.say(_("The issues are loose again."))

    @verb("n", N_("Not coming"), forgo_issue, when=lambda i: i.id and not (_is_received(i) or _is_given_up(i)))
    async def not_coming(self, issue: IssueLine) -> None:
        await forms.forgo(self, issue.id or 0, issue.label)

    @verb("g", N_("Gather"), gather_issues)
    async def gather(self, issue: IssueLine) -> None:
        loose = [each for each in self._view.issues if _is_received(each) and not each.gathered_in]
        asks = [
            Ask("year", N_("Year")),
            Ask("volume", N_("Volume"), N_("Give the year, the volume, or both.")),
            Ask("barcode", N_("Barcode"), N_("Scan the sticker for the new volume. Left empty, it gets a number.")),
            Ask("for_loan", N_("May be lent")),
        ]
        values = {"year": (issue if issue in loose or not loose else loose[0]).year}
        intro = self._view.subscription.title
        form = Form(
            _("Gather a volume"),
            gather_issues,
            asks,
            given=self._given,
            values=values,
            intro=intro,
            action=N_("Gather"),
        )
        if made := await self.ask(form):
            self.say(
                _(
                    "{volume} is now the volume {barcode}, ready for the binder.",
                    volume=made.volume,
                    barcode=made.barcode,
                )
            )

    @verb("p", N_("Routing slip"), route_issue, when=_is_received)
    async def print_slip(self, issue: IssueLine) -> None:
        await self.perform(route_issue, issue=issue.id)

    @verb("t", N_("Pattern"), change_pattern)
    async def pattern(self) -> None:
        self._at = None
        await set_pattern(self, self._view.id, self._view.subscription.title, self._view.prediction)

    @verb("s", N_("Subscription"), edit_subscription)
    async def terms(self) -> None:
        await forms.edit_terms(self, self._view.subscription)
