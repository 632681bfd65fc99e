"""Lending."""

from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import select

from ils.catalogue.refs import AnyItemRef
from ils.core.days import show_day
from ils.core.i18n import _
from ils.core.kinds import Day
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans import eligibility
from ils.loans.calendar import calendar_of, due_day, refuse_past
from ils.loans.hold_queue import IN_TURN, OPEN, satisfied_by, set_aside_for
from ils.loans.lines import LoanLine, loan_line
from ils.loans.objections import Objection, weigh
from ils.loans.open_loans import one_named, open_loan
from ils.loans.pickup_shelf import close_holds
from ils.loans.refs import AnyReaderRef
from ils.loans.requests import LentRequestRef, is_request, keeper_of
from ils.loans.routing import end_hold, release_copy, transit_of
from ils.loans.terms import due_limits, terms_for
from schema.holdings import Item
from schema.holds import Hold
from schema.loans import Loan
from schema.readers import Reader
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import HoldStep, LoanKind, LoanState


@dataclass(frozen=True)
class Lent(LoanLine):
    documents: tuple[int, ...] = ()


def lending_library(work: Work, item: Item) -> int:
    """Where the copy is. One in transit is at whichever end the actor works."""
    if transit := transit_of(work, item):
        return transit.origin_id if transit.origin_id == work.actor.library_id else transit.destination_id
    hold = set_aside_for(work, item) if item.loan_status is LoanStatus.KEPT else None
    return hold.library_id if hold else item.library_id


def wanted_day(work: Work, until: date | None, allowed: date, loan: Loan) -> tuple[date, Objection | None]:
    """The due day for a loan, and the objection if the reader wants it for longer than the rules allow."""
    refuse_past(work, until, "until")
    calendar, limits = calendar_of(work, loan.library_id or work.actor.library_id), due_limits(work, loan)
    usual, due = due_day(calendar, allowed, *limits), due_day(calendar, until or allowed, *limits)
    too_long = Objection(_("The rules allow it only until {day}.", day=show_day(usual)), soft=True)
    return due, too_long if due > usual else None


def _hand_over(work: Work, loan: Loan, item: Item, reader: Reader) -> tuple[int, ...]:
    """Fill the reader's own hold. Another copy that was set aside for it is free for the next reader."""
    theirs = select(Hold).where(Hold.reader_id == reader.id, Hold.state.in_(OPEN))
    if holds := work.db.scalars(theirs).all():
        filled = theirs.where(satisfied_by(work, item) | (Hold.copy_id == item.id))
        holds = work.db.scalars(filled.order_by(*IN_TURN)).all()
    hold = next((each for each in holds if each.copy_id == item.id), next(iter(holds), None))
    if hold and hold.copy_id == item.id:
        end_hold(work, hold, HoldStep.COLLECT)
    release_copy(work, item)
    item.status, item.loan_status, item.loan_count = ItemStatus.IN_SERVICE, LoanStatus.ON_LOAN, item.loan_count + 1
    if hold:
        hold.loan_id = loan.id
        if hold.copy_id != item.id:
            return close_holds(work, [hold], HoldStep.COLLECT).documents
    return ()


def _lend_copy(work: Work, reader: Reader, item: Item, away: Loan | None, until: date | None, override: bool) -> Lent:
    work.require_library(library_id := lending_library(work, item), argument="item")
    terms = terms_for(work, library_id, reader.category, item.item_type)
    loan = Loan(kind=LoanKind.LOCAL, state=LoanState.LENT, library_id=library_id, lender_id=item.library_id)
    loan.reader, loan.item, loan.record_id = reader, item, item.record_id
    loan.due_on, too_long = wanted_day(work, until, work.today + timedelta(terms.days), loan)
    out = eligibility.copy_is_out(item, away)
    objections = [
        out or eligibility.copy_is_wanted_by_others(work, item, reader),
        eligibility.copy_is_out_of_service(item),
        eligibility.copy_is_for_reference(item),
        *eligibility.against_reader(work, reader),
        eligibility.limit_is_reached(work, reader, terms),
        too_long,
    ]
    weigh(work, objections, override=override)
    loan.lent_on, loan.staff_id = work.today, work.actor.staff_id
    work.db.add(loan)
    work.db.flush()
    documents = _hand_over(work, loan, item, reader)
    return Lent(**vars(loan_line(work, loan)), documents=documents)


def _lend_request(work: Work, reader: Reader, request: Loan, until: date | None, override: bool) -> Lent:
    keeper = keeper_of(request)
    work.require_library(library_id := keeper.library_id(work, request), argument="request")
    terms = terms_for(work, library_id, reader.category, request.item.item_type if request.item else "")
    objections = [
        *keeper.objections(work, request, reader),
        *eligibility.against_reader(work, reader),
        eligibility.limit_is_reached(work, reader, terms),
    ]
    request.library_id, request.reader = library_id, reader
    due, too_long = wanted_day(work, until, work.today + timedelta(terms.days), request)
    if due < work.today:
        objections.append(Objection(_("The lender wanted it back by {day}.", day=show_day(due))))
    weigh(work, [*objections, too_long], override=override)
    request.lent_on, request.due_on, request.returned_on = work.today, due, None
    request.renewals = request.reminders = 0
    request.renewed_on = request.renewed_from = request.reminded_on = None
    keeper.lent(work, request)
    return Lent(**vars(loan_line(work, request)))


@transaction("loan.lend")
def lend(
    work: Work,
    reader: AnyReaderRef,
    item: AnyItemRef | None = None,
    request: LentRequestRef | None = None,
    until: Day | None = None,
    override: bool = False,
) -> Lent:
    """Lend a copy, or what came for an interlibrary request, to a reader.

    `until` is the day when the reader expects to bring it back. `override` sets soft refusals aside.
    """
    named = one_named(item, request)
    if isinstance(named, Loan):
        return _lend_request(work, reader, named, until, override)
    away = open_loan(work, named)
    if away and is_request(away) and away.state is LoanState.RECEIVED and away.reader_id:
        return _lend_request(work, reader, away, until, override)
    return _lend_copy(work, reader, named, away, until, override)
