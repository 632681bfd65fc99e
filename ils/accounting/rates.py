"""Exchange rates."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from sqlalchemy import select

from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Amount, Currency, Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.settings import HOME_CURRENCY
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema import accounting


class Factor(Amount):
    """Rates often have three decimals and never a thousands mark, so `1.175` is not ambiguous."""

    hint = N_("decimal number")

    def parse(self, work: Work, given: object) -> Decimal:
        text = str(given).strip().removesuffix("%").strip()
        bare = re.fullmatch(r"\d{1,9}[.,]\d{1,12}", text, re.ASCII)
        return super().parse(work, Decimal(text.replace(",", ".")) if bare else given)


Rate = Annotated[Decimal, Factor()]


@dataclass(frozen=True)
class RateLine:
    currency: str
    rate: Decimal
    home_currency: str
    set_on: date


def known_rate(work: Work, currency: str) -> Decimal | None:
    if currency == HOME_CURRENCY.get(work):
        return Decimal(1)
    row = work.db.get(accounting.Currency, currency)
    return row.rate if row else None


def missing_rate(currency: str) -> str:
    return _("There is no exchange rate for {currency}; the accountant must set one.", currency=currency)


def current_rate(work: Work, currency: str) -> Decimal:
    rate = known_rate(work, currency)
    if rate is None:
        raise Refused(missing_rate(currency))
    return rate


@transaction("rate.set")
def set_rate(work: Work, currency: Currency, rate: Rate) -> RateLine:
    """Set an exchange rate.

    The rate is what one unit is worth in the home currency. What is booked keeps the rate that it was booked at.
    """
    home = HOME_CURRENCY.get(work)
    if currency == home:
        raise Invalid(_("{currency} is the home currency, which needs no rate.", currency=home), argument="currency")
    if not rate:
        raise Invalid(_("A rate must be more than zero."), argument="rate")
    work.db.merge(accounting.Currency(code=currency, rate=rate, set_on=work.today))
    return RateLine(currency, rate, home, work.today)


@transaction("rate.list", Access.READ)
def list_rates(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[RateLine]:
    """List the exchange rates."""
    home, code = HOME_CURRENCY.get(work), accounting.Currency.code
    query = select(accounting.Currency).where(code.startswith(find.upper(), autoescape=True)).order_by(code)
    return page(work, query, offset, limit, lambda row: RateLine(row.code, row.rate, home, row.set_on))
