"""Taking copies out of stock."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import delete, select

from ils.catalogue.items import whereabouts
from ils.catalogue.refs import ItemRef, Items
from ils.core.errors import NeedsConfirmation, Refused
from ils.core.folding import code_key
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.hold_queue import OPEN
from ils.loans.routing import Routing, copy_became_available, end_hold, release_copy
from ils.search.titled import titled
from ils.serials.card import Card
from schema.holdings import Item
from schema.holds import Hold
from schema.serials import Subscription
from schema.stock import Withdrawal
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import HoldStep

_LENDABLE = (ItemStatus.IN_SERVICE, ItemStatus.IN_PROCESS, ItemStatus.AT_BINDER)


@dataclass(frozen=True)
class Withdrawn:
    id: int
    item: str
    barcode: str
    title: str
    shelfmark: str
    withdrawn_on: date
    reason: str


def _line(withdrawal: Withdrawal) -> Withdrawn:
    item = withdrawal.item
    named = (Items().written(item), item.barcode, item.record.title, item.shelfmark)
    return Withdrawn(item.id, *named, withdrawal.withdrawn_on, withdrawal.reason)


def require_in_hand(work: Work, item: Item, *also: ItemStatus) -> None:
    if item.status not in (ItemStatus.IN_SERVICE, *also) or whereabouts(item) is LoanStatus.ON_LOAN:
        message = _("The copy {barcode} is not on the shelf: it stands at “{state}”.")
        raise Refused(message.format(barcode=item.barcode, state=_(whereabouts(item).label)), argument="item")
    subscription = work.db.scalar(select(Subscription).filter_by(item_id=item.id))
    if subscription and not Card(work, subscription).has_ended:
        message = _("{barcode} is a running subscription, not a volume. Gather its issues into one first.")
        raise Refused(message.format(barcode=item.barcode), argument="item")


def take_out(work: Work, item: Item, reason: str) -> Withdrawal:
    work.db.execute(delete(Withdrawal).filter_by(item_id=item.id))
    withdrawal = Withdrawal(item=item, withdrawn_on=work.today, reason=reason, status_before=item.status)
    withdrawal.staff_id, item.status = work.actor.staff_id, ItemStatus.WITHDRAWN
    work.db.add(withdrawal)
    return withdrawal


@transaction("item.withdraw")
def withdraw_item(work: Work, item: ItemRef, reason: str, confirm: bool = False) -> Withdrawn:
    """Take a copy out of stock, with the reason.

    Holds that only this copy could meet are cancelled, once you confirm.
    """
    require_in_hand(work, item, ItemStatus.MISSING, ItemStatus.LOST)
    others = select(Item.id).where(Item.record_id == item.record_id, Item.id != item.id, Item.for_loan)
    is_last = not work.db.scalar(others.where(Item.status.in_(_LENDABLE)))
    holds = work.db.scalars(select(Hold).where(Hold.record_id == item.record_id, Hold.state.in_(OPEN))).all()
    stranded = [hold for hold in holds if hold.item_id == item.id or (is_last and not hold.any_edition)]
    if (waiting := [hold for hold in holds if hold in stranded or hold.copy_id == item.id]) and not confirm:
        names = "; ".join(hold.reader.name for hold in waiting)
        message = _("This copy is awaited by {names}. A hold that no other copy can meet will be cancelled.")
        raise NeedsConfirmation(message.format(names=names), argument="confirm")
    release_copy(work, item)
    for hold in stranded:
        end_hold(work, hold, HoldStep.CANCEL)
    return _line(take_out(work, item, reason))


@dataclass(frozen=True)
class Reinstated:
    barcode: str
    title: str
    routing: Routing
    """Where the copy goes next."""
    documents: tuple[int, ...]


@transaction("item.reinstate")
def reinstate_item(work: Work, item: ItemRef) -> Reinstated:
    """Put a withdrawn or missing copy back in stock."""
    if item.status not in (ItemStatus.WITHDRAWN, ItemStatus.MISSING):
        raise Refused(_("The copy {barcode} is neither withdrawn nor missing.", barcode=item.barcode), argument="item")
    withdrawal = work.db.scalar(select(Withdrawal).filter_by(item_id=item.id))
    was_lost = withdrawal and withdrawal.status_before is ItemStatus.LOST
    item.status = ItemStatus.LOST if was_lost else ItemStatus.IN_SERVICE
    if withdrawal:
        work.db.delete(withdrawal)
    routing = copy_became_available(work, item)
    return Reinstated(item.barcode, item.record.title, routing, routing.documents)


@transaction("item.withdrawals", Access.READ)
def list_withdrawals(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[Withdrawn]:
    """List the copies withdrawn, the latest first."""
    query = select(Withdrawal).join(Item)
    query = query.where(work.ours(Item.library_id), Item.status == ItemStatus.WITHDRAWN)
    if find:
        query = query.where((Item.barcode_key == code_key(find)) | titled(work.db, Item.record_id, find))
    return page(work, query.order_by(Withdrawal.id.desc()), offset, limit, _line)
