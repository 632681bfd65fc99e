"""Renewing subscriptions, which is an order for each."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from ils.accounting.amounts import Home
from ils.accounting.refs import SupplierRef
from ils.acquisitions.deciding import approve
from ils.acquisitions.suggesting import new_order
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.kinds import Line, Year
from ils.core.money import from_minor
from ils.core.tallies import waiting_for
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.serials.card import Card
from ils.serials.listing import is_to_renew, list_subscriptions
from ils.serials.refs import SubscriptionRef, running, subscriptions_named
from schema.accounting import Budget
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.serials import Subscription, SubscriptionRenewal
from schema.terms.acquisitions import OrderKind

RENEWALS_BEGIN = 9
"""The month from which the renewal list is for the next year."""


@dataclass(frozen=True)
class Renewed:
    year: int
    orders: tuple[int, ...]
    committed: Decimal
    currency: str
    left_out: tuple[str, ...]


@transaction("subscription.renew")
def renew_subscriptions(
    work: Work,
    subscription: tuple[SubscriptionRef, ...] = (),
    year: Year | None = None,
    supplier: SupplierRef | None = None,
    find: Line = "",
) -> Renewed:
    """Renew subscriptions for a year, and commit their cost.

    Those named, or else all that are still to renew. The orders go out with the next letters. If funds are
    short, none is renewed.
    """
    year, home = year or work.today.year + 1, Home(work)
    due = running(work).where(is_to_renew(year))
    due = due.where(Subscription.id.in_(subscriptions_named(work, find))) if find else due
    waiting = work.db.scalars(due.where(Subscription.supplier_id == supplier.id) if supplier else due).all()
    due_ones, by_budget_year, left_out = set(waiting), dict[int | None, list[PurchaseOrder]](), []
    for each in subscription or waiting:
        run = each.item or Card(work, each).item
        if each not in due_ones:
            left_out.append(
                _("“{title}” is stopped, or is already renewed for {year}.", title=run.record.title, year=year)
            )
        elif not (each.supplier and run.section and each.cost):
            message = _("“{title}” needs a supplier, a section and a cost before it can be renewed.")
            left_out.append(message.format(title=run.record.title))
        else:
            price, kind = from_minor(each.cost, each.currency), OrderKind.SUBSCRIPTION
            order = new_order(work, kind, run.record, run.section, each.supplier, price, each.currency, item_id=run.id)
            work.db.add(
                SubscriptionRenewal(order=order, subscription=each, year=year, paid_year_before=run.subscription_year)
            )
            run.subscription_year = year
            by_budget_year.setdefault(_budget_year(work, run.section, year), []).append(order)
    if subscription and left_out:
        raise Refused(left_out[0], argument="subscription")
    approvals = [approve(work, orders, budget_year) for budget_year, orders in by_budget_year.items()]
    committed = sum((each.committed for each in approvals), home.amount(0))
    orders = sorted(number for each in approvals for number in each.orders)
    return Renewed(year, tuple(orders), committed, home.currency, tuple(left_out))


def renewal_year(today: date) -> int:
    return today.year + (today.month >= RENEWALS_BEGIN)


@waiting_for("subscription.renew")
def _to_renew(work: Work) -> int:
    return list_subscriptions(work, renew=renewal_year(work.today), limit=0).total


def _budget_year(work: Work, section: Section, year: int) -> int | None:
    """The year renewed for, once the section has funds for it; until then, the present one."""
    funded = select(Budget.id).where(Budget.section_id == section.id, Budget.year == year, Budget.allocated > 0)
    return year if year > work.today.year and work.db.scalar(funded) else None
