"""Receiving an issue: the expected one, a later one, or one that fills a gap."""

from dataclasses import dataclass, replace
from datetime import date as day

from ils.core.days import show_day
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _, ngettext
from ils.core.kinds import Line
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.serials.card import LACKING, Card, State, Step
from ils.serials.lines import IssueLine, designation, issue_line, label_of
from ils.serials.ordering import fulfil_orders
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.locating import dated_like, in_full, reach, remainders
from ils.serials.patterns.planning import Numbers
from ils.serials.patterns.words import worded_issue
from ils.serials.refs import Dated, IssueRef, Number, SubscriptionRef, given_numbers
from ils.serials.routing import routing_slip
from schema.serials import IssueReceipt

LONGEST_LIKELY_GAP = 24


@dataclass(frozen=True)
class CheckedIn:
    subscription: int
    title: str
    shelfmark: str
    issue: IssueLine
    expected: IssueLine
    missing: tuple[IssueLine, ...]
    holdings: str
    documents: tuple[int, ...] = ()


def checked_in(card: Card, receipt: IssueReceipt, documents: tuple[int, ...] = ()) -> CheckedIn:
    card.settle()
    today, item = card.work.today, card.item
    return CheckedIn(
        subscription=card.subscription.id,
        title=item.record.title,
        shelfmark=item.shelfmark,
        issue=issue_line(receipt, today),
        expected=issue_line(card.expected, today),
        missing=tuple(issue_line(each, today) for each in card.receipts if each.state is State.MISSING),
        holdings=item.holdings,
        documents=documents,
    )


@transaction("issue.receive")
def receive_issue(
    work: Work,
    subscription: SubscriptionRef,
    volume: Number | None = None,
    number: Number | None = None,
    part: Number | None = None,
    date: Dated | None = None,
    issue: IssueRef | None = None,
    corrected: bool = False,
    note: Line = "",
    confirm: bool = False,
) -> CheckedIn:
    """Check in an issue.

    With no numbers, it is the expected one, or the gap named as `issue`. Those that a later issue skips
    become missing, unless it is `corrected`: then it is the expected issue, and the prediction was wrong.
    """
    card = Card(work, subscription)
    if issue and issue is not card.expected:
        if issue not in card.receipts:
            raise Invalid(_("That issue belongs to another subscription."), argument="issue")
        receipt = _named(card, issue)
    else:
        came = _as_on_the_cover(card, given_numbers(volume, number, part), date, corrected=corrected)
        receipt = _placed(card, came, corrected=corrected, confirm=confirm)
    stop = subscription.stopped_from
    if stop and (receipt.issue.year or 0) >= stop and not confirm:
        raise NeedsConfirmation(_("This subscription was stopped from {year}.", year=stop), argument="confirm")
    receipt.note = note or receipt.note
    fulfil_orders(card, receipt)
    return checked_in(card, receipt, (routing_slip(card, receipt),) if subscription.routing else ())


def _named(card: Card, receipt: IssueReceipt) -> IssueReceipt:
    _refuse_twice([receipt])
    card.advance(receipt, Step.RECEIVE)
    return receipt


def _refuse_twice(receipts: list[IssueReceipt]) -> None:
    for receipt in receipts:
        if receipt.received_on:
            message = _("{issue} was already received on {day}.")
            raise Refused(message.format(issue=label_of(receipt), day=show_day(receipt.received_on)), argument="number")


