"""Claims to lenders that have not answered, and reminders to readers and borrowing libraries."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import ColumnElement, and_, func, or_, true
from sqlalchemy.orm import InstrumentedAttribute

from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.notes import noted
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary import letters, templates
from ils.interlibrary.lifecycle import AWAY_FROM_HOME, WITH_A_LENDER, name_of, queued_or_unpaid, take_step
from ils.interlibrary.lines import RequestLine, request_line
from ils.interlibrary.lists import matching
from ils.interlibrary.parties import borrowed_here, borrower_of, lender_of, lent_here, requests
from ils.interlibrary.refs import RequestRef
from ils.interlibrary.settings import CLAIM_DAYS
from ils.loans.letters import remind
from ils.loans.lines import loan_line
from ils.loans.reminders import needs_reminder
from ils.loans.settings import REMINDER_GAP_DAYS
from schema.interlibrary import LoanRequest
from schema.loans import Loan
from schema.terms.interlibrary import Chase
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.loans import LoanState

_CLAIMS = {Chase.UNANSWERED: Step.CLAIM, Chase.UNPAID: Step.CLAIM_COST}
"""The others are reminders."""


@dataclass(frozen=True)
class LateLine(RequestLine):
    chase: Chase
    whom: str
    days: int


@dataclass(frozen=True)
class Claimed:
    requests: tuple[int, ...]
    documents: tuple[int, ...]


def _conditions(work: Work, *, patient: bool) -> dict[Chase, ColumnElement[bool]]:
    """A clerk who names a request need not wait for the usual days, but does not write twice in one day."""
    claim_by = work.today - timedelta(CLAIM_DAYS.get(work) if patient else 1)
    remind_by = work.today - timedelta(REMINDER_GAP_DAYS.get(work) if patient else 1)

    def rested(last: InstrumentedAttribute[date | None]) -> ColumnElement[bool]:
        return or_(last.is_(None), last <= remind_by)

    unanswered = and_(Loan.state == LoanState.SENT, func.coalesce(Loan.claimed_on, Loan.sent_on) <= claim_by)
    waiting = and_(Loan.state == LoanState.RECEIVED, Loan.lent_on.is_(None), Loan.reader_id.is_not(None))
    overdue = and_(Loan.state.in_(AWAY_FROM_HOME), LoanRequest.lender_due < work.today, Loan.item_id.is_not(None))
    unpaid = LoanRequest.owed_since.is_not(None) & (func.coalesce(Loan.claimed_on, LoanRequest.owed_since) <= claim_by)
    return {
        Chase.UNANSWERED: borrowed_here(work) & unanswered,
        Chase.UNCOLLECTED: and_(borrowed_here(work), waiting, Loan.received_on <= remind_by, rested(Loan.reminded_on)),
        Chase.READER_LATE: needs_reminder(work),
        Chase.BORROWER_LATE: and_(lent_here(work), overdue, rested(LoanRequest.borrower_reminded_on)),
        Chase.UNPAID: lent_here(work) & unpaid,
    }


def _proposed(work: Work, named: tuple[LoanRequest, ...] = (), find: str = "") -> list[tuple[Chase, LoanRequest]]:
    chosen = Loan.id.in_([each.id for each in named]) if named else queued_or_unpaid(*WITH_A_LENDER)
    among = requests().where(chosen, matching(work, find) if find else true())
    return [
        (chase, request)
        for chase, condition in _conditions(work, patient=not named).items()
        for request in work.db.scalars(among.where(condition).order_by(Loan.id)).all()
    ]


@waiting_for("ill.claim")
def _count(work: Work) -> int:
    return len(_proposed(work))


def _late_line(work: Work, chase: Chase, request: LoanRequest) -> LateLine:
    loan, line = request.loan, request_line(work, request)
    whom, since = {
        Chase.UNANSWERED: (line.lender_name, loan.sent_on),
        Chase.UNCOLLECTED: (line.reader_name, loan.received_on),
        Chase.READER_LATE: (line.reader_name, loan.due_on),
        Chase.BORROWER_LATE: (line.borrower_name, request.lender_due),
        Chase.UNPAID: (line.borrower_name, request.owed_since),
    }[chase]
    return LateLine(**vars(line), chase=chase, whom=whom, days=(work.today - (since or work.today)).days)


@transaction("ill.late", Access.READ)
def list_late(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[LateLine]:
    """List the claims and reminders that are proposed."""
    proposed = _proposed(work, find=find)
    return Page(len(proposed), tuple(_late_line(work, *each) for each in proposed[offset : offset + limit]))


def _write(work: Work, chase: Chase, some: list[LoanRequest]) -> list[int | None]:
    """The requests have the same addressee."""
    for request in some:
        loan = request.loan
        if chase in _CLAIMS:
            loan.claimed_on = work.today
        elif chase is Chase.BORROWER_LATE:
            request.borrower_reminded_on = work.today
        else:
            loan.reminders, loan.reminded_on = loan.reminders + 1, work.today
        take_step(work, request, _CLAIMS.get(chase, Step.REMIND), noted(chase.label))
    if chase is Chase.UNANSWERED:
        return [letters.tell_lender(work, some, templates.CLAIM)]
    if chase is Chase.UNPAID:
        return [letters.tell_borrower(work, some, templates.UNPAID)]
    if chase is Chase.BORROWER_LATE:
        return [letters.tell_borrower(work, some, templates.OVERDUE)]
    if chase is Chase.READER_LATE and (reader := some[0].loan.reader):
        return [remind(work, reader, borrower_of(some[0]).id, [loan_line(work, each.loan) for each in some])]
    return [letters.tell_reader(work, request, templates.UNCOLLECTED) for request in some]


@transaction("ill.claim")
def send_claims(work: Work, request: tuple[RequestRef, ...] = ()) -> Claimed:
    """Write the proposed claims and reminders, or those for the requests named.

    Each library gets one letter. Running it twice writes nothing twice.
    """
    proposed = _proposed(work, request)
    chased = dict.fromkeys(each for _chase, each in proposed)
    for idle in (each for each in request if each not in chased):
        raise Refused(_("{request} is not late, or has just been written about.", request=name_of(idle)))
    by_addressee = defaultdict[tuple[Chase, int, int | None], list[LoanRequest]](list)
    for chase, each in proposed:
        other = each.loan.reader_id if chase in (Chase.UNCOLLECTED, Chase.READER_LATE) else lender_of(each).id
        by_addressee[chase, borrower_of(each).id, other].append(each)
    documents = [number for (chase, *_to), some in by_addressee.items() for number in _write(work, chase, some)]
    return Claimed(tuple(each.id for each in chased), tuple(filter(None, documents)))
