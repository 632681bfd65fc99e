"""The accounts behind the figures: the ledger, the commitments, and what a supplier has had."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import func, select

from ils.accounting.amounts import Home
from ils.accounting.budgets import UNPAID
from ils.accounting.commitments import CommitmentLine, commitment_line
from ils.accounting.refs import CommitmentRef, OrderRef, PayeeRef, our_orders, our_sections
from ils.accounting.years import current_year
from ils.core.bulk import batched
from ils.core.kinds import Year
from ils.core.money import from_minor
from ils.core.refs import SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.accounting import Budget, Commitment, LedgerEntry
from schema.acquisitions import PurchaseOrder
from schema.catalogue import Record
from schema.holdings import Section
from schema.invoices import Invoice, InvoiceLine
from schema.people import Staff
from schema.terms.accounting import CommitmentKind, EntryKind, InvoiceState, LineKind


@dataclass(frozen=True)
class EntryLine:
    """The amounts are changes; those that are nil are None."""

    id: int
    booked_on: date
    kind: EntryKind
    section: str
    year: int | None
    order: int | None
    title: str
    invoice: int | None
    reference: str
    line_kind: LineKind | None
    paid_for: str
    by: str
    authorised_by: str
    note: str
    allocated: Decimal | None
    authorised: Decimal | None
    committed: Decimal | None
    spent: Decimal | None


@dataclass(frozen=True)
class Turnover:
    currency: str
    invoiced: Decimal
    paid: Decimal
    owed: Decimal


@dataclass(frozen=True)
class SupplierAccount:
    supplier: int
    supplier_name: str
    open_orders: int
    committed: Decimal
    home_currency: str
    turnover: tuple[Turnover, ...]


@transaction("ledger.list", Access.READ)
def list_entries(
    work: Work,
    section: SectionRef | None = None,
    year: Year | None = None,
    commitment: CommitmentRef | None = None,
    order: OrderRef | None = None,
    spent: bool = False,
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[EntryLine]:
    """List the ledger's entries, the latest first: a year's, a commitment's or an order's.

    `spent` keeps only those that make up that figure.
    """
    entry, home = LedgerEntry, Home(work)
    if order:
        chosen = entry.order_id == order.id
    elif commitment:
        chosen = entry.commitment_id == commitment.id
    else:
        work.require_library(library_id := section.library_id if section else work.actor.library_id)
        budgets = select(Budget.id).filter_by(year=year or current_year(work, library_id))
        chosen = entry.budget_id.in_(
            budgets.where(Budget.section_id.in_([section.id] if section else our_sections(work)))
        )
    query = select(entry).where(chosen, *([entry.spent != 0] if spent else []))
    latest_first = (entry.booked_on.desc(), entry.id.desc())
    found = page(work, query.with_only_columns(entry.id).order_by(*latest_first), offset, limit, int)
    named = (
        Section.code,
        Budget.year,
        Record.title,
        Invoice.id,
        Invoice.reference,
        InvoiceLine.kind,
        InvoiceLine.paid_for,
        Staff.initials,
    )
    details = (
        select(entry, *named)
        .outerjoin(Budget, Budget.id == entry.budget_id)
        .outerjoin(Section, Section.id == Budget.section_id)
        .outerjoin(PurchaseOrder, PurchaseOrder.id == entry.order_id)
        .outerjoin(Record, Record.id == PurchaseOrder.record_id)
        .outerjoin(InvoiceLine, InvoiceLine.id == entry.line_id)
        .outerjoin(Invoice, Invoice.id == InvoiceLine.invoice_id)
        .outerjoin(Staff, Staff.id == entry.staff_id)
    )
    rows = (
        row
        for ids in batched(found.rows)
        for row in work.db.execute(details.where(entry.id.in_(ids)).order_by(*latest_first))
    )
    return Page(found.total, tuple(_entry_line(home, *row) for row in rows))


def _entry_line(home: Home, entry: LedgerEntry, *named: Any) -> EntryLine:
    section, year, title, invoice, reference, line_kind, paid_for, initials = named
    changes = {name: getattr(entry, name) for name in ("allocated", "authorised", "committed", "spent")}
    return EntryLine(
        id=entry.id,
        booked_on=entry.booked_on,
        kind=entry.kind,
        section=section or "",
        year=year,
        order=entry.order_id,
        title=title or "",
        invoice=invoice,
        reference=reference or "",
        line_kind=line_kind,
        paid_for=paid_for or "",
        by=initials or "",
        authorised_by=entry.authorised_by,
        note=entry.note,
        **{name: home.amount(units) if units else None for name, units in changes.items()},
    )


@transaction("commitment.list", Access.READ)
def list_commitments(
    work: Work, year: Year | None = None, offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[CommitmentLine]:
    """List the commitments, with what is left to commit and to pay.

    By default they are this year's and later ones, and earlier ones that still hold money.
    """
    current = (Commitment.year >= current_year(work, work.actor.library_id)) | (Commitment.committed > 0)
    query = select(Commitment).where(work.ours(Commitment.library_id), Commitment.year == year if year else current)
    ordered = query.order_by(
        Commitment.year.desc(), Commitment.kind != CommitmentKind.PROVISIONAL, Commitment.id.desc()
    )
    return page(work, ordered, offset, limit, lambda commitment: commitment_line(work, commitment))


@transaction("supplier.account", Access.READ)
def show_supplier_account(work: Work, supplier: PayeeRef) -> SupplierAccount:
    """Show what is on order with a supplier, and what it has invoiced and been paid."""
    home = Home(work)
    holding = our_orders(work).where(PurchaseOrder.supplier_id == supplier.id, PurchaseOrder.committed > 0)
    count, committed = work.db.execute(holding.with_only_columns(func.count(), func.sum(PurchaseOrder.committed))).one()
    sums = select(
        Invoice.currency,
        func.sum(Invoice.total),
        func.sum(Invoice.total).filter(Invoice.state == InvoiceState.PAID),
        func.sum(Invoice.total).filter(Invoice.state.in_(UNPAID)),
    ).where(Invoice.supplier_id == supplier.id, work.ours(Invoice.library_id), Invoice.state != InvoiceState.CANCELLED)
    turnover = tuple(
        Turnover(currency, *(from_minor(int(units or 0), currency) for units in figures))
        for currency, *figures in work.db.execute(sums.group_by(Invoice.currency).order_by(Invoice.currency))
    )
    held = home.amount(int(committed or 0))
    return SupplierAccount(supplier.id, supplier.name, count, held, home.currency, turnover)
