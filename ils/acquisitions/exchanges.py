"""Recording what a supplier writes about an order, and what we write back."""

from typing import Annotated

from ils.accounting.refs import OrderRef
from ils.acquisitions.cancelling import cancel
from ils.acquisitions.correspondence import (
    TO_ANSWER,
    close_questions,
    enqueue,
    heard_from_supplier,
    supplier_of,
    write_about,
)
from ils.acquisitions.lifecycle import note_down
from ils.acquisitions.lines import OrderLine, order_line
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Day, Note, OneOf
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.terms.acquisitions import Correspondence

_PREPARED_ELSEWHERE = (Correspondence.QUOTE_REQUEST, Correspondence.CLAIM)
Exchange = Annotated[Correspondence, OneOf(kind for kind in Correspondence if kind not in _PREPARED_ELSEWHERE)]


def _record_exchange(work: Work, order: PurchaseOrder, kind: Correspondence, text: str) -> None:
    if not text:
        raise Invalid(_("Say what was written."), argument="text")
    if kind in (Correspondence.ANSWER, Correspondence.QUERY):
        write_about(work, order, kind, text)
        close_questions(work, order)
        return
    supplier, entry = supplier_of(order), note_down(work, order, kind, text)
    entry.partner_id = supplier.id
    heard_from_supplier(work, order)
    if kind is Correspondence.QUESTION:
        enqueue(work, entry, TO_ANSWER)


@transaction("order.correspond")
def correspond(
    work: Work, order: OrderRef, kind: Exchange = Correspondence.QUESTION, text: Note = "", due: Day | None = None
) -> OrderLine:
    """Record what a supplier wrote about an order, or what we write back.

    Our answers and questions go out with the next orders. A cancellation is the supplier's, and frees the money.
    `due` is a day that the supplier promises, until which the order is not late.
    """
    supplier_of(order)
    if kind is Correspondence.CANCELLATION:
        cancel(work, order, text, write=False)
    else:
        _record_exchange(work, order, kind, text)
        order.due_on = due or order.due_on
    return order_line(work, order)
