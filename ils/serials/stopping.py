"""Stopping a subscription, and taking that back."""

from dataclasses import dataclass

from ils.acquisitions.cancelling import cancel
from ils.acquisitions.lifecycle import UNDER_WAY
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Note, Year
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Facts
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import language_of
from ils.serials.card import Card
from ils.serials.correspondence import cited, issn_of, our_reference
from ils.serials.lines import SubscriptionLine, subscription_line
from ils.serials.ordering import renewals_under_way, subscriptions_of
from ils.serials.refs import SubscriptionRef
from schema.acquisitions import PurchaseOrder
from schema.terms.holdings import ItemStatus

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
class Stopped:
    id: int
    title: str
    year: int
    documents: tuple[int, ...]


def _cancel_orders(card: Card, year: int, reason: str) -> None:
    """Those under way for that year or a later one. A first order stands if it is also for other copies."""
    work, subscription = card.work, card.subscription
    for renewal in renewals_under_way(work, subscription):
        if renewal.year >= year:
            cancel(work, renewal.order, reason, write=False)
    first = work.db.get(PurchaseOrder, subscription.order_id) if subscription.order_id else None
    unwanted = first and first.state in UNDER_WAY and (card.item.subscription_year or 0) >= year
    if first and unwanted and subscriptions_of(work, first) == [subscription]:
        cancel(work, first, reason, write=False)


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
    _cancel_orders(card, year, reason)
    subscription.stopped_from = year
    card.settle()
    if supplier is None:
        return Stopped(subscription.id, run.record.title, year, ())
    with speaking(language_of(work, supplier)):
        named = [
            (_("Title"), cited(run.record.title, issn_of(work, run.record))),
            (_("Reference"), our_reference(subscription)),
        ]
        facts = Facts([(_("Customer number"), supplier.customer_number), *named, (_("Reason"), reason)])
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
