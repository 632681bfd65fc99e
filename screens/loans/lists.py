"""The loans that are out."""

from collections.abc import Iterable

from ils.core.i18n import N_, _, ngettext
from ils.core.money import show_amount
from ils.loans import lists
from ils.loans.fines import update_fines
from ils.loans.lines import LoanLine
from ils.loans.purging import purge_loans
from ils.loans.reminders import send_reminders
from ils.loans.renewing import renew
from ils.loans.returning import declare_lost
from schema.terms.loans import LoanFilter
from screens.loans import asking, wording
from screens.loans.account import open_account
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import joined


class Loans(Queue[LoanLine]):
    HEADING = N_("Loans")
    HELP = N_(
        "What readers have out, the longest overdue first. Remind writes to everyone who is due for a reminder, and "
        "never twice for the same one. Fines brings them up to today, if the rules set any. Purge unlinks old "
        "finished loans from their readers, after counting them into the statistics."
    )
    SOURCE = lists.list_loans
    SCANS = True
    EMPTY = N_("No such loan is out. Loans are made at the desk: type IN on your home screen.")
    COLUMNS = (
        Column(N_("Due"), "due"),
        Column(N_("Late"), lambda row: row.days_late or None, right=True),
        wording.READER,
        wording.TITLE,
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
            (_("Copy"), joined(row.barcode, row.shelfmark)),
            wording.reader_of(row),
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
            said = _("Loans purged: {purged}. Waiting for a payment: {waiting_for_payment}.")
            self.say(said.format(purged=done.loans_unlinked, waiting_for_payment=done.waiting_for_payment))
