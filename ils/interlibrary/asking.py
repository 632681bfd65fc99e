"""Making a request: for one of our libraries, or taking down an outsider's."""

from collections.abc import Iterator
from dataclasses import dataclass

from ils.catalogue.holders import holders_of
from ils.catalogue.refs import RecordRef
from ils.core.days import show_day
from ils.core.errors import Invalid, Refused
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Day, Line, Note
from ils.core.refs import AnyLibraryRef, LibraryRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary import citation
from ils.interlibrary.citation import Citation
from ils.interlibrary.lifecycle import REQUEST, take_step
from ils.interlibrary.lines import KINDS, RequestLine, request_line
from ils.interlibrary.parties import as_borrower, is_ours, requests
from ils.interlibrary.routing import send_to_a_holder
from ils.loans.calendar import refuse_past
from ils.loans.eligibility import against_reader
from ils.loans.refs import AnyReaderRef, reader_meant
from roles.table import Role
from schema.catalogue import Record
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
from schema.people import Partner
from schema.readers import Reader
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Service
from schema.terms.loans import LoanState


@dataclass(frozen=True)
class Warnings:
    warnings: tuple[str, ...]


def _for_whom(work: Work, reader: Reader | None, borrower: Partner | None) -> tuple[Reader | None, Partner]:
    if not work.actor.is_staff:
        if borrower not in (None, work.library):
            raise Invalid(_("A reader asks through their own library."), argument="borrower")
        return reader_meant(work, reader), work.library
    libraries = work.libraries()
    if borrower is None and reader and (libraries is None or reader.library_id in libraries):
        return reader, work.db.get_one(Partner, reader.library_id)
    work.require_library((borrower := borrower or work.library).id, argument="borrower")
    return reader, borrower


def _held_already(work: Work, wanted: Citation, record: Record | None, borrower: Partner) -> Iterator[str]:
    part = citation.volume_in(wanted.volume), citation.year_in(wanted.year)
    for each in [record] if record else citation.records_like(work, wanted):
        for holder in holders_of(work, each, *part):
            if holder.library_id == borrower.id:
                title = ", ".join(filter(None, (f"“{each.title}”", holder.shelfmark)))
                yield _("{library} has it: {title}.", library=borrower.name, title=title)
                return


def _asked_before(
    work: Work, wanted: Citation, article: str, reader: Reader | None, borrower: Partner
) -> Iterator[str]:
    theirs = Loan.reader_id == reader.id if reader else BorrowingLibrary.partner_id == borrower.id
    alike = LoanRequest.words.contains(fold(wanted.title.partition(":")[0]), autoescape=True)
    for earlier in work.db.scalars(requests().where(theirs, alike).order_by(LoanRequest.id.desc())):
        same_part = (fold(earlier.volume), fold(earlier.loan.article_title)) == (fold(wanted.volume), fold(article))
        if same_part and citation.same_title(earlier.title, wanted.title):
            message = _("It was asked for on {day}, in request {number} ({state}).")
            yield message.format(day=show_day(earlier.asked_on), number=earlier.id, state=_(earlier.loan.state.label))
            return


@transaction("ill.warnings", Access.READ)
def warn_of_request(
    work: Work,
    title: Line = "",
    record: RecordRef | None = None,
    reader: AnyReaderRef | None = None,
    borrower: LibraryRef | None = None,
    author: Line = "",
    year: Line = "",
    isbn: Line = "",
    volume: Line = "",
    article: Line = "",
) -> Warnings:
    """Say whether the library has a title, or it was asked for before."""
    reader, borrower = _for_whom(work, reader, borrower)
    wanted = citation.completed(work, Citation(title, author, year, isbn, volume=volume), record)
    held = _held_already(work, wanted, record, borrower)
    return Warnings((*held, *_asked_before(work, wanted, article, reader, borrower)))


def _open(work: Work, request: LoanRequest, borrower: Partner, kind: Service | None, state: LoanState) -> None:
    loan = request.loan
    refuse_past(work, loan.needed_by, "needed_by")
    loan.kind = KINDS[kind or (Service.PHOTOCOPY if loan.article_title or loan.pages else Service.LOAN)]
    loan.borrower, loan.staff_id = as_borrower(work, borrower), work.actor.staff_id
    request.asked_on = request.moved_on = work.today
    citation.index_request(request)
    REQUEST.enter(work, loan, state)
    work.db.add(request)
    take_step(work, request, Step.ASK)


