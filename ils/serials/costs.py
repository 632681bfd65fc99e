"""What subscriptions cost: this year's price, and next year's total."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from ils.accounting.amounts import rounded
from ils.accounting.committing import Estimator
from ils.accounting.rates import Rate, missing_rate
from ils.core.kinds import Currency, Money, Year
from ils.core.money import from_minor, to_minor
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.card import Card
from ils.serials.lines import SubscriptionLine, subscription_line
from ils.serials.listing import is_current
from ils.serials.refs import SubscriptionRef, running
from schema.holdings import Item


@dataclass(frozen=True)
class Share:
    name: str
    subscriptions: int
    total: Decimal


@dataclass(frozen=True)
class Forecast:
    year: int
    total: Decimal
    currency: str
    subscriptions: int
    sections: tuple[Share, ...]
    suppliers: tuple[Share, ...]
    left_out: tuple[str, ...]


@transaction("subscription.cost")
def set_cost(
    work: Work, subscription: SubscriptionRef, cost: Money, currency: Currency | None = None
) -> SubscriptionLine:
    """Update a subscription's yearly cost. What is already committed stays as it is."""
    run, currency = Card(work, subscription).item, currency or subscription.currency
    subscription.cost, subscription.currency = to_minor(cost, currency, argument="cost"), currency
    return subscription_line(subscription, run)


@transaction("subscription.forecast", Access.READ)
def forecast_costs(work: Work, year: Year | None = None, increase: Rate = Decimal(0)) -> Forecast:
    """Total a coming year's subscriptions in the home currency.

    It is at today's rates, with tax as orders bear it. `increase` is an expected rise in prices, in per cent.
    """
    year, estimator = year or work.today.year + 1, Estimator(work)
    home, left_out = estimator.home, list[str]()
    sums, counts = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for each, run in work.db.execute(running(work).add_columns(Item).where(is_current(year))).all():
        if (rate := estimator.rate_of(each.currency)) is None:
            left_out.append(f"{run.record.title}: {missing_rate(each.currency)}")
            continue
        tax = (each.supplier.tax_rate if each.supplier and estimator.bears_tax else None) or Decimal(0)
        units = rounded(from_minor(each.cost, each.currency), home.currency, rate, 1 + tax / 100, 1 + increase / 100)
        section, supplier = run.section.name if run.section else "", each.supplier.name if each.supplier else ""
        for share in (("all", ""), ("section", section), ("supplier", supplier)):
            sums[share] += units
            counts[share] += 1
    sections, suppliers = (
        tuple(Share(name, counts[by, name], home.amount(sums[by, name])) for by, name in sorted(counts) if by == wanted)
        for wanted in ("section", "supplier")
    )
    total = home.amount(sums["all", ""])
    return Forecast(year, total, home.currency, counts["all", ""], sections, suppliers, tuple(left_out))
