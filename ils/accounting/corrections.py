"""Putting right what was booked, always by further entries."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import func, select

from ils.accounting.amounts import Home
from ils.accounting.budgets import open_budget
from ils.accounting.charging import require_cover
from ils.accounting.committing import free_order
from ils.accounting.invoice_view import InvoiceView, invoice_view, lines_of, standing
from ils.accounting.invoices import Step, advance
from ils.accounting.ledger import available, book, funding_of, is_drawn_on, left_to_commit, require_funds, still_open
from ils.accounting.refs import InvoiceRef, LineRef, OrderRef
from ils.core.errors import Invalid, NotPermitted, Refused
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.refs import SectionRef
from ils.core.transactions import transaction
from ils.core.work import Work
from roles.table import Role
from schema.accounting import Budget, Commitment, LedgerEntry
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import InvoiceLine
from schema.terms.accounting import EntryKind
from schema.terms.acquisitions import OrderState


@dataclass(frozen=True)
class Adjusted:
    """What was moved or freed, in the home currency."""

    committed: Decimal
    spent: Decimal
    currency: str


def _standing_lines(work: Work, order: PurchaseOrder) -> list[InvoiceLine]:
    return standing(work.db.scalars(select(InvoiceLine).filter_by(order_id=order.id).order_by(InvoiceLine.id)).all())


def _require_standing(work: Work, line: InvoiceLine) -> None:
    if line not in standing(lines_of(work, line.invoice)):
        raise Refused(_("That line has been reversed, or is itself a reversal."), argument="line")


def _commit_again(work: Work, order: PurchaseOrder, line: InvoiceLine, reversal: InvoiceLine) -> None:
    """The order holds again what the line took and freed, as far as that has not since been used for others."""
    settled_by_it = line.final and not any(other.final for other in _standing_lines(work, order))
    if order.settled and (order.state is OrderState.CANCELLED or not settled_by_it):
        return
    budget, commitment = funding_of(work, order)
    order.settled = False
    taken = -int(work.db.scalar(select(func.sum(LedgerEntry.committed)).filter_by(line_id=line.id)) or 0)
    limits = [taken, max(available(budget), line.home_amount if budget is reversal.budget else 0, 0)]
    if is_drawn_on(work, commitment):
        limits.append(left_to_commit(commitment))
    book(work, EntryKind.REVERSAL, budget, commitment=commitment, order=order, line=reversal, committed=min(limits))


def _reverse(work: Work, line: InvoiceLine, reason: str) -> None:
    budget, order = still_open(work, line.budget), line.order
    commitment = work.db.get(Commitment, line.commitment_id) if line.commitment_id else None
    require_funds(work, budget, -line.home_amount)
    if commitment and is_drawn_on(work, commitment):
        require_cover(work, commitment, -line.home_amount)
    same = ("kind", "invoice", "order", "commitment_id", "loan_id", "currency", "rate")
    reversal = InvoiceLine(**{name: getattr(line, name) for name in same}, budget=budget, reverses_id=line.id)
    reversal.amount, reversal.tax, reversal.home_amount = -line.amount, -line.tax, -line.home_amount
    reversal.booked_on, reversal.paid_for = work.today, reason
    work.db.add(reversal)
    work.db.flush()
    book(
        work,
        EntryKind.REVERSAL,
        budget,
        commitment=commitment,
        order=order,
        line=reversal,
        spent=-line.home_amount,
        note=reason,
    )
    if order:
        _commit_again(work, order, line, reversal)


@transaction("invoice.reverse")
def reverse_line(work: Work, line: LineRef, reason: Line = "") -> InvoiceView:
    """Reverse a line of an invoice that is open.

    A line of a year that has been closed is reversed in the present one.
    """
    advance(work, line.invoice, Step.CHANGE)
    _require_standing(work, line)
    _reverse(work, line, reason)
    return invoice_view(work, line.invoice)


@transaction("invoice.cancel")
def cancel_invoice(work: Work, invoice: InvoiceRef, reason: Line = "") -> InvoiceView:
    """Cancel an invoice that is open, and reverse its lines."""
    advance(work, invoice, Step.CANCEL)
    lines = standing(lines_of(work, invoice))
    if lines and work.actor.role is Role.S:
        raise NotPermitted(_("Lines have been booked on it, so only the accountant can cancel it."))
    for line in sorted(lines, key=lambda each: (each.home_amount < 0, -each.id)):
        _reverse(work, line, reason)
    invoice.note = " · ".join(filter(None, (invoice.note, reason)))
    return invoice_view(work, invoice)


def _destination(work: Work, budget: Budget, section: Section) -> Budget:
    if section.library_id != budget.section.library_id:
        raise Invalid(_("Choose another section of the same library."), argument="section")
    return open_budget(work, section, budget.year)


def _move_line(work: Work, line: InvoiceLine, section: Section) -> int:
    source, target = line.budget, _destination(work, line.budget, section)
    if source is target:
        return 0
    require_funds(work, target if line.home_amount > 0 else source, abs(line.home_amount), "section")
    note = f"{source.section.code} → {section.code}"
    book(work, EntryKind.MOVE, source, order=line.order, line=line, spent=-line.home_amount, note=note)
    book(work, EntryKind.MOVE, target, order=line.order, line=line, spent=line.home_amount, note=note)
    line.budget = target
    return line.home_amount


@transaction("invoice.move")
def move_line(work: Work, line: LineRef, section: SectionRef) -> InvoiceView:
    """Charge a line to another section, even after it has been paid."""
    _require_standing(work, line)
    if section is line.budget.section:
        raise Invalid(_("Choose another section of the same library."), argument="section")
    _move_line(work, line, section)
    return invoice_view(work, line.invoice)


def move_commitment(work: Work, kind: EntryKind, order: PurchaseOrder, target: Budget, note: str) -> None:
    """What the order holds passes to another budget."""
    held = order.committed
    book(work, kind, order.budget, order=order, committed=-held, note=note)
    book(work, kind, target, order=order, committed=held, note=note)
    order.budget = target


@transaction("order.move")
def move_order(work: Work, order: OrderRef, section: SectionRef, invoiced: bool = False) -> Adjusted:
    """Charge an approved order to another section.

    What it still holds is moved; with `invoiced`, also what has been charged for it. Its copies stay where they are.
    """
    target, home = _destination(work, funding_of(work, order)[0], section), Home(work)
    held = 0 if target is order.budget else order.committed
    require_funds(work, target, held, "section")
    if target is not order.budget:
        move_commitment(work, EntryKind.MOVE, order, target, f"{order.section.code} → {section.code}")
    order.section = section
    spent = sum(_move_line(work, line, section) for line in _standing_lines(work, order)) if invoiced else 0
    return Adjusted(home.amount(held), home.amount(spent), home.currency)


@transaction("order.settle")
def settle_order(work: Work, order: OrderRef) -> Adjusted:
    """Say that nothing more will be billed for an order, which frees what it holds."""
    funding_of(work, order)
    if order.state is OrderState.APPROVED and not order.spent:
        raise Refused(_("Order {number} has not been sent; to free its money, cancel it.", number=order.id))
    home, held = Home(work), order.committed
    free_order(work, order)
    return Adjusted(home.amount(held), home.amount(0), home.currency)
