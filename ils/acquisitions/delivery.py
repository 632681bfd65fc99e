"""The delivery of orders that other parts follow themselves: a binding, a subscription's year."""

from ils.acquisitions.correspondence import close_questions, heard_from_supplier
from ils.acquisitions.lifecycle import Step, advance, follow_pieces
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.terms.holdings import ItemStatus


def take_delivery(work: Work, order: PurchaseOrder) -> None:
    """Its copies are back from the binder, and wait to be put in service.

    An order without copies, such as a subscription whose first issue has come, is thereby fulfilled.
    """
    advance(work, order, Step.RECEIVE)
    take_back_copies(work, order)
    order.volumes_received, order.last_received_on = order.copies * order.volumes, work.today
    heard_from_supplier(work, order)
    close_questions(work, order)
    follow_pieces(work, order)


def take_back_copies(work: Work, order: PurchaseOrder) -> None:
    for piece in order.pieces:
        if not piece.received_on:
            piece.item.status, piece.received_on, piece.verified_on = ItemStatus.IN_PROCESS, work.today, work.today
