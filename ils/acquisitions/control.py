"""The control lists of orders, as they stand now or stood on a past day."""

from datetime import date
from functools import partial

from sqlalchemy import ColumnElement, Select, func, select, true

from ils.accounting.refs import CommitmentRef, PayeeRef, our_orders
from ils.acquisitions import past
from ils.acquisitions.claiming import is_awaited, is_late, is_overdue
from ils.acquisitions.correspondence import TO_ANSWER
from ils.acquisitions.deciding import in_order_of_review
from ils.acquisitions.lifecycle import ORDER
from ils.acquisitions.lines import OrderLine, order_page
from ils.core.i18n import N_
from ils.core.kinds import Day, Line, Year
from ils.core.refs import SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.accounting import Budget
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.progress import History
from schema.terms import Term
from schema.terms.acquisitions import OrderKind, OrderState


class OrderList(Term):
    UNANSWERED = "unanswered", N_("Orders unanswered")
    PARTIAL = "partial", N_("Orders partly received")
    QUOTES = "quotes", N_("Quotes unanswered")
    NOT_IN_SERVICE = "not_in_service", N_("Received but not in service")
    CLAIMS = "claims", N_("Claims unanswered")
    QUESTIONS = "questions", N_("Questions unanswered")
    LATE = "late", N_("Due to be claimed")
    AWAITED = "awaited", N_("Awaited from suppliers")
    SUGGESTED = "suggested", N_("Purchases to decide on")
    MINE = "mine", N_("My suggestions")
    OPEN = "open", N_("Holding money")
    DONE = "done", N_("Fully paid or cancelled")
    ALL = "all", N_("All orders")


def _is_on(work: Work, which: OrderList) -> ColumnElement[bool]:
    order = PurchaseOrder
    in_hand = select(OrderPiece.order_id).where(OrderPiece.released_on.is_(None), OrderPiece.received_on.is_not(None))
    suggested, is_purchase = order.queue_code == ORDER.queue(OrderState.SUGGESTED), order.kind == OrderKind.PURCHASE
    return {
        OrderList.UNANSWERED: is_awaited() & order.answered_on.is_(None),
        OrderList.PARTIAL: order.queue_code == ORDER.queue(OrderState.PARTIAL),
        OrderList.QUOTES: suggested & order.quote_asked_on.is_not(None),
        OrderList.NOT_IN_SERVICE: order.id.in_(in_hand),
        OrderList.CLAIMS: is_awaited() & order.claimed_on.is_not(None),
        OrderList.QUESTIONS: order.id.in_(select(History.order_id).where(History.queue_code == TO_ANSWER)),
        OrderList.LATE: is_late(work),
        OrderList.AWAITED: is_awaited() & is_purchase,
        OrderList.SUGGESTED: suggested & is_purchase,
        OrderList.MINE: order.staff_id == work.actor.staff_id,
        OrderList.OPEN: order.committed > 0,
        OrderList.DONE: (order.committed == 0) & order.budget_id.is_not(None),
        OrderList.ALL: true(),
    }[which]


def _was_on(work: Work, which: OrderList, day: date) -> ColumnElement[bool]:
    order = PurchaseOrder
    is_purchase, followed_here = order.kind == OrderKind.PURCHASE, order.kind != OrderKind.SUBSCRIPTION
    return (order.suggested_on <= day) & {
        OrderList.UNANSWERED: followed_here & past.UNANSWERED.on(day),
        OrderList.PARTIAL: past.PARTIAL.on(day),
        OrderList.QUOTES: past.QUOTE_ASKED.on(day),
        OrderList.NOT_IN_SERVICE: past.had_copies_in_hand(day),
        OrderList.CLAIMS: followed_here & past.CLAIMED.on(day),
        OrderList.QUESTIONS: past.QUESTIONED.on(day),
        OrderList.LATE: followed_here & past.AWAITED.on(day) & is_overdue(work, past.last_word(day), day),
        OrderList.AWAITED: is_purchase & past.AWAITED.on(day),
        OrderList.SUGGESTED: is_purchase & past.SUGGESTED.on(day),
        OrderList.MINE: _is_on(work, OrderList.MINE),
        OrderList.OPEN: past.committed(day) > 0,
        OrderList.DONE: past.APPROVED.on(day) & (past.committed(day) == 0),
        OrderList.ALL: true(),
    }[which]


def _listed(work: Work, which: OrderList, day: date | None = None, find: str = "") -> Select[PurchaseOrder]:
    if day and day < work.today:
        query = our_orders(work, find).where(_was_on(work, which, day))
    else:
        query = our_orders(work, find).where(_is_on(work, which))
    if which is OrderList.SUGGESTED:
        return in_order_of_review(query)
    latest_first = which in (OrderList.MINE, OrderList.DONE, OrderList.ALL)
    return query.order_by(PurchaseOrder.id.desc() if latest_first else PurchaseOrder.id)


@transaction("order.list", Access.READ)
def list_orders(
    work: Work,
    which: OrderList = OrderList.ALL,
    as_of: Day | None = None,
    section: SectionRef | None = None,
    year: Year | None = None,
    supplier: PayeeRef | None = None,
    commitment: CommitmentRef | None = None,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[OrderLine]:
    """List orders.

    `as_of` gives those that were on the list at the end of that day, each as it stands now. `year` is that of the
    budget that bears them.
    """
    query = _listed(work, which, as_of, find)
    if year:
        query = query.where(PurchaseOrder.budget_id.in_(select(Budget.id).filter_by(year=year)))
    for column, row in (("section_id", section), ("supplier_id", supplier), ("commitment_id", commitment)):
        query = query.where(getattr(PurchaseOrder, column) == row.id) if row else query
    return order_page(work, query, offset, limit)


def _count(work: Work, which: OrderList) -> int:
    counted = _listed(work, which).order_by(None).subquery()
    return work.db.scalar(select(func.count()).select_from(counted)) or 0


for _name, _which in {
    "order.approve": OrderList.SUGGESTED,
    "order.claim": OrderList.LATE,
    "order.receive": OrderList.AWAITED,
    "order.correspond": OrderList.QUESTIONS,
}.items():
    waiting_for(_name)(partial(_count, which=_which))
