"""That loans, holds, transits and charges agree with the copies and with one another."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, func, select

from ils.core.checks import check
from ils.core.i18n import N_, _
from ils.core.work import Work
from ils.loans.hold_queue import SET_ASIDE
from schema.holdings import Item
from schema.holds import Hold, Transit
from schema.loans import Loan
from schema.readers import ReaderCharge, ReaderPayment
from schema.terms.holdings import LoanStatus
from schema.terms.loans import HoldState, LoanKind, LoanState


def _copies(work: Work, problem: str, *conditions: ColumnElement[bool]) -> Iterator[str]:
    for barcode in work.db.scalars(select(Item.barcode).where(*conditions).order_by(Item.id)).all():
        yield problem.format(barcode=barcode)


def _has_loan(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    under_way = Loan.state.not_in([LoanState.CLOSED, LoanState.CANCELLED])
    return Item.id.in_(select(Loan.item_id).where(Loan.item_id.is_not(None), under_way, *conditions))


def _is_set_aside(state: HoldState) -> ColumnElement[bool]:
    return Item.id.in_(select(Hold.copy_id).where(Hold.copy_id.is_not(None), Hold.state == state))


@check(N_("Loans"))
def loans_agree_with_copies(work: Work) -> Iterator[str]:
    on_loan, local = Item.loan_status == LoanStatus.ON_LOAN, Loan.kind == LoanKind.LOCAL
    yield from _copies(work, _("Copy {barcode} is marked as on loan, but nobody has it."), on_loan, ~_has_loan())
    yield from _copies(work, _("Copy {barcode} is lent, but not marked as on loan."), ~on_loan, _has_loan(local))
    incomplete = Loan.reader_id.is_(None) | Loan.item_id.is_(None) | Loan.due_on.is_(None) | Loan.library_id.is_(None)
    for number in work.db.scalars(select(Loan.id).where(local, Loan.state == LoanState.LENT, incomplete)).all():
        yield _("Loan {number} lacks its reader, its copy, its library or its due day.", number=number)


@check(N_("Holds and transits"))
def holds_agree_with_copies(work: Work) -> Iterator[str]:
    kept, is_kept = Item.loan_status == LoanStatus.KEPT, _is_set_aside(HoldState.KEPT)
    moving, is_sent = Item.loan_status == LoanStatus.IN_TRANSIT, Item.id.in_(select(Transit.item_id))
    yield from _copies(work, _("Copy {barcode} is marked as kept, but for nobody."), kept, ~is_kept)
    yield from _copies(work, _("Copy {barcode} is promised to a reader, but not marked as kept."), ~kept, is_kept)
    yield from _copies(
        work, _("Copy {barcode} is marked as in transit, but to nowhere."), moving, ~is_sent, ~_has_loan()
    )
    sent = is_sent | _is_set_aside(HoldState.IN_TRANSIT)
    yield from _copies(work, _("Copy {barcode} was sent, but is not marked as in transit."), ~moving, sent)
    for number in work.db.scalars(select(Hold.id).where(Hold.state.in_(SET_ASIDE), Hold.copy_id.is_(None))).all():
        yield _("Hold {number} has lost the copy that was set aside for it.", number=number)


@check(N_("Readers' charges"))
def payments_add_up(work: Work) -> Iterator[str]:
    taken = select(func.coalesce(func.sum(ReaderPayment.amount), 0)).filter_by(charge_id=ReaderCharge.id)
    for number in work.db.scalars(select(ReaderCharge.id).where(ReaderCharge.paid != taken.scalar_subquery())).all():
        yield _("The payments of charge {number} do not add up to what is booked as paid.", number=number)
