"""Finding the loan that a barcode or a request number stands for."""

from sqlalchemy import bindparam, select

from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.work import Work
from ils.loans.lines import title_of
from ils.loans.refs import concerns
from schema.holdings import Item
from schema.loans import Loan
from schema.terms.loans import LoanState

_AWAY = (LoanState.LENT, LoanState.SUPPLIED, LoanState.RECEIVED, LoanState.RETURNING)
_OPEN_LOAN = select(Loan).where(Loan.item_id == bindparam("item"), Loan.state.in_(_AWAY))


def one_named(item: Item | None, request: Loan | None) -> Item | Loan:
    if (named := item or request) is None or (item and request):
        raise Invalid(_("Give either a barcode or a request number."), argument="item")
    return named


def open_loan(work: Work, item: Item) -> Loan | None:
    """The loan for which a copy is away: with a reader, or at another library."""
    return work.db.scalar(_OPEN_LOAN, {"item": item.id})


def is_with_a_reader(loan: Loan) -> bool:
    return loan.state is LoanState.LENT and loan.reader_id is not None and loan.library_id is not None


def readers_loan(work: Work, named: Item | Loan) -> Loan:
    """Refuses unless a reader has it, and a reader is told nothing of anyone else's."""
    loan = open_loan(work, named) if isinstance(named, Item) else named
    concerns(work, loan.reader_id if loan else None)
    if loan and is_with_a_reader(loan):
        return loan
    if isinstance(named, Loan):
        raise Refused(_("“{title}” is not on loan to a reader.", title=title_of(work, named)))
    if loan:
        message = _("“{title}” is out on interlibrary request {number}; hand it to interlibrary loans.")
        raise Refused(message.format(title=named.record.title, number=loan.id))
    raise Refused(_("“{title}” is not on loan.", title=named.record.title))
