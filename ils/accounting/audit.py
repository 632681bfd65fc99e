"""What `ils check` verifies of the accounts: each figure against the ledger, and against the papers behind it."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import ColumnElement, Select, func, select

from ils.accounting.amounts import Home
from ils.accounting.commitments import number_of
from ils.core.checks import check
from ils.core.i18n import N_, _
from ils.core.work import Work
from schema.accounting import Budget, ClosedYear, Commitment, LedgerEntry
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import Invoice, InvoiceLine, Payment, PaymentItem
from schema.terms.accounting import CommitmentKind, InvoiceState, PaymentState

_FIGURES = {
    "allocated": N_("Allocated"),
    "authorised": N_("Amount"),
    "committed": N_("Committed"),
    "spent": N_("Spent"),
}
_LEDGER, _ORDERS, _LINES = N_("the ledger"), N_("its orders"), N_("its invoice lines")


def _name(row: Budget | Commitment | PurchaseOrder) -> str:
    if isinstance(row, Budget):
        return _("Budget {year} of {section}", year=row.year, section=row.section.name)
    if isinstance(row, Commitment):
        return _("Commitment {number}", number=number_of(row))
    return _("Order {number}", number=row.id)


def _differing(stored: Any, key: Any, part: Any, *conditions: ColumnElement[bool]) -> Select[Any, Any]:
    """The rows whose stored figure is not the sum of its parts, with that sum."""
    sums = select(key.label("id"), func.sum(part).label("total")).where(*conditions).group_by(key).subquery()
    total, model = func.coalesce(sums.c.total, 0), stored.class_
    return select(model, total).outerjoin(sums, sums.c.id == model.id).where(stored != total).order_by(model.id)


@check(N_("Budgets and commitments"))
def figures_add_up(work: Work) -> Iterator[str]:
    entry, order, line, home = LedgerEntry, PurchaseOrder, InvoiceLine, Home(work)
    comparisons = [
        *(
            (getattr(Budget, name), entry.budget_id, getattr(entry, name), _LEDGER)
            for name in ("allocated", "committed", "spent")
        ),
        *(
            (getattr(Commitment, name), entry.commitment_id, getattr(entry, name), _LEDGER)
            for name in ("authorised", "committed", "spent")
        ),
        *((getattr(order, name), entry.order_id, getattr(entry, name), _LEDGER) for name in ("committed", "spent")),
        (Budget.committed, order.budget_id, order.committed, _ORDERS),
        (Commitment.committed, order.commitment_id, order.committed, _ORDERS),
        (Budget.spent, line.budget_id, line.home_amount, _LINES),
        (Commitment.spent, line.commitment_id, line.home_amount, _LINES),
        (order.spent, line.order_id, line.home_amount, _LINES),
    ]
    for stored, key, part, source in comparisons:
        for row, total in work.db.execute(_differing(stored, key, part)).all():
            yield _(
                "{name}: “{figure}” is {stored}, but {total} by {source}.",
                name=_name(row),
                figure=_(_FIGURES[stored.key]),
                stored=home.written(getattr(row, stored.key)),
                total=home.written(int(total)),
                source=_(source),
            )


@check(N_("Money held by orders"))
def money_is_held_only_where_it_can_be_spent(work: Work) -> Iterator[str]:
    for order in work.db.scalars(select(PurchaseOrder).where(PurchaseOrder.settled, PurchaseOrder.committed > 0)).all():
        yield _("{name} is settled but still holds money.", name=_name(order))
    closed = select(ClosedYear.year).where(ClosedYear.library_id == Section.library_id, ClosedYear.year >= Budget.year)
    for budget in work.db.scalars(
        select(Budget).join(Budget.section).where(closed.exists(), Budget.committed > 0)
    ).all():
        yield _("{name} is closed but still holds money for orders.", name=_name(budget))
    loose = Commitment.authorised != Commitment.committed + Commitment.spent
    for commitment in work.db.scalars(select(Commitment).filter_by(kind=CommitmentKind.INDIVIDUAL).where(loose)).all():
        yield _("{name} is for more than its order holds and has spent.", name=_name(commitment))


@check(N_("Invoices and payment orders"))
def invoices_are_paid_once(work: Work) -> Iterator[str]:
    closed = Invoice.state.not_in([InvoiceState.REGISTERED, InvoiceState.CANCELLED])
    unequal = _differing(Invoice.total, InvoiceLine.invoice_id, InvoiceLine.amount).where(closed)
    for invoice in work.db.scalars(unequal).all():
        yield _("The lines of invoice {reference} do not add up to its total.", reference=invoice.reference)
    unequal = _differing(Payment.amount, PaymentItem.payment_id, Invoice.total, Invoice.id == PaymentItem.invoice_id)
    for payment in work.db.scalars(unequal.where(Payment.state != PaymentState.CANCELLED)).all():
        yield _("Payment order {number} is not for the sum of its invoices.", number=number_of(payment))
    for state, due in {InvoiceState.PAYMENT_ORDERED: PaymentState.ISSUED, InvoiceState.PAID: PaymentState.PAID}.items():
        on_one = Invoice.id.in_(select(PaymentItem.invoice_id).join(Payment).where(Payment.state == due))
        for invoice in work.db.scalars(select(Invoice).where((Invoice.state == state) != on_one)).all():
            yield _("Invoice {reference} does not stand where its payment order does.", reference=invoice.reference)
    series = select(Payment.year).group_by(Payment.library_id, Payment.year)
    for year in work.db.scalars(series.having(func.count() != func.max(Payment.number))).all():
        yield _("The numbers of the payment orders of {year} have a gap.", year=year)
