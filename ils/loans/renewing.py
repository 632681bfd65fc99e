"""Renewing."""

from dataclasses import dataclass
from datetime import date, timedelta

from ils.catalogue.refs import AnyItemRef
from ils.core.days import show_day
from ils.core.i18n import _, ngettext
from ils.core.kinds import Day
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.eligibility import against_reader
from ils.loans.fines import bring_fine_up_to
from ils.loans.hold_queue import queue_for
from ils.loans.lending import wanted_day
from ils.loans.lines import LoanLine, loan_line
from ils.loans.objections import Objection, weigh
from ils.loans.open_loans import one_named, readers_loan
from ils.loans.requests import LentRequestRef, is_request, keeper_of
from ils.loans.terms import Terms, due_limits, terms_of
from schema.loans import Loan


@dataclass(frozen=True)
class Renewed(LoanLine):
    pending: bool
    """The lending library has to agree first, and the due day stays as it is until then."""


def renewals_are_used_up(loan: Loan, terms: Terms) -> Objection | None:
    if loan.renewals < terms.renewals:
        return None
    if not loan.renewals:
        return Objection(_("The rules do not allow it to be renewed."), soft=True)
    used = ngettext("It has had its {count} renewal.", "It has had its {count} renewals.", loan.renewals)
    return Objection(used, soft=True)


def was_renewed_today(loan: Loan, today: date) -> Objection | None:
    """So that a repeated key or a second desk does not use up another renewal."""
    return Objection(_("It was renewed earlier today."), soft=True) if loan.renewed_on == today else None


def someone_is_waiting(work: Work, loan: Loan) -> Objection | None:
    queue = queue_for(work, loan.item) if loan.item and not is_request(loan) else ()
    if any(hold.reader_id != loan.reader_id for hold in queue):
        return Objection(_("Another reader is waiting for it."), soft=True)
    return None


def gains_no_day(was_due: date, due: date, expiry: date | None) -> Objection | None:
    if due > was_due:
        return None
    if due == expiry:
        return Objection(_("It cannot be kept past {day}, when the card expires.", day=show_day(due)))
    return Objection(_("It is not due until {day}.", day=show_day(was_due)))


@transaction("loan.renew")
def renew(
    work: Work,
    item: AnyItemRef | None = None,
    request: LentRequestRef | None = None,
    until: Day | None = None,
    override: bool = False,
) -> Renewed:
    """Renew a loan.

    The new period runs from the due day, or from today if that has passed. A fine up to today stands.
    """
    loan = readers_loan(work, one_named(item, request))
    assert loan.reader
    assert loan.library_id
    assert loan.due_on
    if work.actor.is_staff:
        work.require_library(loan.library_id)
    terms, (expiry, lenders_due) = terms_of(work, loan), due_limits(work, loan)
    allowed = max(loan.due_on, work.today) + timedelta(terms.days)
    due, too_long = wanted_day(work, until, allowed, loan)
    pending = due == lenders_due and due <= max(loan.due_on, work.today - timedelta(1))
    objections = [
        None if pending else gains_no_day(loan.due_on, due, expiry),
        renewals_are_used_up(loan, terms) or was_renewed_today(loan, work.today),
        someone_is_waiting(work, loan),
        *against_reader(work, loan.reader),
        too_long,
    ]
    weigh(work, objections, override=override)
    if pending:
        keeper_of(loan).renewal_asked(work, loan, min(filter(None, (until or allowed, expiry))))
    else:
        bring_fine_up_to(work, loan, work.today)
        loan.renewed_from, loan.due_on, loan.renewed_on = loan.due_on, due, work.today
        loan.renewals, loan.reminders, loan.reminded_on = loan.renewals + 1, 0, None
    return Renewed(**vars(loan_line(work, loan)), pending=pending)
