"""The ledger. Every figure of a budget, commitment or order moves here, by an entry that is never changed."""

from sqlalchemy import event, select

from ils.accounting.amounts import Home
from ils.accounting.years import current_year, is_closed, require_open
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.work import Work
from schema.accounting import Budget, Commitment, LedgerEntry
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import InvoiceLine
from schema.terms.accounting import CommitmentKind, EntryKind


@event.listens_for(LedgerEntry, "before_update")
@event.listens_for(LedgerEntry, "before_delete")
@event.listens_for(InvoiceLine, "before_delete")
def _keep_what_is_booked(*_details: object) -> None:
    raise Refused(_("What is booked cannot be changed; reverse it instead."))


def available(budget: Budget) -> int:
    return budget.allocated - budget.committed - budget.spent


def left_to_commit(commitment: Commitment) -> int:
    return commitment.authorised - commitment.committed - commitment.spent


def is_drawn_on(work: Work, commitment: Commitment) -> bool:
    """Whether it keeps a reserve for further orders. Any other is always for just what it holds and has paid."""
    return commitment.kind is CommitmentKind.PROVISIONAL and not is_closed(work, commitment.library_id, commitment.year)


def budget_of(work: Work, section: Section, year: int) -> Budget:
    """An empty one is made if the section has none for that year."""
    budget = work.db.scalar(select(Budget).where(Budget.section_id == section.id, Budget.year == year))
    if budget is None:
        work.db.add(budget := Budget(section=section, year=year))
        work.db.flush()
    return budget


def still_open(work: Work, budget: Budget) -> Budget:
    """That budget, or the section's present one if its year has been closed."""
    library_id = budget.section.library_id
    if is_closed(work, library_id, budget.year):
        return budget_of(work, budget.section, current_year(work, library_id))
    return budget


def funding_of(work: Work, order: PurchaseOrder) -> tuple[Budget, Commitment]:
    """Where more is booked for an order. One that was left behind in a closed year is brought into the present one."""
    if not (order.budget and order.commitment):
        raise Refused(_("Order {number} has not been approved.", number=order.id), argument="order")
    order.budget = still_open(work, order.budget)
    return order.budget, order.commitment


def shortfall(work: Work, budget: Budget, needed: int) -> str | None:
    if needed <= max(available(budget), 0):
        return None
    home = Home(work)
    return _(
        "{section} is short of {short} in {year}: {needed} is needed and {available} is available.",
        section=budget.section.name,
        year=budget.year,
        short=home.written(needed - available(budget)),
        needed=home.written(needed),
        available=home.written(available(budget)),
    )


def require_funds(work: Work, budget: Budget, needed: int, argument: str | None = None) -> None:
    if message := shortfall(work, budget, needed):
        raise Refused(message, argument=argument)


def book(
    work: Work,
    kind: EntryKind,
    budget: Budget | None,
    *,
    commitment: Commitment | None = None,
    order: PurchaseOrder | None = None,
    line: InvoiceLine | None = None,
    allocated: int = 0,
    authorised: int = 0,
    committed: int = 0,
    spent: int = 0,
    authorised_by: str = "",
    note: str = "",
) -> None:
    """Write an entry, and move by as much the figures of all that it names."""
    if not (allocated or authorised or committed or spent):
        return
    if budget:
        require_open(work, budget.section.library_id, budget.year)
        budget.allocated += allocated
    if commitment:
        commitment.authorised += authorised if is_drawn_on(work, commitment) else (authorised := committed + spent)
    accounts: list[Budget | Commitment | PurchaseOrder | None] = [budget, commitment, order]
    for account in filter(None, accounts):
        account.committed += committed
        account.spent += spent
    entry = LedgerEntry(
        kind=kind,
        booked_on=work.today,
        budget_id=budget.id if budget else None,
        commitment_id=commitment.id if commitment else None,
        order_id=order.id if order else None,
        line_id=line.id if line else None,
        staff_id=work.actor.staff_id,
        allocated=allocated,
        authorised=authorised,
        committed=committed,
        spent=spent,
        authorised_by=authorised_by,
        note=note,
    )
    work.db.add(entry)
