"""Erasing a reader, and merging two accounts of one person."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import delete, func, select, update

from ils.core.bulk import batched
from ils.core.dependants import is_depended_on
from ils.core.errors import Refused
from ils.core.i18n import _, ngettext
from ils.core.names import drop_unused_words
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.charges import UNPAID
from ils.loans.extensions import ON_ERASING, OUTSTANDING
from ils.loans.hold_queue import IN_TURN, OPEN
from ils.loans.lines import WITH_A_READER
from ils.loans.pickup_shelf import close_holds
from ils.loans.purging import FINISHED, unlink_loans
from ils.loans.readers import ReaderLine, reader_line
from ils.loans.refs import ReaderRef
from ils.printing.queue import forget_reader, move_reader
from roles import signin, throttle
from roles.table import Role
from schema.holds import Hold
from schema.loans import Loan
from schema.people import NameWordUse
from schema.printing import DocumentReader
from schema.readers import Reader, ReaderCharge
from schema.system import JournalEntry
from schema.tables import all_tables
from schema.terms.loans import HoldState, HoldStep

_FILLED_FROM_THE_OTHER = ("category", "address", "email", "phone", "born_on", "language", "references", "block", "note")


@dataclass(frozen=True)
class Erased:
    loans_unlinked: int
    documents_removed: int


def _outstanding(work: Work, reader: Reader) -> Iterator[str]:
    count = select(func.count())
    if loans := work.db.scalar(count.where(Loan.reader_id == reader.id, WITH_A_READER)):
        yield ngettext("{count} loan is still out.", "{count} loans are still out.", loans)
    if holds := work.db.scalar(count.where(Hold.reader_id == reader.id, Hold.state.in_(OPEN))):
        yield ngettext("{count} hold is still open.", "{count} holds are still open.", holds)
    if charges := work.db.scalar(count.where(ReaderCharge.reader_id == reader.id, UNPAID != 0)):
        yield ngettext("{count} charge is not settled.", "{count} charges are not settled.", charges)
    for reasons in OUTSTANDING.all().values():
        yield from reasons(work, reader)


def _remove(work: Work, reader: Reader) -> None:
    work.db.flush()
    if work.db.scalar(select(Reader.id).where(Reader.id == reader.id, is_depended_on(Reader))):
        raise Refused(_("Other work of the library still refers to {name}.", name=reader.name))
    throttle.forget(work.db, signin.account_name(Role.R, reader.number))
    work.db.delete(reader)
    work.db.flush()
    drop_unused_words(work)


@transaction("reader.erase")
def erase_reader(work: Work, reader: ReaderRef) -> Erased:
    """Erase a reader who has nothing outstanding.

    Their loans stay in the statistics, and their name leaves the journal, the print queue and the outbox.
    """
    if reasons := " ".join(_outstanding(work, reader)):
        raise Refused(_("{name} cannot be erased yet. {reasons}", name=reader.name, reasons=reasons))
    for forget in ON_ERASING.all().values():
        forget(work, reader)
    loans = work.db.scalars(select(Loan.id).where(Loan.reader_id == reader.id, FINISHED)).all()
    for some in batched(loans):
        unlink_loans(work, some)
    work.db.execute(delete(Hold).filter_by(reader_id=reader.id))
    work.db.execute(update(ReaderCharge).filter_by(reader_id=reader.id).values(note=""))
    work.db.execute(update(JournalEntry).filter_by(reader_id=reader.id).values(arguments={}))
    work.entry.reader_id, work.entry.arguments = None, {}
    documents = forget_reader(work, reader.id)
    _remove(work, reader)
    return Erased(len(loans), documents)


def _drop_double_holds(work: Work, reader: Reader) -> None:
    """Of two for the same thing, the one that has a copy stays, or else the earlier."""
    theirs = select(Hold).where(Hold.reader_id == reader.id, Hold.state.in_(OPEN))
    first: dict[tuple[int, str], Hold] = {}
    holds = work.db.scalars(theirs.order_by(Hold.state == HoldState.WAITING, *IN_TURN)).all()
    doubles = [
        hold
        for hold in holds
        if first.setdefault((hold.record_id, hold.item.volume if hold.item else ""), hold) is not hold
    ]
    close_holds(work, doubles, HoldStep.CANCEL)


@transaction("reader.merge")
def merge_readers(work: Work, reader: ReaderRef, into: ReaderRef) -> ReaderLine:
    """Merge a reader's second account into the one that stays.

    Loans, holds, requests, charges and history move over, and details that `into` lacks are filled in.
    """
    if reader is into:
        raise Refused(_("An account cannot be merged with itself."), argument="into")
    move_reader(work, reader.id, into.id)
    for table in all_tables().sorted_tables:
        for key in table.foreign_keys:
            if key.column.table is Reader.__table__ and table not in (NameWordUse.__table__, DocumentReader.__table__):
                work.db.execute(update(table).where(key.parent == reader.id).values({key.parent: into.id}))
    for detail in (*_FILLED_FROM_THE_OTHER, "password_hash"):
        setattr(into, detail, getattr(into, detail) or getattr(reader, detail))
    if into.expires_on and reader.expires_on:
        into.expires_on = max(into.expires_on, reader.expires_on)
    _drop_double_holds(work, into)
    _remove(work, reader)
    work.entry.reader_id = into.id
    return reader_line(work, into)
