"""Orders that other parts place and follow themselves: a binding, a subscription's year."""

from collections.abc import Sequence
from decimal import Decimal

from ils.acquisitions.correspondence import heard_from_supplier
from ils.acquisitions.deciding import approve
from ils.acquisitions.lifecycle import Step, advance, follow_pieces
from ils.acquisitions.suggesting import new_order
from ils.core.work import Work
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.catalogue import Record
from schema.holdings import Item, Section
from schema.people import Partner
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus


def place_order(
    work: Work,
    kind: OrderKind,
    record: Record,
    section: Section,
    supplier: Partner,
    price: Decimal,
    *,
    currency: str | None = None,
    year: int | None = None,
    items: Sequence[Item] = (),
    order_note: str = "",
    sent: bool = False,
) -> PurchaseOrder:
    """An approved order, with its price committed in `year`. Unless it is `sent`, it goes out with the next letters.

    `items` are the copies that go to a binder for that price; the caller sets their status.
    """
    order = new_order(work, kind, record, section, supplier, price, currency, order_note=order_note)
    order.pieces = [OrderPiece(item=item) for item in items]
    order.item_id, order.volumes = (items[0].id, len(items)) if items else (None, 1)
    approve(work, [order], year)
    if sent:
        advance(work, order, Step.SEND)
        order.ordered_on = work.today
    return order


def take_delivery(work: Work, order: PurchaseOrder, items: Sequence[Item] | None = None) -> None:
    """Copies are back from the binder (None: all that were away), and wait to be put in service.

    An order without copies, such as a subscription whose first issue has come, is thereby fulfilled.
    """
    away = [piece for piece in order.pieces if not piece.received_on]
    back = [piece for piece in away if items is None or piece.item in items]
    advance(work, order, Step.RECEIVE if len(back) == len(away) else Step.RECEIVE_PART)
    for piece in back:
        piece.item.status, piece.received_on, piece.verified_on = ItemStatus.IN_PROCESS, work.today, work.today
    order.volumes_received, order.last_received_on = order.volumes_received + len(back), work.today
    heard_from_supplier(work, order)
    follow_pieces(work, order)
