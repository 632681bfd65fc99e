"""An invoice, from its arrival until it is ready to be paid."""

from functools import partial
from typing import Annotated

from sqlalchemy import Select, func, select

from ils.accounting.amounts import require_some, written
from ils.accounting.invoice_view import LABEL_PREFIX, InvoiceView, invoice_view, lines_of, reference_key
from ils.accounting.refs import InvoiceRef, PayeeRef
from ils.accounting.suppliers import currency_of
from ils.core.arguments import KEEP, Keep, assign
from ils.core.days import show_day
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Currency, Day, Line, Money, Text
from ils.core.lifecycle import Lifecycle
from ils.core.money import from_minor, to_minor
from ils.core.refs import StaffRef
from ils.core.tallies import waiting_for
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Label, Labels
from ils.printing.queue import queue_document
from schema.invoices import Invoice
from schema.people import Partner
from schema.terms import Term
from schema.terms.accounting import InvoiceState as State

Reference = Annotated[str, Text(longest=80)]


class Step(Term):
    CHANGE = "change", N_("changed")
    CLOSE = "close", N_("closed")
    REOPEN = "reopen", N_("reopened")
    CANCEL = "cancel", N_("cancelled")
    ORDER_PAYMENT = "order_payment", N_("put on a payment order")
    WITHDRAW_PAYMENT = "withdraw_payment", N_("taken off its payment order")
    PAY = "pay", N_("paid")
    UNPAY = "unpay", N_("set back to unpaid")


INVOICE = Lifecycle(
    "invoice",
    {
        (State.REGISTERED, Step.CHANGE): State.REGISTERED,
        (State.REGISTERED, Step.CLOSE): State.PROCESSED,
        (State.REGISTERED, Step.CANCEL): State.CANCELLED,
        (State.PROCESSED, Step.REOPEN): State.REGISTERED,
        (State.PROCESSED, Step.ORDER_PAYMENT): State.PAYMENT_ORDERED,
        (State.PAYMENT_ORDERED, Step.WITHDRAW_PAYMENT): State.PROCESSED,
        (State.PAYMENT_ORDERED, Step.PAY): State.PAID,
        (State.PAID, Step.UNPAY): State.PAYMENT_ORDERED,
    },
    waiting=(State.REGISTERED, State.PROCESSED, State.PAYMENT_ORDERED),
)


def advance(work: Work, invoice: Invoice, step: Step) -> None:
    INVOICE.advance(work, invoice, step, _("Invoice {reference}", reference=invoice.reference))
    invoice.last_step_on = work.today


def _require_payable(work: Work, supplier: Partner, reference: str, itself: Invoice | None = None) -> None:
    if supplier is work.library:
        raise Invalid(_("The library cannot pay itself."), argument="supplier")
    same = select(Invoice).filter_by(supplier_id=supplier.id, reference_key=reference_key(reference))
    earlier = work.db.scalar(same.where(Invoice.state != State.CANCELLED))
    if earlier and earlier is not itself:
        message = _("Invoice {reference} of {supplier} was already registered on {day}.")
        day = show_day(earlier.arrived_on)
        raise Refused(
            message.format(reference=earlier.reference, supplier=supplier.name, day=day), argument="reference"
        )


def _labelled(work: Work, invoice: Invoice) -> InvoiceView:
    lines = [
        invoice.supplier.name,
        f"{invoice.reference} · {written(invoice.total, invoice.currency)}",
        _("To be checked by {initials}", initials=invoice.checker.initials) if invoice.checker else "",
    ]
    top = _("Arrived {day}", day=show_day(invoice.arrived_on))
    label = Label(top, tuple(filter(None, lines)), barcode=f"{LABEL_PREFIX}{invoice.id}")
    labels = Labels(_("Label of invoice {reference}", reference=invoice.reference), [label])
    return invoice_view(work, invoice, [queue_document(work, labels)])


