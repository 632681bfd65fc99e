"""The loans that are out, the holds, the copies to fetch, and those in transit."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext, pgettext
from ils.core.money import show_amount
from ils.loans import lists
from ils.loans.fines import update_fines
from ils.loans.holds import cancel_hold, edit_hold, place_hold
from ils.loans.lines import HoldLine, LoanLine
from ils.loans.pickup_shelf import expire_holds, next_stop
from ils.loans.purging import purge_loans
from ils.loans.reminders import send_reminders
from ils.loans.renewing import renew
from ils.loans.returning import declare_lost, receive_copy
from ils.loans.slips import print_copies_to_fetch, print_routing_slip
from schema.terms.loans import HoldState, LoanFilter
from screens.loans import asking, wording
from screens.loans.account import open_account
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import joined, lines

_TITLE, _READER = Column(N_("Title"), "title", stretch=3), Column(N_("Reader"), "reader_name", stretch=2)


def _reader(row: LoanLine | HoldLine | lists.PullLine) -> Fact:
    return _("Reader"), joined(row.reader_name, row.reader)


class Loans(Queue[LoanLine]):
    HEADING = N_("Loans")
    HELP = N_(
        "What readers have out, the longest overdue first. Remind writes to everyone who is due for a reminder, and "
        "never twice for the same one. Fines brings them up to today, if the rules set any. Purge unlinks old "
        "finished loans from their readers, after counting them into the statistics."
    )
    SOURCE = lists.list_loans
    EMPTY = N_("No such loan is out. Loans are made at the desk: type IN on your home screen.")
    COLUMNS = (
        Column(N_("Due"), "due"),
        Column(N_("Late"), lambda row: row.days_late or None, right=True),
        _READER,
        _TITLE,
        Column(N_("Reminders"), lambda row: row.reminders or None, right=True),
    )

    @property
    def _which(self) -> LoanFilter:
        return LoanFilter(str(self.arguments.get("which", LoanFilter.ALL)))

    def caption(self) -> object:
        return self._which

    def detail(self, row: LoanLine) -> Iterable[Fact]:
        return [
            (_("Title"), row.title),
            (_("Copy"), joined(row.code, row.shelfmark)),
            _reader(row),
            (_("Lent"), joined(row.lent_on, wording.loan_standing(row))),
            (_("Renewals"), row.renewals or None),
        ]

    @verb("enter", N_("Account"))
    async def account(self, row: LoanLine) -> None:
        await open_account(self, row.reader)

    @verb("m", N_("Remind"), send_reminders)
    async def remind(self) -> None:
        if not await self.confirm(_("Write to every reader who is due for a reminder?"), _("Write them")):
            return
        sent = await self.perform(send_reminders)
        written = ngettext("{count} reader is reminded.", "{count} readers are reminded.", sent.readers)
        self.say(written if sent.readers else _("Nobody is due for a reminder."))

    @verb("r", N_("Renew"), renew)
    async def renew_one(self, row: LoanLine) -> None:
        await asking.renew_loan(self, row)

    @verb("l", N_("Lost"), declare_lost, lambda row: row and row.item)
    async def lose(self, row: LoanLine) -> None:
        await asking.lose_loan(self, row)

    @verb("v", N_("All/overdue/to remind"))
    async def show_others(self) -> None:
        order = list(LoanFilter)
        self.arguments["which"] = order[(order.index(self._which) + 1) % len(order)]

    @verb("f", N_("Fines"), update_fines)
    async def fines(self) -> None:
        fined = await self.perform(update_fines)
        running = ngettext(
            "{count} overdue loan has a fine of {amount}.",
            "{count} overdue loans have fines of {amount} in all.",
            fined.loans,
            amount=show_amount(fined.amount),
        )
        self.say(running if fined.loans else _("No fine is running."))

    @verb("g", N_("Purge"), purge_loans)
    async def purge(self) -> None:
        asks = [Ask("before", N_("Finished before"), N_("Left empty, as the administrator has set."))]
        intro = _("Old finished loans will no longer say who had them. This cannot be undone.")
        if done := await self.ask(Form(_("Purge old loans"), purge_loans, asks, intro=intro, action=N_("Purge"))):
            self.say(_("Loans purged: {purged}. Waiting for a payment: {waiting_for_payment}.").format_map(vars(done)))


class Transits(Queue[lists.TransitLine]):
    HEADING = N_("In transit")
    HELP = N_("Copies on their way to or from your library. Scanning one at the returns desk receives it too.")
    SOURCE = lists.list_transits
    EMPTY = N_("Nothing is on its way. A copy goes in transit when it is returned at, or wanted in, another library.")
    COLUMNS = (
        Column(N_("Sent"), "sent_on"),
        _TITLE,
        Column(N_("From"), "origin", 2),
        Column(N_("To"), "destination", 2),
    )

    def detail(self, row: lists.TransitLine) -> Iterable[Fact]:
        return [(_("Title"), row.title), (_("Barcode"), row.barcode), (_("For"), row.reader_name or _("Its own shelf"))]

    @verb("enter", N_("Has arrived"), receive_copy, lambda row: row and row.is_coming)
    async def receive(self, row: lists.TransitLine) -> None:
        self.say(next_stop(await self.perform(receive_copy, item=row.item, library=row.destination_code)))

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
    EMPTY = N_("Nobody is waiting. Press a to place a hold, or h on a title in the catalogue.")
    COLUMNS = (_READER, _TITLE, Column(N_("State"), wording.hold_standing))

    def detail(self, row: HoldLine) -> Iterable[Fact]:
        return [
            (_("Title"), joined(row.title, row.volume)),
            (_("Copy"), row.barcode or (_("Any, of any edition") if row.any_edition else pgettext("any copy", "Any"))),
            _reader(row),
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

    @verb("n", N_("Expire uncollected"), expire_holds)
    async def expire(self) -> None:
        ended = await self.perform(expire_holds)
        said = ngettext("{count} hold has expired.", "{count} holds have expired.", ended.ended)
        moves = (f"{copy.title}: {next_stop(copy)}" for copy in ended.freed)
        self.say(lines([said, *moves]) if ended.ended else _("No hold is past its last day."))

    @verb("t", N_("In transit"), lists.list_transits)
    async def transits(self) -> None:
        await self.ask(Transits())


class ToFetch(Queue[lists.PullLine]):
    HEADING = N_("Copies to fetch")
    HELP = N_(
        "Copies on your shelves that readers are waiting for, in shelf order. Fetch each, then press Enter on it or "
        "scan it at the returns desk: it is kept for the reader, who gets a letter, or sent to their library."
    )
    SOURCE = lists.list_copies_to_fetch
    EMPTY = N_("There is nothing to fetch. A copy is listed when a reader places a hold on a title that is in.")
    COLUMNS = (
        Column(N_("Where"), lambda row: joined(row.library, row.section, row.location), stretch=1),
        Column(N_("Shelf mark"), "shelfmark"),
        _TITLE,
        Column(N_("Barcode"), "barcode"),
    )

    def detail(self, row: lists.PullLine) -> Iterable[Fact]:
        return [
            (_("Title"), row.title),
            (_("Author"), row.author),
            _reader(row),
            (_("Collect at"), row.pickup_name),
            (_("Since"), row.queued_on),
        ]

    @verb("enter", N_("Fetched"), receive_copy)
    async def fetched(self, row: lists.PullLine) -> None:
        self.say(next_stop(await self.perform(receive_copy, item=row.item, library=row.library)))

    @verb("p", N_("Print the list"), print_copies_to_fetch)
    async def print_list(self, _row: lists.PullLine) -> None:
        await self.perform(print_copies_to_fetch)
