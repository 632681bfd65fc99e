"""What passes between the library and its suppliers. Our letters wait, to go with the next orders."""

from sqlalchemy import delete, select, update

from ils.acquisitions.lifecycle import note_down
from ils.core.bulk import insert_rows
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.people import Partner
from schema.progress import History, Queue
from schema.terms.acquisitions import Correspondence

TO_SEND, TO_ANSWER = "order.letter", "order.question"


def enqueue(work: Work, entry: History, queue: str) -> None:
    insert_rows(work.db, Queue, "code", [(queue,)], new_only=True)
    entry.queue_code = queue


def no_supplier(order: PurchaseOrder) -> str:
    return _("No supplier has been chosen for “{title}”.", title=order.record.title)


def supplier_of(order: PurchaseOrder) -> Partner:
    if order.supplier is None:
        raise Refused(no_supplier(order), argument="supplier")
    return order.supplier


def write_about(work: Work, order: PurchaseOrder, kind: Correspondence, text: str = "") -> None:
    """Leave something to go with the library's next letter to the supplier."""
    supplier, entry = supplier_of(order), note_down(work, order, kind, text)
    entry.partner_id, entry.library_id = supplier.id, order.section.library_id
    enqueue(work, entry, TO_SEND)


def withdraw_letters(work: Work, order: PurchaseOrder, *kinds: Correspondence) -> None:
    """Those that have not gone yet, and have lost their point."""
    unsent = delete(History).where(History.order_id == order.id, History.queue_code == TO_SEND)
    withdrawn = work.db.scalars(unsent.where(History.step.in_(kinds)).returning(History.step)).all()
    order.claims -= withdrawn.count(Correspondence.CLAIM)


def open_questions(work: Work) -> dict[int | None, list[str]]:
    """By their orders."""
    waiting = select(History.order_id, History.text).where(History.queue_code == TO_ANSWER)
    questions: dict[int | None, list[str]] = {}
    for order_id, text in work.db.execute(waiting.order_by(History.happened_on, History.id)):
        questions.setdefault(order_id, []).append(text)
    return questions


def close_questions(work: Work, order: PurchaseOrder) -> None:
    open_ones = update(History).where(History.order_id == order.id, History.queue_code == TO_ANSWER)
    work.db.execute(open_ones.values(queue_code=None))


def heard_from_supplier(work: Work, order: PurchaseOrder) -> None:
    withdraw_letters(work, order, Correspondence.CLAIM)
    order.answered_on, order.claimed_on = work.today, None
