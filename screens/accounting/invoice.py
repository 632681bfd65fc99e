"""One invoice: its lines above the supplier's orders that wait to be billed, and what is left to enter."""

from collections.abc import Callable, Iterator
from typing import Any

from textual.app import ComposeResult
from textual.containers import Container, VerticalScroll
from textual.content import Content

from ils.accounting.charging import add_line
from ils.accounting.corrections import move_line, reverse_line
from ils.accounting.invoice_view import Charge, InvoiceView, Subtotal, show_invoice
from ils.accounting.invoices import close_invoice, reopen_invoice
from ils.acquisitions.control import OrderList, list_orders
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.showing import show_order
from ils.core.i18n import N_, _
from schema.terms.accounting import InvoiceState
from screens.accounting import line_forms
from screens.acquisitions.order import OrderScreen
from screens.acquisitions.wording import money, order_facts, price
from screens.shapes.base import Shape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import Verb
from screens.widgets.columns import spread
from screens.widgets.facts import Fact, Facts
from screens.widgets.rows import Divider, Rows
from screens.widgets.text import GOOD, QUIET, STRONG, WARNING, Words, joined, lines, text

Entry = Charge | OrderLine
MOST_ORDERS = 300


def standing_of(invoice: InvoiceView) -> Content:
    payment = _("payment order {number}", number=invoice.payment) if invoice.payment else ""
    return joined(invoice.state, payment, invoice.paid_on)


def _subtotals(invoice: InvoiceView) -> list[Fact]:
    def listed(subtotals: tuple[Subtotal, ...], figure: str) -> Content:
        return joined(*(joined(each.name, getattr(each, figure), between=" ") for each in subtotals))

    charged = joined(money(invoice.charged, invoice.home_currency), listed(invoice.by_section, "charged"), between=": ")
    return [(_("Subtotals"), listed(invoice.by_kind, "amount")), (_("Charged"), charged if invoice.by_section else "")]


def _draw(entry: Entry, width: int) -> list[Content]:
    if isinstance(entry, OrderLine):
        return [
            spread(joined(entry.id, entry.title), joined(text(entry.state, QUIET), price(entry), between="  "), width)
        ]
    what = joined(entry.order or entry.request, entry.title or entry.kind, entry.paid_for)
    mark = _("Reversal") if entry.reverses else "" if entry.stands else _("Reversed")
    line = spread(what, joined(text(mark or entry.section, QUIET), entry.amount, between="  "), width)
    return [line if entry.stands else text(line, QUIET)]


