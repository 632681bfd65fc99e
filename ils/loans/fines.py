"""Fines. Each is worked out afresh from the due day, so working it out twice changes nothing."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from ils.core.batches import short_batches
from ils.core.i18n import _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.calendar import calendar_of
from ils.loans.charges import as_money, book_charge, reprice
from ils.loans.lines import WITH_A_READER, title_of
from ils.loans.terms import terms_of
from schema.loan_rules import LoanRule
from schema.loans import Loan
from schema.readers import ReaderCharge
from schema.terms.loans import ChargeKind


@dataclass(frozen=True)
class Fined:
    loans: int
    amount: Decimal


def _fine_for(work: Work, loan: Loan, day: date, fined_before: int) -> int:
    if not (loan.due_on and loan.library_id and loan.due_on < day and (terms := terms_of(work, loan)).daily_fine):
        return 0
    fine = terms.daily_fine * calendar_of(work, loan.library_id).open_days_after(loan.due_on, day)
    return fine if terms.fine_cap is None else min(fine, max(terms.fine_cap - fined_before, 0))


def bring_fine_up_to(work: Work, loan: Loan, day: date) -> int:
    """Make the loan's fine what it is on that day, and return it. Fines from before a renewal stand."""
    fines = work.db.scalars(select(ReaderCharge).filter_by(loan_id=loan.id, kind=ChargeKind.FINE)).all()
    current = next((fine for fine in fines if fine.late_since == loan.due_on), None)
    units = _fine_for(work, loan, day, sum(fine.amount for fine in fines if fine is not current))
    if current:
        reprice(work, current, units)
    elif units and loan.reader:
        fine = book_charge(work, loan.reader, ChargeKind.FINE, as_money(work, units), title_of(work, loan), loan)
        fine.late_since = loan.due_on
    return units


@transaction("loan.fine", Access.BATCHES)
def update_fines(work: Work) -> Fined:
    """Bring the fines on overdue loans up to today."""
    overdue = select(Loan.id).where(WITH_A_READER, work.ours(Loan.library_id), Loan.due_on < work.today)
    fining = work.db.scalar(select(LoanRule.id).where(LoanRule.daily_fine > 0).limit(1))
    numbers, fines = work.db.scalars(overdue).all() if fining else [], list[int]()
    for some in short_batches(work, numbers, _("Working out fines")):
        with work.batch():
            still_out = work.db.scalars(select(Loan).where(WITH_A_READER, Loan.id.in_(some))).all()
            fines += [bring_fine_up_to(work, loan, work.today) for loan in still_out]
    return Fined(sum(map(bool, fines)), as_money(work, sum(fines)))
