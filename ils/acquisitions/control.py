"""The control lists of orders, and all that is known of one."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from sqlalchemy import ColumnElement, Select, func, select, true

from ils.accounting.amounts import Home
from ils.accounting.refs import CommitmentRef, OrderRef, PayeeRef, our_orders
from ils.acquisitions.correspondence import TO_ANSWER, TO_SEND, is_awaited, late_orders
from ils.acquisitions.deciding import suggestions
from ils.acquisitions.lifecycle import Event
from ils.acquisitions.lines import OrderLine, order_line, order_page
from ils.core.i18n import N_
from ils.core.kinds import Day, Line, Year
from ils.core.refs import SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.accounting import Budget
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.invoices import InvoiceLine
from schema.people import Staff
from schema.progress import History
from schema.terms import Term
from schema.terms.acquisitions import Correspondence, OrderKind, OrderState

_STEPS = {term.value: term for terms in (OrderState, Event, Correspondence) for term in terms}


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


@dataclass(frozen=True)
class HistoryLine:
    day: date
    step: Term
    text: str
    by: str
    waiting: bool
    """A letter that has not gone, or a question that has not been answered."""


@dataclass(frozen=True)
class Billed:
    invoice: int
    reference: str
    booked_on: date
    paid_for: str
    charged: Decimal


@dataclass(frozen=True)
class OrderView(OrderLine):
    barcodes: tuple[str, ...] = ()
    history: tuple[HistoryLine, ...] = ()
    billed: tuple[Billed, ...] = ()


def _on_list(work: Work, which: OrderList, day: date) -> ColumnElement[bool]:
    order = PurchaseOrder
    in_hand = select(OrderPiece.order_id).where(OrderPiece.released_on.is_(None), OrderPiece.received_on <= day)
    asked = select(History.order_id).where(History.queue_code == TO_ANSWER, History.happened_on <= day)
    return {
        OrderList.UNANSWERED: is_awaited() & order.answered_on.is_(None) & (order.ordered_on <= day),
        OrderList.PARTIAL: (order.state == OrderState.PARTIAL) & (order.last_received_on <= day),
        OrderList.QUOTES: (order.state == OrderState.SUGGESTED) & (order.quote_asked_on <= day),
        OrderList.NOT_IN_SERVICE: order.id.in_(in_hand),
        OrderList.CLAIMS: is_awaited() & (order.claimed_on <= day),
        OrderList.QUESTIONS: order.id.in_(asked),
        OrderList.AWAITED: is_awaited() & (order.kind == OrderKind.PURCHASE) & (order.ordered_on <= day),
        OrderList.MINE: order.staff_id == work.actor.staff_id,
        OrderList.OPEN: order.committed > 0,
        OrderList.DONE: order.settled & order.budget_id.is_not(None),
        OrderList.ALL: true(),
    }[which] & (order.suggested_on <= day)


def _listed(work: Work, which: OrderList, day: date, find: str) -> Select[PurchaseOrder]:
    if which is OrderList.SUGGESTED:
        return suggestions(work, find=find)
    if which is OrderList.LATE:
        return late_orders(work, find=find).order_by(PurchaseOrder.id)
    latest_first = which in (OrderList.MINE, OrderList.DONE, OrderList.ALL)
    query = our_orders(work, find).where(_on_list(work, which, day))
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

    `as_of` keeps those that were already waiting on that day. `year` is that of the budget that bears them.
    """
    query = _listed(work, which, as_of or date.max, find)
    if year:
        query = query.where(PurchaseOrder.budget_id.in_(select(Budget.id).filter_by(year=year)))
    for column, row in (("section_id", section), ("supplier_id", supplier), ("commitment_id", commitment)):
        query = query.where(getattr(PurchaseOrder, column) == row.id) if row else query
    return order_page(work, query, offset, limit)


@transaction("order.show", Access.READ)
def show_order(work: Work, order: OrderRef) -> OrderView:
    """Show an order, with its history and what has been billed for it."""
    steps = select(History, Staff.initials).outerjoin(Staff, Staff.id == History.staff_id)
    history = tuple(
        HistoryLine(
            entry.happened_on, _STEPS[entry.step], entry.text, by or "", entry.queue_code in (TO_SEND, TO_ANSWER)
        )
        for entry, by in work.db.execute(steps.where(History.order_id == order.id).order_by(History.id))
    )
    home, lines = Home(work), work.db.scalars(select(InvoiceLine).filter_by(order_id=order.id).order_by(InvoiceLine.id))
    billed = tuple(
        Billed(line.invoice_id, line.invoice.reference, line.booked_on, line.paid_for, home.amount(line.home_amount))
        for line in lines.all()
    )
    barcodes = tuple(piece.item.barcode for piece in order.pieces)
    return OrderView(**vars(order_line(work, order)), barcodes=barcodes, history=history, billed=billed)


def _count(work: Work, which: OrderList) -> int:
    counted = _listed(work, which, date.max, "").order_by(None).subquery()
    return work.db.scalar(select(func.count()).select_from(counted)) or 0


for _name, _which in {
    "order.approve": OrderList.SUGGESTED,
    "order.claim": OrderList.LATE,
    "order.receive": OrderList.AWAITED,
    "order.correspond": OrderList.QUESTIONS,
}.items():
    waiting_for(_name)(partial(_count, which=_which))
