"""The holds, the copies to fetch for them, and the copies in transit."""

from collections.abc import Iterable
from typing import TypeVar

from ils.core.i18n import N_, _, ngettext, pgettext
from ils.loans import lists
from ils.loans.holds import cancel_hold, edit_hold, place_hold
from ils.loans.lines import HoldLine
from ils.loans.pickup_shelf import expire_holds, next_stop, requeue_hold
from ils.loans.returning import receive_copy
from ils.loans.slips import print_copies_to_fetch, print_routing_slip
from schema.terms.loans import HoldState
from screens.loans import asking, wording
from screens.loans.account import open_account
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import joined, lines

Row = TypeVar("Row")


class _Receiving(Queue[Row]):
    """A list whose Enter says that the copy is in hand. Its row then goes, so the screen remembers the copy."""

    _undo: asking.Undo | None = None
    _set_aside: str | None = None

    async def receive(self, item: str, library: str) -> None:
        received = await self.perform(receive_copy, item=item, library=library)
        self._undo = asking.way_back(received, item)
        self._set_aside = item if received.kept_for or received.send_to else None
        self.say(next_stop(received))

    def all_verbs(self) -> list[Verb]:
        return [
            *super().all_verbs(),
            Verb("s", N_("Slip for the last"), _Receiving._slip_for_last, when=lambda _row: self._set_aside),
            Verb("u", N_("Undo"), _Receiving._undo_last, when=lambda _row: self._undo),
        ]

    async def _slip_for_last(self) -> None:
        await asking.print_now(self, await self.perform(print_routing_slip, item=self._set_aside))

    async def _undo_last(self) -> None:
        if undo := self._undo:
            undone = await self.perform(undo.transaction, **undo.arguments)
            self._undo = self._set_aside = None
            self.say(_("Undone: “{title}”.", title=undone.title))


class Transits(_Receiving[lists.TransitLine]):
    HEADING = N_("In transit")
    HELP = N_("Copies on their way to or from your library. Scanning one at the returns desk receives it too.")
    SOURCE = lists.list_transits
    SCANS = True
    EMPTY = N_("Nothing is on its way. A copy goes in transit when it is returned at, or wanted in, another library.")
    COLUMNS = (
        Column(N_("Sent"), "sent_on"),
        wording.TITLE,
        Column(N_("From"), "origin_name", 2),
        Column(N_("To"), "destination_name", 2),
    )

    def detail(self, row: lists.TransitLine) -> Iterable[Fact]:
        return [(_("Title"), row.title), (_("Barcode"), row.barcode), (_("For"), row.reader_name or _("Its own shelf"))]

    @verb("enter", N_("Has arrived"), receive_copy, lambda row: row and row.is_coming)
    async def arrived(self, row: lists.TransitLine) -> None:
        await self.receive(row.item, row.destination)

    @verb("p", N_("Slip"), print_routing_slip)
    async def slip(self, row: lists.TransitLine) -> None:
        await asking.print_now(self, await self.perform(print_routing_slip, item=row.item))


class Holds(Queue[HoldLine]):
    HEADING = N_("Holds")
    HELP = N_(
        "The pickup shelf comes first, by the last day to collect, then the readers who are still waiting. Expire "
        "ends the holds whose last day has passed, writes to the next readers, and lists the copies to move."
    )
    SOURCE = lists.list_holds
    SCANS = True
    EMPTY = N_("Nobody is waiting. Press a to place a hold, or h on a title in the catalogue.")
    COLUMNS = (wording.READER, wording.TITLE, Column(N_("State"), wording.hold_standing))

    def detail(self, row: HoldLine) -> Iterable[Fact]:
        return [
            (_("Title"), joined(row.title, row.volume)),
            (_("Copy"), row.barcode or (_("Any, of any edition") if row.any_edition else pgettext("any copy", "Any"))),
            wording.reader_of(row),
            (_("Collect at"), row.pickup_name),
            (_("Since"), row.queued_on),
        ]

    @verb("enter", N_("Account"))
    async def account(self, row: HoldLine) -> None:
        await open_account(self, row.reader)

    @verb("a", N_("Place"), place_hold)
    async def place(self) -> None:
        self.go_to(await asking.new_hold(self))

    @verb("e", N_("Change"), edit_hold, lambda row: row and row.state is HoldState.WAITING)
    async def change(self, row: HoldLine) -> None:
        await asking.change_hold(self, row)

    @verb("c", N_("Cancel"), cancel_hold)
    async def cancel(self, row: HoldLine) -> None:
        await asking.drop_hold(self, row)

    @verb("p", N_("Slip"), print_routing_slip, lambda row: row and row.copy)
    async def slip(self, row: HoldLine) -> None:
        await asking.print_now(self, await self.perform(print_routing_slip, item=row.copy))

    @verb("q", N_("Back in the queue"), requeue_hold, lambda row: row and row.copy)
    async def requeue(self, row: HoldLine) -> None:
        question = _("The copy will no longer be kept for {name}, who waits for another.", name=row.reader_name)
        if await self.confirm(question, _("Go ahead")):
            self.say(next_stop(await self.perform(requeue_hold, hold=row.id)))

    @verb("n", N_("Expire uncollected"), expire_holds)
    async def expire(self) -> None:
        ended = await self.perform(expire_holds)
        said = ngettext("{count} hold has expired.", "{count} holds have expired.", ended.ended)
        moves = (f"{copy.title}: {next_stop(copy)}" for copy in ended.freed)
        self.say(lines([said, *moves]) if ended.ended else _("No hold is past its last day."))

    @verb("t", N_("In transit"), lists.list_transits)
    async def transits(self) -> None:
        await self.ask(Transits())


class ToFetch(_Receiving[lists.PullLine]):
    HEADING = N_("Copies to fetch")
    HELP = N_(
        "Copies on your shelves that readers are waiting for, in shelf order. Fetch each, then press Enter on it or "
        "scan it at the returns desk: it is kept for the reader, who gets a letter, or sent to their library."
    )
    SOURCE = lists.list_copies_to_fetch
    SCANS = True
    EMPTY = N_("There is nothing to fetch. A copy is listed when a reader places a hold on a title that is in.")
    COLUMNS = (
        Column(N_("Where"), lambda row: joined(row.library, row.section_name, row.location), stretch=1),
        Column(N_("Shelf mark"), "shelfmark"),
        wording.TITLE,
        Column(N_("Barcode"), "barcode"),
    )

    def detail(self, row: lists.PullLine) -> Iterable[Fact]:
        return [
            (_("Title"), row.title),
            (_("Author"), row.author),
            wording.reader_of(row),
            (_("Collect at"), row.pickup_name),
            (_("Since"), row.queued_on),
        ]

    @verb("enter", N_("Fetched"), receive_copy)
    async def fetched(self, row: lists.PullLine) -> None:
        await self.receive(row.item, row.library)

    @verb("p", N_("Print the list"), print_copies_to_fetch)
    async def print_list(self, _row: lists.PullLine) -> None:
        await self.perform(print_copies_to_fetch)
