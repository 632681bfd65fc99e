"""Payment orders, and the day on which they went to the bank."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import func, or_, select, update

from ils.accounting.amounts import written
from ils.accounting.bank import account_of
from ils.accounting.commitments import number_of
from ils.accounting.invoices import Step, advance, waiting_in
from ils.accounting.refs import InvoiceRef, PayeeRef, PaymentRef, has_number
from ils.accounting.vouchers import payment_voucher
from ils.accounting.years import year_of_today
from ils.core.counters import next_number
from ils.core.days import show_day
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Day, Line
from ils.core.money import from_minor
from ils.core.names import named
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.invoices import AccountChange, Invoice, Payment, PaymentItem
from schema.people import Partner
from schema.terms.accounting import InvoiceState, PaymentState


@dataclass(frozen=True)
class PaymentLine:
    id: int
    number: str
    state: PaymentState
    payee: str
    amount: Decimal
    currency: str
    account: str
    account_changed: bool
    invoices: tuple[str, ...]
    issued_on: date
    exported_on: date | None
    paid_on: date | None
    note: str


@dataclass(frozen=True)
class IssuedPayments:
    payments: tuple[PaymentLine, ...]
    warnings: tuple[str, ...]
    documents: tuple[int, ...]


def invoices_on(work: Work, payment: Payment) -> Sequence[Invoice]:
    on_it = select(Invoice).join(PaymentItem).where(PaymentItem.payment_id == payment.id)
    return work.db.scalars(on_it.order_by(Invoice.id)).all()


def payment_line(work: Work, row: Payment) -> PaymentLine:
    return PaymentLine(
        id=row.id,
        number=number_of(row),
        state=row.state,
        payee=row.payee,
        amount=from_minor(row.amount, row.currency),
        currency=row.currency,
        account=account_of(row),
        account_changed=row.account_changed,
        invoices=tuple(invoice.reference for invoice in invoices_on(work, row)),
        issued_on=row.issued_on,
        exported_on=row.exported_on,
        paid_on=row.paid_on,
        note=row.note,
    )


def _account_changes(work: Work, library_id: int, supplier: Partner) -> Sequence[AccountChange]:
    """Those since the library's last payment order to the supplier that still stands."""
    earlier = select(func.max(Payment.id)).filter_by(library_id=library_id, supplier_id=supplier.id)
    last = work.db.scalar(earlier.where(Payment.state != PaymentState.CANCELLED)) or 0
    since = select(AccountChange).filter_by(partner_id=supplier.id).order_by(AccountChange.id)
    return work.db.scalars(since.where(func.coalesce(AccountChange.last_payment_id, 0) >= last)).all()


def _new_payment(work: Work, invoices: Sequence[Invoice], account_changed: bool) -> Payment:
    first, year = invoices[0], year_of_today(work)
    payee = first.supplier
    payment = Payment(
        state=PaymentState.ISSUED,
        library_id=first.library_id,
        supplier=payee,
        year=year,
        number=next_number(work, f"payment.{first.library_id}.{year}"),
        currency=first.currency,
        amount=sum(invoice.total for invoice in invoices),
        payee=payee.name,
        iban=payee.iban,
        bic=payee.bic,
        other_account=payee.other_account,
        account_changed=account_changed,
        issued_on=work.today,
    )
    work.db.add(payment)
    work.db.flush()
    for invoice in invoices:
        advance(work, invoice, Step.ORDER_PAYMENT)
        work.db.add(PaymentItem(payment_id=payment.id, invoice_id=invoice.id))
    return payment


