"""An order as lists and results show it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Select, orm

from ils.accounting.amounts import Home
from ils.accounting.commitments import number_of
from ils.accounting.committing import Estimator
from ils.acquisitions.correspondence import open_questions
from ils.core.money import from_minor
from ils.core.results import Page, page
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.terms.acquisitions import OrderKind, OrderState


@dataclass(frozen=True)
class OrderLine:
    """`price` is of one copy, in `currency`; `estimate`, `committed` and `spent` are in the home currency."""

    id: int
    kind: OrderKind
    state: OrderState
    record: int
    title: str
    author: str
    imprint: str
    section: str
    section_name: str
    supplier: int | None
    supplier_name: str
    suggested_by: str
    reader: str
    reader_name: str
    copies: int
    volumes: int
    volumes_received: int
    price: Decimal | None
    currency: str
    tax_rate: Decimal
    estimate: Decimal | None
    committed: Decimal
    spent: Decimal
    home_currency: str
    settled: bool
    year: int | None
    commitment: str
    suggested_on: date
    quote_asked_on: date | None
    ordered_on: date | None
    due_on: date | None
    last_received_on: date | None
    claims: int
    claimed_on: date | None
    note: str
    order_note: str
    receipt_note: str
    supplier_reference: str
    question: str
    """What the supplier has asked, and has had no answer to."""
    warnings: tuple[str, ...] = ()
    documents: tuple[int, ...] = ()


class OrderLines:
    """Makes the lines of many orders, reading the settings, rates and questions once."""

    def __init__(self, work: Work) -> None:
        self.home, self.estimator = Home(work), Estimator(work)
        self.questions = open_questions(work)

    def __call__(self, order: PurchaseOrder, warnings: Iterable[str] = (), documents: Iterable[int] = ()) -> OrderLine:
        estimate = order.estimate if order.budget else self.estimator.estimate(order)
        return OrderLine(
            id=order.id,
            kind=order.kind,
            state=order.state,
            record=order.record_id,
            title=order.record.title,
            author=order.record.author,
            imprint=order.record.imprint,
            section=order.section.code,
            section_name=order.section.name,
            supplier=order.supplier.id if order.supplier else None,
            supplier_name=order.supplier.name if order.supplier else "",
            suggested_by=order.staff.initials if order.staff else "",
            reader=order.reader.number if order.reader else "",
            reader_name=order.reader.name if order.reader else "",
            copies=order.copies,
            volumes=order.volumes,
            volumes_received=order.volumes_received,
            price=None if order.price is None else from_minor(order.price, order.currency),
            currency=order.currency,
            tax_rate=order.tax_rate,
            estimate=None if estimate is None else self.home.amount(estimate),
            committed=self.home.amount(order.committed),
            spent=self.home.amount(order.spent),
            home_currency=self.home.currency,
            settled=order.settled,
            year=order.budget.year if order.budget else None,
            commitment=number_of(order.commitment) if order.commitment else "",
            suggested_on=order.suggested_on,
            quote_asked_on=order.quote_asked_on,
            ordered_on=order.ordered_on,
            due_on=order.due_on,
            last_received_on=order.last_received_on,
            claims=order.claims,
            claimed_on=order.claimed_on,
            note=order.note,
            order_note=order.order_note,
            receipt_note=order.receipt_note,
            supplier_reference=order.supplier_reference,
            question="\n".join(self.questions.get(order.id, ())),
            warnings=tuple(warnings),
            documents=tuple(documents),
        )


def order_line(
    work: Work, order: PurchaseOrder, warnings: Iterable[str] = (), documents: Iterable[int] = ()
) -> OrderLine:
    work.db.flush()
    return OrderLines(work)(order, warnings, documents)


def order_page(work: Work, query: Select[PurchaseOrder], offset: int, limit: int) -> Page[OrderLine]:
    loading = (orm.selectinload(PurchaseOrder.record), orm.selectinload(PurchaseOrder.commitment))
    return page(work, query.options(*loading), offset, limit, OrderLines(work))