def _as_on_the_cover(card: Card, numbers: Numbers, dated: day | None, *, corrected: bool) -> Designation:
    """All its numbers, where only the lower ones were given."""
    pattern, expected = card.pattern, designation(card.expected)
    spans = tuple(numbers.values())
    if not spans:
        dated = dated or (None if expected.numbers or expected.dated else card.work.today)
        return replace(expected, dated=dated, until=None) if dated else expected
    if len(spans) == len(pattern.columns):
        return Designation(spans, dated)
    if strangers := [name for name in numbers if name not in pattern.columns]:
        raise Invalid(_("This title's pattern has no such level of numbering."), argument=strangers[0])
    if tuple(numbers) != pattern.columns[-len(spans) :]:
        lacking = next(name for name in reversed(pattern.columns) if name not in numbers)
        raise Invalid(_("This is needed, to tell which issue of the volume it is."), argument=lacking)
    ahead = Designation(in_full(pattern, expected, spans), dated)
    if corrected:
        return ahead
    alike = [each for each in card.regular if _ends_with(designation(each), Designation(spans), card)]
    gaps = [each for each in alike if each.state is State.MISSING]
    if len(gaps) > 1 or (gaps and ahead.places(pattern)[1] >= expected.places(pattern)[0]):
        if ahead.overlaps(expected, pattern):
            return ahead
        issues = ", ".join(dict.fromkeys([*map(label_of, gaps)]))
        raise Refused(_("Say which volume it belongs to. Missing: {issues}.", issues=issues), argument="volume")
    known = gaps or (alike if not pattern.levels[-len(spans)].restarts else [])
    return Designation((*designation(known[-1]).numbers[: -len(spans)], *spans), dated) if known else ahead


def _ends_with(issue: Designation, lower: Designation, card: Card) -> bool:
    tail = Designation(issue.numbers[-len(lower.numbers) :])
    return len(issue.numbers) == len(card.pattern.levels) and tail.overlaps(lower, card.pattern)


def _placed(card: Card, came: Designation, *, corrected: bool, confirm: bool) -> IssueReceipt:
    pattern, expected = card.pattern, designation(card.expected)
    met = card.overlapping(came)
    _refuse_twice(met)
    gaps = [each for each in met if each.state in LACKING]
    (start, end), expected_start = came.places(pattern), expected.places(pattern)[0]
    if gaps:
        came = _fill(card, came, gaps)
    elif corrected:
        came = dated_like(pattern, replace(came, dated=came.dated or expected.dated), expected)
    elif not met and (old := _gap_in_an_old_numbering(card, came)):
        return _named(card, old)
    elif start < expected_start:  # from before the subscription began, or a number that the pattern lacks
        return card.add(came, State.RECEIVED) if end < expected_start else _in_place_of_expected(card, came)
    else:
        return _later(card, came, confirm=confirm)
    if not gaps or end >= expected_start:
        return _in_place_of_expected(card, came)
    return card.add(came, State.RECEIVED, gaps[0].pattern)


def _fill(card: Card, came: Designation, gaps: list[IssueReceipt]) -> Designation:
    """Take the gaps off the card, but for any part of a combined one that is still to come."""
    first, last = designation(gaps[0]), designation(gaps[-1])
    left = (remainders(card.pattern, first, came)[0], remainders(card.pattern, last, came)[1])
    for gap in gaps:
        card.remove(gap)
    for rest in filter(None, left):
        card.add(rest, State.MISSING, gaps[0].pattern)
    return dated_like(card.pattern, came, first)


def _gap_in_an_old_numbering(card: Card, came: Designation) -> IssueReceipt | None:
    old = (each for each in card.regular if each.state in LACKING and each.pattern.series != card.current.series)
    return next((each for each in old if came.numbers and came.numbers == designation(each).numbers), None)


def _in_place_of_expected(card: Card, came: Designation) -> IssueReceipt:
    receipt = card.expected
    card.rewrite(receipt, came, State.RECEIVED)
    if receipt is not card.regular[-1]:
        raise Refused(_("Later issues are on the card. If the numbering has begun again, change the pattern."))
    card.expect_after(came)
    return receipt


def _later(card: Card, came: Designation, *, confirm: bool) -> IssueReceipt:
    pattern, expected = card.pattern, card.expected
    reached = reach(pattern, designation(expected), came)
    if reached is None:
        message = _("{issue} is too far from the expected issue. Mark it as a correction, or change the pattern.")
        raise Refused(message.format(issue=worded_issue(pattern, came)), argument="number")
    skipped, came = reached
    if len(skipped) > max(LONGEST_LIKELY_GAP, pattern.per_year) and not confirm:
        question = ngettext("{count} issue would be missing.", "{count} issues would be missing.", len(skipped))
        raise NeedsConfirmation(question, argument="confirm")
    if not skipped:
        return _in_place_of_expected(card, came)
    card.rewrite(expected, skipped[0], State.MISSING)
    for each in skipped[1:]:
        card.add(each, State.MISSING)
    receipt = card.add(came, State.RECEIVED)
    card.expect_after(came)
    return receipt