@transaction("payment.issue")
def issue_payments(
    work: Work, supplier: PayeeRef | None = None, invoice: tuple[InvoiceRef, ...] = ()
) -> IssuedPayments:
    """Issue payment orders for the processed invoices, one for each supplier and currency.

    Credit notes are deducted; where they are more than the invoices, all of these wait for the next invoice.
    """
    ready = waiting_in(work, InvoiceState.PROCESSED)
    groups: dict[tuple[int, Partner, str], list[Invoice]] = defaultdict(list)
    for each in invoice or work.db.scalars(ready.order_by(Invoice.id)).all():
        if supplier in (None, each.supplier):
            groups[each.library_id, each.supplier, each.currency].append(each)
    changes = {
        (library_id, payee): _account_changes(work, library_id, payee) for library_id, payee, _currency in groups
    }
    payments, warnings, documents = [], [], []
    for (library_id, payee, currency), group in groups.items():
        if (total := sum(each.total for each in group)) < 0:
            message = _("{name} owes the library {amount}, so nothing is paid to them yet.")
            warnings.append(message.format(name=payee.name, amount=written(-total, currency)))
            continue
        payment = _new_payment(work, group, bool(changes[library_id, payee]))
        if payment.account_changed:
            warnings.append(_("The bank account of {name} has changed.", name=payee.name))
        if not account_of(payment):
            warnings.append(_("No bank account is on file for {name}.", name=payee.name))
        documents.append(payment_voucher(work, payment, group, changes[library_id, payee]))
        payments.append(payment_line(work, payment))
    return IssuedPayments(tuple(payments), tuple(warnings), tuple(documents))


def require_state(payment: Payment, state: PaymentState) -> None:
    if payment.state is not state:
        message = _("Payment order {number} stands at “{state}”, so that cannot be done.")
        raise Refused(message.format(number=number_of(payment), state=_(payment.state.label)), argument="payment")


def _move_on(work: Work, payment: Payment, before: PaymentState, after: PaymentState, step: Step) -> None:
    require_state(payment, before)
    payment.state = after
    for invoice in invoices_on(work, payment):
        advance(work, invoice, step)


@transaction("payment.confirm")
def confirm_payment(work: Work, payment: PaymentRef, day: Day | None = None) -> PaymentLine:
    """Record the day on which a payment order was sent to the bank."""
    _move_on(work, payment, PaymentState.ISSUED, PaymentState.PAID, Step.PAY)
    payment.paid_on = day or work.today
    if not payment.issued_on <= payment.paid_on <= work.today:
        message = _("Give a day from {issued}, when it was issued, to today.", issued=show_day(payment.issued_on))
        raise Invalid(message, argument="day")
    return payment_line(work, payment)


@transaction("payment.unconfirm")
def unconfirm_payment(work: Work, payment: PaymentRef) -> PaymentLine:
    """Withdraw the bank date of a payment order, which was recorded by mistake or came back unpaid."""
    _move_on(work, payment, PaymentState.PAID, PaymentState.ISSUED, Step.UNPAY)
    payment.paid_on = None
    return payment_line(work, payment)


@transaction("payment.cancel")
def cancel_payment(work: Work, payment: PaymentRef, reason: str, confirm: bool = False) -> PaymentLine:
    """Cancel a payment order that has not gone to the bank.

    It keeps its number, and its invoices wait for a new one.
    """
    _move_on(work, payment, PaymentState.ISSUED, PaymentState.CANCELLED, Step.WITHDRAW_PAYMENT)
    if payment.exported_on and not confirm:
        message = _("It is in the SEPA file of {day}. Are you sure that the bank will not pay it?")
        raise NeedsConfirmation(message.format(day=show_day(payment.exported_on)), argument="confirm")
    work.db.execute(update(PaymentItem).filter_by(payment_id=payment.id).values(cancelled=True))
    payment.note = reason
    return payment_line(work, payment)


@transaction("payment.list", Access.READ)
def list_payments(
    work: Work, state: PaymentState | None = None, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[PaymentLine]:
    """List the payment orders: those that have not gone to the bank, then the others from the latest."""
    query = select(Payment).where(work.ours(Payment.library_id))
    query = query.where(Payment.state == state) if state else query
    if find:
        year, slash, number = find.rpartition("/")
        by_number = has_number(Payment.number, number)
        by_payee = Payment.supplier_id.in_(select(Partner.id).where(named(Partner, find)))
        query = query.where(or_(by_number & has_number(Payment.year, year) if slash else by_number, by_payee))
    ordered = query.order_by(Payment.state != PaymentState.ISSUED, Payment.id.desc())
    return page(work, ordered, offset, limit, lambda payment: payment_line(work, payment))


@waiting_for("payment.confirm")
def payments_to_confirm(work: Work) -> int:
    return list_payments(work, PaymentState.ISSUED, limit=0).total
