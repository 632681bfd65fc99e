"""Checking, correcting and withdrawing a request."""

from ils.catalogue.refs import RecordRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Day, Line, Note
from ils.core.notes import noted
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.interlibrary import letters, templates
from ils.interlibrary.citation import catalogued, citation_of, completed, index_request, same_title
from ils.interlibrary.lifecycle import require_possible, take_step
from ils.interlibrary.lines import KINDS, RequestLine, request_line
from ils.interlibrary.parties import is_ours, lender_of, require_asker, require_borrower
from ils.interlibrary.refs import RequestRef
from ils.loans.calendar import refuse_past
from ils.printing.queue import withdraw_document
from schema.catalogue import Record
from schema.interlibrary import LoanRequest
from schema.printing import QueuedDocument
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Service
from schema.terms.loans import LoanState


def _describe(work: Work, request: LoanRequest, record: Record | None, **given: object) -> None:
    """A request whose title becomes another is no longer for the record that it had."""
    title = request.title
    assign(request, **given)
    if record and record is not request.loan.record:
        request.loan.record = record
        assign(request, **completed(work, citation_of(request), record)._asdict())
    elif not record and not same_title(title, request.title):
        request.loan.record = None
    index_request(request)


@transaction("ill.verify")
def verify_request(
    work: Work,
    request: RequestRef,
    record: RecordRef | None = None,
    title: str | Keep = KEEP,
    author: Line | Keep = KEEP,
    year: Line | Keep = KEEP,
    isbn: Line | Keep = KEEP,
    edition: Line | Keep = KEEP,
    place: Line | Keep = KEEP,
    publisher: Line | Keep = KEEP,
    volume: Line | Keep = KEEP,
    issue: Line | Keep = KEEP,
    source: Line | Keep = KEEP,
) -> RequestLine:
    """Complete a request's description, and pass it on for a lender to be chosen.

    It becomes a brief record, unless the catalogue has the title after all: `record` says so.
    """
    require_borrower(work, request)
    require_possible(request, Step.VERIFY)
    as_asked = request.title
    assign(request.loan, reference_source=source)
    imprint = {"edition": edition, "place": place, "publisher": publisher, "year": year}
    _describe(work, request, record, title=title, author=author, isbn=isbn, volume=volume, issue=issue, **imprint)
    catalogued(work, request)
    renamed = "" if as_asked == request.title else noted(N_("Asked as “{title}”"), title=as_asked)
    take_step(work, request, Step.VERIFY, renamed)
    return request_line(work, request)


@transaction("ill.edit")
def edit_request(
    work: Work,
    request: RequestRef,
    kind: Service | Keep = KEEP,
    title: str | Keep = KEEP,
    author: Line | Keep = KEEP,
    year: Line | Keep = KEEP,
    isbn: Line | Keep = KEEP,
    edition: Line | Keep = KEEP,
    place: Line | Keep = KEEP,
    publisher: Line | Keep = KEEP,
    volume: Line | Keep = KEEP,
    issue: Line | Keep = KEEP,
    article: Line | Keep = KEEP,
    article_author: Line | Keep = KEEP,
    pages: Line | Keep = KEEP,
    source: Line | Keep = KEEP,
    needed_by: Day | Keep | None = KEEP,
    cost_limit: Line | Keep = KEEP,
    note: Note | Keep = KEEP,
) -> RequestLine:
    """Correct a request that has not been answered.

    A reader can do so until it is checked.
    """
    require_asker(work, request)
    require_possible(request, Step.EDIT)
    loan = request.loan
    if not work.actor.is_staff and loan.state is not LoanState.TO_VERIFY:
        raise Refused(_("The library is working on it already. Ask at the desk to have it changed."))
    if needed_by is not KEEP and needed_by != loan.needed_by:
        refuse_past(work, needed_by, "needed_by")
    assign(loan, article_title=article, pages=pages, reference_source=source, needed_by=needed_by)
    assign(loan, kind=KEEP if kind is KEEP else KINDS[kind])
    assign(request, article_author=article_author, cost_limit=cost_limit, note=note, volume=volume, issue=issue)
    assign(request, edition=edition, place=place, publisher=publisher)
    _describe(work, request, None, title=title, author=author, year=year, isbn=isbn)
    take_step(work, request, Step.EDIT)
    return request_line(work, request)


@transaction("ill.note")
def note_request(work: Work, request: RequestRef, text: str) -> RequestLine:
    """Note a letter or a telephone call in a request's history."""
    take_step(work, request, Step.NOTE, text)
    return request_line(work, request)


def _form_has_left(work: Work, request: LoanRequest) -> bool:
    """One that still waits in the print queue is taken out of it."""
    if (form := request.form_id) is None:
        return True
    request.form_id = None
    withdraw_document(work, form)
    return work.db.get(QueuedDocument, form, populate_existing=True) is not None


@transaction("ill.cancel")
def cancel_request(work: Work, request: RequestRef, reason: Line = "") -> RequestLine:
    """Withdraw a request that has not been supplied.

    An outside lender who has the form is told, and so is a reader who did not withdraw it themselves.
    """
    require_asker(work, request)
    was_sent = request.loan.state is LoanState.SENT and not request.incoming
    take_step(work, request, Step.CANCEL, reason)
    documents = [letters.tell_reader(work, request, templates.GIVEN_UP, reason=reason)] if work.actor.is_staff else []
    if was_sent and _form_has_left(work, request) and not is_ours(work, lender_of(request)):
        documents.append(letters.tell_lender(work, [request], templates.WITHDRAWN))
    return request_line(work, request, documents)
