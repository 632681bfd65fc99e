"""The ledger, the commitments, and what was paid for a reader."""

from collections.abc import Iterable

from ils.accounting.accounts import EntryLine, list_commitments, list_entries
from ils.accounting.commitments import CommitmentLine, open_commitment, supplement_commitment
from ils.accounting.invoice_view import show_invoice
from ils.accounting.vouchers import print_commitments
from ils.acquisitions.control import OrderList
from ils.acquisitions.readers import Service, Services, list_services
from ils.core.i18n import N_, _, pgettext
from screens.accounting.invoice import InvoiceScreen
from screens.accounting.line_forms import SUPPLEMENT
from screens.acquisitions.order import OrderScreen
from screens.acquisitions.orders import OrdersWithMoney
from screens.acquisitions.wording import money
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import STRONG, WARNING, joined, text


class Ledger(Queue[EntryLine]):
    HEADING = N_("Ledger")
    HELP = N_(
        "Every movement of money, the latest first; each figure elsewhere is a sum of these. An entry is never changed "
        "or deleted: a mistake is put right by another. Enter opens the order behind one, and i its invoice."
    )
    SOURCE = list_entries
    EMPTY = N_("Nothing has been booked here yet.")
    COLUMNS = (
        Column(N_("Day"), "booked_on"),
        Column(N_("For"), lambda row: row.title or row.paid_for or row.line_kind or row.kind, stretch=1),
        Column(N_("Allocated"), "allocated", right=True),
        Column(N_("Committed"), "committed", right=True),
        Column(N_("Spent"), "spent", right=True),
    )

    def detail(self, row: EntryLine) -> Iterable[Fact]:
        return [
            ("", joined(text(row.kind, STRONG), joined(row.section, row.year, between=" "), row.by)),
            (_("Order"), joined(row.order, row.title)),
            (_("Invoice"), row.reference),
            (_("Commitment"), row.authorised and joined(row.authorised, row.authorised_by)),
            (_("Note"), row.note),
        ]

    @verb("enter,o", N_("Show order"), when=lambda row: row.order)
    async def show_order(self, row: EntryLine) -> None:
        await self.ask(OrderScreen(row.order or 0))

    @verb("i", N_("Invoice"), when=lambda row: row.invoice)
    async def open_invoice(self, row: EntryLine) -> None:
        await self.ask(InvoiceScreen(await self.perform(show_invoice, invoice=row.invoice)))


class Commitments(Queue[CommitmentLine]):
    HEADING = N_("Commitments")
    HELP = N_(
        "An order above the library's threshold has a commitment of its own; the others draw on the year's provisional "
        "one, which the accountant opens with a. The clerk prints the proposals for the financial controller with p: "
        "all that are new or were supplemented, or those ticked."
    )
    SOURCE = list_commitments
    EMPTY = N_("There is no commitment. The accountant opens the year's provisional one with a.")
    COLUMNS = (
        Column(N_("No."), "number"),
        Column(N_("For"), "purpose", stretch=1),
        Column(N_("Amount"), "amount", right=True),
        Column(N_("Left to pay"), "left_to_pay", right=True),
        Column(N_("Printed"), lambda row: row.printed_on or text(_("Not yet") if row.amount else "", WARNING)),
    )
    MARKS = True

    def detail(self, row: CommitmentLine) -> Iterable[Fact]:
        return [
            ("", joined(text(row.purpose, STRONG), row.kind, row.opened_on)),
            (_("Held by orders"), row.committed),
            (_("Invoiced"), row.spent),
            (_("Left to commit"), row.left_to_commit),
        ]

    @verb("enter", N_("Orders"))
    async def show_orders(self, row: CommitmentLine) -> None:
        await self.ask(
            OrdersWithMoney(_("Commitment {number}", number=row.number), which=OrderList.ALL, commitment=row.id)
        )

    @verb("p", N_("Print proposals"), print_commitments)
    async def print_proposals(self, _current: CommitmentLine) -> None:
        if not (await self.perform(print_commitments, commitment=[row.id for row in self.list.marked_rows])).documents:
            self.say(_("All have been printed. Tick one with Space to print it again."))

    @verb("a", N_("Open provisional"), open_commitment)
    async def add(self) -> None:
        asks = (Ask("amount", N_("Amount")), Ask("year", N_("Year"), N_("Left empty, this one.")), SUPPLEMENT[1])
        self.go_to(await self.ask(Form(_("Open a provisional commitment"), open_commitment, asks)))

    @verb("s", N_("Supplement"), supplement_commitment)
    async def supplement(self, row: CommitmentLine) -> None:
        given, intro = {"commitment": row.id}, joined(row.number, row.purpose)
        if await self.ask(
            Form(pgettext("money", "Supplement"), supplement_commitment, SUPPLEMENT, given=given, intro=intro)
        ):
            self.say(_("The supplement is recorded."))

    @verb("l", N_("Ledger"))
    async def show_ledger(self, row: CommitmentLine) -> None:
        await self.ask(Ledger(_("Commitment {number}", number=row.number), commitment=row.id))

    @verb("y", N_("Year"))
    async def choose_year(self) -> None:
        await self.filter_by(Ask("year", N_("Year"), N_("Left empty, those that are current.")))


class ReaderServices(Queue[Service]):
    HEADING = N_("Services to a reader")
    HELP = N_(
        "What the library has been billed for this reader's purchases and requests, and what it has charged them."
    )
    SOURCE = list_services
    EMPTY = N_("Nothing has been bought for this reader, billed for their requests, or charged to them.")
    COLUMNS = (
        Column(N_("Day"), "day"),
        Column(N_("Kind"), "kind"),
        Column(N_("For"), "title", stretch=1),
        Column(N_("Our cost"), "cost", right=True),
        Column(N_("Charged"), "charged", right=True),
    )

    def __init__(self, reader: object, services: Services) -> None:
        super().__init__(reader=reader)
        self._services = services

    def caption(self) -> object:
        cost, charged = (
            money(sum_, self._services.currency).plain for sum_ in (self._services.cost, self._services.charged)
        )
        return joined(self._services.reader_name, _("cost {cost}, charged {charged}", cost=cost, charged=charged))