@transaction("ill.request")
def make_request(
    work: Work,
    title: Line = "",
    record: RecordRef | None = None,
    reader: AnyReaderRef | None = None,
    borrower: LibraryRef | None = None,
    kind: Service | None = None,
    author: Line = "",
    year: Line = "",
    isbn: Line = "",
    edition: Line = "",
    place: Line = "",
    publisher: Line = "",
    volume: Line = "",
    issue: Line = "",
    article: Line = "",
    article_author: Line = "",
    pages: Line = "",
    source: Line = "",
    needed_by: Day | None = None,
    cost_limit: Line = "",
    note: Note = "",
) -> RequestLine:
    """Ask for a loan or a photocopy from another library.

    Name a `record` of the catalogue, or give a `title` with whatever else is known. Without a `kind`, an article
    or pages mean a photocopy. `source` is where the reference was found.
    """
    reader, borrower = _for_whom(work, reader, borrower)
    if reader and (objections := [each.message for each in against_reader(work, reader) if each]):
        raise Refused(" ".join(objections), argument="reader")
    warnings = warn_of_request(work, title, record, reader, borrower, author, year, isbn, volume, article).warnings
    wanted = Citation(title, author, year, isbn, edition, place, publisher, volume, issue)
    record = record or citation.record_meant(work, wanted)
    loan = Loan(article_title=article, pages=pages, reference_source=source, needed_by=needed_by)
    loan.record, loan.reader = record, reader
    details = {"article_author": article_author, "cost_limit": cost_limit, "note": note, "partner_reference": ""}
    request = LoanRequest(loan=loan, **citation.completed(work, wanted, record)._asdict(), **details)
    by_a_centre = work.actor.role is Role.CL
    _open(work, request, borrower, kind, LoanState.TO_ROUTE if record or by_a_centre else LoanState.TO_VERIFY)
    if by_a_centre:
        send_to_a_holder(work, request)
    return request_line(work, request, warnings=warnings)


@transaction("ill.incoming")
def enter_incoming(
    work: Work,
    borrower: AnyLibraryRef,
    title: Line = "",
    record: RecordRef | None = None,
    lender: LibraryRef | None = None,
    reference: Line = "",
    kind: Service | None = None,
    author: Line = "",
    year: Line = "",
    isbn: Line = "",
    volume: Line = "",
    issue: Line = "",
    article: Line = "",
    article_author: Line = "",
    pages: Line = "",
    needed_by: Day | None = None,
    cost_limit: Line = "",
    note: Note = "",
) -> RequestLine:
    """Enter a request that an outside library has sent.

    `reference` is its own number for it.
    """
    work.require_library((lender := lender or work.library).id, argument="lender")
    if is_ours(work, borrower):
        message = _("{library} works in this installation, and makes its own requests.", library=borrower.name)
        raise Refused(message, argument="borrower")
    twice = requests().where(BorrowingLibrary.partner_id == borrower.id, LoanRequest.partner_reference == reference)
    twice = twice.where(Loan.lender_id == lender.id, Loan.queue_code.is_not(None))
    if reference and (earlier := work.db.scalar(twice)):
        raise Refused(_("That is entered already, as request {number}.", number=earlier.id), argument="reference")
    wanted = Citation(title, author, year, isbn, volume=volume, issue=issue)
    record = record or citation.record_meant(work, wanted)
    loan = Loan(article_title=article, pages=pages, needed_by=needed_by, sent_on=work.today)
    loan.record, loan.lender = record, lender
    details = {"article_author": article_author, "cost_limit": cost_limit, "note": note, "partner_reference": reference}
    request = LoanRequest(loan=loan, incoming=True, **citation.completed(work, wanted, record)._asdict(), **details)
    here = [each for each in (holders_of(work, record) if record else ()) if each.library_id == lender.id]
    request.shelfmark = here[0].shelfmark if here else ""
    _open(work, request, borrower, kind, LoanState.SENT)
    return request_line(work, request)
