"""The borrower's end: what arrives, and its way back."""

from datetime import date
from decimal import Decimal

from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Day, Line, Money
from ils.core.notes import noted
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.interlibrary import letters, templates
from ils.interlibrary.citation import index_request, title_of
from ils.interlibrary.lifecycle import require_possible, take_step
from ils.interlibrary.lines import KINDS, RequestLine, is_photocopy, request_line
from ils.interlibrary.parties import borrower_of, is_ours, lender_of, require_borrower, require_either
from ils.interlibrary.refs import RequestRef
from ils.loans.calendar import refuse_past
from ils.loans.charges import as_money, as_units, book_charge, in_words
from ils.loans.fines import bring_fine_up_to
from ils.printing.queue import language_of
from schema.interlibrary import LoanRequest
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Service
from schema.terms.loans import ChargeKind, LoanState


def set_lenders_due(work: Work, request: LoanRequest, due: date | None) -> str:
    """Returns the words for the history."""
    if due is None:
        raise Invalid(_("Give the day by which the lender wants it back."), argument="due")
    if due != request.lender_due:
        refuse_past(work, due, "due")
    request.lender_due, request.borrower_reminded_on = due, None
    if not request.loan.lent_on:
        request.loan.due_on = due
    return noted(N_("Due {day}"), day=due)


def _charge_reader(work: Work, request: LoanRequest, kind: ChargeKind, amount: Decimal | None) -> str:
    if not (amount and request.loan.reader):
        return ""
    charge = book_charge(work, request.loan.reader, kind, amount, title_of(request), request.loan)
    charge.library_id = borrower_of(request).id
    with speaking(language_of(work, request.loan.reader)):
        return in_words(work, as_money(work, charge.amount))


@transaction("ill.receive")
def receive_request(
    work: Work,
    request: RequestRef,
    due: Day | None = None,
    cost: Money | None = None,
    charge: bool = True,
    photocopies: int = 0,
    library_use_only: bool | None = None,
    kind: Service | None = None,
    reference: Line = "",
) -> RequestLine:
    """Receive a loan with its due day, or photocopies, which close the request. The reader is told.

    The `cost` goes on the reader's account unless `charge` is no. `photocopies` is the number of pages. `kind` says
    what came, if that is not what was asked for, and `reference` is the lender's own number.
    """
    require_borrower(work, request)
    require_possible(request, Step.RECEIVE)
    loan, lender = request.loan, lender_of(request)
    if request.incoming:
        raise Refused(_("That is an outside library's request; it is checked in when it comes home."))
    if loan.state is LoanState.SENT and is_ours(work, lender):
        raise Refused(_("{library} has not recorded that it is supplied; ask it to do so first.", library=lender.name))
    if kind and loan.state is LoanState.SENT:
        loan.kind = KINDS[kind]
    if cost is not None:
        request.cost = as_units(work, cost, "cost")
    if library_use_only is not None:
        request.library_use_only = library_use_only
    loan.received_on, loan.photocopies = work.today, photocopies or loan.photocopies
    request.partner_reference = reference or request.partner_reference
    index_request(request)
    if copies := is_photocopy(request):
        take_step(work, request, Step.RECEIVE_COPIES)
    else:
        if loan.item and due not in (None, request.lender_due):
            raise Refused(
                _("Only {library} can change the due day that it has set.", library=lender.name), argument="due"
            )
        take_step(work, request, Step.RECEIVE, set_lenders_due(work, request, due or request.lender_due))
    owed = as_money(work, request.cost) if charge and request.cost else None
    charged = _charge_reader(work, request, ChargeKind.PHOTOCOPIES if copies else ChargeKind.LOAN_FEE, owed)
    request.notice_id = letters.tell_reader(work, request, templates.ARRIVED, charged=charged)
    return request_line(work, request, [request.notice_id, None if copies else letters.book_slip(work, request)])


@transaction("ill.ship")
def ship_back(work: Work, request: RequestRef, note: Line = "") -> RequestLine:
    """Send a borrowed book back, and print the address label.

    The note can hold the parcel's number.
    """
    require_borrower(work, request)
    require_possible(request, Step.SHIP)
    request.loan.shipped_on = work.today
    take_step(work, request, Step.SHIP_HOME if request.loan.item else Step.SHIP, note)
    request.notice_id = letters.address_label(work, request, borrower_of(request), lender_of(request))
    return request_line(work, request, [request.notice_id])


@transaction("ill.lost")
def declare_request_lost(work: Work, request: RequestRef, amount: Money | None = None, note: Line = "") -> RequestLine:
    """Close a request whose book is lost, by the reader or in the post.

    `amount` is charged to a reader who has it on loan.
    """
    loan = request.loan
    (require_borrower if loan.state in (LoanState.RECEIVED, LoanState.LENT) else require_either)(work, request)
    require_possible(request, Step.LOSE)
    if loan.state is LoanState.LENT:
        bring_fine_up_to(work, loan, work.today)
        _charge_reader(work, request, ChargeKind.REPLACEMENT, amount)
    elif amount:
        raise Invalid(_("No reader has it on loan, so nobody can be charged."), argument="amount")
    loan.lost_on = work.today
    if loan.item:
        loan.item.status, loan.item.loan_status = ItemStatus.LOST, LoanStatus.AVAILABLE
    take_step(work, request, Step.LOSE, note)
    return request_line(work, request)
