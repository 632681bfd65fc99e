"""What moving rows does not settle: a reader's second hold, and what has happened since a merge."""

from collections.abc import Collection

from sqlalchemy import func, select, update

from ils.core.work import Work
from ils.loans.hold_queue import HOLD, IN_TURN, OPEN
from ils.loans.routing import end_hold
from ils.quality.merging.references import Fate, columns_that
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.catalogue import RecordLink
from schema.holdings import Item
from schema.holds import Hold
from schema.loads import RecordOrigin
from schema.serials import Issue, IssueReceipt
from schema.terms.loans import HoldState, HoldStep


def cancel_second_holds(work: Work, kept: int) -> list[int]:
    """A reader who waited for two of the records keeps the better place. Returns the holds that were cancelled."""
    holds = select(Hold).where(Hold.record_id == kept, Hold.state.in_(OPEN), Hold.item_id.is_(None))
    served, cancelled = set(), []
    for hold in work.db.scalars(holds.order_by(Hold.state == HoldState.WAITING, Hold.suspended, *IN_TURN)).all():
        if hold.reader_id in served and hold.state is HoldState.WAITING:
            end_hold(work, hold, HoldStep.CANCEL)
            cancelled.append(hold.id)
        served.add(hold.reader_id)
    work.db.flush()
    return cancelled


def revive_holds(work: Work, hold_ids: Collection[int], record_ids: Collection[int]) -> None:
    """Unless the reader has been served since, or has given up."""
    waiting = set(work.db.scalars(select(Hold.reader_id).where(Hold.record_id.in_(record_ids), Hold.state.in_(OPEN))))
    for hold in work.db.scalars(select(Hold).where(Hold.id.in_(hold_ids), Hold.state == HoldState.CANCELLED)).all():
        if hold.reader_id in waiting:
            HOLD.enter(work, hold, HoldState.WAITING)
            hold.ended_on = None
    work.db.flush()


def last_copy(work: Work) -> int:
    return work.db.scalar(select(func.max(Item.id))) or 0


def follow_copies(work: Work, restored: int, survivor: int, last_copy_before: int) -> None:
    """What was done while the records were one goes with the order or the copy that it was done for."""
    db, both = work.db, (restored, survivor)
    ordered = select(OrderPiece.item_id).join(PurchaseOrder).where(PurchaseOrder.record_id == restored)
    brought = (Item.record_id == survivor, Item.id > last_copy_before, Item.id.in_(ordered))
    db.execute(update(Item).where(*brought).values(record_id=restored))
    for record in both:
        copies = select(Item.id).where(Item.record_id == record)
        for _name, column, _key in columns_that(Fate.MOVES):
            if "item_id" in column.table.c:
                of_copies = (column.in_(both), column.table.c.item_id.in_(copies))
                db.execute(update(column.table).where(*of_copies).values({column: record}))
        set_aside = (Hold.record_id.in_(both), Hold.copy_id.in_(copies), ~Hold.any_edition)
        db.execute(update(Hold).where(*set_aside).values(record_id=record))
    ours, theirs = (
        select(IssueReceipt.issue_id).join(Item, Item.id == IssueReceipt.item_id).where(Item.record_id == n)
        for n in both
    )
    db.execute(
        update(Issue)
        .where(Issue.record_id == survivor, Issue.id.in_(ours), Issue.id.not_in(theirs))
        .values(record_id=restored)
    )


def follow_numbers(work: Work, restored: int, survivor: int) -> None:
    """A link that names the restored record by a number that the survivor does not share."""
    ours, theirs = (select(RecordOrigin.control_number).filter_by(record_id=n) for n in (restored, survivor))
    naming = (RecordLink.control_number.in_(ours), RecordLink.control_number.not_in(theirs))
    work.db.execute(update(RecordLink).where(RecordLink.record_id == survivor, *naming).values(record_id=restored))
