"""Booking an invoice's lines."""

from dataclasses import dataclass
from decimal import Decimal

from ils.accounting.amounts import TAX_IS_RECLAIMED, Home, require_some, rounded
from ils.accounting.budgets import open_budget
from ils.accounting.commitments import number_of
from ils.accounting.committing import free_order
from ils.accounting.invoice_view import InvoiceView, invoice_view, lines_of, standing
from ils.accounting.invoices import Step, advance
from ils.accounting.ledger import book, funding_of, is_drawn_on, left_to_commit, require_funds
from ils.accounting.rates import current_rate
from ils.accounting.refs import InvoiceRef, OrderRef
from ils.accounting.requests import RequestRef
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Line, Money
from ils.core.money import from_minor, to_minor
from ils.core.refs import SectionRef
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.accounting import Budget, Commitment
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import Invoice, InvoiceLine
from schema.loans import Loan
from schema.terms.accounting import EntryKind, LineKind


@dataclass(frozen=True)
class BookedLine:
    id: int
    amount: Decimal
    rate: Decimal
    charged: Decimal
    freed: Decimal
    invoice: InvoiceView


class BeyondCommitment(Refused):
    """The line needs a supplement of `lacking`, in the home currency."""

    def __init__(self, message: str, lacking: Decimal) -> None:
        super().__init__(message, argument="amount")
        self.lacking = lacking


def _kind_meant(invoice: Invoice, kind: LineKind | None, order: PurchaseOrder | None, request: Loan | None) -> LineKind:
    if order and request:
        raise Invalid(_("A line is for an order or for a request, not both."), argument="request")
    if kind is LineKind.ORDER and not order:
        raise Invalid(_("Say which order."), argument="order")
    if kind is LineKind.INTERLIBRARY and not request:
        raise Invalid(_("Say which request."), argument="request")
    by_subject = LineKind.ORDER if order else LineKind.INTERLIBRARY if request else LineKind.OTHER
    return kind or (LineKind.CREDIT if invoice.total < 0 else by_subject)


def _section_meant(work: Work, invoice: Invoice) -> Section:
    """Postage and the like follow the other lines, if these are all of one section."""
    sections = {line.budget.section for line in standing(lines_of(work, invoice))}
    if len(sections) != 1:
        raise Invalid(_("Say which section is to bear it."), argument="section")
    return sections.pop()


def _booked_on(
    work: Work, invoice: Invoice, order: PurchaseOrder, section: Section | None
) -> tuple[Budget, Commitment]:
    if section not in (None, order.section):
        message = _("Order {number} is charged to {section}; move the order first.")
        raise Invalid(message.format(number=order.id, section=order.section.name), argument="section")
    if order.supplier and order.supplier is not invoice.supplier:
        message = _("Order {number} went to {supplier}, and this invoice is not theirs.")
        raise Refused(message.format(number=order.id, supplier=order.supplier.name), argument="order")
    return funding_of(work, order)


def require_cover(work: Work, commitment: Commitment, excess: int) -> None:
    """What an order needs beyond what it holds can come only from a provisional commitment's reserve."""
    reserve, home = left_to_commit(commitment) if is_drawn_on(work, commitment) else 0, Home(work)
    if excess > reserve:
        message = _("That is {lacking} more than commitment {number} has left for it. Record a supplement first.")
        lacking = excess - reserve
        raise BeyondCommitment(
            message.format(lacking=home.written(lacking), number=number_of(commitment)), home.amount(lacking)
        )


def _doubt(work: Work, order: PurchaseOrder, charged: int) -> str | None:
    home = Home(work)
    if charged > order.committed and order.settled:
        return _("Order {number} is already fully paid or cancelled. Charge it all the same?", number=order.id)
    if charged > order.committed:
        message = _("{charged} is more than the {left} that is left of the estimate. Is the price right?")
        return message.format(charged=home.written(charged), left=home.written(order.committed))
    if -charged > order.spent:
        return _(
            "The credit is more than the {paid} charged to the order. Is it right?", paid=home.written(order.spent)
        )
    return None


def _charge_order(work: Work, line: InvoiceLine, order: PurchaseOrder, commitment: Commitment, confirmed: bool) -> int:
    """Returns what is freed."""
    drawn = min(max(line.home_amount, 0), order.committed)
    if (excess := line.home_amount - drawn) > 0:
        require_cover(work, commitment, excess)
        require_funds(work, line.budget, excess, "amount")
    if not confirmed and (doubt := _doubt(work, order, line.home_amount)):
        raise NeedsConfirmation(doubt, argument="confirm")
    book(
        work,
        EntryKind.CHARGE,
        line.budget,
        commitment=commitment,
        order=order,
        line=line,
        committed=-drawn,
        spent=line.home_amount,
    )
    freed = order.committed if line.final else 0
    if line.final:
        free_order(work, order, line=line)
    return freed


@transaction("invoice.line")
def add_line(
    work: Work,
    invoice: InvoiceRef,
    amount: Money,
    order: OrderRef | None = None,
    request: RequestRef | None = None,
    kind: LineKind | None = None,
    section: SectionRef | None = None,
    tax: Money | None = None,
    paid_for: Line = "",
    final: bool = False,
    confirm: bool = False,
) -> BookedLine:
    """Book a line of an invoice.

    `amount`, and the `tax` that comes on top of it, are in the invoice's currency and converted at today's rate.
    `final` says that the order is now fully paid, and frees the rest of its money. `confirm` accepts a price above
    the estimate. A line that is not for an order is charged to `section`.
    """
    advance(work, invoice, Step.CHANGE)
    require_some(amount)
    kind, home = _kind_meant(invoice, kind, order, request), Home(work)
    if order and kind not in (LineKind.ORDER, LineKind.CREDIT):
        section, order = section or order.section, None
    if order:
        budget, commitment = _booked_on(work, invoice, order, section)
    else:
        budget, commitment = open_budget(work, section or _section_meant(work, invoice), None), None
    if budget.section.library_id != invoice.library_id:
        raise Invalid(_("That section belongs to {library}.", library=budget.section.library.name), argument="section")
    sign = -1 if kind is LineKind.CREDIT else 1
    taxed = to_minor(tax or Decimal(0), invoice.currency, argument="tax")
    whole = to_minor(amount, invoice.currency, argument="amount") + taxed
    line = InvoiceLine(kind=kind, invoice=invoice, budget=budget, order=order, booked_on=work.today, paid_for=paid_for)
    line.commitment_id, line.loan_id = commitment.id if commitment else None, request.id if request else None
    line.currency, line.amount, line.final = invoice.currency, sign * whole, final and order is not None
    line.tax, line.rate = sign * (whole if kind is LineKind.TAX else taxed), current_rate(work, invoice.currency)
    borne = line.amount - line.tax if TAX_IS_RECLAIMED.get(work) else line.amount
    line.home_amount = rounded(from_minor(borne, line.currency), home.currency, line.rate)
    work.db.add(line)
    work.db.flush()
    freed = 0
    if order and commitment:
        freed = _charge_order(work, line, order, commitment, confirm)
    else:
        require_funds(work, budget, line.home_amount, "amount")
        book(work, EntryKind.CHARGE, budget, line=line, spent=line.home_amount)
    figures = from_minor(line.amount, line.currency), line.rate, home.amount(line.home_amount), home.amount(freed)
    return BookedLine(line.id, *figures, invoice_view(work, invoice))
