"""The lists of requests: one for each stage of the work, and the control list."""

from collections.abc import Iterable
from typing import ClassVar

from ils.core.i18n import N_, _, ngettext
from ils.interlibrary.asking import enter_incoming, make_request
from ils.interlibrary.claims import LateLine, list_late, send_claims
from ils.interlibrary.forms import print_forms
from ils.interlibrary.lines import RequestLine
from ils.interlibrary.lists import list_requests
from ils.interlibrary.reasons import list_reasons
from ils.reports.showing import show_report
from schema.terms.interlibrary import RequestStage
from screens.interlibrary import steps
from screens.interlibrary import wording as w
from screens.interlibrary.asking import ask_from_nothing, take_down_incoming
from screens.interlibrary.reasons import Reasons
from screens.interlibrary.request import OPEN
from screens.reports.report import open_report
from screens.shapes.fields import Ask
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import joined


class Requests(Queue[RequestLine]):
    SOURCE = list_requests
    SCANS = True
    STAGE: ClassVar[RequestStage | None] = None
    STEPS: ClassVar[tuple[Verb, ...]] = steps.DECISIONS

    def __init__(self) -> None:
        super().__init__(stage=self.STAGE)

    def all_verbs(self) -> list[Verb]:
        return [*self.STEPS, OPEN, *super().all_verbs()]

    def detail(self, row: RequestLine) -> Iterable[Fact]:
        return w.particulars(row)


class ToCheck(Requests):
    HEADING = N_("Requests to check")
    HELP = N_(
        "Readers' requests, in their own words. Enter lets you complete the description; it then becomes a brief "
        "record, and the request goes on for a lender to be chosen. Until then the catalogue shows nothing of it. "
        "d does the same in the cataloguing editor, which can copy the record from a partner."
    )
    STAGE = RequestStage.CHECKING
    STEPS = (*steps.DECISIONS, *steps.CORRECTIONS)
    EMPTY = N_(
        "Nothing is to be checked. A request comes here when a reader asks for a title that the catalogue lacks."
    )
    COLUMNS = (w.NUMBER, w.WANTED, w.FOR, Column(N_("Asked"), "asked_on"))


class ToRoute(Requests):
    HEADING = N_("Lenders to choose")
    HELP = N_(
        "Enter shows who holds the title, and how fast each has been. A title that you cannot locate goes up to "
        "the next centre. A request that a lender has refused comes back here; h shows who refused, and why."
    )
    STAGE = RequestStage.ROUTING
    EMPTY = N_("No request needs a lender. They come here once checked, passed up to your centre, or refused.")
    COLUMNS = (w.NUMBER, w.WANTED, w.FOR, Column(N_("Since"), "since"))


class ToPrint(Requests):
    HEADING = N_("Forms to print")
    HELP = N_(
        "p issues all the IFLA forms, in this order: first those for the centre's own libraries, then those for "
        "outsiders. F9 then shows and prints them. To print one again, find its request, press h, then f."
    )
    STAGE = RequestStage.PRINTING
    EMPTY = N_("No form waits here. One does when a lender has been chosen, or on the day to ask a lender again.")
    COLUMNS = (w.NUMBER, w.WANTED, w.LENDER, Column(N_("Kind"), "kind"))

    @verb("p", N_("Print all"), print_forms)
    async def print_all(self, _row: RequestLine) -> None:
        count = len((await self.perform(print_forms)).documents)
        self.say(ngettext("{count} form is issued.", "{count} forms are issued.", count))


class Borrowed(Requests):
    HEADING = N_("Borrowing")
    HELP = N_(
        "What we have asked other libraries for, and what has come. Enter is the next step: receive it, lend it, take "
        "it back, send it back. Scan a form or a slip to find its request. r records a lender's refusal, "
        "and g or d its answer about an extension. h has the history, and the rarer steps."
    )
    STAGE = RequestStage.BORROWING
    EMPTY = N_("Nothing is awaited or borrowed. A request comes here when its form is printed.")
    COLUMNS = (w.NUMBER, w.WANTED, w.LENDER, w.STANDING)


