"""Where a copy goes when nobody has it: to the pickup shelf, to another library, or back to its own shelf."""

from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import select

from ils.core.work import Work
from ils.loans.calendar import calendar_of
from ils.loans.hold_queue import advance, queue_for, set_aside_for
from ils.loans.letters import tell_hold_is_ready
from ils.loans.settings import HOLD_DAYS
from ils.printing.queue import withdraw_document
from schema.holdings import Item
from schema.holds import Arrival, Hold, Transit
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import HoldState, HoldStep


@dataclass(frozen=True, kw_only=True)
class Routing:
    """What to do with the copy in hand. With nothing set, it is shelved."""

    hold: int | None = None
    kept_for: str | None = None
    """The number of the reader for whom it is set aside, here or where it is sent."""
    kept_for_name: str = ""
    kept_until: date | None = None
    send_to: str | None = None
    send_to_name: str = ""
    documents: tuple[int, ...] = ()


def transit_of(work: Work, item: Item) -> Transit | None:
    if item.loan_status is not LoanStatus.IN_TRANSIT:
        return None
    return work.db.scalar(select(Transit).filter_by(item_id=item.id))


def _end_transit(work: Work, item: Item) -> None:
    if transit := transit_of(work, item):
        work.db.delete(transit)
        work.db.flush()


def send_copy(work: Work, item: Item, origin_id: int, destination_id: int) -> Transit:
    transit = transit_of(work, item) or Transit(item_id=item.id)
    if (transit.origin_id, transit.destination_id) != (origin_id, destination_id):
        transit.origin_id, transit.destination_id, transit.sent_on = origin_id, destination_id, work.today
    work.db.add(transit)
    item.loan_status = LoanStatus.IN_TRANSIT
    return transit


def note_arrival(work: Work, item: Item, library_id: int) -> bool:
    """Whether the copy comes out of transit here, rather than being scanned again where it was sent from."""
    if (transit := transit_of(work, item)) is None or transit.origin_id == library_id:
        return False
    journey = {name: getattr(transit, name) for name in ("item_id", "origin_id", "destination_id", "sent_on")}
    work.db.merge(Arrival(**journey, arrived_on=work.today, arrived_at_id=library_id, loan_count=item.loan_count))
    return True


def _keep(work: Work, hold: Hold, item: Item) -> int:
    advance(work, hold, HoldStep.KEEP)
    hold.kept_until = calendar_of(work, hold.library_id).next_open(work.today + timedelta(HOLD_DAYS.get(work)))
    item.loan_status = LoanStatus.KEPT
    hold.letter_id = letter = tell_hold_is_ready(work, hold, item)
    return letter


def route(work: Work, item: Item, library_id: int) -> Routing:
    """Decide for a copy that is in hand at a library, and on loan to nobody."""
    hold = set_aside_for(work, item)
    if hold is None and item.status is ItemStatus.IN_SERVICE and item.for_loan:
        hold = next(iter(queue_for(work, item)), None)
    destination = hold.library if hold else item.library
    travels, documents = destination.id != library_id, list[int]()
    if travels:
        send_copy(work, item, library_id, destination.id)
    else:
        _end_transit(work, item)
        item.loan_status = LoanStatus.KEPT if hold else LoanStatus.AVAILABLE
    if hold:
        hold.copy = item
        if travels:
            advance(work, hold, HoldStep.SEND)
            hold.kept_until = None
        elif hold.state is not HoldState.KEPT:
            documents.append(_keep(work, hold, item))
    return Routing(
        hold=hold.id if hold else None,
        kept_for=hold.reader.number if hold else None,
        kept_for_name=hold.reader.name if hold else "",
        kept_until=hold.kept_until if hold else None,
        send_to=destination.code if travels else None,
        send_to_name=destination.name if travels else "",
        documents=tuple(documents),
    )


def copy_became_available(work: Work, item: Item) -> Routing:
    """Call when a copy is put in service, or is back at its own library from the binder or from another library."""
    free = item.status is ItemStatus.IN_SERVICE and item.loan_status is LoanStatus.AVAILABLE
    return route(work, item, item.library_id) if free else Routing()


def end_hold(work: Work, hold: Hold, step: HoldStep) -> None:
    """Collect, cancel, expire or requeue it. A letter that has not left yet would now be wrong, and is withdrawn."""
    if hold.letter_id and step is not HoldStep.COLLECT:
        letter, hold.letter_id = hold.letter_id, None
        withdraw_document(work, letter)
    advance(work, hold, step)


def release_copy(work: Work, item: Item) -> None:
    """Call before a copy that is kept or in transit is put to another use. Its hold regains its place in the queue."""
    if item.loan_status in (LoanStatus.KEPT, LoanStatus.IN_TRANSIT):
        if hold := set_aside_for(work, item):
            end_hold(work, hold, HoldStep.REQUEUE)
        _end_transit(work, item)
        item.loan_status = LoanStatus.AVAILABLE
