"""Bank accounts: checking them, and remembering when one was changed."""

from typing import Annotated

from sqlalchemy import func, select

from ils.core.arguments import Keep, assign
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Text
from ils.core.work import Work
from schema.invoices import AccountChange, Payment
from schema.people import Partner


class IbanText(Text):
    hint = "IBAN"

    def parse(self, work: Work, given: object) -> str:
        from stdnum import exceptions, iban

        text = super().parse(work, given).upper().removeprefix("IBAN").lstrip(": ")
        try:
            return str(iban.validate(text))
        except exceptions.InvalidChecksum:
            message = _("“{text}” is not an IBAN: its check digits do not match, so a character is wrong or missing.")
        except exceptions.InvalidComponent:
            message = _("“{text}” is not an IBAN: its country or bank does not exist.")
        except exceptions.ValidationError:
            message = _("“{text}” is not an IBAN: its length or form is wrong for its country.")
        raise Invalid(message.format(text=text))


class BicText(Text):
    hint = "BIC"

    def parse(self, work: Work, given: object) -> str:
        from stdnum import bic

        text = super().parse(work, given)
        if not bic.is_valid(text):
            raise Invalid(_("“{text}” is not a BIC, which has 8 or 11 letters and digits.", text=text))
        return str(bic.compact(text))


Iban = Annotated[str, IbanText(longest=60, optional=True)]
Bic = Annotated[str, BicText(longest=20, optional=True)]


def in_fours(iban: str) -> str:
    return " ".join(iban[start : start + 4] for start in range(0, len(iban), 4))


def account_of(holder: Partner | Payment) -> str:
    return " · ".join(filter(None, (in_fours(holder.iban), holder.bic, holder.other_account)))


def change_account(work: Work, partner: Partner, **details: str | Keep) -> None:
    before = account_of(partner)
    assign(partner, **details)
    if account_of(partner) != before:
        change = AccountChange(
            partner_id=partner.id,
            staff_id=work.actor.staff_id,
            last_payment_id=work.db.scalar(select(func.max(Payment.id))),
            changed_on=work.today,
            before=before,
            after=account_of(partner),
        )
        work.db.add(change)
