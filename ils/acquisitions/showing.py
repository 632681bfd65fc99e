"""All that is known of one order."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from ils.accounting.amounts import Home
from ils.accounting.refs import OrderRef
from ils.acquisitions.correspondence import TO_ANSWER, TO_SEND
from ils.acquisitions.lifecycle import Event
from ils.acquisitions.lines import OrderLine, order_line
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.holdings import Item
from schema.invoices import InvoiceLine
from schema.people import Staff
from schema.progress import History
from schema.terms import Term
from schema.terms.acquisitions import Correspondence, OrderState

_STEPS = {term.value: term for terms in (OrderState, Event, Correspondence) for term in terms}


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
    copies = [piece.item for piece in order.pieces] or ([work.db.get_one(Item, order.item_id)] if order.item_id else [])
    barcodes = tuple(item.barcode for item in copies)
    return OrderView(**vars(order_line(work, order)), barcodes=barcodes, history=history, billed=billed)
