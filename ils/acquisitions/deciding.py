"""Deciding on suggestions."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from sqlalchemy import Select, select

from ils.accounting.amounts import Home
from ils.accounting.committing import Estimator, commit_orders, free_order
from ils.accounting.ledger import available, budget_of
from ils.accounting.refs import OrderRef, our_orders
from ils.accounting.years import current_year
from ils.acquisitions.correspondence import close_questions, supplier_of, withdraw_letters
from ils.acquisitions.extensions import ON_CANCELLED
from ils.acquisitions.letters import citation, price_of, rejection_letter
from ils.acquisitions.lifecycle import ORDER, Event, Step, advance, name_of
from ils.acquisitions.lines import OrderLine, order_line
from ils.acquisitions.suggesting import require_decider
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.kinds import Note
from ils.core.refs import SectionRef
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Heading, Listing, Paragraph, Table
from ils.printing.queue import Printed, queue_document
from roles.table import Role
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import InvoiceLine
from schema.people import Staff
from schema.terms.acquisitions import Correspondence, OrderKind, OrderState


@dataclass(frozen=True)
class Approval:
    """`left` are the suggestions that still lack a price, a supplier or the quote that was asked for."""

    orders: tuple[int, ...]
    committed: Decimal
    currency: str
    left: tuple[int, ...] = ()


def suggestions(work: Work, kind: OrderKind = OrderKind.PURCHASE, find: str = "") -> Select[PurchaseOrder]:
    """By section, then by who suggested them."""
    waiting = our_orders(work, find).where(PurchaseOrder.state == OrderState.SUGGESTED, PurchaseOrder.kind == kind)
    joined = waiting.join(PurchaseOrder.section).outerjoin(PurchaseOrder.staff)
    return joined.order_by(Section.code, Section.id, Staff.initials, PurchaseOrder.id)


def approve(work: Work, orders: Sequence[PurchaseOrder], year: int | None = None) -> Approval:
    """All of them, or none."""
    for order in orders:
        ORDER.after(order.state, Step.APPROVE, name_of(order))
        supplier_of(order)
        if order.price is None:
            raise Refused(_("“{title}” has no price yet.", title=order.record.title))
    commit_orders(work, orders, year)
    for order in orders:
        advance(work, order, Step.APPROVE)
        withdraw_letters(work, order, Correspondence.QUOTE_REQUEST)
        order.decided_on, order.quote_asked_on = work.today, None
    home = Home(work)
    total = home.amount(sum(order.estimate for order in orders))
    return Approval(tuple(order.id for order in orders), total, home.currency)


def approve_waiting(work: Work, kind: OrderKind, section: Section | None = None) -> Approval:
    query = suggestions(work, kind)
    waiting = work.db.scalars(query.where(Section.id == section.id) if section else query).all()
    left = [order for order in waiting if order.price is None or not order.supplier or order.quote_asked_on]
    done = approve(work, [order for order in waiting if order not in left])
    return Approval(done.orders, done.committed, done.currency, tuple(order.id for order in left))


def reject(work: Work, order: PurchaseOrder, reason: str) -> OrderLine:
    advance(work, order, Step.REJECT, reason)
    withdraw_letters(work, order, *Correspondence)
    close_questions(work, order)
    order.decided_on, order.quote_asked_on, order.settled = work.today, None, True
    for tell in ON_CANCELLED.all().values():
        tell(work, order)
    return order_line(work, order, documents=rejection_letter(work, order, reason))


@transaction("order.approve")
def approve_orders(
    work: Work, orders: tuple[OrderRef, ...] = (), order: OrderRef | None = None, section: SectionRef | None = None
) -> Approval:
    """Approve suggestions and commit their money.

    Those named, or else all that remain, of one section or of all. If funds are short, none is approved.
    """
    chosen = list(dict.fromkeys((*orders, order) if order else orders))
    for each in chosen:
        require_decider(work, each)
    return approve(work, chosen) if chosen else approve_waiting(work, OrderKind.PURCHASE, section)


@transaction("order.reject")
def reject_order(work: Work, order: OrderRef, reason: Note = "") -> OrderLine:
    """Reject a suggestion, with a letter to whoever made it."""
    require_decider(work, order)
    return reject(work, order, reason)


@transaction("order.reconsider")
def reconsider_order(work: Work, order: OrderRef) -> OrderLine:
    """Withdraw a rejection, or an approval that has not been sent."""
    require_decider(work, order)
    if order.kind is not OrderKind.PURCHASE:
        raise Invalid(_("Only a purchase can be reconsidered; cancel this and suggest it again."), argument="order")
    if work.db.scalar(select(InvoiceLine.id).filter_by(order_id=order.id).limit(1)):
        raise Refused(_("{order} has been invoiced; it can only be cancelled.", order=name_of(order)))
    advance(work, order, Step.RECONSIDER, noted_as=Event.RECONSIDERED)
    free_order(work, order)
    order.budget = order.commitment = order.rate = order.decided_on = None
    order.estimate, order.settled = 0, False
    return order_line(work, order)


def _review_section(work: Work, section: Section, orders: Sequence[PurchaseOrder]) -> list[Block]:
    home, estimator = Home(work), Estimator(work)
    funds = available(budget_of(work, section, current_year(work, section.library_id)))
    asked = sum(estimator.estimate(order) or 0 for order in orders)
    sums = _("Suggested: {asked}. Available: {funds}.", asked=home.written(asked), funds=home.written(funds))
    blocks: list[Block] = [Heading(f"{section.name} ({section.code})"), Paragraph(sums)]
    columns = [Column(_("No."), right=True), Column(_("Title")), Column(_("Supplier"))]
    columns += [Column(_("Price"), right=True), Column(_("Comments"), blank=True)]
    for staff, theirs in groupby(orders, lambda order: order.staff):
        rows = [
            (
                str(order.id),
                "\n".join(filter(None, (citation(work, order), order.note))),
                order.supplier.name if order.supplier else "",
                price_of(order),
            )
            for order in theirs
        ]
        blocks += [Heading(f"{staff.name} ({staff.initials})" if staff else "—", minor=True), Table(columns, rows)]
    return blocks


@transaction("order.review")
def print_review(work: Work) -> Printed:
    """Print the waiting suggestions, with room for comments."""
    kind = OrderKind.SUBSCRIPTION if work.actor.role is Role.RP else OrderKind.PURCHASE
    by_section = groupby(work.db.scalars(suggestions(work, kind)).all(), lambda order: order.section)
    blocks = [block for section, orders in by_section for block in _review_section(work, section, list(orders))]
    listing = Listing(_("Suggestions to review"), blocks or [Paragraph(_("No suggestion is waiting."))], landscape=True)
    return Printed((queue_document(work, listing),))
