"""What readers owe, in the home currency, and their paying it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import bindparam, func, select

from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.kinds import Line, Money
from ils.core.money import from_minor, show_amount, to_minor
from ils.core.settings import HOME_CURRENCY
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.refs import AnyChargeRef, AnyReaderRef, ChargeRef
from schema.loans import Loan
from schema.readers import Reader, ReaderCharge, ReaderPayment
from schema.terms.loans import ChargeKind

UNPAID = ReaderCharge.amount - ReaderCharge.waived - ReaderCharge.paid
"""Negative where a charge was lowered after it had been paid: the library then owes the reader."""
_DEBT = select(func.sum(UNPAID)).where(ReaderCharge.reader_id == bindparam("reader"))


@dataclass(frozen=True)
class ChargeLine:
    id: int
    kind: ChargeKind
    booked_on: date
    note: str
    amount: Decimal
    paid: Decimal
    waived: Decimal
    owed: Decimal


@dataclass(frozen=True)
class Settlement:
    reader: str
    amount: Decimal
    owed: Decimal
    currency: str


def as_money(work: Work, units: int) -> Decimal:
    return from_minor(units, HOME_CURRENCY.get(work))


def as_units(work: Work, amount: Decimal, argument: str = "amount") -> int:
    return to_minor(amount, HOME_CURRENCY.get(work), argument=argument)


def in_words(work: Work, amount: Decimal) -> str:
    return f"{show_amount(amount)} {HOME_CURRENCY.get(work)}"


def unpaid(charge: ReaderCharge) -> int:
    return charge.amount - charge.waived - charge.paid


def debt_of(work: Work, reader: Reader) -> Decimal:
    return as_money(work, int(work.db.scalar(_DEBT, {"reader": reader.id}) or 0))


def charge_line(work: Work, row: ReaderCharge) -> ChargeLine:
    currency = HOME_CURRENCY.get(work)
    amounts = (from_minor(units, currency) for units in (row.amount, row.paid, row.waived, unpaid(row)))
    return ChargeLine(row.id, row.kind, row.booked_on, row.note, *amounts)


def book_charge(
    work: Work, reader: Reader, kind: ChargeKind, amount: Decimal, note: str = "", loan: Loan | None = None
) -> ReaderCharge:
    """A loan or request that the charge is for stays linked to its reader until the charge is settled."""
    if not amount:
        raise Invalid(_("A charge of nothing cannot be booked."), argument="amount")
    charge = ReaderCharge(
        reader_id=reader.id, kind=kind, booked_on=work.today, amount=as_units(work, amount), note=note
    )
    charge.loan_id = loan.id if loan else None
    charge.library_id = (loan.library_id if loan else None) or work.actor.library_id
    work.db.add(charge)
    work.db.flush()
    return charge


def reprice(work: Work, charge: ReaderCharge, units: int) -> None:
    """A charge that comes to nothing leaves no line, unless money was taken for it."""
    charge.amount, charge.waived = units, min(charge.waived, max(units - charge.paid, 0))
    if not units and not work.db.scalar(select(ReaderPayment.id).filter_by(charge_id=charge.id).limit(1)):
        work.db.delete(charge)


def _take(work: Work, charge: ReaderCharge, units: int) -> None:
    charge.paid += units
    taken_by = {"library_id": work.actor.library_id, "staff_id": work.actor.staff_id}
    work.db.add(ReaderPayment(charge_id=charge.id, paid_on=work.today, amount=units, **taken_by))


@transaction("charge.add")
def add_charge(
    work: Work, reader: AnyReaderRef, amount: Money, kind: ChargeKind = ChargeKind.OTHER, note: Line = ""
) -> ChargeLine:
    """Book a charge to a reader."""
    return charge_line(work, book_charge(work, reader, kind, amount, note))


@transaction("charge.pay")
def pay_charges(
    work: Work, reader: AnyReaderRef, amount: Money | None = None, charge: AnyChargeRef | None = None
) -> Settlement:
    """Take a reader's payment.

    It goes to the one `charge`, or else to the oldest first. Without an amount, all that is owed is paid.
    """
    if charge and charge.reader_id != reader.id:
        raise Invalid(_("That charge is another reader's."), argument="charge")
    owing = select(ReaderCharge).where(ReaderCharge.reader_id == reader.id, UNPAID > 0).order_by(ReaderCharge.id)
    charges = work.db.scalars(owing.filter_by(id=charge.id) if charge else owing).all()
    owed = sum(map(unpaid, charges))
    paying = left = owed if amount is None else as_units(work, amount)
    if not owed:
        raise Refused(_("There is nothing to pay."))
    if not 0 < paying <= owed:
        message = _("Give an amount above nothing, and up to the {owed} that is owed.")
        raise Refused(message.format(owed=in_words(work, as_money(work, owed))), argument="amount")
    for each in charges:
        if share := min(left, unpaid(each)):
            _take(work, each, share)
            left -= share
    return Settlement(reader.number, as_money(work, paying), debt_of(work, reader), HOME_CURRENCY.get(work))


@transaction("charge.waive")
def waive_charge(work: Work, charge: ChargeRef) -> ChargeLine:
    """Let a reader off what is left of a charge."""
    if unpaid(charge) <= 0:
        raise Refused(_("Nothing is left to pay of that charge."))
    charge.waived += unpaid(charge)
    return charge_line(work, charge)


@transaction("charge.refund")
def refund_charge(work: Work, charge: ChargeRef) -> ChargeLine:
    """Give back what a reader paid for a charge.

    If they paid more than it now comes to, only the excess. Otherwise all of it, and the charge is owed again.
    """
    if not charge.paid:
        raise Refused(_("Nothing has been paid for that charge, so nothing can be given back."))
    _take(work, charge, unpaid(charge) if unpaid(charge) < 0 else -charge.paid)
    return charge_line(work, charge)
