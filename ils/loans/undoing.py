"""Undoing a slip at the desk, on the day that it was made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from sqlalchemy import select

from ils.catalogue.refs import AnyItemRef
from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.refs import Numbered
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.hold_queue import advance, queue_for
from ils.loans.lines import copy_title, title_of
from ils.loans.objections import weigh
from ils.loans.open_loans import is_with_a_reader, open_loan
from ils.loans.refs import concerns
from ils.loans.requests import is_request, keeper_of
from ils.loans.returning import cancel_replacement
from ils.loans.routing import Routing, release_copy, route, send_copy
from schema.holds import Arrival, Hold
from schema.loans import Loan
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import DeskStep, HoldStep, LoanState

LoanRef = Annotated[Loan, Numbered(Loan, N_("There is no loan {text}."), any_library=True)]
"""A return is undone by the library that took it back, which may be any."""


@dataclass(frozen=True, kw_only=True)
class Undone(Routing):
    step: DeskStep
    title: str


def require_undoable(possible: object) -> None:
    if not possible:
        raise Refused(_("That can no longer be undone: it was not done today, or more has happened since."))


def _unlend(work: Work, loan: Loan) -> Routing | None:
    require_undoable(is_with_a_reader(loan) and loan.lent_on == work.today and not loan.renewals)
    if is_request(loan):
        loan.lent_on = None
        keeper_of(loan).returned(work, loan)
        return None
    assert loan.item
    item, library_id = loan.item, loan.library_id or loan.item.library_id
    for hold in work.db.scalars(select(Hold).filter_by(loan_id=loan.id)).all():
        advance(work, hold, HoldStep.KEEP if hold.kept_until else HoldStep.REQUEUE)
        hold.loan_id = None
    item.loan_count -= 1
    work.db.delete(loan)
    return route(work, item, library_id)


def _reopen(work: Work, loan: Loan) -> None:
    assert loan.item
    later = select(Loan.id).where(Loan.item_id == loan.item_id, Loan.id > loan.id)
    require_undoable(loan.reader_id and not open_loan(work, loan.item) and not work.db.scalar(later.limit(1)))
    release_copy(work, loan.item)
    loan.state, loan.returned_on, loan.lost_on = LoanState.LENT, None, None
    loan.item.status, loan.item.loan_status = ItemStatus.IN_SERVICE, LoanStatus.ON_LOAN


def _unreturn(work: Work, loan: Loan) -> None:
    require_undoable(loan.returned_on and not loan.lost_on and loan.taken_back_on == work.today)
    if not is_request(loan):
        require_undoable(loan.item and loan.item.status is ItemStatus.IN_SERVICE)
        _reopen(work, loan)
    elif loan.reader:
        weigh(work, keeper_of(loan).objections(work, loan, loan.reader), override=True)
        loan.returned_on = None
        keeper_of(loan).lent(work, loan)


def _unrenew(work: Work, loan: Loan) -> None:
    require_undoable(is_with_a_reader(loan) and loan.renewed_on == work.today and loan.renewed_from)
    loan.due_on, loan.renewals = loan.renewed_from, loan.renewals - 1
    loan.renewed_on = loan.renewed_from = None


def _unlose(work: Work, loan: Loan) -> None:
    require_undoable(loan.lost_on == work.today and loan.item and loan.item.status is ItemStatus.LOST)
    cancel_replacement(work, loan)
    _reopen(work, loan)


_UNDO: dict[DeskStep, Callable[[Work, Loan], Routing | None]] = {
    DeskStep.LEND: _unlend,
    DeskStep.RETURN: _unreturn,
    DeskStep.RENEW: _unrenew,
    DeskStep.LOSE: _unlose,
}


@transaction("loan.undo")
def undo_step(work: Work, loan: LoanRef, step: DeskStep) -> Undone:
    """Undo today's lending, return or renewal of a loan, or its being declared lost.

    A hold that the step filled or set a copy aside for is as it was, and a letter that has not left is withdrawn.
    """
    concerns(work, loan.reader_id)
    require_undoable(loan.library_id)
    taken_back_at = loan.returned_at_id if step is DeskStep.RETURN else None
    work.require_library(taken_back_at or loan.library_id or work.actor.library_id)
    title = title_of(work, loan)
    return Undone(**vars(_UNDO[step](work, loan) or Routing()), step=step, title=title)


@transaction("transit.undo")
def undo_arrival(work: Work, item: AnyItemRef) -> Undone:
    """Undo today's arrival of a copy, which is then on its way again.

    A letter that told a reader of it is withdrawn if it has not left.
    """
    arrival = work.db.get(Arrival, item.id)
    require_undoable(arrival and (arrival.arrived_on, arrival.loan_count) == (work.today, item.loan_count))
    assert arrival
    work.require_library(arrival.arrived_at_id)
    require_undoable(item.status is ItemStatus.IN_SERVICE and not open_loan(work, item))
    release_copy(work, item)
    send_copy(work, item, arrival.origin_id, arrival.destination_id).sent_on = arrival.sent_on
    if (hold := next(iter(queue_for(work, item)), None)) and hold.library_id == arrival.destination_id:
        hold.copy = item
        advance(work, hold, HoldStep.SEND)
    work.db.delete(arrival)
    return Undone(step=DeskStep.RETURN, title=copy_title(item))
