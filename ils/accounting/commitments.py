"""Commitments: the authority under which orders hold money."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from ils.accounting.amounts import Home, require_some
from ils.accounting.ledger import book, funding_of, is_drawn_on, left_to_commit, require_funds
from ils.accounting.refs import CommitmentRef, OrderRef
from ils.accounting.years import current_year, require_open
from ils.core.counters import next_number
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _, pgettext
from ils.core.kinds import Line, Money, Year
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.accounting import Commitment
from schema.acquisitions import PurchaseOrder
from schema.invoices import Payment
from schema.terms.accounting import CommitmentKind, EntryKind


@dataclass(frozen=True)
class CommitmentLine:
    id: int
    number: str
    kind: CommitmentKind
    year: int
    purpose: str
    opened_on: date
    printed_on: date | None
    amount: Decimal
    committed: Decimal
    spent: Decimal
    left_to_commit: Decimal
    left_to_pay: Decimal


def number_of(row: Commitment | Payment) -> str:
    return f"{row.year}/{row.number}"


def sole_order(work: Work, commitment: Commitment) -> PurchaseOrder | None:
    if commitment.kind is CommitmentKind.PROVISIONAL:
        return None
    return work.db.scalar(select(PurchaseOrder).where(PurchaseOrder.commitment_id == commitment.id))


def commitment_line(work: Work, row: Commitment) -> CommitmentLine:
    home, order = Home(work), sole_order(work, row)
    provisional = row.kind is CommitmentKind.PROVISIONAL
    without_order = _("Small orders of {year}", year=row.year) if provisional else pgettext("commitment", "Withdrawn")
    return CommitmentLine(
        id=row.id,
        number=number_of(row),
        kind=row.kind,
        year=row.year,
        purpose=order.record.title if order else without_order,
        opened_on=row.opened_on,
        printed_on=row.printed_on,
        amount=home.amount(row.authorised),
        committed=home.amount(row.committed),
        spent=home.amount(row.spent),
        left_to_commit=home.amount(left_to_commit(row)),
        left_to_pay=home.amount(row.authorised - row.spent),
    )


def provisional_of(work: Work, library_id: int, year: int) -> Commitment | None:
    query = select(Commitment).where(Commitment.library_id == library_id, Commitment.year == year)
    return work.db.scalar(query.where(Commitment.kind == CommitmentKind.PROVISIONAL))


def new_commitment(work: Work, kind: CommitmentKind, library_id: int, year: int) -> Commitment:
    number = next_number(work, f"commitment.{library_id}.{year}")
    commitment = Commitment(kind=kind, library_id=library_id, year=year, number=number, opened_on=work.today)
    work.db.add(commitment)
    work.db.flush()
    return commitment


@transaction("commitment.open")
def open_commitment(work: Work, amount: Money, year: Year | None = None, authorised_by: Line = "") -> CommitmentLine:
    """Open a year's provisional commitment, on which the small orders draw."""
    library_id = work.actor.library_id
    year = year or current_year(work, library_id)
    require_open(work, library_id, year)
    require_some(amount)
    if provisional_of(work, library_id, year):
        message = _("The provisional commitment of {year} is already open; a supplement raises it.", year=year)
        raise Refused(message, argument="year")
    commitment, units = new_commitment(work, CommitmentKind.PROVISIONAL, library_id, year), Home(work).units(amount)
    book(work, EntryKind.OPENING, None, commitment=commitment, authorised=units, authorised_by=authorised_by)
    return commitment_line(work, commitment)


@transaction("commitment.supplement")
def supplement_commitment(
    work: Work,
    amount: Money,
    authorised_by: str,
    order: OrderRef | None = None,
    commitment: CommitmentRef | None = None,
    note: Line = "",
) -> CommitmentLine:
    """Record the authorising officer's extra commitment.

    It is for an order, whose section must cover it, or else for the provisional commitment.
    """
    require_some(amount)
    units = Home(work).units(amount)
    if order and commitment and order.commitment is not commitment:
        raise Invalid(_("Order {number} is not on that commitment.", number=order.id), argument="commitment")
    order = order or (sole_order(work, commitment) if commitment else None)
    budget = None
    if order:
        budget, commitment = funding_of(work, order)
        require_funds(work, budget, units, "amount")
        order.settled = False
    else:
        library_id = work.actor.library_id
        commitment = commitment or provisional_of(work, library_id, current_year(work, library_id))
        if not (commitment and is_drawn_on(work, commitment)):
            raise Refused(_("Name an order, or a provisional commitment that is open."), argument="order")
    book(
        work,
        EntryKind.SUPPLEMENT,
        budget,
        commitment=commitment,
        order=order,
        authorised=units,
        committed=units if order else 0,
        authorised_by=authorised_by,
        note=note,
    )
    commitment.printed_on = None
    return commitment_line(work, commitment)