@transaction("invoice.register")
def register_invoice(
    work: Work,
    supplier: PayeeRef,
    reference: Reference,
    total: Money,
    currency: Currency | None = None,
    checker: StaffRef | None = None,
    dated: Day | None = None,
    credit: bool = False,
    note: Line = "",
) -> InvoiceView:
    """Register an invoice that has arrived, and print its label.

    It is in the supplier's currency unless another is given. A `credit` note is set against the supplier's invoices.
    """
    _require_payable(work, supplier, reference)
    require_some(total, "total")
    currency = currency or currency_of(work, supplier)
    invoice = Invoice(supplier=supplier, checker=checker, library_id=work.actor.library_id, currency=currency)
    assign(invoice, reference=reference, reference_key=reference_key(reference), dated=dated, note=note)
    invoice.total = to_minor(-total if credit else total, currency, argument="total")
    invoice.arrived_on = invoice.last_step_on = work.today
    INVOICE.enter(work, invoice, State.REGISTERED)
    work.db.add(invoice)
    work.db.flush()
    return _labelled(work, invoice)


@transaction("invoice.edit")
def edit_invoice(
    work: Work,
    invoice: InvoiceRef,
    supplier: PayeeRef | Keep = KEEP,
    reference: Reference | Keep = KEEP,
    total: Money | Keep = KEEP,
    currency: Currency | Keep | None = KEEP,
    checker: StaffRef | Keep | None = KEEP,
    dated: Day | Keep | None = KEEP,
    credit: bool | Keep = KEEP,
    note: Line | Keep = KEEP,
) -> InvoiceView:
    """Correct an invoice that has not been closed, and print a new label.

    An empty currency is the supplier's.
    """
    advance(work, invoice, Step.CHANGE)
    supplier = invoice.supplier if supplier is KEEP else supplier
    currency = invoice.currency if currency is KEEP else currency or currency_of(work, supplier)
    if (supplier, currency) != (invoice.supplier, invoice.currency) and lines_of(work, invoice):
        raise Refused(_("Lines have been booked in this supplier's name and currency; cancel the invoice instead."))
    reference = invoice.reference if reference is KEEP else reference
    _require_payable(work, supplier, reference, invoice)
    total = from_minor(abs(invoice.total), invoice.currency) if total is KEEP else total
    require_some(total, "total")
    negative = invoice.total < 0 if credit is KEEP else credit
    invoice.total = to_minor(-total if negative else total, currency, argument="total")
    assign(invoice, supplier=supplier, reference=reference, reference_key=reference_key(reference), currency=currency)
    assign(invoice, checker=checker, dated=dated, note=note)
    return _labelled(work, invoice)


@transaction("invoice.close")
def close_invoice(work: Work, invoice: InvoiceRef) -> InvoiceView:
    """Close an invoice whose lines add up to its total, so that it can be paid."""
    advance(work, invoice, Step.CLOSE)
    entered = sum(line.amount for line in lines_of(work, invoice))
    if entered != invoice.total:
        raise Refused(
            _(
                "The lines come to {entered}, but the invoice to {total}: they differ by {difference}.",
                entered=written(entered, invoice.currency),
                total=written(invoice.total, invoice.currency),
                difference=written(abs(invoice.total - entered), invoice.currency),
            )
        )
    return invoice_view(work, invoice)


@transaction("invoice.reopen")
def reopen_invoice(work: Work, invoice: InvoiceRef) -> InvoiceView:
    """Reopen an invoice that is not yet on a payment order."""
    advance(work, invoice, Step.REOPEN)
    return invoice_view(work, invoice)


def waiting_in(work: Work, state: State) -> Select[Invoice]:
    return select(Invoice).where(Invoice.queue_code == INVOICE.queue(state), work.ours(Invoice.library_id))


def _count(work: Work, state: State) -> int:
    return work.db.scalar(waiting_in(work, state).with_only_columns(func.count())) or 0


waiting_for("invoice.line")(partial(_count, state=State.REGISTERED))
waiting_for("payment.issue")(partial(_count, state=State.PROCESSED))
