"""A lender's refusal, or its “try again on…”."""

from ils.core.i18n import N_, _
from ils.core.kinds import Day, Line
from ils.core.notes import noted
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.interlibrary import letters, templates
from ils.interlibrary.lenders import forget_location
from ils.interlibrary.lifecycle import require_possible, take_step
from ils.interlibrary.lines import RequestLine, request_line
from ils.interlibrary.parties import require_either
from ils.interlibrary.reasons import ReasonRef, as_note
from ils.interlibrary.refs import RequestRef
from ils.loans.calendar import refuse_past
from schema.terms.interlibrary import RequestStep as Step


@transaction("ill.answer")
def record_refusal(
    work: Work, request: RequestRef, reason: ReasonRef | None = None, retry_on: Day | None = None, note: Line = ""
) -> RequestLine:
    """Record that the lender does not supply.

    Until its last day of interest the request goes back for another lender, or with `retry_on` gets a new form
    on that day. After that day it is cancelled. An outsider's request is closed with a letter.
    """
    require_either(work, request)
    require_possible(request, Step.REFUSE)
    refuse_past(work, retry_on, "retry_on")
    loan, again = request.loan, noted(N_("Try again on {day}"), day=retry_on) if retry_on else ""
    said = " · ".join(filter(None, (as_note(reason), note, again)))
    if reason and reason.not_held:
        forget_location(work, request)
    if request.incoming:
        request.retry_on = retry_on
        take_step(work, request, Step.REFUSE_FINALLY, said)
        return request_line(work, request, [letters.tell_borrower(work, [request], templates.REFUSED, reason=said)])
    if loan.needed_by and loan.needed_by < work.today:
        take_step(work, request, Step.REFUSE_FINALLY, said)
        told = letters.tell_reader(work, request, templates.GIVEN_UP, reason=as_note(reason))
        return request_line(work, request, [told])
    in_time = retry_on is not None and retry_on <= (loan.needed_by or retry_on)
    request.retry_on, loan.sent_on = retry_on if in_time else None, None
    take_step(work, request, Step.POSTPONE if in_time else Step.REFUSE, said)
    if not in_time:
        loan.lender, request.shelfmark, request.partner_reference = None, "", ""
    too_late = [_("That is after its last day of interest, so another lender is to be chosen.")]
    return request_line(work, request, warnings=too_late if retry_on and not in_time else [])
