"""Reading the journal."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta

from sqlalchemy import or_, select

from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import Day, Line
from ils.core.names import named
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.session import OPERATOR
from ils.core.transactions import TRANSACTIONS, Access, transaction
from ils.core.work import Work
from roles.table import Role
from schema.people import Staff
from schema.readers import Reader
from schema.system import JournalEntry


@dataclass(frozen=True)
class JournalLine:
    id: int
    at: datetime
    who: str
    role: str
    transaction: str
    what: str
    arguments: dict[str, str]
    result: int | None


_OPERATORS_OWN = {"library.init": N_("Set up the library."), "library.restore": N_("Restore a backup.")}


def _what(name: str) -> str:
    declaration = TRANSACTIONS.get(name)
    return _(declaration.summary if declaration else _OPERATORS_OWN.get(name, name)).rstrip(".")


def _line(entry: JournalEntry, staff: Staff | None, reader: str | None) -> JournalLine:
    nobody = _("The operator") if entry.role == OPERATOR else _(Role.R.label if entry.role == Role.R else Role.L.label)
    return JournalLine(
        id=entry.id,
        at=entry.at,
        who=staff.name if staff else reader if reader and entry.role == Role.R else nobody,
        role=entry.role,
        transaction=entry.transaction,
        what=_what(entry.transaction),
        arguments=entry.arguments,
        result=entry.result_id,
    )


@transaction("journal.list", Access.READ)
def list_journal(
    work: Work, find: Line = "", day: Day | None = None, offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[JournalLine]:
    """List what was written, newest first.

    `find` is a person's name or initials, or words of what was done.
    """
    query = select(JournalEntry, Staff, Reader.name).outerjoin(Staff, Staff.id == JournalEntry.staff_id)
    query = query.outerjoin(Reader, Reader.id == JournalEntry.reader_id)
    query = query.order_by(JournalEntry.at.desc(), JournalEntry.id.desc())
    if find:
        names = [name for name in TRANSACTIONS.all() if fold(find) in fold(f"{name} {_what(name)}")]
        by_person = or_(Staff.initials == find.upper(), named(Staff, find))
        query = query.where(or_(by_person, JournalEntry.transaction.in_(names)))
    if day:
        start, end = (datetime.combine(day + timedelta(days), time()).astimezone() for days in (0, 1))
        query = query.where(JournalEntry.at >= start, JournalEntry.at < end)
    return page(work, query, offset, limit, _line)
