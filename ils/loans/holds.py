"""Placing, changing and cancelling holds."""

from sqlalchemy import func, select

from ils.catalogue.refs import AnyItemRef, RecordRef
from ils.catalogue.standing import orders_of
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _, ngettext
from ils.core.kinds import Day
from ils.core.refs import AnyLibraryRef
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.eligibility import against_reader
from ils.loans.hold_queue import OPEN, copies_for, is_suspended
from ils.loans.lines import WITH_A_READER, HoldLine, hold_line
from ils.loans.objections import Objection, weigh
from ils.loans.pickup_shelf import HoldsEnded, close_holds
from ils.loans.readers import require_desk
from ils.loans.refs import AnyReaderRef, HoldRef, reader_meant
from ils.loans.settings import HOLD_LIMIT
from schema.holdings import Item
from schema.holds import Hold
from schema.loans import Loan
from schema.terms.holdings import ItemStatus
from schema.terms.loans import HoldState, HoldStep

_NEVER_COMING = (ItemStatus.LOST, ItemStatus.WITHDRAWN)


def is_asked_twice(work: Work, hold: Hold) -> Objection | None:
    """Different volumes of one title are different things to wait for."""
    theirs = select(Hold).where(Hold.reader_id == hold.reader_id, Hold.state.in_(OPEN), Hold.id != hold.id)
    for other in work.db.scalars(theirs.filter_by(record_id=hold.record_id)).all():
        if not (hold.item and other.item and hold.item.volume != other.item.volume):
            return Objection(_("There is a hold on this title on the account already."))
    return None


def has_it_on_loan(work: Work, hold: Hold) -> Objection | None:
    lent = select(Item.volume).join_from(Loan, Loan.item).where(WITH_A_READER, Loan.reader_id == hold.reader_id)
    volumes = work.db.scalars(lent.where(Item.record_id == hold.record_id)).all()
    if volumes and (hold.item is None or hold.item.volume in volumes):
        return Objection(_("This title is on loan on the same account."), soft=True)
    return None


def no_copy_can_come(work: Work, hold: Hold) -> Objection | None:
    if work.db.scalar(select(Item.id).where(copies_for(work, hold), Item.for_loan, Item.status.not_in(_NEVER_COMING))):
        return None
    if hold.item:
        return Objection(_("That copy is not one that can be lent."))
    if orders_of(work, hold.record):
        return None
    return Objection(_("No copy of this title can be lent, and none is on order."), soft=True)


def has_too_many_holds(work: Work, hold: Hold) -> Objection | None:
    others = select(func.count()).where(Hold.reader_id == hold.reader_id, Hold.state.in_(OPEN), Hold.id != hold.id)
    if (work.db.scalar(others) or 0) < (most := HOLD_LIMIT.get(work)):
        return None
    message = ngettext("The limit of {count} hold is reached.", "The limit of {count} holds is reached.", most)
    return Objection(message, soft=True)


@transaction("hold.place")
def place_hold(
    work: Work,
    record: RecordRef | None = None,
    item: AnyItemRef | None = None,
    reader: AnyReaderRef | None = None,
    pickup: AnyLibraryRef | None = None,
    any_edition: bool = False,
    starts: Day | None = None,
    override: bool = False,
) -> HoldLine:
    """Put a reader in the queue for a title, or for one copy of it.

    It is collected at the reader's own library unless `pickup` names another. One that `starts` later joins the
    queue on that day.
    """
    reader = reader_meant(work, reader)
    if (title := item.record if item else record) is None:
        raise Invalid(_("Say which title or which copy."), argument="record")
    if record and record is not title:
        raise Invalid(_("That copy is of another title."), argument="item")
    if pickup:
        require_desk(work, pickup, "pickup")
    hold = Hold(state=HoldState.WAITING, reader=reader, record=title, item=item, any_edition=any_edition and not item)
    hold.library_id, hold.queued_on = pickup.id if pickup else reader.library_id, max(starts or work.today, work.today)
    work.db.add(hold)
    work.db.flush()
    rules = (is_asked_twice, has_it_on_loan, no_copy_can_come, has_too_many_holds)
    weigh(work, [*(rule(work, hold) for rule in rules), *against_reader(work, reader)], override=override)
    return hold_line(work, hold)


@transaction("hold.edit")
def edit_hold(
    work: Work,
    hold: HoldRef,
    pickup: AnyLibraryRef | Keep = KEEP,
    suspended: bool | Keep = KEEP,
    resumes_on: Day | Keep | None = KEEP,
) -> HoldLine:
    """Suspend or resume a hold, or change where it is collected.

    A suspended hold keeps its place, and is passed over until it is resumed or `resumes_on` comes. Giving that
    day suspends it.
    """
    if hold.state is not HoldState.WAITING:
        raise Refused(_("Only a hold that is still in the queue can be changed."))
    if pickup is not KEEP:
        require_desk(work, pickup, "pickup")
    has_new_day = resumes_on not in (KEEP, None, hold.resumes_on)
    hold.suspended = is_suspended(hold, work.today)
    assign(hold, library=pickup, suspended=has_new_day or suspended, resumes_on=resumes_on)
    if hold.resumes_on and (hold.resumes_on <= work.today or not hold.suspended):
        if has_new_day:
            raise Invalid(_("Give a day after today."), argument="resumes_on")
        hold.resumes_on = None
    work.db.flush()
    return hold_line(work, hold)


@transaction("hold.cancel")
def cancel_hold(work: Work, hold: HoldRef) -> HoldsEnded:
    """Cancel a hold.

    A copy that was kept for it passes to the next reader.
    """
    return close_holds(work, [hold], HoldStep.CANCEL)
