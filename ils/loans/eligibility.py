"""The rules that a reader or a copy can fall foul of, each named for what it objects to."""

from datetime import date

from sqlalchemy import func, select

from ils.core.days import show_day
from ils.core.i18n import _, ngettext
from ils.core.work import Work
from ils.loans.charges import debt_of, in_words
from ils.loans.hold_queue import ON_THE_SHELF, queue_for, set_aside_for
from ils.loans.lines import WITH_A_READER
from ils.loans.objections import Objection
from ils.loans.readers import has_expired
from ils.loans.settings import DEBT_LIMIT
from ils.loans.terms import Terms
from schema.holdings import Item
from schema.loans import Loan
from schema.readers import Reader
from schema.terms.holdings import ItemStatus, LoanStatus


def card_has_expired(reader: Reader, today: date) -> Objection | None:
    if reader.expires_on and has_expired(reader, today):
        return Objection(_("The card expired on {day}.", day=show_day(reader.expires_on)), soft=True)
    return None


def reader_is_blocked(reader: Reader) -> Objection | None:
    if reader.block:
        return Objection(_("The account is blocked: {reason}.", reason=reader.block.rstrip(".")), soft=True)
    return None


def reader_owes_too_much(work: Work, reader: Reader) -> Objection | None:
    if (debt := debt_of(work, reader)) > 0 and debt > DEBT_LIMIT.get(work):
        return Objection(_("{amount} is owed on the account.", amount=in_words(work, debt)), soft=True)
    return None


def against_reader(work: Work, reader: Reader) -> list[Objection | None]:
    """What stops a loan, a renewal and a hold alike."""
    return [card_has_expired(reader, work.today), reader_is_blocked(reader), reader_owes_too_much(work, reader)]


def limit_is_reached(work: Work, reader: Reader, terms: Terms) -> Objection | None:
    if (rule := terms.limiting) is None or rule.most_loans is None:
        return None
    out = select(func.count()).select_from(Loan).where(WITH_A_READER, Loan.reader_id == reader.id)
    if rule.library_id:
        out = out.where(Loan.library_id == rule.library_id)
    if rule.item_type:
        out = out.join(Loan.item).where(func.upper(Item.item_type) == rule.item_type)
    if (work.db.scalar(out) or 0) < rule.most_loans:
        return None
    if not rule.most_loans:
        return Objection(_("The rules do not lend this to such a reader."), soft=True)
    message = ngettext(
        "The limit of {count} loan is reached.", "The limit of {count} loans is reached.", rule.most_loans
    )
    return Objection(message, soft=True)


def copy_is_out_of_service(item: Item) -> Objection | None:
    """One that was thought missing has evidently been found, and can go straight out."""
    reasons = {
        ItemStatus.IN_PROCESS: _("The copy is not in service yet."),
        ItemStatus.AT_BINDER: _("The copy is at the binder."),
        ItemStatus.MISSING: _("The copy is listed as missing."),
        ItemStatus.LOST: _("The copy was declared lost; take it back first."),
        ItemStatus.WITHDRAWN: _("The copy has been withdrawn."),
    }
    return Objection(reasons[item.status], item.status is ItemStatus.MISSING) if item.status in reasons else None


def copy_is_for_reference(item: Item) -> Objection | None:
    return None if item.for_loan else Objection(_("The copy is for reference only."), soft=True)


def copy_is_out(item: Item, loan: Loan | None) -> Objection | None:
    if loan and loan.reader and loan.due_on and loan.item_id == item.id and loan.library_id:
        message = _("The copy is on loan to {name} until {day}.", name=loan.reader.name, day=show_day(loan.due_on))
        return Objection(message)
    if loan or item.loan_status is LoanStatus.ON_LOAN:
        return Objection(_("The copy is on loan to another library."))
    return None


def copy_is_wanted_by_others(work: Work, item: Item, reader: Reader) -> Objection | None:
    """Those ahead in the queue do not count while the shelf has other copies enough for them."""
    if item.loan_status is not LoanStatus.AVAILABLE and (hold := set_aside_for(work, item)):
        return None if hold.reader_id == reader.id else Objection(_("The copy is kept for another reader."), soft=True)
    queue = queue_for(work, item)
    ahead = queue[: next((place for place, hold in enumerate(queue) if hold.reader_id == reader.id), len(queue))]
    if not ahead:
        return None
    spare = select(func.count()).where(Item.record_id == item.record_id, Item.id != item.id, ON_THE_SHELF)
    if any(hold.item_id for hold in ahead) or len(ahead) > (work.db.scalar(spare) or 0):
        return Objection(_("Another reader is waiting for it."), soft=True)
    return None
