"""Amounts in the home currency, and the settings that govern them."""

from decimal import ROUND_HALF_UP, Decimal, localcontext

from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.core.kinds import Amount, YesNo
from ils.core.money import LARGEST, decimals, from_minor, show_amount, to_minor
from ils.core.settings import HOME_CURRENCY, Setting
from ils.core.work import Work

COMMITMENT_THRESHOLD = Setting(
    "commitment_threshold",
    Amount(),
    Decimal(500),
    N_("Threshold for a commitment"),
    N_("An order above this amount gets a commitment of its own. The others draw on the year's provisional one."),
)
TAX_IS_RECLAIMED = Setting(
    "tax_is_reclaimed",
    YesNo(),
    False,
    N_("Tax is reclaimed"),
    N_("If yes, budgets bear prices without tax. If no, they bear the tax too. What is booked stays as it is."),
)


def written(units: int, currency: str) -> str:
    return f"{show_amount(from_minor(units, currency))} {currency}"


def rounded(amount: Decimal, currency: str, *factors: Decimal) -> int:
    """The product in minor units, worked out exactly and rounded half up once."""
    with localcontext(prec=80):
        for factor in factors:
            amount *= factor
        if abs(amount) >= LARGEST:
            raise Invalid(_("That comes to too large an amount."))
        return int(amount.scaleb(decimals(currency)).to_integral_value(ROUND_HALF_UP))


class Home:
    """The currency in which budgets are kept."""

    def __init__(self, work: Work) -> None:
        self.currency = HOME_CURRENCY.get(work)

    def units(self, amount: Decimal, argument: str = "amount") -> int:
        return to_minor(amount, self.currency, argument=argument)

    def amount(self, units: int) -> Decimal:
        return from_minor(units, self.currency)

    def written(self, units: int) -> str:
        return written(units, self.currency)


def require_some(amount: Decimal, argument: str = "amount") -> None:
    if not amount:
        raise Invalid(_("The amount must be more than zero."), argument=argument)
