"""Euro payment orders as a SEPA credit transfer file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from sqlalchemy import select

from ils.accounting.commitments import number_of
from ils.accounting.payments import invoices_on, require_state
from ils.accounting.refs import PaymentRef
from ils.core.days import show_day
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.files import replacing
from ils.core.i18n import N_, _
from ils.core.kinds import Day, OutputFile
from ils.core.money import from_minor
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.invoices import Payment
from schema.people import Partner
from schema.terms import Term
from schema.terms.accounting import PaymentState

EURO, MOST_CENTS = "EUR", 99_999_999_999
_AREA = (
    "AD AL AT BE BG CH CY CZ DE DK EE ES FI FR GB GI GR HR HU IE IS IT LI LT LU LV MC MD ME MK MT NL NO PL PT RO RS "
    "SE SI SK SM VA"
)
_NO_BIC = b"<FinInstnId><Othr><Id>NOTPROVIDED</Id></Othr></FinInstnId>"
"""The schema allows an empty element, but the scheme's rules do not."""
_NOT_ALLOWED = re.compile(r"[^A-Za-z0-9/?:().,'+ -]")


class Version(Term):
    OF_2019 = "pain.001.001.09", N_("2019 (pain.001.001.09)")
    OF_2009 = "pain.001.001.03", N_("2009 (pain.001.001.03)")


@dataclass(frozen=True)
class Exported:
    file: Path
    payments: tuple[str, ...]
    total: Decimal
    left_out: tuple[str, ...]


def _for_banks(text: str, longest: int) -> str:
    """In the few characters that every bank in the scheme must take."""
    from anyascii import anyascii

    return " ".join(_NOT_ALLOWED.sub(" ", anyascii(text).replace("&", "+")).split())[:longest].strip() or "-"


def _obstacle(payment: Payment) -> str | None:
    if payment.currency != EURO:
        message = _("Payment order {number} is not in euros.")
    elif not payment.iban:
        message = _("Payment order {number} has no IBAN.")
    elif payment.iban[:2] not in _AREA.split():
        message = _("Payment order {number} goes to an account outside the SEPA area.")
    elif not 0 < payment.amount <= MOST_CENTS:
        message = _("Payment order {number} is for an amount that SEPA cannot carry.")
    else:
        return None
    return message.format(number=number_of(payment))


def _account(holder: Partner | Payment, name: str) -> dict[str, object]:
    return {"name": _for_banks(name, 70), "IBAN": holder.iban} | ({"BIC": holder.bic} if holder.bic else {})


def _transfer_file(work: Work, payments: Sequence[Payment], day: Day, version: Version) -> bytes:
    from sepaxml import SepaTransfer
    from sepaxml.validation import ValidationError

    debtor = _account(work.library, work.library.name) | {"batch": True, "currency": EURO}
    transfer = SepaTransfer(debtor, version.value, clean=False)
    for payment in payments:
        references = ", ".join(invoice.reference for invoice in invoices_on(work, payment))
        details = {"amount": payment.amount, "description": _for_banks(references, 140), "execution_date": day}
        transfer.add_payment(_account(payment, payment.payee) | details | {"endtoend_id": number_of(payment)})
    try:
        return bytes(transfer.export(validate=True)).replace(b"<FinInstnId />", _NO_BIC)
    except ValidationError as error:
        raise Refused(_("The bank would not take this file; check the BICs of the library and the payees.")) from error


@transaction("payment.export")
def export_payments(
    work: Work,
    file: OutputFile,
    payment: tuple[PaymentRef, ...] = (),
    day: Day | None = None,
    version: Version = Version.OF_2019,
    again: bool = False,
) -> Exported:
    """Write a SEPA credit transfer file.

    It holds the payment orders named, or else all in euros that have not been in one. `day` is when the bank is to pay.
    """
    if not work.library.iban:
        raise Refused(_("Set the library's own bank account first."))
    if day and day < work.today:
        raise Invalid(_("The bank cannot pay on a day that is past."), argument="day")
    new = select(Payment).filter_by(library_id=work.actor.library_id, state=PaymentState.ISSUED, exported_on=None)
    chosen, left_out = [], []
    for each in payment or work.db.scalars(new.order_by(Payment.id)).all():
        require_state(each, PaymentState.ISSUED)
        if obstacle := _obstacle(each):
            left_out.append(obstacle)
        elif each.exported_on and not again:
            message = _("Payment order {number} is in the file of {day}. If the bank gets both, it pays twice.")
            doubt = message.format(number=number_of(each), day=show_day(each.exported_on))
            raise NeedsConfirmation(doubt, argument="again")
        else:
            chosen.append(each)
    if not chosen:
        raise Refused(" ".join([_("There is no payment order for a SEPA file."), *left_out]))
    content = _transfer_file(work, chosen, day or work.today, version)
    # A file whose orders are not marked as exported could be followed by a second, and the bank would pay twice.
    stream = work.until_committed.enter_context(replacing(file))
    stream.write(content)
    stream.flush()
    for each in chosen:
        each.exported_on = work.today
    total = from_minor(sum(each.amount for each in chosen), EURO)
    return Exported(file, tuple(map(number_of, chosen)), total, tuple(left_out))
