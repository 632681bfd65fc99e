"""Invoices as lists and the invoice screen show them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import or_, orm, select

from ils.accounting.amounts import Home
from ils.accounting.commitments import number_of
from ils.accounting.refs import InvoiceRef, PayeeRef, PaymentRef, has_number
from ils.core.folding import code_key
from ils.core.kinds import Line
from ils.core.money import from_minor
from ils.core.names import named
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.invoices import Invoice, InvoiceLine, Payment, PaymentItem
from schema.people import Partner
from schema.terms.accounting import InvoiceState, LineKind

LABEL_PREFIX = "INV"
"""With the invoice's number, the barcode on its label."""


@dataclass(frozen=True)
class Charge:
    """A line. `amount` and `tax` are in the invoice's currency, `charged` in the home one."""

    id: int
    kind: LineKind
    order: int | None
    request: int | None
    title: str
    paid_for: str
    section: str
    year: int
    amount: Decimal
    tax: Decimal
    rate: Decimal
    charged: Decimal
    final: bool
    stands: bool
    """False for a line that was reversed, and for its reversal."""
    reverses: int | None
    booked_on: date


@dataclass(frozen=True)
class Subtotal:
    name: str | LineKind
    amount: Decimal
    charged: Decimal


@dataclass(frozen=True)
class InvoiceView:
    id: int
    state: InvoiceState
    supplier: int
    supplier_name: str
    reference: str
    dated: date | None
    arrived_on: date
    last_step_on: date
    checker: str
    note: str
    currency: str
    total: Decimal
    entered: Decimal
    left_to_enter: Decimal
    home_currency: str
    charged: Decimal
    payment: str
    paid_on: date | None
    lines: tuple[Charge, ...]
    by_kind: tuple[Subtotal, ...]
    by_section: tuple[Subtotal, ...]
    documents: tuple[int, ...] = ()


def reference_key(reference: str) -> str:
    """Case and spacing vary with who types it."""
    return code_key("".join(reference.split()))


def lines_of(work: Work, invoice: Invoice) -> Sequence[InvoiceLine]:
    return work.db.scalars(select(InvoiceLine).filter_by(invoice_id=invoice.id).order_by(InvoiceLine.id)).all()


def standing(lines: Sequence[InvoiceLine]) -> list[InvoiceLine]:
    reversed_ids = {line.reverses_id for line in lines}
    return [line for line in lines if line.reverses_id is None and line.id not in reversed_ids]


def payment_of(work: Work, invoice: Invoice) -> Payment | None:
    on_it = select(Payment).join(PaymentItem).where(PaymentItem.invoice_id == invoice.id, ~PaymentItem.cancelled)
    return work.db.scalar(on_it)


def _charge(home: Home, line: InvoiceLine, stands: bool) -> Charge:
    return Charge(
        id=line.id,
        kind=line.kind,
        order=line.order_id,
        request=line.loan_id,
        title=line.order.record.title if line.order else "",
        paid_for=line.paid_for,
        section=line.budget.section.code,
        year=line.budget.year,
        amount=from_minor(line.amount, line.currency),
        tax=from_minor(line.tax, line.currency),
        rate=line.rate,
        charged=home.amount(line.home_amount),
        final=line.final,
        stands=stands,
        reverses=line.reverses_id,
        booked_on=line.booked_on,
    )


def _subtotals(charges: Sequence[Charge], field: str) -> tuple[Subtotal, ...]:
    groups = defaultdict(list)
    for charge in charges:
        groups[getattr(charge, field)].append(charge)
    return tuple(
        Subtotal(
            name, sum((each.amount for each in group), Decimal(0)), sum((each.charged for each in group), Decimal(0))
        )
        for name, group in groups.items()
    )


def invoice_view(work: Work, invoice: Invoice, documents: Sequence[int] = ()) -> InvoiceView:
    home, lines, payment = Home(work), lines_of(work, invoice), payment_of(work, invoice)
    stand, entered = set(standing(lines)), sum(line.amount for line in lines)
    charges = tuple(_charge(home, line, line in stand) for line in lines)
    counted = [charge for charge in charges if charge.stands]
    return InvoiceView(
        id=invoice.id,
        state=invoice.state,
        supplier=invoice.supplier.id,
        supplier_name=invoice.supplier.name,
        reference=invoice.reference,
        dated=invoice.dated,
        arrived_on=invoice.arrived_on,
        last_step_on=invoice.last_step_on,
        checker=invoice.checker.initials if invoice.checker else "",
        note=invoice.note,
        currency=invoice.currency,
        total=from_minor(invoice.total, invoice.currency),
        entered=from_minor(entered, invoice.currency),
        left_to_enter=from_minor(invoice.total - entered, invoice.currency),
        home_currency=home.currency,
        charged=home.amount(sum(line.home_amount for line in lines)),
        payment=number_of(payment) if payment else "",
        paid_on=payment.paid_on if payment else None,
        lines=charges,
        by_kind=_subtotals(counted, "kind"),
        by_section=_subtotals(counted, "section"),
        documents=tuple(documents),
    )


@transaction("invoice.show", Access.READ)
def show_invoice(work: Work, invoice: InvoiceRef) -> InvoiceView:
    """Show an invoice, its lines, and where it stands."""
    return invoice_view(work, invoice)


@transaction("invoice.list", Access.READ)
def list_invoices(
    work: Work,
    state: InvoiceState | None = None,
    supplier: PayeeRef | None = None,
    payment: PaymentRef | None = None,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[InvoiceView]:
    """List invoices: the latest first, or the oldest of those that wait in one state."""
    query = select(Invoice).where(work.ours(Invoice.library_id)).options(orm.selectinload(Invoice.supplier))
    query = query.where(Invoice.state == state) if state else query
    query = query.where(Invoice.supplier_id == supplier.id) if supplier else query
    if payment:
        query = query.where(Invoice.id.in_(select(PaymentItem.invoice_id).filter_by(payment_id=payment.id)))
    if find:
        by_supplier = Invoice.supplier_id.in_(select(Partner.id).where(named(Partner, find)))
        by_reference = Invoice.reference_key.contains(reference_key(find), autoescape=True)
        by_label = has_number(Invoice.id, find.upper().removeprefix(LABEL_PREFIX))
        query = query.where(or_(by_supplier, by_reference, by_label))
    waits = state in (InvoiceState.REGISTERED, InvoiceState.PROCESSED)
    ordered = query.order_by(Invoice.id if waits else Invoice.id.desc())
    return page(work, ordered, offset, limit, lambda invoice: invoice_view(work, invoice))
