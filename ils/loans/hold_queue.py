"""The states of a hold, and who is next for a copy."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, and_, bindparam, func, or_, select, tuple_

from ils.core.i18n import _
from ils.core.lifecycle import Lifecycle
from ils.core.work import Work
from ils.loans.extensions import OTHER_EDITIONS
from schema.holdings import Item
from schema.holds import Hold
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import HoldState, HoldStep

SET_ASIDE = (HoldState.IN_TRANSIT, HoldState.KEPT)
OPEN = (HoldState.WAITING, *SET_ASIDE)
HOLD = Lifecycle(
    "hold",
    {
        (HoldState.WAITING, HoldStep.KEEP): HoldState.KEPT,
        (HoldState.WAITING, HoldStep.SEND): HoldState.IN_TRANSIT,
        (HoldState.IN_TRANSIT, HoldStep.SEND): HoldState.IN_TRANSIT,
        (HoldState.IN_TRANSIT, HoldStep.KEEP): HoldState.KEPT,
        (HoldState.KEPT, HoldStep.SEND): HoldState.IN_TRANSIT,
        (HoldState.FILLED, HoldStep.KEEP): HoldState.KEPT,
        (HoldState.KEPT, HoldStep.LAPSE): HoldState.EXPIRED,
        **{(state, HoldStep.REQUEUE): HoldState.WAITING for state in (*SET_ASIDE, HoldState.FILLED)},
        **{(state, HoldStep.COLLECT): HoldState.FILLED for state in OPEN},
        **{(state, HoldStep.CANCEL): HoldState.CANCELLED for state in OPEN},
    },
)
IN_TURN = (Hold.queued_on, Hold.id)
ON_THE_SHELF = and_(Item.status == ItemStatus.IN_SERVICE, Item.loan_status == LoanStatus.AVAILABLE, Item.for_loan)
# Asked at every scan, so these are built once.
_SOMEONE_MAY_WAIT = (
    select(Hold.id)
    .filter_by(state=HoldState.WAITING)
    .where((Hold.record_id == bindparam("record")) | Hold.any_edition)
    .limit(1)
)
_SET_ASIDE_FOR = select(Hold).where(Hold.copy_id == bindparam("copy"), Hold.state.in_(SET_ASIDE))


def advance(work: Work, hold: Hold, step: HoldStep) -> None:
    HOLD.advance(work, hold, step, _("The hold on “{title}”", title=hold.record.title))
    hold.ended_on = None if hold.state in OPEN else work.today
    if hold.state not in (*SET_ASIDE, HoldState.FILLED):
        hold.copy = hold.kept_until = None


def is_active(today: date) -> ColumnElement[bool]:
    """In the queue, and neither suspended nor yet to start."""
    awake = or_(~Hold.suspended, Hold.resumes_on <= today)
    return and_(Hold.state == HoldState.WAITING, Hold.queued_on <= today, awake)


def is_suspended(hold: Hold, today: date) -> bool:
    return hold.suspended and (hold.resumes_on is None or hold.resumes_on > today)


def other_editions(work: Work, record_id: int) -> set[int]:
    return {other for editions in OTHER_EDITIONS.all().values() for other in editions(work, record_id)}


def satisfied_by(work: Work, item: Item) -> ColumnElement[bool]:
    titles = Hold.record_id == item.record_id
    if work.db.scalar(select(Hold.id).where(Hold.state.in_(OPEN), Hold.any_edition).limit(1)):
        titles |= Hold.any_edition & Hold.record_id.in_(other_editions(work, item.record_id))
    return or_(Hold.item_id == item.id, Hold.item_id.is_(None) & titles)


def queue_for(work: Work, item: Item) -> Sequence[Hold]:
    """The holds that this copy could be kept for today, first come first."""
    if not work.db.scalar(_SOMEONE_MAY_WAIT, {"record": item.record_id}):
        return ()
    return work.db.scalars(select(Hold).where(is_active(work.today), satisfied_by(work, item)).order_by(*IN_TURN)).all()


def set_aside_for(work: Work, item: Item) -> Hold | None:
    return work.db.scalar(_SET_ASIDE_FOR, {"copy": item.id})


def copies_for(work: Work, hold: Hold) -> ColumnElement[bool]:
    if hold.item_id:
        return Item.id == hold.item_id
    return Item.record_id.in_({hold.record_id, *(other_editions(work, hold.record_id) if hold.any_edition else ())})


def position(work: Work, hold: Hold) -> int | None:
    """From 1, among those still waiting for the title. Being counted, it can have no gap and no tie."""
    if hold.state is not HoldState.WAITING:
        return None
    waiting = select(func.count()).where(Hold.record_id == hold.record_id, Hold.state == HoldState.WAITING)
    return work.db.scalar(waiting.where(tuple_(*IN_TURN) <= (hold.queued_on, hold.id)))
