"""A section's funds for a year."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import func, select

from ils.accounting.amounts import Home, require_some
from ils.accounting.commitments import CommitmentLine, commitment_line, provisional_of
from ils.accounting.ledger import available, book, budget_of, require_funds
from ils.accounting.years import current_year, is_closed, require_open
from ils.core.errors import Invalid, NeedsConfirmation
from ils.core.i18n import _
from ils.core.kinds import Line, Money, Year
from ils.core.refs import SectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.accounting import Budget
from schema.holdings import Section
from schema.invoices import Invoice, InvoiceLine
from schema.terms.accounting import EntryKind, InvoiceState

UNPAID = (InvoiceState.REGISTERED, InvoiceState.PROCESSED, InvoiceState.PAYMENT_ORDERED)


@dataclass(frozen=True)
class Funds:
    """`unpaid` is the part of `spent` that has not gone to the bank; `left_to_pay` is that and `committed`."""

    section: str
    name: str
    allocated: Decimal
    available: Decimal
    committed: Decimal
    spent: Decimal
    unpaid: Decimal
    left_to_pay: Decimal


@dataclass(frozen=True)
class BudgetSheet(Funds):
    """The figures of one section, or the sums of all the library's."""

    year: int
    currency: str
    closed: bool
    sections: tuple[Funds, ...]
    provisional: CommitmentLine | None


def _unpaid(work: Work) -> dict[int, int]:
    waiting = select(Invoice.id).where(Invoice.state.in_(UNPAID), work.ours(Invoice.library_id))
    sums = select(InvoiceLine.budget_id, func.sum(InvoiceLine.home_amount)).where(InvoiceLine.invoice_id.in_(waiting))
    return {budget_id: int(units) for budget_id, units in work.db.execute(sums.group_by(InvoiceLine.budget_id))}


def _figures(home: Home, budgets: list[Budget], unpaid: dict[int, int]) -> dict[str, Decimal]:
    units = {name: sum(getattr(budget, name) for budget in budgets) for name in ("allocated", "committed", "spent")}
    units["available"] = sum(map(available, budgets))
    units["unpaid"] = sum(unpaid.get(budget.id, 0) for budget in budgets)
    units["left_to_pay"] = units["committed"] + units["unpaid"]
    return {name: home.amount(value) for name, value in units.items()}


@transaction("budget.show", Access.READ)
def show_budget(work: Work, section: SectionRef | None = None, year: Year | None = None) -> BudgetSheet:
    """Show the funds of a section, or of the whole library."""
    library = section.library if section else work.library
    work.require_library(library.id, argument="section")
    year, home, unpaid = year or current_year(work, library.id), Home(work), _unpaid(work)
    query = select(Section, Budget).outerjoin(Budget, (Budget.section_id == Section.id) & (Budget.year == year))
    chosen = Section.id == section.id if section else Section.library_id == library.id
    rows = work.db.execute(query.where(chosen).order_by(Section.code)).all()
    provisional = provisional_of(work, library.id, year)
    return BudgetSheet(
        provisional=commitment_line(work, provisional) if provisional else None,
        section=section.code if section else "",
        name=section.name if section else library.name,
        year=year,
        currency=home.currency,
        closed=is_closed(work, library.id, year),
        sections=tuple(
            Funds(row.code, row.name, **_figures(home, [budget] if budget else [], unpaid)) for row, budget in rows
        ),
        **_figures(home, [budget for _row, budget in rows if budget], unpaid),
    )


def open_budget(work: Work, section: Section, year: int | None, argument: str = "section") -> Budget:
    """The budget to book on, which must be ours and of an open year."""
    work.require_library(section.library_id, argument=argument)
    year = year or current_year(work, section.library_id)
    require_open(work, section.library_id, year)
    return budget_of(work, section, year)


@transaction("budget.set")
def set_budget(
    work: Work, section: SectionRef, amount: Money, year: Year | None = None, note: Line = "", overspent: bool = False
) -> BudgetSheet:
    """Set what a section is allocated for a year.

    `overspent` allows less than is already committed and spent, which leaves a negative balance.
    """
    budget, home = open_budget(work, section, year), Home(work)
    units, used = home.units(amount), budget.committed + budget.spent
    if units < min(used, budget.allocated) and not overspent:
        message = _("{section} has already committed and spent {used}. Leave it overspent?")
        raise NeedsConfirmation(message.format(section=section.name, used=home.written(used)), argument="overspent")
    book(work, EntryKind.ALLOCATION, budget, allocated=units - budget.allocated, note=note)
    return show_budget(work, section, budget.year)


@transaction("budget.transfer")
def transfer_funds(
    work: Work, section: SectionRef, to: SectionRef, amount: Money, year: Year | None = None, note: Line = ""
) -> BudgetSheet:
    """Move available funds from one section to another."""
    if section is to or section.library_id != to.library_id:
        raise Invalid(_("Choose another section of the same library."), argument="to")
    require_some(amount)
    giver, taker, units = open_budget(work, section, year), open_budget(work, to, year, "to"), Home(work).units(amount)
    require_funds(work, giver, units, "amount")
    note = f"{section.code} → {to.code} {note}".strip()
    book(work, EntryKind.TRANSFER, giver, allocated=-units, note=note)
    book(work, EntryKind.TRANSFER, taker, allocated=units, note=note)
    return show_budget(work, section, giver.year)
