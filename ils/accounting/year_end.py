"""Closing a financial year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from sqlalchemy import func, orm, select

from ils.accounting.amounts import Home
from ils.accounting.budgets import show_budget
from ils.accounting.commitments import provisional_of
from ils.accounting.corrections import move_commitment
from ils.accounting.ledger import available, book, budget_of, left_to_commit
from ils.accounting.refs import our_orders, our_sections
from ils.accounting.years import last_closed, require_open, year_of_today
from ils.core.errors import NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Year
from ils.core.money import show_amount
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Heading, Listing, Signatures, Table
from ils.printing.queue import queue_document
from schema.accounting import Budget, ClosedYear, Commitment
from schema.acquisitions import PurchaseOrder
from schema.terms.accounting import EntryKind


@dataclass(frozen=True)
class CarriedOrder:
    order: int
    title: str
    section: str
    amount: Decimal
    problem: str


@dataclass(frozen=True)
class YearEnd:
    """`lapsing` is what the sections have left, which does not pass to the next year."""

    year: int
    currency: str
    carried: Decimal
    lapsing: Decimal
    orders: tuple[CarriedOrder, ...]
    documents: tuple[int, ...] = ()


def _oldest_open(work: Work) -> int:
    library_id = work.actor.library_id
    closed = last_closed(work, library_id)
    in_use = (Budget.allocated != 0) | (Budget.committed != 0) | (Budget.spent != 0)
    budgeted = select(func.min(Budget.year)).where(
        Budget.section_id.in_(our_sections(work)), in_use, Budget.year > closed
    )
    committed = select(func.min(Commitment.year)).where(Commitment.library_id == library_id, Commitment.year > closed)
    years = [year for query in (budgeted, committed) if (year := work.db.scalar(query))]
    return min(years, default=max(year_of_today(work), closed + 1))


def _open_orders(work: Work, year: int) -> Sequence[PurchaseOrder]:
    holding = our_orders(work).join(PurchaseOrder.budget).where(Budget.year == year, PurchaseOrder.committed > 0)
    loaded = holding.options(orm.selectinload(PurchaseOrder.record))
    return work.db.scalars(loaded.order_by(PurchaseOrder.section_id, PurchaseOrder.id)).all()


@transaction("year.preview", Access.READ)
def preview_year_end(work: Work, year: Year | None = None, with_funds: bool = True) -> YearEnd:
    """Show what closing a year would carry forward. By default it is the oldest open year."""
    year, home = year or _oldest_open(work), Home(work)
    require_open(work, work.actor.library_id, year)
    next_budgets = work.db.scalars(
        select(Budget).where(Budget.section_id.in_(our_sections(work)), Budget.year == year + 1)
    )
    room, carried = {budget.section_id: available(budget) for budget in next_budgets}, []
    for order in _open_orders(work, year):
        left, problem = room.get(order.section_id, 0), ""
        if with_funds or order.committed <= left:
            room[order.section_id] = left - order.committed
        else:
            message = _("{section} has only {left} left for it in {year}.")
            problem = message.format(section=order.section.name, left=home.written(left), year=year + 1)
        carried.append(
            CarriedOrder(order.id, order.record.title, order.section.code, home.amount(order.committed), problem)
        )
    sheet = show_budget(work, year=year)
    lapsing = sheet.available + (0 if with_funds else sheet.committed)
    return YearEnd(year, home.currency, sheet.committed, lapsing, tuple(carried))


def _statement(work: Work, end: YearEnd) -> Listing:
    """Made before anything is carried, so that it shows the year as it stood."""
    sheet = show_budget(work, year=end.year)
    figures = {"allocated": _("Allocated"), "spent": _("Spent"), "committed": _("Carried"), "available": _("Unused")}
    *rows, totals = (
        (funds.name, *(show_amount(getattr(funds, name)) for name in figures)) for funds in (*sheet.sections, sheet)
    )
    by_section = Table([Column(_("Section")), *(Column(label, right=True) for label in figures.values())], rows, totals)
    by_order = Table(
        [Column(_("Order"), right=True), Column(_("Title")), Column(_("Section")), Column(_("Carried"), right=True)],
        [(str(each.order), each.title, each.section, show_amount(each.amount)) for each in end.orders],
    )
    blocks: list[Block] = [
        by_section,
        Heading(_("Orders carried into {year}", year=end.year + 1), minor=True),
        by_order,
    ]
    signatures = Signatures([_("The accountant"), _("The financial controller")])
    return Listing(_("Closing of {year}", year=end.year), [*blocks, signatures], end.currency)


def _carry(work: Work, order: PurchaseOrder, year: int, with_funds: bool) -> None:
    source, target, note = order.budget, budget_of(work, order.section, year + 1), f"{year} → {year + 1}"
    move_commitment(work, EntryKind.CARRY, order, target, note)
    if with_funds:
        book(work, EntryKind.CARRY, source, order=order, allocated=-order.committed, note=note)
        book(work, EntryKind.CARRY, target, order=order, allocated=order.committed, note=note)


@waiting_for("year.close")
def years_to_close(work: Work) -> int:
    return max(year_of_today(work) - _oldest_open(work), 0)


@transaction("year.close")
def close_year(work: Work, year: Year, with_funds: bool = True, confirm: bool = False) -> YearEnd:
    """Close a year, and carry its open commitments into the next.

    They take their funds with them, unless `with_funds` is no and the next year's allocations must bear them.
    `confirm` closes a year that has not ended. A closed year cannot be opened again.
    """
    library_id, end = work.actor.library_id, preview_year_end(work, year, with_funds)
    if (oldest := _oldest_open(work)) < year:
        raise Refused(_("Close {year} first.", year=oldest), argument="year")
    if year > year_of_today(work):
        raise Refused(_("The year {year} has not begun.", year=year), argument="year")
    if problems := [f"{each.order} · {each.title}: {each.problem}" for each in end.orders if each.problem]:
        raise Refused("\n".join([_("The year stays open, because these orders cannot be carried:"), *problems]))
    if year == year_of_today(work) and not confirm:
        message = _("{year} has not ended. From now on everything would be booked on the next year.", year=year)
        raise NeedsConfirmation(message, argument="confirm")
    document = queue_document(work, _statement(work, end))
    for order in _open_orders(work, year):
        _carry(work, order, year, with_funds)
    if provisional := provisional_of(work, library_id, year):
        book(work, EntryKind.RELEASE, None, commitment=provisional, authorised=-left_to_commit(provisional))
    work.db.add(ClosedYear(library_id=library_id, year=year, closed_on=work.today))
    return replace(end, documents=(document,))
