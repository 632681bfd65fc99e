"""What passes between the library and its suppliers. Our letters wait, to go with the next orders."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated

from sqlalchemy import ColumnElement, Select, and_, delete, func, update

from ils.accounting.refs import OrderRef, SupplierRef, our_orders
from ils.acquisitions.lifecycle import AWAITED, name_of, note_down
from ils.core.bulk import insert_rows
from ils.core.code_lists import Country
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Note, Whole
from ils.core.settings import Setting
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.people import Partner
from schema.progress import History, Queue
from schema.terms.acquisitions import Correspondence, OrderKind

TO_SEND, TO_ANSWER = "order.letter", "order.question"
CLAIM_AFTER = Setting(
    "claim_order_after_days",
    Whole(0, 3650),
    60,
    N_("Days before an order is claimed"),
    N_("An order is late when nothing has been heard of it for this many days."),
)


@dataclass(frozen=True)
class Claimed:
    orders: tuple[int, ...]
    suppliers: int


def _enqueue(work: Work, entry: History, queue: str) -> None:
    insert_rows(work.db, Queue, "code", [(queue,)], new_only=True)
    entry.queue_code = queue


def write_to_supplier(work: Work, supplier: Partner, library_id: int, kind: Correspondence, text: str) -> History:
    """Leave something to go with the library's next letter. The text must name its subject."""
    entry = History(happened_on=work.today, step=kind, text=text, staff_id=work.actor.staff_id)
    entry.partner_id, entry.library_id = supplier.id, library_id
    _enqueue(work, entry, TO_SEND)
    work.db.add(entry)
    return entry


def supplier_of(order: PurchaseOrder) -> Partner:
    if order.supplier is None:
        raise Refused(_("No supplier has been chosen for “{title}”.", title=order.record.title), argument="supplier")
    return order.supplier


def write_about(work: Work, order: PurchaseOrder, kind: Correspondence, text: str = "") -> None:
    write_to_supplier(work, supplier_of(order), order.section.library_id, kind, text).order_id = order.id


def withdraw_letters(work: Work, order: PurchaseOrder, *kinds: Correspondence) -> None:
    """Those that have not gone yet, and have lost their point."""
    unsent = delete(History).where(History.order_id == order.id, History.queue_code == TO_SEND)
    withdrawn = work.db.scalars(unsent.where(History.step.in_(kinds)).returning(History.step)).all()
    order.claims -= withdrawn.count(Correspondence.CLAIM)


def close_questions(work: Work, order: PurchaseOrder) -> None:
    open_ones = update(History).where(History.order_id == order.id, History.queue_code == TO_ANSWER)
    work.db.execute(open_ones.values(queue_code=None))


def heard_from_supplier(work: Work, order: PurchaseOrder) -> None:
    withdraw_letters(work, order, Correspondence.CLAIM)
    order.answered_on, order.claimed_on = work.today, None


def record_exchange(work: Work, order: PurchaseOrder, kind: Correspondence, text: str) -> None:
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
        _enqueue(work, entry, TO_ANSWER)


def is_awaited() -> ColumnElement[bool]:
    """A subscription's issues are awaited, and claimed, one by one elsewhere."""
    return and_(PurchaseOrder.state.in_(AWAITED), PurchaseOrder.kind != OrderKind.SUBSCRIPTION)


def late_orders(work: Work, days: int | None = None, find: str = "") -> Select[PurchaseOrder]:
    since = work.today - timedelta(CLAIM_AFTER.get(work) if days is None else days)
    last_word = func.coalesce(PurchaseOrder.claimed_on, PurchaseOrder.answered_on, PurchaseOrder.ordered_on)
    return our_orders(work, find).where(is_awaited(), last_word <= since, PurchaseOrder.ordered_on <= since)


@transaction("order.claim")
def claim_orders(
    work: Work,
    orders: tuple[OrderRef, ...] = (),
    days: Annotated[int, Whole(0, 36500)] | None = None,
    supplier: SupplierRef | None = None,
    country: Country = "",
    text: Note = "",
) -> Claimed:
    """Prepare claims, which go out with the next orders.

    They are for the orders named, or else for those of which nothing was heard for so many `days`.
    """
    late = late_orders(work, days).join(PurchaseOrder.supplier).order_by(PurchaseOrder.id)
    late = late.where(Partner.id == supplier.id) if supplier else late
    late = late.where(Partner.country == country) if country else late
    chosen = orders or work.db.scalars(late).all()
    for order in chosen:
        if order.state not in AWAITED:
            message = _("{order} is not awaited: it stands at “{state}”.")
            raise Refused(message.format(order=name_of(order), state=_(order.state.label)), argument="orders")
        withdraw_letters(work, order, Correspondence.CLAIM)
        write_about(work, order, Correspondence.CLAIM, text)
        order.claims, order.claimed_on = order.claims + 1, work.today
    return Claimed(tuple(order.id for order in chosen), len({order.supplier_id for order in chosen}))
