"""That requests agree with their states and with the copies that they are for."""

from collections.abc import Iterator

from sqlalchemy import select

from ils.core.checks import check
from ils.core.i18n import N_, _
from ils.core.work import Work
from ils.interlibrary.lifecycle import UNDER_WAY, WITH_A_LENDER
from schema.holdings import Item
from schema.interlibrary import LoanRequest
from schema.loans import Loan
from schema.terms.holdings import LoanStatus
from schema.terms.loans import LoanKind, LoanState


@check(N_("Interlibrary requests"))
def requests_agree_with_their_states(work: Work) -> Iterator[str]:
    described = Loan.id.in_(select(LoanRequest.id))
    past_due = Loan.id.in_(select(LoanRequest.id).where(LoanRequest.lender_due < Loan.due_on))
    unmarked = Loan.item.has(Item.loan_status != LoanStatus.ON_LOAN)
    faults = {
        _("Request {number} lacks its description or its borrower."): ~described | Loan.borrower_id.is_(None),
        _("Request {number} waits in no queue."): Loan.state.in_(UNDER_WAY) & Loan.queue_code.is_(None),
        _("Request {number} has lost its lender."): Loan.state.in_(WITH_A_LENDER) & Loan.lender_id.is_(None),
        _("The copy of request {number} is not marked as on loan."): Loan.state.in_(WITH_A_LENDER) & unmarked,
        _("Request {number} is lent beyond its lender's due day."): (Loan.state == LoanState.LENT) & past_due,
    }
    for fault, condition in faults.items():
        for number in work.db.scalars(select(Loan.id).where(Loan.kind != LoanKind.LOCAL, condition)).all():
            yield fault.format(number=number)
