"""Deciding on suggestions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from sqlalchemy import Select, select

from ils.accounting.amounts import Home
from ils.accounting.committing import commit_orders, free_order
from ils.accounting.refs import OrderRef, our_orders
from ils.acquisitions.correspondence import close_questions, no_supplier, withdraw_letters
from ils.acquisitions.letters import rejection_letter
from ils.acquisitions.lifecycle import ORDER, Event, Step, advance, name_of, require_decider
from ils.acquisitions.lines import OrderLine, order_line
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.kinds import Note
from ils.core.refs import SectionRef
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import InvoiceLine
from schema.people import Staff
from schema.terms.acquisitions import Correspondence, OrderKind, OrderState


@dataclass(frozen=True)
class Approval:
    """`left_out` says why each of the others was passed over."""

    orders: tuple[int, ...]
    committed: Decimal
    currency: str
    left_out: tuple[str, ...] = ()


def in_order_of_review(orders: Select[PurchaseOrder]) -> Select[PurchaseOrder]:
    """By section, then by who suggested them."""
    joined = orders.join(PurchaseOrder.section).outerjoin(PurchaseOrder.staff)
    return joined.order_by(Section.code, Section.id, Staff.initials, PurchaseOrder.id)


def suggestions(work: Work, kind: OrderKind, find: str = "") -> Select[PurchaseOrder]:
    queued = PurchaseOrder.queue_code == ORDER.queue(OrderState.SUGGESTED)
    return in_order_of_review(our_orders(work, find).where(queued, PurchaseOrder.kind == kind))


def _lack(order: PurchaseOrder) -> str | None:
    if order.supplier is None:
        return no_supplier(order)
    return _("“{title}” has no price yet.", title=order.record.title) if order.price is None else None


def _reason_to_wait(order: PurchaseOrder) -> str | None:
    """One whose quote has not come is approved only by name."""
    return _("“{title}” waits for its quote.", title=order.record.title) if order.quote_asked_on else _lack(order)


def approve(work: Work, orders: Sequence[PurchaseOrder], year: int | None = None) -> Approval:
    """All of them, or none."""
    for order in orders:
        ORDER.after(order.state, Step.APPROVE, name_of(order))
        if lack := _lack(order):
            raise Refused(lack)
    commit_orders(work, orders, year)
    for order in orders:
        advance(work, order, Step.APPROVE)
        withdraw_letters(work, order, Correspondence.QUOTE_REQUEST)
        order.quote_asked_on = None
    home = Home(work)
    total = home.amount(sum(order.estimate for order in orders))
    return Approval(tuple(order.id for order in orders), total, home.currency)


def approve_suggestions(
    work: Work, kind: OrderKind, named: Sequence[PurchaseOrder], section: Section | None
) -> Approval:
    """Those named, or else all of that kind that are ready."""
    for order in named:
        require_decider(work, order)
    if named:
        return approve(work, named)
    query = suggestions(work, kind)
    waiting = work.db.scalars(query.where(Section.id == section.id) if section else query).all()
    reasons = {order: _reason_to_wait(order) for order in waiting}
    done = approve(work, [order for order in waiting if not reasons[order]])
    return replace(done, left_out=tuple(filter(None, reasons.values())))


def reject(work: Work, order: PurchaseOrder, reason: str) -> OrderLine:
    require_decider(work, order)
    advance(work, order, Step.REJECT, reason)
    withdraw_letters(work, order, *Correspondence)
    close_questions(work, order)
    order.quote_asked_on, order.settled = None, True
    return order_line(work, order, documents=rejection_letter(work, order, reason))


@transaction("order.approve")
def approve_orders(work: Work, order: tuple[OrderRef, ...] = (), section: SectionRef | None = None) -> Approval:
    """Approve suggestions and commit their money.

    Those named, or else all that remain, of one section or of all. If funds are short, none is approved.
    """
    return approve_suggestions(work, OrderKind.PURCHASE, order, section)


@transaction("order.reject")
def reject_order(work: Work, order: OrderRef, reason: Note = "") -> OrderLine:
    """Reject a suggestion, with a letter to whoever made it."""
    return reject(work, order, reason)


@transaction("order.reconsider")
def reconsider_order(work: Work, order: OrderRef) -> OrderLine:
    """Withdraw a rejection, or an approval that has not been sent."""
    require_decider(work, order)
    ORDER.after(order.state, Step.RECONSIDER, name_of(order))
    if order.item_id:
        raise Refused(_("A renewal was never a suggestion; cancel it instead."), argument="order")
    if work.db.scalar(select(InvoiceLine.id).filter_by(order_id=order.id).limit(1)):
        raise Refused(_("{order} has been invoiced; it can only be cancelled.", order=name_of(order)))
    advance(work, order, Step.RECONSIDER, noted_as=Event.RECONSIDERED)
    free_order(work, order)
    order.budget = order.commitment = order.rate = None
    order.estimate, order.settled = 0, False
    return order_line(work, order)
