"""Entering, showing and editing subscriptions."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, takewhile
from typing import Annotated

from sqlalchemy import select

from ils.accounting.refs import SupplierRef
from ils.accounting.suppliers import currency_of
from ils.catalogue.items import Barcode, add_item, set_shelfmark
from ils.catalogue.refs import ItemRef, RecordRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Currency, Line, Money, Note, Whole, Year
from ils.core.money import to_minor
from ils.core.refs import SectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.card import Card, State, begin
from ils.serials.correspondence import issn_of
from ils.serials.lines import IssueLine, SubscriptionLine, designation, issue_line, predicted_line, subscription_line
from ils.serials.listing import is_current
from ils.serials.patterns.planning import Plan
from ils.serials.patterns.predicting import issues_from
from ils.serials.predictions import Prediction, Units, pattern_row, planned, prediction
from ils.serials.refs import Dated, Number, SubscriptionRef, given_numbers, running
from ils.serials.statements import read_statement
from ils.serials.union.runs import discard
from schema.catalogue import Record
from schema.holdings import Item
from schema.serials import Subscription, SubscriptionRenewal
from schema.terms.catalogue import Frequency

MOST_PREDICTED = 400
GraceDays = Annotated[int, Whole(0, 1000)]


@dataclass(frozen=True)
class CardView:
    id: int
    subscription: SubscriptionLine
    issn: str
    last: IssueLine | None
    expected: IssueLine
    issues: tuple[IssueLine, ...]
    """In order, followed by those predicted for the rest of the year."""
    prediction: Prediction
    has_ended: bool


def _rest_of_the_year(card: Card) -> list[IssueLine]:
    year = max(card.expected.issue.year or 0, card.work.today.year)
    coming = islice(issues_from(card.pattern, designation(card.expected)), 1, 1 if card.has_ended else MOST_PREDICTED)
    within = takewhile(lambda issue: issue.dated and issue.dated.year <= year, coming)
    return [predicted_line(card.pattern, issue) for issue in within]


def card_view(card: Card) -> CardView:
    work, last = card.work, card.last_received
    return CardView(
        id=card.subscription.id,
        subscription=subscription_line(card.subscription, card.item),
        issn=issn_of(work, card.item.record),
        last=issue_line(last, work.today) if last else None,
        expected=issue_line(card.expected, work.today),
        issues=(*(issue_line(each, work.today) for each in card.receipts), *_rest_of_the_year(card)),
        prediction=prediction(card.current.text, designation(card.expected)),
        has_ended=card.has_ended,
    )


@transaction("subscription.add")
def add_subscription(
    work: Work,
    record: RecordRef,
    section: SectionRef | None = None,
    supplier: SupplierRef | None = None,
    cost: Money = Decimal(0),
    currency: Currency | None = None,
    frequency: Frequency | None = None,
    per_volume: Units | None = None,
    volume: Number | None = None,
    number: Number | None = None,
    part: Number | None = None,
    date: Dated | None = None,
    pattern: Line = "",
    shelfmark: Line = "",
    barcode: Barcode = "",
    holdings: Line = "",
    item: ItemRef | None = None,
    paid_year: Year | None = None,
    supplier_reference: Line = "",
    another: bool = False,
) -> CardView:
    """Enter a subscription that is already running.

    The numbers and date are those of the next issue expected. `pattern` is a MARC 21 field 853, for what
    the frequency alone does not say. `holdings` is what is held already, or `item` the run that holds it.
    """
    library_id = section.library_id if section else item.library_id if item else work.actor.library_id
    work.require_library(library_id, argument="section")
    same = running(work).where(Record.id == record.id, Item.library_id == library_id, is_current(work.today.year))
    if not another and work.db.scalar(same.where(Item.section_id == (section.id if section else None))):
        raise NeedsConfirmation(_("This section already takes “{title}”.", title=record.title), argument="another")
    plan = Plan(frequency or record.frequency or Frequency.IRREGULAR, per_volume)
    text, first = planned(work, pattern, plan, given_numbers(volume, number, part), date)
    currency = currency or currency_of(work, supplier)
    subscription = Subscription(supplier=supplier, supplier_reference=supplier_reference, currency=currency)
    subscription.cost, subscription.patterns = to_minor(cost, currency, argument="cost"), [pattern_row(text, first)]
    run = item or (None if barcode else _living_run(work, record, library_id, shelfmark))
    if run is None:
        run = work.db.get_one(Item, add_item(work, record, barcode, section, shelfmark=shelfmark, for_loan=False).id)
    elif (run.record_id, run.library_id) != (record.id, library_id):
        raise Invalid(_("That run is of another title or another library."), argument="item")
    elif work.db.scalar(select(Subscription.id).filter_by(item_id=run.id)):
        raise Refused(_("That run has a subscription already."), argument="item")
    run.section, run.holdings = section or run.section, holdings or run.holdings
    run.subscription_year = paid_year or max(work.today.year, first.dated.year if first.dated else 0)
    return card_view(begin(work, subscription, run))


def _living_run(work: Work, record: Record, library_id: int, shelfmark: str) -> Item | None:
    """The library's run in the union list, if it has just one that is still open and has no subscription."""
    free = Item.id.not_in(select(Subscription.item_id).where(Subscription.item_id.is_not(None)))
    runs = work.db.scalars(select(Item).filter_by(record_id=record.id, library_id=library_id).where(free))
    living = [run for run in runs if read_statement(run.holdings).is_open and shelfmark in ("", run.shelfmark)]
    return living[0] if len(living) == 1 else None


