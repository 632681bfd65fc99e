"""How many requests each library fills, and how fast."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import median_high
from typing import Any

from sqlalchemy import ColumnElement, Select, select

from ils.core.work import Work
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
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
