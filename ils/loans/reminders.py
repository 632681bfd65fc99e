"""Reminding readers of overdue loans."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, and_, func, or_, select

from ils.core.batches import short_batches
from ils.core.i18n import _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.letters import REMINDERS, remind
from ils.loans.lines import WITH_A_READER, loan_line
from ils.loans.refs import AnyReaderRef
from ils.loans.settings import FIRST_REMINDER_DAYS, REMINDER_GAP_DAYS
from ils.printing.documents import Column, Listing, Table
from ils.printing.queue import queue_document
from schema.loans import Loan
from schema.readers import Reader


@dataclass(frozen=True)
class Reminded:
    readers: int
    loans: int
    without_email: tuple[str, ...]
    documents: tuple[int, ...]


def needs_reminder(work: Work) -> ColumnElement[bool]:
    rested = or_(Loan.reminded_on.is_(None), Loan.reminded_on <= work.today - timedelta(REMINDER_GAP_DAYS.get(work)))
    late = Loan.due_on <= work.today - timedelta(FIRST_REMINDER_DAYS.get(work))
    return and_(WITH_A_READER, work.ours(Loan.library_id), late, rested, Loan.reminders < len(REMINDERS))


def _remind_reader(work: Work, reader: Reader, library_id: int) -> tuple[int, list[int]]:
    """How many loans the letter names, and the letter; none if another terminal has just written it."""
    theirs = select(Loan).filter_by(reader_id=reader.id, library_id=library_id).where(needs_reminder(work))
    loans = work.db.scalars(theirs.order_by(Loan.due_on, Loan.id)).all()
    for loan in loans:
        loan.reminders, loan.reminded_on = loan.reminders + 1, work.today
    return len(loans), [remind(work, reader, library_id, [loan_line(work, loan) for loan in loans])] if loans else []


def _list_to_post(work: Work, library_id: int, reader_ids: list[int]) -> int:
    readers = sorted((work.db.get_one(Reader, number) for number in reader_ids), key=lambda reader: reader.filing)
    columns = [Column(_("Reader")), Column(_("Number")), Column(_("Address")), Column(_("Telephone"))]
    rows = [(reader.name, reader.number, ", ".join(reader.address.splitlines()), reader.phone) for reader in readers]
    listing = Listing(_("Reminders to readers without e-mail"), [Table(columns, rows)])
    return queue_document(work, listing, reader=reader_ids, library=library_id)


@transaction("loan.remind", Access.BATCHES)
def send_reminders(work: Work, reader: AnyReaderRef | None = None) -> Reminded:
    """Write to the readers whose loans are due for a reminder.

    Each gets one letter from each library. Those who have no e-mail address are also listed for the staff.
    """
    owing = select(Loan.library_id, Loan.reader_id).join(Loan.reader).where(needs_reminder(work))
    owing = owing.group_by(Loan.library_id, Loan.reader_id).order_by(Loan.library_id, func.min(Reader.filing))
    addressees = work.db.execute(owing.where(Reader.id == reader.id) if reader else owing).all()
    loans, letters, by_post, numbers = 0, list[int](), dict[int, list[int]](), list[str]()
    for some in short_batches(work, addressees, _("Writing reminders")):
        with work.batch():
            for library_id, reader_id in some:
                if library_id is None or (late := work.db.get(Reader, reader_id)) is None:
                    continue
                count, written = _remind_reader(work, late, library_id)
                loans, letters = loans + count, letters + written
                if written and not late.email:
                    by_post.setdefault(library_id, []).append(late.id)
                    numbers.append(late.number)
    lists = []
    for library_id, reader_ids in () if reader else by_post.items():
        with work.batch():
            lists.append(_list_to_post(work, library_id, reader_ids))
    return Reminded(len(letters), loans, tuple(numbers), (*letters, *lists))