class Lent(Requests):
    HEADING = N_("Lending")
    HELP = N_(
        "What other libraries ask of us, and what they have. a enters an outsider's request; those of this "
        "installation's libraries come by themselves. Enter supplies it, or checks it in; r refuses it. "
        "Scan a book or a form to find its request. One that you charged for stays here until it is paid."
    )
    STAGE = RequestStage.LENDING
    EMPTY = N_("No library is asking for anything or has anything of ours. Press a to enter a request that has come.")
    COLUMNS = (w.NUMBER, w.WANTED, Column(N_("Borrower"), "borrower_name", stretch=2), w.STANDING)

    @verb("a", N_("Add"), enter_incoming)
    async def add(self) -> None:
        self.go_to(await take_down_incoming(self))


class AllRequests(Requests):
    HEADING = N_("Interlibrary requests")
    HELP = N_(
        "Requests to other libraries and how far each has come, those under way first. h shows every step that "
        "has been taken. A request can be withdrawn until the lender has sent it. You are told by letter or "
        "e-mail when it arrives."
    )
    STEPS = ()
    EMPTY = N_("There are no requests. A reader or a bibliographer makes one with a here, or with b on a title.")
    COLUMNS = (w.NUMBER, w.WANTED, w.STANDING, Column(N_("Since"), "since"))

    def all_verbs(self) -> list[Verb]:
        verbs = [Verb("enter,h", N_("Open"), OPEN.act), *(each for each in super().all_verbs() if each is not OPEN)]
        return verbs if self.session.actor.is_staff else [*verbs, *steps.CORRECTIONS]

    def caption(self) -> object:
        state, since = self.arguments.get("state"), self.arguments.get("since")
        shown = self.list.rows[0].state if state and self.list.rows else ""
        return joined(shown, _("since {day}", day=since) if since else "")

    @verb("a", N_("Add"), make_request)
    async def add(self) -> None:
        self.go_to(await ask_from_nothing(self))

    @verb("f", N_("Filter"))
    async def narrow(self) -> None:
        await self.filter_by(Ask("state", N_("State")), Ask("since", N_("In it since")))

    @verb("t", N_("Turnaround"), show_report)
    async def turnaround(self) -> None:
        await open_report(self, "lenders")

    @verb("r", N_("Reasons"), list_reasons)
    async def reasons(self) -> None:
        await self.ask(Reasons())


class Late(Queue[LateLine]):
    HEADING = N_("Claims and reminders")
    HELP = N_(
        "Lenders that have not answered, readers who have not collected or returned a borrowed book, and libraries "
        "that keep ours too long or have not paid. Enter writes about the ticked lines or the current one, and p "
        "about all. Each library gets one letter."
    )
    SOURCE = list_late
    MARKS = SCANS = True
    EMPTY = N_("Nobody is late. A request comes here when an answer, a reader or a book has been awaited too long.")
    COLUMNS = (
        w.NUMBER,
        Column(N_("Why"), "chase"),
        Column(N_("Days"), "days", right=True),
        Column(N_("Write to"), "whom", stretch=2),
        Column(N_("Title"), "wanted", stretch=1, from_width=74),
    )

    def all_verbs(self) -> list[Verb]:
        return [*super().all_verbs(), OPEN]

    def detail(self, row: LateLine) -> Iterable[Fact]:
        return w.particulars(row)

    async def _write(self, rows: Iterable[LateLine]) -> None:
        count = len((await self.perform(send_claims, request=[row.id for row in rows])).documents)
        self.say(ngettext("{count} letter is written.", "{count} letters are written.", count))

    @verb("enter", N_("Write"), send_claims)
    async def write_chosen(self, _row: LateLine) -> None:
        await self._write(self.chosen)

    @verb("p", N_("Write to all"), send_claims)
    async def write_all(self, _row: LateLine) -> None:
        await self._write(())
