"""A loan and a hold as lists and accounts show them."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import and_

from ils.catalogue.refs import Items
from ils.core.work import Work
from ils.loans.hold_queue import is_suspended, position
from ils.loans.requests import REQUEST_KEEPERS, is_request, keeper_of
from schema.holdings import Item
from schema.holds import Hold
from schema.loans import Loan
from schema.terms.loans import DeskStep, HoldState, LoanState

WITH_A_READER = and_(Loan.state == LoanState.LENT, Loan.reader_id.is_not(None), Loan.library_id.is_not(None))
"""Lent at one of our desks, which a copy supplied to another library is not."""


@dataclass(frozen=True)
class LoanLine:
    id: int
    reader: str
    reader_name: str
    title: str
    barcode: str
    """The copy's, or else that of the request's slip."""
    shelfmark: str
    item: str | None
    request: int | None
    """One of these two names it to the desk's transactions."""
    lent_on: date | None
    due: date | None
    days_late: int
    renewals: int
    reminders: int
    returned_on: date | None
    lost_on: date | None
    undoable: DeskStep | None
    """Its latest step, if that was taken today."""

    @property
    def is_out(self) -> bool:
        return not (self.returned_on or self.lost_on)


@dataclass(frozen=True)
class HoldLine:
    id: int
    reader: str
    reader_name: str
    record: int
    title: str
    volume: str
    state: HoldState
    position: int | None
    barcode: str
    """Of the copy that is set aside, or else of the one that is wanted."""
    copy: str | None
    """The one set aside, as an argument names it."""
    any_edition: bool
    pickup: str
    pickup_name: str
    queued_on: date
    suspended: bool
    resumes_on: date | None
    starts: date | None
    """The day on which it joins the queue, while that is still to come."""
    kept_until: date | None
    is_late: bool
    """Its last day to collect has passed."""


def copy_title(item: Item) -> str:
    return ", ".join(filter(None, (item.record.title, item.volume)))


def title_of(work: Work, loan: Loan) -> str:
    if loan.item:
        return copy_title(loan.item)
    keeper = REQUEST_KEEPERS.get(loan.kind)
    return keeper.title(work, loan) if keeper else loan.record.title if loan.record else loan.article_title


def todays_step(loan: Loan, today: date) -> DeskStep | None:
    if loan.lost_on:
        return DeskStep.LOSE if loan.lost_on == today and not loan.returned_on else None
    if loan.returned_on:
        return DeskStep.RETURN if loan.taken_back_on == today else None
    return DeskStep.RENEW if loan.renewed_on == today else DeskStep.LEND if loan.lent_on == today else None


def loan_line(work: Work, loan: Loan) -> LoanLine:
    item, request = loan.item, is_request(loan)
    late = (work.today - loan.due_on).days if loan.due_on and loan.state is LoanState.LENT else 0
    return LoanLine(
        id=loan.id,
        reader=loan.reader.number if loan.reader else "",
        reader_name=loan.reader.name if loan.reader else "",
        title=title_of(work, loan),
        barcode=item.barcode if item else keeper_of(loan).barcode(work, loan) if request else "",
        shelfmark=item.shelfmark if item else "",
        item=Items().written(item) if item and not request else None,
        request=loan.id if request else None,
        lent_on=loan.lent_on,
        due=loan.due_on,
        days_late=max(late, 0),
        renewals=loan.renewals,
        reminders=loan.reminders,
        returned_on=loan.returned_on,
        lost_on=loan.lost_on,
        undoable=todays_step(loan, work.today),
    )


def hold_line(work: Work, hold: Hold) -> HoldLine:
    copy, suspended = hold.copy or hold.item, is_suspended(hold, work.today)
    return HoldLine(
        id=hold.id,
        reader=hold.reader.number,
        reader_name=hold.reader.name,
        record=hold.record_id,
        title=(copy or hold).record.title,
        volume=copy.volume if copy else "",
        state=hold.state,
        position=position(work, hold),
        barcode=copy.barcode if copy else "",
        copy=Items().written(hold.copy) if hold.copy else None,
        any_edition=hold.any_edition,
        pickup=hold.library.code or "",
        pickup_name=hold.library.name,
        queued_on=hold.queued_on,
        suspended=suspended,
        resumes_on=hold.resumes_on if suspended else None,
        starts=hold.queued_on if hold.queued_on > work.today else None,
        kept_until=hold.kept_until,
        is_late=hold.state is HoldState.KEPT and (hold.kept_until or work.today) < work.today,
    )
