"""Interlibrary requests, as things that an invoice may bill."""

from typing import Annotated

from sqlalchemy import ColumnElement, Select, or_, select

from ils.accounting.refs import has_number
from ils.core.errors import NotPermitted
from ils.core.i18n import N_, _
from ils.core.kinds import Choice, Picked
from ils.core.names import named
from ils.core.refs import MOST_CHOICES, Numbered
from ils.core.work import Work
from ils.search.titled import titled
from schema.loans import BorrowingLibrary, Loan
from schema.people import Partner
from schema.terms.loans import LoanKind


def _our_requests(work: Work, condition: ColumnElement[bool]) -> Select[Loan]:
    borrowed = select(Loan).join(BorrowingLibrary, BorrowingLibrary.id == Loan.borrower_id)
    return borrowed.where(Loan.kind != LoanKind.LOCAL, work.ours(BorrowingLibrary.partner_id), condition)


def request_title(request: Loan) -> str:
    return " · ".join(filter(None, (request.record.title if request.record else "", request.article_title)))


class BilledRequests(Numbered[Loan], Picked[Loan]):
    def __init__(self) -> None:
        super().__init__(Loan, N_("There is no request {text}."))

    def require_access(self, work: Work, row: Loan) -> None:
        if work.db.scalar(_our_requests(work, Loan.id == row.id)) is None:
            raise NotPermitted(_("Number {number} is not one of this library's requests.", number=row.id))

    def suggest(self, work: Work, typed: str) -> list[Choice]:
        matches = or_(
            has_number(Loan.id, typed),
            titled(work.db, Loan.record_id, typed),
            Loan.article_title.icontains(typed, autoescape=True),
            Loan.lender_id.in_(select(Partner.id).where(named(Partner, typed))),
        )
        query = _our_requests(work, matches).join(Partner, Partner.id == Loan.lender_id).add_columns(Partner.name)
        return [
            Choice(str(request.id), f"{request.id} · {request_title(request)} · {lender}")
            for request, lender in work.db.execute(query.order_by(Loan.id.desc()).limit(MOST_CHOICES)).all()
        ]


RequestRef = Annotated[Loan, BilledRequests()]
