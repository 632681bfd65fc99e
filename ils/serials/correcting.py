"""What the post does not do by itself: extra issues, corrections, and gaps that will never be filled."""

from dataclasses import replace
from typing import Annotated

from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid, Refused
from ils.core.i18n import _
from ils.core.kinds import Day, Line, OneOf
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.serials.card import Card, State, Step, opening_issue
from ils.serials.checking_in import CheckedIn, checked_in, receive_issue
from ils.serials.lines import REGULAR, designation, label_of
from ils.serials.patterns.coding import read_pattern
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.predicting import as_published, following, spread
from ils.serials.refs import Dated, IssueRef, Number, SubscriptionRef, given_numbers
from schema.serials import IssueReceipt
from schema.terms.serials import IssueKind

Extra = Annotated[IssueKind, OneOf(kind for kind in IssueKind if kind not in REGULAR)]


@transaction("issue.insert")
def insert_issue(
    work: Work,
    subscription: SubscriptionRef,
    kind: Extra = IssueKind.SUPPLEMENT,
    after: IssueRef | None = None,
    name: Line = "",
    note: Line = "",
) -> CheckedIn:
    """File a supplement, index or table of contents.

    It goes after the issue given, or else the last received. The expected issue stays as it is.
    """
    card = Card(work, subscription)
    if after and after not in card.receipts:
        raise Invalid(_("That issue belongs to another subscription."), argument="after")
    receipt = card.add_extra(after or card.last_received or card.expected, kind, name)
    receipt.note = note
    return checked_in(card, receipt)


@transaction("issue.edit")
def edit_issue(
    work: Work,
    issue: IssueRef,
    volume: Number | None = None,
    number: Number | None = None,
    part: Number | None = None,
    date: Dated | Keep | None = KEEP,
    received: bool | Keep = KEEP,
    received_on: Day | Keep = KEEP,
    note: Line | Keep = KEEP,
) -> CheckedIn:
    """Correct an issue, or take back its receipt.

    If it is the latest, the prediction follows the correction, or goes back to where it stood before.
    """
    card, was = Card.holding(work, issue), designation(issue)
    assign(issue, note=note)
    if received is False and issue.state is State.RECEIVED:
        return _unreceive(card, issue)
    pattern = read_pattern(issue.pattern.text)
    given = given_numbers(volume, number, part)
    if strangers := [name for name in given if name not in pattern.columns]:
        raise Invalid(_("This title's pattern has no such level of numbering."), argument=strangers[0])
    numbers = tuple(given.get(name, span) for name, span in zip(pattern.columns, was.numbers, strict=True))
    now = Designation(numbers, was.dated if date is KEEP else date)
    if now != replace(was, until=None):
        _renumber(card, issue, as_published(pattern, now) if numbers == was.numbers else spread(pattern, now))
    if received is True and issue.state is not State.RECEIVED:
        receive_issue(work, card.subscription, issue=issue, confirm=True)
        card = Card(work, card.subscription)
    if received_on is not KEEP and issue.state is State.RECEIVED:
        if received_on > work.today:
            raise Invalid(_("That day has not come yet."), argument="received_on")
        issue.received_on = received_on
        card.note_first_receipt(issue.issue)
    return checked_in(card, issue)


def _renumber(card: Card, receipt: IssueReceipt, issue: Designation) -> None:
    if receipt.issue.kind not in REGULAR:
        raise Refused(_("A supplement or index takes its place from an issue. Take it back and file it again."))
    expected = card.expected
    predicts = card.regular[-2:-1] == [receipt] and receipt.pattern is card.current
    if predicts:
        card.remove(expected)
    for other in card.overlapping(issue) if receipt.pattern.series == card.current.series else ():
        if other is not receipt and other.state is State.MISSING and receipt.state is State.RECEIVED:
            card.remove(other)
        elif other is not receipt:
            raise Refused(_("{issue} is on the card already.", issue=label_of(other)), argument="number")
    card.rewrite(receipt, issue, receipt.state)
    if predicts:
        card.expect_after(designation(card.regular[-1]))
    elif card.regular[-1] is not expected:
        raise Refused(_("The expected issue must be the last on the card. Correct the latest issue first."))


def _unreceive(card: Card, receipt: IssueReceipt) -> CheckedIn:
    if receipt.volume:
        message = _("{issue} has been gathered into the volume {barcode}. Undo that first.")
        raise Refused(message.format(issue=label_of(receipt), barcode=receipt.volume.barcode))
    if receipt.issue.kind not in REGULAR:
        card.remove(receipt)
        return checked_in(card, card.expected)
    if card.regular[-2] is not receipt or receipt.pattern is not card.current:
        card.advance(receipt, Step.MISS)
        return checked_in(card, receipt)
    # The gaps just before it were known only from its coming, so the first of them is expected again.
    card.remove(card.expected)
    while len(card.regular) > 1 and _is_open_gap(card, card.regular[-2]):
        card.remove(card.regular[-1])
    again, *before = card.regular[:-3:-1]
    if again is not receipt:
        issue = designation(again)
    elif before and before[0].pattern is card.current:
        issue = following(card.pattern, designation(before[0]))
    else:
        issue = opening_issue(card.current)
    card.rewrite(again, issue, State.EXPECTED)
    return checked_in(card, again)


def _is_open_gap(card: Card, receipt: IssueReceipt) -> bool:
    return receipt.state is State.MISSING and receipt.pattern is card.current


@transaction("issue.forgo")
def forgo_issue(work: Work, issue: IssueRef, never_published: bool = False, undo: bool = False) -> CheckedIn:
    """Stop waiting for an issue that cannot be had, or was never published.

    It is no longer claimed. With `undo` it is missing again.
    """
    card, was_expected = Card.holding(work, issue), issue.state is State.EXPECTED
    if undo and issue.state in (State.RECEIVED, State.EXPECTED):
        raise Refused(_("{issue} has not been given up.", issue=label_of(issue)))
    card.advance(issue, Step.MISS if undo else Step.STRIKE_OUT if never_published else Step.GIVE_UP)
    if was_expected:
        card.expect_after(designation(issue))
    return checked_in(card, issue)
