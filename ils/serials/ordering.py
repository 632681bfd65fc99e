"""A subscription's way through acquisitions: suggested, decided on, sent, and fulfilled by its first issue."""

from sqlalchemy import select, update

from ils.accounting.refs import OrderRef
from ils.acquisitions.cancelling import cancel
from ils.acquisitions.deciding import Approval, approve_suggestions, reject, suggestions
from ils.acquisitions.delivery import take_delivery
from ils.acquisitions.extensions import ON_CANCELLED, ON_SENT, ON_SUGGESTED, PARTICULARS, FirstIssue
from ils.acquisitions.lifecycle import AWAITED, UNDER_WAY
from ils.acquisitions.lines import OrderLine, order_page
from ils.catalogue.items import set_barcode
from ils.core.i18n import _
from ils.core.kinds import Line, Note
from ils.core.refs import SectionRef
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
from schema.serials import IssueReceipt, Subscription, SubscriptionRenewal
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus


def subscriptions_of(work: Work, order: PurchaseOrder) -> list[Subscription]:
    """Those that the order begins: one for each copy."""
    return list(work.db.scalars(select(Subscription).filter_by(order_id=order.id).order_by(Subscription.id)))


def renewals_under_way(work: Work, subscription: Subscription) -> list[SubscriptionRenewal]:
    query = select(SubscriptionRenewal).filter_by(subscription_id=subscription.id).join(PurchaseOrder)
    return list(work.db.scalars(query.where(PurchaseOrder.state.in_(UNDER_WAY)).order_by(SubscriptionRenewal.year)))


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
    if renewal := work.db.get(SubscriptionRenewal, order.id):
        run = Card(work, renewal.subscription).item
        if run.subscription_year == renewal.year:
            run.subscription_year = renewal.paid_year_before
        later = update(SubscriptionRenewal).filter_by(
            subscription_id=renewal.subscription_id, paid_year_before=renewal.year
        )
        work.db.execute(later.values(paid_year_before=renewal.paid_year_before))
    for each in subscriptions_of(work, order):
        if each.item is None:
            work.db.delete(each)
        elif each.item.status is ItemStatus.IN_PROCESS:
            for pending in renewals_under_way(work, each):
                cancel(work, pending.order)
            each.item.status, each.stopped_from = ItemStatus.WITHDRAWN, work.today.year
            Card(work, each).settle()


def _particulars(work: Work, order: PurchaseOrder) -> str:
    if order.kind is not OrderKind.SUBSCRIPTION:
        return ""
    if renewal := work.db.get(SubscriptionRenewal, order.id):
        reference = _("Reference: {reference}", reference=our_reference(renewal.subscription))
        return "\n".join((_("Renewal for {year}", year=renewal.year), reference))
    for each in subscriptions_of(work, order):
        first = each.patterns[0]
        issue = worded_issue(pattern := read_pattern(first.text), opening_issue(first))
        return _("{frequency}, beginning with {issue}", frequency=_(pattern.frequency.label), issue=issue)
    return ""


ON_SUGGESTED.add("serials", _suggested)
ON_SENT.add("serials", _sent)
ON_CANCELLED.add("serials", _cancelled)
PARTICULARS.add("serials", _particulars)


def fulfil_orders(card: Card, receipt: IssueReceipt) -> None:
    """The first order is answered by any issue, and a renewal by one of the year that it pays for."""
    work, run, first = card.work, card.item, card.subscription.order_id
    if run.status is ItemStatus.IN_PROCESS:
        run.status, run.in_service_on = ItemStatus.IN_SERVICE, work.today
    orders = [work.db.get_one(PurchaseOrder, first)] if first else []
    orders += [
        each.order for each in renewals_under_way(work, card.subscription) if each.year <= (receipt.issue.year or 0)
    ]
    for order in orders:
        if order.state in AWAITED:
            take_delivery(work, order)


@transaction("subscription.suggestions", Access.READ)
def list_suggestions(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[OrderLine]:
    """List the suggested subscriptions."""
    return order_page(work, suggestions(work, OrderKind.SUBSCRIPTION, find), offset, limit)


@waiting_for("subscription.suggestions")
def _to_decide(work: Work) -> int:
    return list_suggestions(work, limit=0).total


@transaction("subscription.approve")
def approve_subscriptions(work: Work, order: tuple[OrderRef, ...] = (), section: SectionRef | None = None) -> Approval:
    """Approve suggested subscriptions and commit their money.

    Those named, or else all that remain, of one section or of all. If funds are short, none is approved.
    """
    return approve_suggestions(work, OrderKind.SUBSCRIPTION, order, section)


@transaction("subscription.reject")
def reject_subscription(work: Work, order: OrderRef, reason: Note = "") -> OrderLine:
    """Reject a suggested subscription, with a letter to whoever suggested it."""
    return reject(work, order, reason)
