"""Lists of invoices: those that arrive, those to process, and all of them."""

from collections.abc import Iterable

from ils.accounting.corrections import cancel_invoice
from ils.accounting.invoice_view import InvoiceView, list_invoices
from ils.accounting.invoices import edit_invoice, register_invoice
from ils.core.i18n import N_, _
from schema.terms.accounting import InvoiceState
from screens.accounting.invoice import InvoiceScreen, standing_of
from screens.acquisitions.wording import money, with_supplier
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import STRONG, joined, lines, text

_PARTICULARS = (
    Ask("supplier", N_("From"), N_("A supplier, or a library that has lent to us. Type a few letters.")),
    Ask("reference", N_("Their reference"), N_("The invoice's own number.")),
    Ask("total", N_("Total")),
    Ask("currency", N_("Currency"), N_("Only if it is not the supplier's, such as USD.")),
    Ask("dated", N_("Dated")),
    Ask("checker", N_("To be checked by")),
    Ask("credit", N_("It is a credit note")),
    Ask("note", N_("Note")),
)
_WHOSE = (Column(N_("From"), "supplier_name", stretch=2), Column(N_("Reference"), "reference", stretch=1))
_TOTAL = Column(N_("Total"), lambda invoice: money(invoice.total, invoice.currency), right=True)


def _is_open(invoice: InvoiceView) -> bool:
    return invoice.state is InvoiceState.REGISTERED


class InvoiceQueue(Queue[InvoiceView]):
    HEADING = N_("Invoices")
    HELP = N_(
        "Where each invoice stands: registered, processed, on a payment order, or paid. Press / and type the "
        "supplier or the reference, or scan the invoice's label. Enter shows its lines."
    )
    SOURCE = list_invoices
    SCANS = True
    EMPTY = N_("There is no invoice here. The secretary registers them as they arrive.")
    COLUMNS = (*_WHOSE, _TOTAL, Column(N_("State"), "state"))

    def detail(self, row: InvoiceView) -> Iterable[Fact]:
        booked = (joined(line.title or line.kind, line.amount) for line in row.lines if line.stands)
        return [
            ("", joined(text(row.supplier_name, STRONG), row.reference, row.dated)),
            (_("Stands at"), standing_of(row)),
            (_("Arrived"), row.arrived_on),
            (_("Checker"), row.checker),
            (_("Note"), row.note),
            (_("Lines"), lines(booked)),
        ]

    @verb("enter", N_("Open"))
    async def open_invoice(self, invoice: InvoiceView) -> None:
        if await self.ask(InvoiceScreen(invoice)):
            self.say(_("Invoice {reference} is closed, and waits for a payment order.", reference=invoice.reference))

    @verb("e", N_("Edit"), edit_invoice, _is_open)
    async def edit(self, invoice: InvoiceView) -> None:
        values = with_supplier(invoice) | {"total": abs(invoice.total), "credit": invoice.total < 0}
        if await self.ask(
            Form(_("Correct an invoice"), edit_invoice, _PARTICULARS, given={"invoice": invoice.id}, values=values)
        ):
            self.say(_("Saved."))

    @verb("k", N_("Cancel invoice"), cancel_invoice, _is_open)
    async def cancel(self, invoice: InvoiceView) -> None:
        asks, intro = [Ask("reason", N_("Reason"), required=True)], joined(invoice.supplier_name, invoice.reference)
        if await self.ask(
            Form(_("Cancel an invoice"), cancel_invoice, asks, given={"invoice": invoice.id}, intro=intro)
        ):
            self.say(_("The invoice is cancelled."))


class Arriving(InvoiceQueue):
    HEADING = N_("Register invoices")
    HELP = N_(
        "Press a for each invoice or credit note that arrives. A label is printed to stick on it, and it goes to the "
        "accountant. A reference that the same supplier has used before is refused. Until the accountant has closed "
        "it, e corrects it and k cancels it."
    )
    EMPTY = N_("Press a to register the first invoice.")

    @verb("a", N_("Register"), register_invoice)
    async def add(self) -> None:
        if made := await self.ask(
            Form(_("Register an invoice"), register_invoice, _PARTICULARS, action=N_("Register"))
        ):
            self.go_to(made)
            self.say(_("Registered for {amount}.", amount=money(made.total, made.currency).plain))


class Processing(InvoiceQueue):
    HEADING = N_("Process invoices")
    HELP = N_(
        "Invoices that the secretary has registered, the oldest first. Enter opens one, to book its lines and close "
        "it. To find the invoice in hand, scan its label."
    )
    EMPTY = N_("No invoice waits. The secretary registers them as they arrive.")
    COLUMNS = (*_WHOSE, Column(N_("Arrived"), "arrived_on"), _TOTAL)

    def __init__(self) -> None:
        super().__init__(state=InvoiceState.REGISTERED)
