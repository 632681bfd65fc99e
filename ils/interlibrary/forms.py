"""Issuing the forms: where each prints, and in what order."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, or_

from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.interlibrary.ifla import ifla_form
from ils.interlibrary.letters import book_slip
from ils.interlibrary.lifecycle import name_of, require_possible, take_step
from ils.interlibrary.parties import acts_for, borrower_of, lender_of, printed_here, requests, require_borrower
from ils.interlibrary.refs import RequestRef
from ils.printing.queue import Printed, queue_document
from schema.interlibrary import LoanRequest
from schema.loans import Loan
from schema.people import Partner
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.loans import LoanState

IN_THE_ORDER_OF_A_RUN = (~Loan.lender.has(Partner.centre_id.is_not(None)), Loan.lender_id, Loan.id)
"""First what is addressed to the centre's own libraries, then what goes outside; each lender's forms together."""


@dataclass(frozen=True)
class FormsIssued(Printed):
    requests: tuple[int, ...]


def ready_to_print(work: Work) -> ColumnElement[bool]:
    its_day_has_come = or_(LoanRequest.retry_on.is_(None), LoanRequest.retry_on <= work.today)
    return (Loan.state == LoanState.TO_PRINT) & printed_here(work) & its_day_has_come


def _printing_library(request: LoanRequest) -> Partner:
    """The form prints at its centre, if it has one."""
    return lender_of(request) if lender_of(request).centre_id else borrower_of(request)


def _send(work: Work, request: LoanRequest) -> int:
    library = _printing_library(request)
    request.loan.sent_on, request.loan.claimed_on, request.retry_on = work.today, None, None
    form = queue_document(work, ifla_form(work, request, work.today), library=library, centre=library.centre)
    request.form_id = form
    take_step(work, request, Step.SEND)
    return form


@transaction("ill.print")
def print_forms(work: Work, request: tuple[RequestRef, ...] = ()) -> FormsIssued:
    """Issue the IFLA forms that wait here, or those of the requests named.

    A form prints at the lender's local centre if it has one, else at the borrower's, else at the borrowing library.
    """
    for each in request:
        require_possible(each, Step.SEND)
        if not acts_for(work, library := _printing_library(each)):
            place = (library.centre or library).name
            raise Refused(_("The form of request {number} prints at {place}.", number=each.id, place=place))
    chosen = Loan.id.in_([each.id for each in request]) if request else ready_to_print(work)
    run = work.db.scalars(requests().where(chosen).order_by(*IN_THE_ORDER_OF_A_RUN)).all()
    return FormsIssued(tuple(_send(work, each) for each in run), tuple(each.id for each in run))


@transaction("ill.reprint")
def reprint_form(work: Work, request: RequestRef) -> Printed:
    """Print a request's form again, with its first date and any correction made since."""
    take_step(work, request, Step.REPRINT)
    return Printed((queue_document(work, ifla_form(work, request, request.loan.sent_on or work.today)),))


@transaction("ill.slip")
def print_book_slip(work: Work, request: RequestRef) -> Printed:
    """Print the slip that goes in a borrowed book again."""
    require_borrower(work, request)
    if request.loan.state not in (LoanState.RECEIVED, LoanState.LENT):
        raise Refused(_("{request} has no book here.", request=name_of(request)))
    return Printed((book_slip(work, request),))