@transaction("subscription.show", Access.READ)
def show_subscription(work: Work, subscription: SubscriptionRef) -> CardView:
    """Show a subscription with its issues, and those predicted."""
    return card_view(Card(work, subscription))


@transaction("subscription.edit")
def edit_subscription(
    work: Work,
    subscription: SubscriptionRef,
    supplier: SupplierRef | Keep | None = KEEP,
    supplier_reference: Line | Keep = KEEP,
    section: SectionRef | Keep | None = KEEP,
    shelfmark: Line | Keep = KEEP,
    earlier_holdings: Line | Keep = KEEP,
    paid_year: Year | Keep = KEEP,
    grace_days: GraceDays | Keep | None = KEEP,
    routing: Note | Keep = KEEP,
    note: Note | Keep = KEEP,
) -> SubscriptionLine:
    """Edit a subscription.

    `routing` names those who read each issue first, one to a line. An issue is late `grace_days` after its date.
    """
    card = Card(work, subscription)
    if section is not KEEP and section and section.library_id != card.item.library_id:
        raise Invalid(_("That section belongs to {library}.", library=section.library.name), argument="section")
    assign(subscription, supplier=supplier, supplier_reference=supplier_reference, earlier_holdings=earlier_holdings)
    assign(subscription, grace_days=grace_days, routing=routing, note=note)
    assign(card.item, section=section, subscription_year=paid_year)
    if shelfmark is not KEEP:
        set_shelfmark(card.item, shelfmark)
    card.settle()
    return subscription_line(subscription, card.item)


@transaction("subscription.delete")
def delete_subscription(work: Work, subscription: SubscriptionRef) -> SubscriptionLine:
    """Delete a subscription that was entered by mistake. What was held before it stays in the union list."""
    card = Card(work, subscription)
    renewed = work.db.scalar(select(SubscriptionRenewal.year).filter_by(subscription_id=subscription.id).limit(1))
    if subscription.order_id or renewed or any(each.state is State.RECEIVED for each in card.receipts):
        raise Refused(_("It has been ordered, or issues have come. Stop it instead."))
    line = subscription_line(subscription, card.item)
    for receipt in list(card.receipts):
        card.remove(receipt)
    card.forget_unused_issues()
    card.item.holdings = subscription.earlier_holdings
    work.db.delete(subscription)
    work.db.flush()
    if not card.item.holdings:
        discard(work, card.item)
    return line
