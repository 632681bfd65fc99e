"""Exact amounts: decimals at the edges, whole minor units in the database, never floats."""

import re
from decimal import Decimal
from functools import cache

from ils.core.errors import Invalid
from ils.core.i18n import _, region
from ils.core.text import excerpt

LARGEST = Decimal(10) ** 12
_SIGNED = re.compile(r"[€$£¥]?\s*([-−]?)\s*[€$£¥]?\s*([\d.,'’\s]+?)\s*[€$£¥]?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", re.ASCII)


@cache
def decimals(currency: str) -> int:
    from babel.numbers import get_currency_precision

    return get_currency_precision(currency)


def currency_code(text: str) -> str:
    from babel.numbers import is_currency

    if not is_currency(code := text.strip().upper()):
        raise Invalid(_("“{text}” is not a currency code such as EUR or USD.", text=excerpt(text)))
    return code


def to_minor(amount: Decimal, currency: str, *, argument: str | None = None) -> int:
    """Never rounds: an amount with more decimals than its currency is refused."""
    units = amount.scaleb(decimals(currency))
    if units != units.to_integral_value():
        message = _("{amount} is too precise: {currency} has {decimals} decimals.")
        raise Invalid(message.format(amount=amount, currency=currency, decimals=decimals(currency)), argument=argument)
    return int(units)


def from_minor(units: int, currency: str) -> Decimal:
    return Decimal(units).scaleb(-decimals(currency))


@cache
def _marks(locale: str | None) -> tuple[str, str]:
    """The locale's decimal and grouping marks."""
    from babel import UnknownLocaleError
    from babel.numbers import get_decimal_symbol, get_group_symbol

    try:
        return (get_decimal_symbol(locale), get_group_symbol(locale)) if locale else (".", ",")
    except (UnknownLocaleError, ValueError):
        return ".", ","


def show_amount(amount: Decimal, *, grouped: bool = True) -> str:
    point, group = _marks(region())
    return format(amount, ",f" if grouped else "f").translate({ord("."): point, ord(","): group})


def parse_amount(text: str) -> Decimal:
    """Reads `1234.50`, `1.234,50`, `1 234,50 €` and their like; `1,234` and `1.234` only as decimals
    in a locale that writes them so, since anywhere else they may be thousands."""
    text = excerpt(text, 64) if len(text.strip()) > 64 else " ".join(text.split())
    match = _SIGNED.fullmatch(text)
    digits = match[2].replace("’", "'") if match else ""
    point = max(digits.rfind("."), digits.rfind(","))
    whole, fraction = digits, ""
    if point >= 0 and digits.count(digits[point]) == 1:
        whole, fraction = digits[:point] or "0" * (digits[1:] != ""), digits[point + 1 :]
        if _GROUPED.fullmatch(digits) and digits[point] != _marks(region())[0]:
            raise Invalid(_("“{text}” may be thousands or decimals; leave out the thousands mark.", text=text))
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (match and re.fullmatch(r"\d+\.\d{0,12}", f"{whole}.{fraction}", re.ASCII)):
        example = show_amount(Decimal("1234.50"), grouped=False)
        raise Invalid(_("“{text}” is not an amount; write it like {example}.", text=text, example=example))
    amount = Decimal(f"{whole}.{fraction}")
    if amount >= LARGEST:
        raise Invalid(_("“{text}” is too large an amount.", text=text))
    return -amount if match[1] else amount
