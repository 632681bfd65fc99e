"""Taking a copy back, and giving it up for lost."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select, update

from ils.catalogue.refs import AnyItemRef
from ils.core.days import show_day
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.kinds import Day, Money
from ils.core.refs import LibraryRef
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.calendar import refuse_future
from ils.loans.charges import as_money, book_charge, reprice
from ils.loans.fines import bring_fine_up_to
from ils.loans.hold_queue import ON_THE_SHELF, queue_for
from ils.loans.lines import LoanLine, copy_title, loan_line, title_of
from ils.loans.open_loans import one_named, open_loan, readers_loan
from ils.loans.refs import concerns
from ils.loans.requests import LentRequestRef, is_request, keeper_of
from ils.loans.routing import Routing, note_arrival, route
from schema.holdings import Item
from schema.holds import Hold
from schema.loans import Loan
from schema.readers import ReaderCharge
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import ChargeKind, HoldState, LoanState

_GONE = (ItemStatus.LOST, ItemStatus.MISSING)


@dataclass(frozen=True, kw_only=True)
class Returned(Routing):
    title: str
    barcode: str
    shelfmark: str = ""
    id: int | None = None
    """The loan that has ended. A copy that only arrived, or was found or fetched for a hold, has none."""
    reader: str | None = None
    reader_name: str = ""
    days_late: int = 0
    fine: Decimal | None = None
    request: int | None = None
    found: bool = False
    arrived: bool = False
    """It came out of transit."""
    fetched: bool = False
    """It came off the shelf for a hold."""


def cancel_replacement(work: Work, loan: Loan) -> None:
    for charge in work.db.scalars(select(ReaderCharge).filter_by(loan_id=loan.id, kind=ChargeKind.REPLACEMENT)).all():
        reprice(work, charge, 0)


def _has_business_at_the_desk(work: Work, item: Item, library_id: int) -> bool:
    """Whether a copy that is not on loan has arrived, strayed, turned up, or is wanted."""
    if item.loan_status is LoanStatus.ON_LOAN or open_loan(work, item):
        return False
    if item.status in _GONE or item.loan_status is not LoanStatus.AVAILABLE or item.library_id != library_id:
        return True
    return bool(work.db.scalar(select(Item.id).where(Item.id == item.id, ON_THE_SHELF)) and queue_for(work, item))


def _check_in(work: Work, item: Item, library_id: int) -> Returned:
    if found := item.status in _GONE:
        item.status = ItemStatus.IN_SERVICE
        lost = select(Loan).where(Loan.item_id == item.id, Loan.lost_on.is_not(None), Loan.returned_on.is_(None))
        for loan in work.db.scalars(lost).all():
            concerns(work, loan.reader_id)
            loan.returned_on = work.today
            cancel_replacement(work, loan)
    arrived = note_arrival(work, item, library_id)
    was_shelved = not found and item.loan_status is LoanStatus.AVAILABLE
    routing = route(work, item, library_id)
    return Returned(
        **vars(routing),
        title=copy_title(item),
        barcode=item.barcode,
        shelfmark=item.shelfmark,
        found=found,
        arrived=arrived,
        fetched=was_shelved and routing.hold is not None,
    )


def _end_loan(work: Work, loan: Loan, day: date, library_id: int) -> Returned:
    if loan.lent_on and day < loan.lent_on:
        raise Invalid(_("It was only lent on {day}.", day=show_day(loan.lent_on)), argument="day")
    line, fine, routing = loan_line(work, loan), bring_fine_up_to(work, loan, day), Routing()
    loan.returned_on, loan.taken_back_on, loan.returned_at_id = day, work.today, library_id
    if is_request(loan):
        keeper = keeper_of(loan)
        work.require_library(keeper.library_id(work, loan))
        keeper.returned(work, loan)
    elif loan.item:
        loan.state = LoanState.CLOSED
        if loan.item.status in _GONE:
            loan.item.status = ItemStatus.IN_SERVICE
        routing = route(work, loan.item, library_id)
    return Returned(
        **vars(routing),
        title=line.title,
        barcode=line.barcode,
        shelfmark=line.shelfmark,
        id=loan.id,
        reader=line.reader,
        reader_name=line.reader_name,
        days_late=max((day - (line.due or day)).days, 0),
        fine=as_money(work, fine) if fine else None,
        request=line.request,
    )


@transaction("loan.return")
def take_back(
    work: Work,
    item: AnyItemRef | None = None,
    request: LentRequestRef | None = None,
    day: Day | None = None,
    library: LibraryRef | None = None,
) -> Returned:
    """Take a copy back, and say where it goes next.

    Any library takes any copy. `day` backdates a return from the book drop. This also receives a copy in transit,
    sets aside one that was fetched for a hold, and restores one that was lost or missing.
    """
    named, library_id = one_named(item, request), library.id if library else work.actor.library_id
    refuse_future(work, day, "day")
    if isinstance(named, Item) and _has_business_at_the_desk(work, named, library_id):
        return _check_in(work, named, library_id)
    return _end_loan(work, readers_loan(work, named), day or work.today, library_id)


@transaction("transit.receive")
def receive_copy(work: Work, item: AnyItemRef, library: LibraryRef | None = None) -> Returned:
    """Receive a copy that has arrived, or that was fetched for a hold.

    Unlike a return it never ends a loan, so it is safe from a list that is out of date.
    """
    if open_loan(work, item):
        raise Refused(_("“{title}” has been lent meanwhile.", title=copy_title(item)))
    return take_back(work, item, library=library)


@transaction("loan.lost")
def declare_lost(work: Work, item: AnyItemRef, amount: Money | None = None) -> LoanLine:
    """Declare a lent copy lost.

    Its fine stops, and `amount` is charged for its replacement. If it turns up, taking it back cancels that charge.
    """
    loan = readers_loan(work, item)
    if is_request(loan):
        raise Invalid(_("That copy is another library's; settle it with the lender."), argument="item")
    work.require_library(loan.library_id or item.library_id)
    bring_fine_up_to(work, loan, work.today)
    if amount and loan.reader:
        book_charge(work, loan.reader, ChargeKind.REPLACEMENT, amount, title_of(work, loan), loan)
    loan.state, loan.lost_on = LoanState.CLOSED, work.today
    item.status, item.loan_status = ItemStatus.LOST, LoanStatus.AVAILABLE
    if not item.volume:  # Whoever waited for this very copy would wait for ever; another is as good.
        work.db.execute(update(Hold).filter_by(item_id=item.id, state=HoldState.WAITING).values(item_id=None))
    return loan_line(work, loan)
