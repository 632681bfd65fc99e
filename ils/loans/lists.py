"""The desk's control lists: loans out, copies to fetch, the pickup shelf and what is in transit."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Select, func, or_, orm, select
from sqlalchemy.orm import InstrumentedAttribute

from ils.catalogue.refs import Items
from ils.core.bulk import begins
from ils.core.folding import code_key, fold, words
from ils.core.kinds import Line
from ils.core.names import named
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.hold_queue import IN_TURN, ON_THE_SHELF, OPEN, copies_for, is_active, set_aside_for
from ils.loans.lines import WITH_A_READER, HoldLine, LoanLine, copy_title, hold_line, loan_line
from ils.loans.reminders import needs_reminder
from schema.catalogue import Record
from schema.holdings import Item
from schema.holds import Hold, Transit
from schema.loans import Loan
from schema.readers import Reader
from schema.terms.loans import HoldState, LoanFilter

MOST_TITLES_MATCHED = 10_000


@dataclass(frozen=True)
class PullLine:
    id: int
    item: str
    library: str
    section_name: str
    location: str
    shelfmark: str
    barcode: str
    title: str
    author: str
    reader: str
    reader_name: str
    pickup_name: str
    queued_on: date


@dataclass(frozen=True)
class TransitLine:
    id: int
    item: str
    barcode: str
    title: str
    origin: str
    origin_name: str
    destination: str
    destination_name: str
    sent_on: date
    reader: str | None
    reader_name: str
    is_coming: bool


def _matching(work: Work, find: str, record_id: InstrumentedAttribute[Any], among: Select[Any]) -> ColumnElement[bool]:
    """Words of the reader's name or of the title, the reader's number, or a barcode."""
    sought = [f" {word}" for word in words(find)[:10]]
    titles = select(Record.id, Record.title).where(Record.id.in_(among.with_only_columns(record_id).order_by(None)))
    found = [number for number, title in work.db.execute(titles) if all(word in f" {fold(title)}" for word in sought)]
    codes = (begins(Reader.number_key, code_key(find)), Item.barcode_key == code_key(find))
    return or_(named(Reader, find), record_id.in_(found[:MOST_TITLES_MATCHED]), *codes)


def _loans(work: Work, which: LoanFilter) -> Select[Loan]:
    out = select(Loan).where(WITH_A_READER, work.ours(Loan.library_id))
    if which is LoanFilter.TO_REMIND:
        return out.where(needs_reminder(work))
    return out.where(Loan.due_on < work.today) if which is LoanFilter.OVERDUE else out


@transaction("loan.list", Access.READ)
def list_loans(
    work: Work, which: LoanFilter = LoanFilter.ALL, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[LoanLine]:
    """List the loans that are out, the longest overdue first."""
    query = _loans(work, which).order_by(Loan.due_on, Loan.id)
    query = query.options(orm.selectinload(Loan.reader), orm.selectinload(Loan.item).joinedload(Item.record))
    if find:
        query = (
            query.join(Loan.reader)
            .outerjoin(Loan.item)
            .where(_matching(work, find, Loan.record_id, _loans(work, which)))
        )
    return page(work, query, offset, limit, lambda loan: loan_line(work, loan))


@waiting_for("loan.list")
def loans_to_remind(work: Work) -> int:
    return work.db.scalar(select(func.count()).select_from(Loan).where(needs_reminder(work))) or 0


@transaction("hold.list", Access.READ)
def list_holds(
    work: Work, state: HoldState | None = None, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[HoldLine]:
    """List the holds to be collected here: those on the pickup shelf first, by their last day."""
    query = select(Hold).where(Hold.state.in_([state] if state else OPEN), work.ours(Hold.library_id))
    if find:
        query = query.join(Hold.reader).outerjoin(Hold.copy).where(_matching(work, find, Hold.record_id, query))
    query = query.options(orm.selectinload(Hold.reader), orm.selectinload(Hold.record))
    query = query.order_by(Hold.kept_until.nulls_last(), Hold.state, Hold.record_id, *IN_TURN)
    return page(work, query, offset, limit, lambda hold: hold_line(work, hold))


@waiting_for("hold.list")
def holds_not_collected(work: Work) -> int:
    late = select(func.count()).where(Hold.state == HoldState.KEPT, Hold.kept_until < work.today)
    return work.db.scalar(late.where(work.ours(Hold.library_id))) or 0


def _to_pull(work: Work) -> list[tuple[Hold, Item]]:
    """Each hold in turn is given a copy from the shelves, one at its own pickup library if there is one."""
    shelved = select(Item.id).where(Item.record_id == Hold.record_id, ON_THE_SHELF).exists()
    holds = select(Hold).where(is_active(work.today), shelved | Hold.any_edition).order_by(*IN_TURN)
    given: dict[int, tuple[Hold, Item]] = {}
    for hold in work.db.scalars(holds).all():
        copies = select(Item).where(copies_for(work, hold), ON_THE_SHELF)
        copies = copies.order_by(Item.library_id != hold.library_id, Item.record_id != hold.record_id, Item.id)
        if copy := next((copy for copy in work.db.scalars(copies).all() if copy.id not in given), None):
            given[copy.id] = hold, copy
    libraries = work.libraries()
    ours = [(hold, copy) for hold, copy in given.values() if libraries is None or copy.library_id in libraries]
    return sorted(ours, key=lambda pair: (pair[1].library_id, pair[1].section_id or 0, pair[1].shelf_key))


def _is_sought(copy: Item, find: str) -> bool:
    """By its barcode, or by the beginnings of words of its title."""
    if not find or copy.barcode_key == code_key(find):
        return True
    return all(f" {word}" in f" {fold(copy_title(copy))}" for word in words(find))


def _pull_line(hold: Hold, copy: Item) -> PullLine:
    return PullLine(
        id=hold.id,
        item=Items().written(copy),
        library=copy.library.code or "",
        section_name=copy.section.name if copy.section else "",
        location=copy.location,
        shelfmark=copy.shelfmark,
        barcode=copy.barcode,
        title=copy_title(copy),
        author=copy.record.author,
        reader=hold.reader.number,
        reader_name=hold.reader.name,
        pickup_name=hold.library.name,
        queued_on=hold.queued_on,
    )


@transaction("hold.pull", Access.READ)
def list_copies_to_fetch(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[PullLine]:
    """List the copies on your shelves that readers are waiting for, in shelf order."""
    pairs = [(hold, copy) for hold, copy in _to_pull(work) if _is_sought(copy, find)]
    return Page(len(pairs), tuple(_pull_line(*pair) for pair in pairs[offset : offset + limit]))


@waiting_for("hold.pull")
def copies_to_fetch(work: Work) -> int:
    return len(_to_pull(work))


@transaction("transit.list", Access.READ)
def list_transits(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[TransitLine]:
    """List the copies on their way to or from your library."""
    libraries = work.libraries()

    def line(transit: Transit) -> TransitLine:
        item, hold = transit.item, set_aside_for(work, transit.item)
        return TransitLine(
            id=transit.id,
            item=Items().written(item),
            barcode=item.barcode,
            title=copy_title(item),
            origin=transit.origin.code or "",
            origin_name=transit.origin.name,
            destination=transit.destination.code or "",
            destination_name=transit.destination.name,
            sent_on=transit.sent_on,
            reader=hold.reader.number if hold else None,
            reader_name=hold.reader.name if hold else "",
            is_coming=libraries is None or transit.destination_id in libraries,
        )

    ours = select(Transit).where(work.ours(Transit.origin_id) | work.ours(Transit.destination_id))
    ours = ours.options(orm.joinedload(Transit.item).joinedload(Item.record)).order_by(Transit.sent_on, Transit.id)
    found = [transit for transit in work.db.scalars(ours) if _is_sought(transit.item, find)]
    return Page(len(found), tuple(map(line, found[offset : offset + limit])))
