"""What subscriptions cost: this year's price, next year's total, renewing and stopping."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from ils.accounting.amounts import Home, rounded, written
from ils.accounting.committing import Estimator
from ils.accounting.rates import Rate, missing_rate
from ils.accounting.refs import SupplierRef
from ils.acquisitions.cancelling import cancel
from ils.acquisitions.lifecycle import UNDER_WAY
from ils.acquisitions.placing import place_order
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Currency, Money, Note, Year
from ils.core.money import from_minor, to_minor
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Facts, Heading, Listing, Paragraph, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import Printed, language_of, queue_document
from ils.serials.card import Card
from ils.serials.correspondence import cited, issn_of, our_reference
from ils.serials.lines import SubscriptionLine, subscription_line
from ils.serials.ordering import subscriptions_of
from ils.serials.refs import SubscriptionRef, running
from ils.serials.subscriptions import is_current, is_to_renew, list_subscriptions
from schema.accounting import Budget
from schema.acquisitions import PurchaseOrder
from schema.holdings import Item, Section
from schema.serials import Subscription
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus

RENEWALS_BEGIN = 9
STOP = LetterTemplate(
    "subscription_stop",
    N_("Stopping a subscription"),
    N_("End of our subscription from {year}"),
    N_(
        "Dear Sir or Madam,\n\nPlease end the following subscription from {year}, and do not renew or invoice it "
        "for that year.\n\n{details}\n\nYours faithfully,\n{library}"
    ),
    {"year": N_("the first year that is not wanted")},
)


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


@dataclass(frozen=True)
class Renewed:
    year: int
    orders: tuple[int, ...]
    committed: Decimal
    currency: str
    left_out: tuple[str, ...]


@dataclass(frozen=True)
class Stopped:
    id: int
    title: str
    year: int
    documents: tuple[int, ...]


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


@transaction("subscription.renew")
def renew_subscriptions(
    work: Work,
    subscription: tuple[SubscriptionRef, ...] = (),
    year: Year | None = None,
    supplier: SupplierRef | None = None,
) -> Renewed:
    """Renew subscriptions for a year, and commit their cost.

    Those named, or else all that are still to renew. The orders go out with the next letters. If funds are
    short, none is renewed.
    """
    year, home = year or work.today.year + 1, Home(work)
    due = running(work).where(is_to_renew(year))
    waiting = work.db.scalars(due.where(Subscription.supplier_id == supplier.id) if supplier else due).all()
    orders, left_out = [], []
    for each in subscription or waiting:
        run = each.item or Card(work, each).item
        if each in waiting and each.supplier and run.section and each.cost:
            price, note = from_minor(each.cost, each.currency), _renewal_note(work, each, year)
            terms = (OrderKind.SUBSCRIPTION, run.record, run.section, each.supplier, price)
            budget_year = _budget_year(work, run.section, year)
            orders.append(order := place_order(work, *terms, currency=each.currency, year=budget_year, order_note=note))
            order.item_id, each.order_id, run.subscription_year = run.id, order.id, year
            continue
        reason = _("“{title}” needs a supplier, a section and a cost before it can be renewed.")
        reason = reason if each in waiting else _("“{title}” is stopped, or is already renewed for {year}.")
        left_out.append(reason.format(title=run.record.title, year=year))
    if subscription and left_out:
        raise Refused(left_out[0], argument="subscription")
    committed = home.amount(sum(order.estimate for order in orders))
    return Renewed(year, tuple(order.id for order in orders), committed, home.currency, tuple(left_out))


def renewal_year(today: date) -> int:
    """The year that the renewal list is for: the next, from the autumn on."""
    return today.year + (today.month >= RENEWALS_BEGIN)


@waiting_for("subscription.renew")
def _to_renew(work: Work) -> int:
    return list_subscriptions(work, renew=renewal_year(work.today), limit=0).total


def _renewal_note(work: Work, subscription: Subscription, year: int) -> str:
    with speaking(language_of(work, subscription.supplier)):
        return _("Renewal for {year}", year=year)


def _budget_year(work: Work, section: Section, year: int) -> int | None:
    """The year renewed for, once the section has funds for it; until then, the present one."""
    funded = select(Budget.id).where(Budget.section_id == section.id, Budget.year == year, Budget.allocated > 0)
    return year if year > work.today.year and work.db.scalar(funded) else None


@transaction("subscription.stop")
def stop_subscription(
    work: Work, subscription: SubscriptionRef, year: Year | None = None, reason: Note = ""
) -> Stopped:
    """Stop a subscription from a year on, with a letter to the supplier.

    A renewal for that year that is still under way is cancelled, which frees its money.
    """
    card, year = Card(work, subscription), year or work.today.year + 1
    run, supplier = card.item, subscription.supplier
    if year < work.today.year:
        raise Invalid(_("That year is past."), argument="year")
    if subscription.stopped_from == year:
        raise Refused(_("It is already stopped from {year}.", year=year), argument="year")
    order = work.db.get(PurchaseOrder, subscription.order_id) if subscription.order_id else None
    unwanted = order and order.state in UNDER_WAY and (run.subscription_year or 0) >= year
    if order and unwanted and subscriptions_of(work, order) == [subscription]:
        cancel(work, order, reason, write=False)
    subscription.stopped_from = year
    card.settle()
    if supplier is None:
        return Stopped(subscription.id, run.record.title, year, ())
    with speaking(language_of(work, supplier)):
        named = [
            (_("Title"), cited(run.record.title, issn_of(work, run.record))),
            (_("Reference"), our_reference(subscription)),
        ]
        facts = Facts([*named, (_("Reason"), reason)])
    letter = queue_letter(work, STOP, supplier, [facts], places={"year": year}, library=run.library_id)
    return Stopped(subscription.id, run.record.title, year, (letter,))


@transaction("subscription.resume")
def resume_subscription(work: Work, subscription: SubscriptionRef) -> SubscriptionLine:
    """Take back the stopping of a subscription. Its renewal then tells the supplier."""
    card = Card(work, subscription)
    if subscription.stopped_from is None:
        raise Refused(_("It has not been stopped."))
    if card.item.status is ItemStatus.WITHDRAWN:
        raise Refused(_("Its run has been withdrawn. Suggest the title again."))
    subscription.stopped_from = None
    card.settle()
    return subscription_line(subscription, card.item)


@transaction("subscription.print")
def print_subscriptions(work: Work, supplier: SupplierRef | None = None, renew: Year | None = None) -> Printed:
    """Print the current subscriptions, or those to renew for a year, by supplier."""
    by_supplier: dict[str, list[SubscriptionLine]] = {}
    for line in list_subscriptions(work, supplier, renew, limit=100_000).rows:
        by_supplier.setdefault(line.supplier, []).append(line)
    columns = [Column(_("Title")), Column(_("Reference")), Column(_("Section")), Column(_("Paid for"), right=True)]
    columns += [Column(_("Yearly cost"), right=True), *([Column(_("New cost"), blank=True)] if renew else [])]
    blocks: list[Block] = []
    for name, lines in sorted(by_supplier.items()):
        blocks += [Heading(name or _("No supplier")), Table(columns, [_row(line) for line in lines])]
    title = _("Subscriptions to renew for {year}", year=renew) if renew else _("Current subscriptions")
    return Printed((queue_document(work, Listing(title, blocks or [Paragraph(_("There are none."))])),))


def _row(line: SubscriptionLine) -> tuple[str, ...]:
    cost = written(to_minor(line.cost, line.currency), line.currency)
    return line.title, line.supplier_reference or line.barcode, line.section, str(line.paid_year or ""), cost
