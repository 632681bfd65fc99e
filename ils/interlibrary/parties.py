"""The two libraries of a request, and who may act for which."""

from sqlalchemy import ColumnElement, Select, and_, exists, false, or_, orm, select, true

from ils.core.errors import NotPermitted, Refused
from ils.core.i18n import _
from ils.core.work import Work
from ils.interlibrary.lifecycle import UNSENT, name_of
from roles.table import Role
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
from schema.people import Partner, Staff
from schema.terms.loans import LoanState
from schema.terms.people import CentreLevel

_LEVELS_OF: dict[Role | None, tuple[CentreLevel, ...]] = {
    Role.CR: (CentreLevel.REGIONAL, CentreLevel.NATIONAL),
    Role.CN: (CentreLevel.NATIONAL,),
}


def borrower_of(request: LoanRequest) -> Partner:
    assert request.loan.borrower
    return request.loan.borrower.partner


def lender_of(request: LoanRequest) -> Partner:
    assert request.loan.lender
    return request.loan.lender


def as_borrower(work: Work, library: Partner) -> BorrowingLibrary:
    row = work.db.scalar(select(BorrowingLibrary).filter_by(partner_id=library.id)) or BorrowingLibrary(partner=library)
    row.centre_id = library.centre_id
    work.db.add(row)
    return row


IS_OURS = Partner.centre_id.is_not(None) | exists().where(Staff.library_id == Partner.id, Staff.active)
"""Somebody in this installation works for it."""


def is_ours(work: Work, library: Partner) -> bool:
    return work.db.scalar(select(Partner.id).where(Partner.id == library.id, IS_OURS)) is not None


def acts_for(work: Work, library: Partner | None) -> bool:
    libraries = work.libraries()
    return library is not None and (libraries is None or library.id in libraries)


def require_borrower(work: Work, request: LoanRequest) -> None:
    """Or a centre that the request has reached."""
    if request.reached not in _LEVELS_OF.get(work.actor.role, ()) and work.actor.is_staff:
        work.require_library(borrower_of(request).id, argument="request")


def require_lender(work: Work, request: LoanRequest) -> None:
    if request.loan.lender is None:
        raise Refused(_("{request} has no lender yet.", request=name_of(request)))
    work.require_library(request.loan.lender.id, argument="request")


def require_either(work: Work, request: LoanRequest) -> None:
    if request.loan.state in UNSENT or not acts_for(work, request.loan.lender):
        require_borrower(work, request)


def require_asker(work: Work, request: LoanRequest) -> None:
    """The borrower; or the lender, who takes down what an outsider asks."""
    (require_lender if request.incoming else require_borrower)(work, request)


def require_holder_of_the_file(work: Work, request: LoanRequest) -> None:
    """While a centre looks for a lender, nobody else chooses one."""
    require_borrower(work, request)
    centres = {LoanState.AT_REGION: Role.CR, LoanState.AT_NATION: Role.CN}
    if work.actor.role and (role := centres.get(request.loan.state, work.actor.role)) is not work.actor.role:
        message = _("{request} is in the hands of a centre ({role}).", request=name_of(request), role=_(role.label))
        raise NotPermitted(message)


# The same as conditions, for a query that begins with `requests()`.


def requests() -> Select[LoanRequest]:
    query = select(LoanRequest).join(LoanRequest.loan).join(Loan.borrower)
    parts = (orm.contains_eager(Loan.borrower), orm.joinedload(Loan.lender), orm.joinedload(Loan.reader))
    return query.options(orm.contains_eager(LoanRequest.loan).options(*parts))


def borrowed_here(work: Work) -> ColumnElement[bool]:
    reached = LoanRequest.reached.in_(levels) if (levels := _LEVELS_OF.get(work.actor.role)) else false()
    return ~LoanRequest.incoming & (work.ours(BorrowingLibrary.partner_id) | reached)


def lent_here(work: Work) -> ColumnElement[bool]:
    return work.ours(Loan.lender_id) & Loan.sent_on.is_not(None)


def printed_here(work: Work) -> ColumnElement[bool]:
    """A form is the business of the lender if that has a centre, and otherwise of the borrower."""
    lender_has_centre = Loan.lender.has(Partner.centre_id.is_not(None))
    return or_(
        and_(lender_has_centre, work.ours(Loan.lender_id)),
        and_(~lender_has_centre, work.ours(BorrowingLibrary.partner_id)),
    )


def visible(work: Work) -> ColumnElement[bool]:
    if not work.actor.is_staff:
        return Loan.reader_id == work.actor.reader_id if work.actor.reader_id else false()
    return true() if work.libraries() is None else borrowed_here(work) | work.ours(Loan.lender_id)
