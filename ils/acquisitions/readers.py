"""What the library has bought and borrowed for a reader."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from ils.accounting.amounts import Home
from ils.accounting.refs import our_orders
from ils.accounting.requests import request_title
from ils.acquisitions.lifecycle import UNDER_WAY
from ils.core.i18n import N_
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.extensions import ACCOUNT_SECTIONS, AccountEntry, AccountSection
from ils.loans.refs import AnyReaderRef
from schema.acquisitions import PurchaseOrder
from schema.invoices import Invoice, InvoiceLine
from schema.loans import Loan
from schema.readers import Reader, ReaderCharge
from schema.terms import Term
from schema.terms.acquisitions import OrderState


@dataclass(frozen=True)
class Service:
    """`cost` is what the library was billed, `charged` what the reader was."""

    day: date
    kind: Term
    title: str
    cost: Decimal | None = None
    charged: Decimal | None = None


@dataclass(frozen=True)
class Services(Page[Service]):
    reader: str
    reader_name: str
    cost: Decimal
    charged: Decimal
    currency: str


def _services(work: Work, reader: Reader, home: Home) -> Iterator[Service]:
    bought = our_orders(work).where(PurchaseOrder.reader_id == reader.id, PurchaseOrder.budget_id.is_not(None))
    for order in work.db.scalars(bought).all():
        yield Service(order.suggested_on, order.kind, order.record.title, cost=home.amount(order.spent))
    borrowed = select(InvoiceLine, Loan).join(Loan, Loan.id == InvoiceLine.loan_id).join(InvoiceLine.invoice)
    for line, request in work.db.execute(
        borrowed.where(Loan.reader_id == reader.id, work.ours(Invoice.library_id))
    ).all():
        yield Service(line.booked_on, request.kind, request_title(request), cost=home.amount(line.home_amount))
    charges = select(ReaderCharge).where(ReaderCharge.reader_id == reader.id, work.ours(ReaderCharge.library_id))
    for charge in work.db.scalars(charges):
        yield Service(charge.booked_on, charge.kind, charge.note, charged=home.amount(charge.amount - charge.waived))


@transaction("reader.services", Access.READ)
def list_services(work: Work, reader: AnyReaderRef, offset: int = 0, limit: Limit = PAGE_SIZE) -> Services:
    """List what the library has paid for a reader, and what it has charged them."""
    home = Home(work)
    services = sorted(_services(work, reader, home), key=lambda service: service.day, reverse=True)
    cost = sum((each.cost for each in services if each.cost), home.amount(0))
    charged = sum((each.charged for each in services if each.charged), home.amount(0))
    rows = tuple(services[offset : offset + limit])
    return Services(len(services), rows, reader.number, reader.name, cost, charged, home.currency)


def _bought_for(work: Work, reader: Reader, finished_too: bool) -> Iterator[AccountEntry]:
    theirs = select(PurchaseOrder).filter_by(reader_id=reader.id).order_by(PurchaseOrder.id)
    coming = PurchaseOrder.state.in_([*UNDER_WAY, OrderState.RECEIVED, OrderState.VERIFIED])
    for order in work.db.scalars(theirs if finished_too else theirs.where(coming)).all():
        yield AccountEntry(order.id, order.record.title, order.state, order.suggested_on)


ACCOUNT_SECTIONS.add("orders", AccountSection(N_("Being bought"), _bought_for))