class InvoiceScreen(Shape[bool]):
    """Dismissed with True once it has been closed."""

    HEADING = N_("Invoice")
    HELP = N_(
        "Below the lines already booked are the supplier's orders that still hold money. Move to one and press Enter "
        "to pay it; the amount is converted at today's rate. Press a for postage, tax and other costs, i for an "
        "interlibrary request, r for a credit, and f for an order that is not listed. A wrong line is reversed with u, "
        "never deleted. When nothing is left to enter, c closes the invoice so that it can be paid."
    )

    def __init__(self, invoice: InvoiceView) -> None:
        super().__init__()
        self._invoice, self._top = invoice, Words(id="invoice-heading")
        self._entries: Rows[Entry] = Rows(_draw, empty=_("No line has been booked."))
        self._detail, self._sums = Facts(), Facts()

    def body(self) -> ComposeResult:
        yield self._top
        with Container(classes="split"):
            yield self._entries
            yield VerticalScroll(self._detail, classes="detail", can_focus=False)
        yield Container(self._sums, id="invoice-sums")

    def on_mount(self) -> None:
        self.acted()

    def acted(self) -> None:
        self.start(self._read, replacing="read")

    @property
    def _is_open(self) -> bool:
        return self._invoice.state is InvoiceState.REGISTERED

    async def _read(self) -> None:
        self._invoice = invoice = await self.perform(show_invoice, invoice=self._invoice.id)
        orders: tuple[OrderLine, ...] = ()
        if self._is_open and self.session.may_run(add_line):
            theirs = {"which": OrderList.OPEN, "supplier": invoice.supplier, "limit": MOST_ORDERS}
            orders = (await self.perform(list_orders, **theirs)).rows
        booked: list[Entry | Divider] = [Divider(_("Lines")), *invoice.lines] if invoice.lines else []
        waiting: list[Entry | Divider] = [Divider(_("Orders still to be billed")), *orders] if orders else []
        self._entries.show(booked + waiting, max(self._entries.cursor, len(booked) if waiting else 0))
        self._top.show(lines(self._heading(invoice)))
        self._sums.show(_subtotals(invoice))
        self.query_one("#invoice-sums").display = bool(invoice.by_kind)

    def _heading(self, invoice: InvoiceView) -> Iterator[Content]:
        yield joined(text(invoice.supplier_name, STRONG), invoice.reference, standing_of(invoice))
        total = text(_("Total {amount}", amount=money(invoice.total, invoice.currency).plain), STRONG)
        left = text(_("{amount} left to enter", amount=text(invoice.left_to_enter).plain), f"bold {WARNING}")
        progress = left if invoice.left_to_enter else text(_("✓ the lines add up"), GOOD)
        yield joined(total, progress if self._is_open else "", text(invoice.note, QUIET))

    @property
    def subject(self) -> Entry | None:
        return self._entries.current

    def on_rows_moved(self) -> None:
        entry = self.subject
        self._detail.show(
            order_facts(entry) if isinstance(entry, OrderLine) else self._charge_facts(entry) if entry else ()
        )
        self.refresh_bindings()

    def _charge_facts(self, line: Charge) -> list[Fact]:
        invoice = self._invoice
        tax = _("of which tax {amount}", amount=text(line.tax).plain) if line.tax else ""
        rate = _("at {rate}", rate=text(line.rate).plain) if invoice.currency != invoice.home_currency else ""
        return [
            ("", text(line.title or line.kind, STRONG)),
            (_("Amount"), joined(money(line.amount, invoice.currency), tax)),
            (_("Charged"), joined(money(line.charged, invoice.home_currency), rate, f"{line.section} {line.year}")),
            (_("Booked"), joined(line.booked_on, _("as the last for the order") if line.final else "")),
            (_("For"), line.paid_for),
        ]

    def all_verbs(self) -> list[Verb]:
        def is_open(_entry: object) -> bool:
            return self._is_open

        def stands(entry: Entry) -> bool:
            return isinstance(entry, Charge) and entry.stands

        def booking(key: str, label: str, form: Callable[[InvoiceView], line_forms.LineForm]) -> Verb:
            return Verb(key, label, lambda screen: screen.book(form(self._invoice)), add_line, is_open)

        cls = InvoiceScreen
        return [
            Verb("enter", N_("Pay this order"), cls.pay_order, add_line, lambda entry: isinstance(entry, OrderLine)),
            Verb("c", N_("Close"), cls.close, close_invoice, is_open),
            booking("a", N_("Postage, tax"), line_forms.cost_form),
            booking("i", N_("Request"), line_forms.request_form),
            booking("r", N_("Credit"), line_forms.credit_form),
            Verb("f", N_("Find order"), cls.pay_other_order, add_line, is_open),
            Verb("u", N_("Reverse"), cls.reverse, reverse_line, lambda entry: self._is_open and stands(entry)),
            Verb("m", N_("Move"), cls.move, move_line, stands),
            Verb(
                "u",
                N_("Reopen"),
                cls.reopen,
                reopen_invoice,
                lambda _entry: self._invoice.state is InvoiceState.PROCESSED,
            ),
            Verb("o", N_("Show order"), cls.show_order, when=lambda entry: getattr(entry, "order", True)),
        ]

    async def book(self, form: line_forms.LineForm) -> None:
        if line := await self.ask(form):
            home = self._invoice.home_currency
            charged = _("{amount} charged.", amount=money(line.charged, home).plain)
            freed = _("{amount} is free again.", amount=money(line.freed, home).plain) if line.freed else ""
            self.say(joined(charged, freed, "" if line.invoice.left_to_enter else _("Press c to close."), between=" "))

    async def pay_order(self, order: OrderLine) -> None:
        await self.book(line_forms.order_form(self._invoice, order))

    async def pay_other_order(self) -> None:
        asks = [Ask("order", N_("Order"), N_("Type its number, or words of its title or author."))]
        if order := await self.ask(Form(_("Find an order"), show_order, asks, action=N_("Next"))):
            await self.pay_order(order)

    async def _ask_about(self, line: Charge, heading: str, transaction: Callable[..., Any], ask: Ask) -> object:
        intro = joined(line.title or line.kind, money(line.amount, self._invoice.currency), line.section)
        return await self.ask(Form(heading, transaction, [ask], given={"line": line.id}, intro=intro))

    async def reverse(self, line: Charge) -> None:
        if await self._ask_about(line, _("Reverse a line"), reverse_line, Ask("reason", N_("Reason"))):
            self.say(_("The line is reversed."))

    async def move(self, line: Charge) -> None:
        if await self._ask_about(line, _("Charge to another section"), move_line, Ask("section", N_("To section"))):
            self.say(_("The charge is moved."))

    async def close(self) -> None:
        await self.perform(close_invoice, invoice=self._invoice.id)
        self.dismiss(True)

    async def reopen(self) -> None:
        await self.perform(reopen_invoice, invoice=self._invoice.id)
        self.say(_("The invoice is open again."))

    async def show_order(self, entry: Entry) -> None:
        await self.ask(OrderScreen(entry.id if isinstance(entry, OrderLine) else entry.order or 0))
