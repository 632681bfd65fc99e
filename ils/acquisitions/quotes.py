"""Asking a supplier for its price before a suggestion is decided."""

from ils.accounting.amounts import written
from ils.accounting.refs import OrderRef
from ils.acquisitions.correspondence import withdraw_letters, write_about
from ils.acquisitions.lifecycle import Event, note_down, require_suggested
from ils.acquisitions.lines import OrderLine, order_line
from ils.core.kinds import Currency, Line, Money
from ils.core.money import to_minor
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.terms.acquisitions import Correspondence


def stop_awaiting_quote(work: Work, order: PurchaseOrder) -> None:
    order.quote_asked_on = None
    withdraw_letters(work, order, Correspondence.QUOTE_REQUEST)


def ask_for_quote(work: Work, order: PurchaseOrder) -> None:
    stop_awaiting_quote(work, order)
    write_about(work, order, Correspondence.QUOTE_REQUEST)
    order.quote_asked_on = work.today


@transaction("order.quote")
def record_quote(
    work: Work, order: OrderRef, price: Money | None = None, currency: Currency | None = None, note: Line = ""
) -> OrderLine:
    """Record the supplier's quote, or without a price ask for one."""
    require_suggested(order)
    if price is None:
        ask_for_quote(work, order)
        return order_line(work, order)
    order.currency = currency or order.currency
    order.price = to_minor(price, order.currency, argument="price")
    stop_awaiting_quote(work, order)
    note_down(work, order, Event.QUOTED, f"{written(order.price, order.currency)} {note}".strip())
    return order_line(work, order)
