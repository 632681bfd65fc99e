"""A reader's account: what they have, wait for and owe."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import or_, orm, select

from ils.core.i18n import _
from ils.core.settings import HOME_CURRENCY
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.charges import UNPAID, ChargeLine, charge_line, debt_of
from ils.loans.extensions import ACCOUNT_SECTIONS, AccountEntry
from ils.loans.hold_queue import IN_TURN, OPEN
from ils.loans.lines import WITH_A_READER, HoldLine, LoanLine, hold_line, loan_line
from ils.loans.readers import ReaderLine, reader_line
from ils.loans.refs import AnyReaderRef, reader_meant
from schema.holdings import Item
from schema.holds import Hold
from schema.loans import Loan
from schema.readers import ReaderCharge, ReaderPayment
from schema.terms.loans import HoldState


@dataclass(frozen=True)
class Part:
    label: str
    entries: tuple[AccountEntry, ...]


@dataclass(frozen=True)
class Account(ReaderLine):
    loans: tuple[LoanLine, ...]
    holds: tuple[HoldLine, ...]
    requests: tuple[AccountEntry, ...]
    others: tuple[Part, ...]
    charges: tuple[ChargeLine, ...]
    owed: Decimal
    currency: str

    @property
    def to_collect(self) -> list[str]:
        """The titles that wait for the reader, on the pickup shelf or from another library."""
        kept = [hold.title for hold in self.holds if hold.state is HoldState.KEPT]
        return [*kept, *(entry.title for entry in self.requests if entry.ready)]


@transaction("reader.show", Access.READ)
def show_reader(work: Work, reader: AnyReaderRef | None = None, history: bool = False) -> Account:
    """Show a reader's account.

    It holds what is under way, and what was paid today; with `history`, also what is finished and not yet purged.
    """
    reader = reader_meant(work, reader)
    loans = select(Loan).where(Loan.reader_id == reader.id, Loan.lent_on.is_not(None))
    loans = loans.options(orm.joinedload(Loan.item).joinedload(Item.record))
    loans = loans.order_by(~WITH_A_READER, Loan.due_on, Loan.id)
    holds = select(Hold).filter_by(reader_id=reader.id).order_by(*IN_TURN)
    charges = select(ReaderCharge).filter_by(reader_id=reader.id).order_by(ReaderCharge.id)
    if not history:
        paid_today = select(ReaderPayment.id).filter_by(charge_id=ReaderCharge.id, paid_on=work.today).exists()
        loans, holds = loans.where(WITH_A_READER), holds.where(Hold.state.in_(OPEN))
        charges = charges.where(or_(UNPAID != 0, paid_today))
    parts = {
        name: Part(_(section.label), tuple(section.entries(work, reader, history)))
        for name, section in ACCOUNT_SECTIONS.all().items()
    }
    return Account(
        **vars(reader_line(work, reader)),
        loans=tuple(loan_line(work, loan) for loan in work.db.scalars(loans).all()),
        holds=tuple(hold_line(work, hold) for hold in work.db.scalars(holds).all()),
        requests=parts.pop("requests").entries if "requests" in parts else (),
        others=tuple(part for part in parts.values() if part.entries),
        charges=tuple(charge_line(work, charge) for charge in work.db.scalars(charges).all()),
        owed=debt_of(work, reader),
        currency=HOME_CURRENCY.get(work),
    )


@waiting_for("reader.show")
def to_collect_or_return(work: Work) -> int | None:
    """The staff's line opens anybody's account, so it has no count."""
    if work.actor.is_staff:
        return None
    account = show_reader(work)
    return len(account.to_collect) + sum(loan.days_late > 0 for loan in account.loans)
