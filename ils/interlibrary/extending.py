"""Keeping a borrowed book for longer, which only its lender can allow."""

from datetime import date

from ils.core.days import show_day
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Day, Line
from ils.core.notes import noted
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.interlibrary import letters, templates
from ils.interlibrary.lifecycle import name_of, require_possible, take_step
from ils.interlibrary.lines import RequestLine, is_photocopy, request_line
from ils.interlibrary.parties import require_borrower, require_lender
from ils.interlibrary.receiving import set_lenders_due
from ils.interlibrary.refs import RequestRef
from ils.loans.calendar import calendar_of, due_day
from ils.loans.fines import bring_fine_up_to
from ils.loans.terms import due_limits
from schema.interlibrary import LoanRequest
from schema.loans import Loan
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.loans import LoanState


def ask_extension(work: Work, request: LoanRequest, until: date) -> None:
    """An outside lender is written to; one of ours finds it among its loans. Asking twice asks once."""
    if request.wanted_until:
        return
    request.wanted_until = until
    take_step(work, request, Step.ASK_EXTENSION, noted(N_("Until {day}"), day=until))
    if request.loan.item is None:
        letters.tell_lender(work, [request], templates.EXTENSION_ASKED, until=until)


def _require_decider(work: Work, request: LoanRequest, step: Step) -> None:
    """One of our lenders decides; the borrower records an outsider's answer."""
    require_possible(request, step)
    if is_photocopy(request):
        raise Refused(_("Photocopies are not lent, so they have no due day."))
    (require_lender if request.loan.item else require_borrower)(work, request)


def _renew_for_reader(work: Work, loan: Loan, wanted: date) -> None:
    assert loan.library_id
    assert loan.due_on
    if (due := due_day(calendar_of(work, loan.library_id), wanted, *due_limits(work, loan))) > loan.due_on:
        bring_fine_up_to(work, loan, work.today)
        loan.due_on, loan.renewals, loan.reminders, loan.reminded_on = due, loan.renewals + 1, 0, None


@transaction("ill.extend")
def extend_request(work: Work, request: RequestRef, due: Day | None = None) -> RequestLine:
    """Record the lender's later due day, by default the one that was asked for.

    The reader's loan is renewed with it, and the reader is told.
    """
    _require_decider(work, request, Step.EXTEND)
    due = due or request.wanted_until
    if due and request.lender_due and due <= request.lender_due:
        raise Invalid(_("It is due on {day}; give a later day.", day=show_day(request.lender_due)), argument="due")
    text, request.wanted_until = set_lenders_due(work, request, due), None
    if lent := request.loan.state is LoanState.LENT:
        _renew_for_reader(work, request.loan, due or work.today)
    take_step(work, request, Step.EXTEND, text)
    if request.incoming:
        return request_line(work, request, [letters.tell_borrower(work, [request], templates.NEW_DUE_DAY)])
    return request_line(work, request, [letters.tell_reader(work, request, templates.EXTENDED)] if lent else [])


@transaction("ill.decline")
def decline_extension(work: Work, request: RequestRef, reason: Line = "") -> RequestLine:
    """Record that the lender does not extend a loan. The reader is told."""
    _require_decider(work, request, Step.DECLINE)
    if request.wanted_until is None:
        raise Refused(_("{request} has no extension pending.", request=name_of(request)))
    request.wanted_until = None
    take_step(work, request, Step.DECLINE, reason)
    return request_line(work, request, [letters.tell_reader(work, request, templates.NOT_EXTENDED, reason=reason)])
