"""How many requests are filled, and how fast."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from statistics import median_high
from typing import Any

from sqlalchemy import ColumnElement, Select, select, true
from sqlalchemy.orm import InstrumentedAttribute

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Day
from ils.core.refs import AnyLibraryRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.parties import borrowed_here
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
from schema.people import Partner
from schema.progress import History
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Side
from schema.terms.loans import LoanState

REFUSALS = (Step.REFUSE, Step.REFUSE_FINALLY)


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
    unfilled: int
    median_days: int | None
    """From the asking to the arrival, whoever lent."""


def _of_requests(*columns: Any) -> Select[*tuple[Any, ...]]:
    return select(*columns).select_from(LoanRequest).join(LoanRequest.loan).join(Loan.borrower)


def dealings(work: Work, side: Side, among: ColumnElement[bool], refusals: ColumnElement[bool]) -> dict[int, Dealings]:
    """By the other library. Refusals are read from the history, since a refused request goes on to another lender."""
    found, borrowing = defaultdict[int, Dealings](Dealings), side is Side.BORROWING
    other = Loan.lender_id if borrowing else BorrowingLibrary.partner_id
    sent = _of_requests(other, Loan.state, Loan.sent_on, Loan.received_on).where(Loan.sent_on.is_not(None), among)
    for number, state, sent_on, received_on in work.db.execute(sent):
        if received_on:
            found[number].days.append((received_on - sent_on).days)
        elif state in (LoanState.SENT, LoanState.SUPPLIED):
            found[number].awaited += 1
    refused = _of_requests(History.partner_id if borrowing else other).join(History, History.loan_id == Loan.id)
    for number in work.db.scalars(refused.where(History.step.in_(REFUSALS), refusals)):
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
    library: AnyLibraryRef | None = None,
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Turnaround:
    """Count the requests made in a period, with their turnaround by lender or by borrower.

    `library` keeps to one of the libraries that you act for.
    """
    if since and until and until < since:
        raise Invalid(_("The period ends before it begins."), argument="until")
    period = LoanRequest.asked_on.between(since or date.min, until or date.max)

    def ours(column: InstrumentedAttribute[Any]) -> ColumnElement[bool]:
        return period & work.ours(column) & (column == library.id if library else true())

    if side is Side.BORROWING:
        among = refusals = ours(BorrowingLibrary.partner_id) if library else period & borrowed_here(work)
    else:
        among, refusals = ours(Loan.lender_id) & Loan.sent_on.is_not(None), ours(History.partner_id)
    lines = [_line(work.db.get_one(Partner, n), each) for n, each in dealings(work, side, among, refusals).items()]
    lines.sort(key=lambda line: (-line.asked, line.name))
    made = work.db.execute(_of_requests(Loan.state, LoanRequest.asked_on, Loan.received_on).where(among)).all()
    waits = Dealings(days=[(received - asked).days for _state, asked, received in made if received])
    if side is Side.BORROWING:
        requests, unfilled = len(made), sum(state is LoanState.CANCELLED for state, _asked, _received in made)
    else:
        requests, unfilled = sum(line.asked for line in lines), sum(line.refused for line in lines)
    rows = tuple(lines[offset : offset + limit])
    return Turnaround(len(lines), rows, requests, waits.supplied, unfilled, waits.median_days)
