"""A subscription's way through acquisitions: suggested, decided on, sent, and fulfilled by its first issue."""

from sqlalchemy import select

from ils.accounting.refs import OrderRef
from ils.acquisitions.deciding import Approval, approve, approve_waiting, reject, suggestions
from ils.acquisitions.extensions import ON_CANCELLED, ON_SENT, ON_SUGGESTED, PARTICULARS, FirstIssue
from ils.acquisitions.lifecycle import AWAITED
from ils.acquisitions.lines import OrderLine, order_page
from ils.acquisitions.placing import take_delivery
from ils.acquisitions.suggesting import require_decider
from ils.catalogue.items import set_barcode
from ils.core.i18n import _
from ils.core.kinds import Line, Note
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.card import Card, begin, opening_issue
from ils.serials.correspondence import our_reference
from ils.serials.patterns.coding import read_pattern
from ils.serials.patterns.designation import Span
from ils.serials.patterns.planning import Plan
from ils.serials.patterns.words import worded_issue
from ils.serials.predictions import pattern_row, planned
from ils.serials.refs import given_numbers
from schema.acquisitions import PurchaseOrder
from schema.holdings import Item
from schema.serials import IssueReceipt, Subscription
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus


def subscriptions_of(work: Work, order: PurchaseOrder) -> list[Subscription]:
    """One for each copy ordered."""
    return list(work.db.scalars(select(Subscription).filter_by(order_id=order.id).order_by(Subscription.id)))


def _suggested(work: Work, order: PurchaseOrder, first: FirstIssue) -> None:
    volume, number = (None if n is None else Span(n, n) for n in (first.volume, first.number))
    plan, numbers = Plan(first.frequency, first.per_volume), given_numbers(volume, number, None)
    pattern = pattern_row(*planned(work, "", plan, numbers, first.dated))
    work.db.add(Subscription(order_id=order.id, cost=0, currency=order.currency, patterns=[pattern]))


def _sent(work: Work, order: PurchaseOrder) -> None:
    for proposed in (each for each in subscriptions_of(work, order) if each.item is None):
        model = proposed.patterns[-1]
        more = ([pattern_row(model.text, opening_issue(model))] for _copy in range(order.copies - 1))
        for each in (proposed, *(Subscription(order_id=order.id, patterns=patterns) for patterns in more)):
            each.supplier_id, each.cost, each.currency = order.supplier_id, order.price or 0, order.currency
            run = Item(record_id=order.record_id, library_id=order.section.library_id, section_id=order.section_id)
            run.status, run.for_loan, run.holdings = ItemStatus.IN_PROCESS, False, ""
            run.class_number_id = order.record.class_number_id
            set_barcode(work, run, "")
            begin(work, each, run)
            order.item_id = order.item_id or run.id


def _cancelled(work: Work, order: PurchaseOrder) -> None:
    """A first order leaves nothing to expect; a renewal is to be done again."""
    for each in subscriptions_of(work, order):
        if each.item is None:
            work.db.delete(each)
        elif each.item.status is ItemStatus.IN_PROCESS:
            each.item.status, each.stopped_from = ItemStatus.WITHDRAWN, work.today.year
            Card(work, each).settle()
        elif each.item.subscription_year:
            each.item.subscription_year -= 1


def _particulars(work: Work, order: PurchaseOrder) -> str:
    for each in subscriptions_of(work, order) if order.kind is OrderKind.SUBSCRIPTION else ():
        if each.item and each.item.status is not ItemStatus.IN_PROCESS:
            return _("Reference: {reference}", reference=our_reference(each))
        first = each.patterns[0]
        issue = worded_issue(pattern := read_pattern(first.text), opening_issue(first))
        return _("{frequency}, beginning with {issue}", frequency=_(pattern.frequency.label), issue=issue)
    return ""


ON_SUGGESTED.add("serials", _suggested)
ON_SENT.add("serials", _sent)
ON_CANCELLED.add("serials", _cancelled)
PARTICULARS.add("serials", _particulars)


def fulfil_order(card: Card, receipt: IssueReceipt) -> None:
    """An order is answered by the first issue of the year that it pays for."""
    work, run = card.work, card.item
    order = work.db.get(PurchaseOrder, card.subscription.order_id) if card.subscription.order_id else None
    is_first = run.status is ItemStatus.IN_PROCESS
    if is_first:
        run.status, run.in_service_on = ItemStatus.IN_SERVICE, work.today
    if order and order.state in AWAITED and (is_first or (receipt.issue.year or 0) >= (run.subscription_year or 0)):
        take_delivery(work, order)


@transaction("subscription.suggestions", Access.READ)
def list_suggestions(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[OrderLine]:
    """List the suggested subscriptions."""
    return order_page(work, suggestions(work, OrderKind.SUBSCRIPTION, find), offset, limit)


@waiting_for("subscription.suggestions")
def _to_decide(work: Work) -> int:
    return list_suggestions(work, limit=0).total


@transaction("subscription.approve")
def approve_subscriptions(work: Work, order: tuple[OrderRef, ...] = ()) -> Approval:
    """Approve suggested subscriptions and commit their money.

    Those named, or else all that wait. If funds are short, none is approved.
    """
    for each in order:
        require_decider(work, each)
    return approve(work, order) if order else approve_waiting(work, OrderKind.SUBSCRIPTION)


@transaction("subscription.reject")
def reject_subscription(work: Work, order: OrderRef, reason: Note = "") -> OrderLine:
    """Reject a suggested subscription, with a letter to whoever suggested it."""
    require_decider(work, order)
    return reject(work, order, reason)
