"""Orders that are late, and the claims for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated

from sqlalchemy import ColumnElement, and_, func, or_

from ils.accounting.refs import OrderRef, SupplierRef, our_orders
from ils.acquisitions.correspondence import withdraw_letters, write_about
from ils.acquisitions.lifecycle import AWAITED, name_of
from ils.core.code_lists import Country
from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Note, Whole
from ils.core.settings import Setting
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.people import Partner
from schema.terms.acquisitions import Correspondence, OrderKind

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


def is_awaited() -> ColumnElement[bool]:
    """A subscription's issues are awaited, and claimed, one by one elsewhere."""
    return and_(PurchaseOrder.state.in_(AWAITED), PurchaseOrder.kind != OrderKind.SUBSCRIPTION)


def is_overdue(work: Work, last_word: ColumnElement[date], day: date, days: int | None = None) -> ColumnElement[bool]:
    """Silent for too long, or since a day that was promised; but never before that day."""
    due = PurchaseOrder.due_on
    silent = last_word <= day - timedelta(min(CLAIM_AFTER.get(work) if days is None else days, day.toordinal() - 1))
    return or_(due.is_(None), due < day) & (silent | (last_word <= due) if days is None else silent)


def is_late(work: Work, days: int | None = None) -> ColumnElement[bool]:
    last_word = func.coalesce(PurchaseOrder.claimed_on, PurchaseOrder.answered_on, PurchaseOrder.ordered_on)
    return is_awaited() & is_overdue(work, last_word, work.today, days)


def claim(work: Work, orders: Sequence[PurchaseOrder], text: str = "") -> Claimed:
    for order in orders:
        if order.state not in AWAITED:
            message = _("{order} is not awaited: it stands at “{state}”.")
            raise Refused(message.format(order=name_of(order), state=_(order.state.label)), argument="order")
        withdraw_letters(work, order, Correspondence.CLAIM)
        write_about(work, order, Correspondence.CLAIM, text)
        order.claims, order.claimed_on = order.claims + 1, work.today
    return Claimed(tuple(order.id for order in orders), len({order.supplier_id for order in orders}))


@transaction("order.claim")
def claim_orders(
    work: Work,
    order: tuple[OrderRef, ...] = (),
    days: Annotated[int, Whole(0, 36500)] | None = None,
    supplier: SupplierRef | None = None,
    country: Country = "",
    text: Note = "",
) -> Claimed:
    """Prepare claims, which go out with the next orders.

    They are for the orders named, or else for those of which nothing was heard for so many `days`.
    """
    late = our_orders(work).where(is_late(work, days)).join(PurchaseOrder.supplier).order_by(PurchaseOrder.id)
    late = late.where(Partner.id == supplier.id) if supplier else late
    late = late.where(Partner.country == country) if country else late
    return claim(work, order or work.db.scalars(late).all(), text)
