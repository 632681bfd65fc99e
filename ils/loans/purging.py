"""Forgetting who borrowed what, once it is counted."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from sqlalchemy import ColumnElement, Select, delete, func, select, update

from ils.core.batches import short_batches
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Day
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.charges import UNPAID
from ils.loans.extensions import ON_PURGING
from ils.loans.hold_queue import OPEN
from ils.loans.settings import HISTORY_DAYS
from ils.printing.queue import forget_reader
from schema.holdings import Item
from schema.holds import Hold
from schema.loans import Loan, LoanStatistic
from schema.printing import DocumentReader
from schema.progress import History
from schema.readers import Reader, ReaderCharge
from schema.system import JournalEntry
from schema.terms.loans import LoanState

FINISHED = Loan.state.in_([LoanState.CLOSED, LoanState.CANCELLED])
_COUNTED_BY = ("day", "library_id", "section_id", "kind", "category", "item_type")
_ARGUMENTS_THAT_TELL_WHO = ("reader", "overridden")


@dataclass(frozen=True)
class Purged:
    before: date
    loans_unlinked: int
    waiting_for_payment: int
    holds_removed: int
    documents_removed: int


def _count(work: Work, loan_ids: Sequence[int]) -> None:
    keys = (
        Loan.lent_on,
        Loan.library_id,
        Item.section_id,
        Loan.kind,
        Reader.category,
        func.coalesce(Item.item_type, ""),
    )
    lent = select(Loan.renewals, *keys).join(Loan.reader).outerjoin(Loan.item)
    lent = lent.where(Loan.id.in_(loan_ids), Loan.lent_on.is_not(None), Loan.library_id.is_not(None), ~Loan.counted)
    loans, renewals = Counter[tuple[object, ...]](), Counter[tuple[object, ...]]()
    for renewed, *key in work.db.execute(lent).all():
        loans[tuple(key)] += 1
        renewals[tuple(key)] += renewed
    for counted in loans:
        by = dict(zip(_COUNTED_BY, counted, strict=True))
        row = work.db.scalar(select(LoanStatistic).filter_by(**by)) or LoanStatistic(**by, loans=0, renewals=0)
        row.loans, row.renewals = row.loans + loans[counted], row.renewals + renewals[counted]
        work.db.add(row)


def unlink_loans(work: Work, loan_ids: Sequence[int]) -> None:
    """Count finished loans into the statistics, then cut every tie between them and their readers."""
    _count(work, loan_ids)
    for forget in ON_PURGING.all().values():
        forget(work, loan_ids)
    was_lent = Loan.lent_on.is_not(None) & Loan.library_id.is_not(None)
    work.db.execute(update(Loan).where(Loan.id.in_(loan_ids)).values(reader_id=None, counted=was_lent))
    work.db.execute(update(History).where(History.loan_id.in_(loan_ids)).values(reader_id=None))
    work.db.execute(update(ReaderCharge).where(ReaderCharge.loan_id.in_(loan_ids)).values(loan_id=None, note=""))
    work.db.execute(delete(Hold).where(Hold.loan_id.in_(loan_ids)))


def _finished_before(work: Work, before: date) -> Select[int]:
    last_step = select(func.max(History.happened_on)).where(History.loan_id == Loan.id).scalar_subquery()
    ended = func.coalesce(last_step, Loan.returned_on, Loan.lost_on, Loan.shipped_on, Loan.received_on)
    ours = work.ours(Loan.library_id) | (Loan.library_id.is_(None) & work.ours(Reader.library_id))
    return select(Loan.id).join(Loan.reader).where(FINISHED, ended < before, ours)


def _is_unpaid() -> ColumnElement[bool]:
    return select(ReaderCharge.id).where(ReaderCharge.loan_id == Loan.id, UNPAID != 0).exists()


def _purge_journal(work: Work, before: date) -> None:
    """Lines about the reader's own details and payments stay until the reader is erased."""
    old = select(JournalEntry.id).join(Reader).where(work.ours(Reader.library_id))
    old = old.where(JournalEntry.at < datetime.combine(before, time()).astimezone())
    old = old.where(*(~JournalEntry.transaction.startswith(kept) for kept in ("reader.", "charge.")))
    for some in short_batches(work, work.db.scalars(old).all(), _("Clearing the journal")):
        with work.batch():
            for entry in work.db.scalars(select(JournalEntry).where(JournalEntry.id.in_(some))).all():
                kept = {name: value for name, value in entry.arguments.items() if name not in _ARGUMENTS_THAT_TELL_WHO}
                entry.reader_id, entry.arguments = None, kept


def _purge_documents(work: Work, before: date) -> int:
    named = select(DocumentReader.reader_id).join(Reader).where(work.ours(Reader.library_id)).distinct()
    removed = 0
    for some in short_batches(work, work.db.scalars(named).all(), _("Purging old loans")):
        with work.batch():
            removed += sum(forget_reader(work, reader_id, before) for reader_id in some)
    return removed


def _purge_holds(work: Work, before: date) -> int:
    ended = Hold.state.not_in(OPEN) & (Hold.ended_on < before) & work.ours(Hold.library_id)
    removed = 0
    for some in short_batches(work, work.db.scalars(select(Hold.id).where(ended)).all(), _("Purging old loans")):
        with work.batch():
            removed += len(work.db.scalars(delete(Hold).where(Hold.id.in_(some), ended).returning(Hold.id)).all())
    return removed


@transaction("loan.purge", Access.BATCHES)
def purge_loans(work: Work, before: Day | None = None) -> Purged:
    """Count old finished loans into the statistics, and unlink them from their readers.

    The journal, the print queue and finished holds forget the readers too. A loan with an unsettled charge waits.
    Without `before`, the setting `history_days` says how old.
    """
    before = before or work.today - timedelta(HISTORY_DAYS.get(work))
    if before > work.today + timedelta(1):
        raise Invalid(_("That day has not come yet."), argument="before")
    ready = _finished_before(work, before).where(~_is_unpaid())
    numbers, purged = work.db.scalars(ready).all(), 0
    for some in short_batches(work, numbers, _("Purging old loans")):
        with work.batch():
            unlink_loans(work, still := work.db.scalars(ready.where(Loan.id.in_(some))).all())
            purged += len(still)
    _purge_journal(work, before)
    documents = _purge_documents(work, before)
    holds = _purge_holds(work, before)
    waiting = len(work.db.scalars(_finished_before(work, before).where(_is_unpaid())).all())
    return Purged(before, purged, waiting, holds, documents)
