"""How many requests are filled, and how fast."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from statistics import median_high
from typing import Any

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import InstrumentedAttribute

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Day
from ils.core.refs import LibraryRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.parties import borrowed_here, lent_here
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
from schema.people import Partner
from schema.progress import History
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Side
from schema.terms.loans import LoanState

REFUSALS = (Step.REFUSE, Step.REFUSE_FINALLY)
Library = InstrumentedAttribute[Any]


@dataclass
class Dealings:
    """With one library. A request that two lenders were asked for counts for each."""

    refused: int = 0
    awaited: int = 0
    days: list[int] = field(default_factory=list)

    @property
    def supplied(self) -> int:
        return len(self.days)

    @property
    def asked(self) -> int:
        return self.supplied + self.refused + self.awaited

    @property
    def median_days(self) -> int | None:
        return median_high(self.days) if self.days else None


@dataclass(frozen=True)
class TurnaroundLine:
    id: int
    library: str
    name: str
    asked: int
    supplied: int
    refused: int
    awaited: int
    median_days: int | None
    longest_days: int | None


@dataclass(frozen=True)
class Turnaround(Page[TurnaroundLine]):
    requests: int
    filled: int
    cancelled: int
    median_days: int | None
    """From the asking to the arrival, whoever lent."""


def _of_requests(*columns: Any) -> Select[*tuple[Any, ...]]:
    return select(*columns).select_from(LoanRequest).join(LoanRequest.loan).join(Loan.borrower)


def dealings(work: Work, library: Library, refusing: Library, *among: ColumnElement[bool]) -> dict[int, Dealings]:
    """By `library`; a refusal counts for `refusing`, since a refused request may have gone to another since."""
    found = defaultdict[int, Dealings](Dealings)
    sent = _of_requests(library, Loan.state, Loan.sent_on, Loan.received_on).where(Loan.sent_on.is_not(None), *among)
    for number, state, sent_on, received_on in work.db.execute(sent):
        if received_on:
            found[number].days.append((received_on - sent_on).days)
        elif state in (LoanState.SENT, LoanState.SUPPLIED):
            found[number].awaited += 1
    refused = _of_requests(refusing).join(History, History.loan_id == Loan.id)
    for number in work.db.scalars(refused.where(History.step.in_(REFUSALS), *among)):
        found[number].refused += 1
    return dict(found)


def _line(library: Partner, each: Dealings) -> TurnaroundLine:
    counts = (each.asked, each.supplied, each.refused, each.awaited)
    longest = max(each.days, default=None)
    return TurnaroundLine(library.id, library.code or "", library.name, *counts, each.median_days, longest)


@transaction("ill.turnaround", Access.READ)
def report_turnaround(
    work: Work,
    side: Side = Side.BORROWING,
    since: Day | None = None,
    until: Day | None = None,
    library: LibraryRef | None = None,
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Turnaround:
    """Count the requests made in a period, with their turnaround by lender or by borrower.

    `library` keeps to one of the libraries that you act for.
    """
    if since and until and until < since:
        raise Invalid(_("The period ends before it begins."), argument="until")
    period = LoanRequest.asked_on.between(since or date.min, until or date.max)
    if side is Side.BORROWING:
        among = [period, borrowed_here(work), *([BorrowingLibrary.partner_id == library.id] if library else [])]
        by_library = dealings(work, Loan.lender_id, History.partner_id, *among)
    else:
        among = [period, lent_here(work), *([Loan.lender_id == library.id] if library else [])]
        by_library = dealings(work, BorrowingLibrary.partner_id, BorrowingLibrary.partner_id, *among)
    lines = [_line(work.db.get_one(Partner, number), each) for number, each in by_library.items()]
    lines.sort(key=lambda line: (-line.asked, line.name))
    made = work.db.execute(_of_requests(Loan.state, LoanRequest.asked_on, Loan.received_on).where(*among)).all()
    waits = Dealings(days=[(received - asked).days for _state, asked, received in made if received])
    cancelled = sum(state is LoanState.CANCELLED for state, _asked, _received in made)
    rows = tuple(lines[offset : offset + limit])
    return Turnaround(len(lines), rows, len(made), waits.supplied, cancelled, waits.median_days)
