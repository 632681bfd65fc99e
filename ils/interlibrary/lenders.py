"""Who might lend: the holders of a title first, each with how it has answered in the past."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, select

from ils.catalogue.holders import HOLDERS, Holder, holders_of
from ils.core.folding import fold
from ils.core.kinds import Line
from ils.core.refs import Libraries
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.citation import citation_of, record_meant, volume_in, year_in
from ils.interlibrary.parties import IS_OURS, borrower_of, lender_of, require_borrower
from ils.interlibrary.refs import RequestRef
from ils.interlibrary.turnaround import REFUSALS, Dealings, dealings
from ils.loans.hold_queue import ON_THE_SHELF
from ils.marc.summary import CONTINUING
from schema.catalogue import Record
from schema.holdings import Item
from schema.interlibrary import KnownLocation, LoanRequest
from schema.people import Partner
from schema.progress import History
from schema.terms.interlibrary import Side

REMEMBERED = timedelta(3 * 365)
"""How a library answered before that says little of it today."""


@dataclass(frozen=True)
class LenderLine:
    id: int
    code: str
    name: str
    address: str
    holds: bool
    certain: bool
    """That it has the very volume or year."""
    on_the_shelf: bool
    shelfmark: str
    holdings: str
    lacks: bool
    """It is one of ours, so the catalogue would know if it had the title."""
    same_centre: bool
    has_refused: bool
    """This request."""
    asked: int
    supplied: int
    days: int | None
    """The median, from the form to the arrival."""


def _found_locations(work: Work, record: Record, volume: int | None, year: int | None) -> Iterator[Holder]:
    whole = record.nature not in CONTINUING or (volume is None and year is None)
    for row in work.db.scalars(select(KnownLocation).filter_by(record_id=record.id)).all():
        yield Holder(row.library_id, row.library.code or "", row.library.name, row.shelfmark, "", whole)


HOLDERS.add("locations", _found_locations)


def holders_for(work: Work, request: LoanRequest) -> dict[int, Holder]:
    """By library, with its surest holding."""
    record = request.loan.record or record_meant(work, citation_of(request))
    found = holders_of(work, record, volume_in(request.volume), year_in(request.year)) if record else []
    return {holder.library_id: holder for holder in reversed(found)}


def note_location(work: Work, record: Record, library: Partner, shelfmark: str) -> None:
    known = work.db.scalar(select(KnownLocation).filter_by(record_id=record.id, library_id=library.id))
    if known:
        known.shelfmark = shelfmark or known.shelfmark
    elif all(holder.library_id != library.id for holder in holders_of(work, record)):
        work.db.add(KnownLocation(record_id=record.id, library=library, shelfmark=shelfmark, found_on=work.today))


def forget_location(work: Work, request: LoanRequest) -> None:
    work.db.execute(delete(KnownLocation).filter_by(record_id=request.loan.record_id, library_id=lender_of(request).id))


def _promise(line: LenderLine) -> tuple[object, ...]:
    likely = (line.has_refused, line.lacks, not line.holds, not line.certain, not line.on_the_shelf)
    return (*likely, not (line.holds and line.same_centre), line.days is None, line.days, fold(line.name))


def likely_lenders(work: Work, request: LoanRequest, find: str = "") -> list[LenderLine]:
    borrower, holders = borrower_of(request), holders_for(work, request)
    lately = LoanRequest.asked_on >= work.today - REMEMBERED
    past = dealings(work, Side.BORROWING, lately, lately)
    refusals = select(History.partner_id).where(History.loan_id == request.id, History.step.in_(REFUSALS))
    refused, ours = set(work.db.scalars(refusals)), set(work.db.scalars(select(Partner.id).where(IS_OURS)))
    shelved = set(
        work.db.scalars(select(Item.library_id).where(Item.record_id == request.loan.record_id, ON_THE_SHELF))
    )

    def line(library: Partner) -> LenderLine:
        holder, before = holders.get(library.id), past.get(library.id, Dealings())
        return LenderLine(
            id=library.id,
            code=library.code or "",
            name=library.name,
            address=library.address,
            holds=holder is not None,
            certain=bool(holder and holder.certain),
            on_the_shelf=holder is not None and library.id in shelved,
            shelfmark=holder.shelfmark if holder else "",
            holdings=holder.statement if holder else "",
            lacks=holder is None and library.id in ours,
            same_centre=library.centre_id is not None and library.centre_id == borrower.centre_id,
            has_refused=library.id in refused,
            asked=before.asked,
            supplied=before.supplied,
            days=before.median_days,
        )

    others = work.db.scalars(Libraries().candidates(work, find).where(Partner.id != borrower.id))
    return sorted(map(line, others), key=_promise)


@transaction("ill.lenders", Access.READ)
def list_lenders(
    work: Work, request: RequestRef, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[LenderLine]:
    """List the libraries that might lend, the most promising first."""
    require_borrower(work, request)
    lenders = likely_lenders(work, request, find)
    return Page(len(lenders), tuple(lenders[offset : offset + limit]))
