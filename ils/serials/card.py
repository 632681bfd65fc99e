"""A subscription's check-in card: its issues in order, of which exactly one is expected."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlalchemy import delete, exists, func, orm, select

from ils.core.checks import check
from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.lifecycle import Lifecycle
from ils.core.work import Work
from ils.serials.compressing import compress, entry_of
from ils.serials.lines import REGULAR, designation, label_of
from ils.serials.patterns.coding import read_pattern
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.pattern import Pattern
from ils.serials.patterns.predicting import as_published, following
from schema.holdings import Item
from schema.serials import Issue, IssuePattern, IssueReceipt, Subscription
from schema.terms.serials import IssueKind, ReceiptState, ReceiptStep

State, Step = ReceiptState, ReceiptStep
LACKING = (State.MISSING, State.UNOBTAINABLE, State.NOT_PUBLISHED)
RECEIPT = Lifecycle(
    "issue",
    {
        **{(state, Step.RECEIVE): State.RECEIVED for state in (State.EXPECTED, *LACKING)},
        **{(state, Step.MISS): State.MISSING for state in State if state is not State.MISSING},
        **{(state, Step.GIVE_UP): State.UNOBTAINABLE for state in (State.EXPECTED, State.MISSING)},
        **{(state, Step.STRIKE_OUT): State.NOT_PUBLISHED for state in (State.EXPECTED, State.MISSING)},
    },
    waiting=(State.EXPECTED, State.MISSING),
)


def usual_grace(pattern: Pattern) -> int:
    """The time between two issues, but from a week to two months."""
    return min(max(round(365 / pattern.per_year), 7), 60) if pattern.has_dates else 60


def opening_issue(pattern: IssuePattern) -> Designation:
    first = Designation.of_columns(tuple(pattern.first_numbers.split(":")), pattern.first_dated, None)
    return as_published(read_pattern(pattern.text), first)


class Card:
    def __init__(self, work: Work, subscription: Subscription) -> None:
        if subscription.item is None:
            raise Refused(_("The order for this subscription has not been sent yet."))
        self.work, self.subscription, self.item = work, subscription, subscription.item
        query = select(IssueReceipt).where(IssueReceipt.item_id == self.item.id).order_by(IssueReceipt.filing)
        self.receipts = list(work.db.scalars(query.options(orm.joinedload(IssueReceipt.issue))))
        self._dropped: set[int] = set()

    @classmethod
    def holding(cls, work: Work, receipt: IssueReceipt) -> "Card":
        return cls(work, work.db.get_one(Subscription, receipt.pattern.subscription_id))

    @property
    def current(self) -> IssuePattern:
        return self.subscription.patterns[-1]

    @property
    def pattern(self) -> Pattern:
        return read_pattern(self.current.text)

    @property
    def regular(self) -> list[IssueReceipt]:
        return [receipt for receipt in self.receipts if receipt.issue.kind in REGULAR]

    @property
    def expected(self) -> IssueReceipt:
        return next(receipt for receipt in reversed(self.receipts) if receipt.state is State.EXPECTED)

    @property
    def last_received(self) -> IssueReceipt | None:
        return next((receipt for receipt in reversed(self.regular) if receipt.state is State.RECEIVED), None)

    @property
    def has_ended(self) -> bool:
        """Whether every issue that was paid for has been accounted for."""
        stop = self.subscription.stopped_from
        return stop is not None and stop <= max(self.expected.issue.year or 0, self.work.today.year)

    def overlapping(self, issue: Designation) -> list[IssueReceipt]:
        in_series = (receipt for receipt in self.regular if receipt.pattern.series == self.current.series)
        return [receipt for receipt in in_series if designation(receipt).overlaps(issue, self.pattern)]

    def add(self, issue: Designation, state: ReceiptState, under: IssuePattern | None = None) -> IssueReceipt:
        receipt = IssueReceipt(item_id=self.item.id, pattern=under or self.current, claims=0, note="")
        self.receipts.append(receipt)
        self.rewrite(receipt, issue, state)
        return receipt

    def add_extra(self, after: IssueReceipt, kind: IssueKind, name: str) -> IssueReceipt:
        base = after.filing.partition("+")[0]
        taken = [int(each.filing[-4:]) for each in self.receipts if each.filing.startswith(f"{base}+")]
        receipt = IssueReceipt(item_id=self.item.id, pattern=after.pattern, claims=0, note="")
        receipt.filing = f"{base}+{max(taken, default=0) + 1:04}"
        receipt.issue = self._issue(read_pattern(after.pattern.text), designation(after), kind, name)
        self.receipts.append(receipt)
        self._enter(receipt, State.RECEIVED)
        return receipt

    def rewrite(self, receipt: IssueReceipt, issue: Designation, state: ReceiptState) -> None:
        pattern, was = read_pattern(receipt.pattern.text), receipt.filing
        self._dropped |= {receipt.issue_id} if was else set()
        receipt.issue = self._issue(pattern, issue, IssueKind.COMBINED if issue.is_combined else IssueKind.SINGLE)
        receipt.filing = f"{receipt.pattern.series:03} " + ".".join(f"{n:010}" for n in issue.places(pattern)[0])
        if any(other.filing == receipt.filing for other in self.receipts if other is not receipt):
            raise Refused(_("{issue} is on the card already.", issue=label_of(receipt)), argument="number")
        self._enter(receipt, state)

    def advance(self, receipt: IssueReceipt, step: ReceiptStep) -> None:
        self._enter(receipt, RECEIPT.after(receipt.state, step, label_of(receipt)))

    def expect_after(self, issue: Designation) -> None:
        self.add(following(self.pattern, issue), State.EXPECTED)

    def remove(self, receipt: IssueReceipt) -> None:
        self._dropped.add(receipt.issue_id)
        self.receipts.remove(receipt)
        self.work.db.delete(receipt)
        self.work.db.flush()

    def settle(self) -> None:
        """Call when the card has been changed: the statement and the day of lateness follow from it."""
        self.expected.due_on = self._due(self.expected)
        entries = [entry_of(receipt) for receipt in self.regular]
        self.item.holdings = compress(entries, living=not self.has_ended, earlier=self.subscription.earlier_holdings)
        self.forget_unused_issues()

    def forget_unused_issues(self) -> None:
        self.work.db.flush()
        unused = ~exists().where(IssueReceipt.issue_id == Issue.id)
        self.work.db.execute(delete(Issue).where(Issue.id.in_(self._dropped), unused))

    def _due(self, receipt: IssueReceipt) -> date | None:
        dated, grace = receipt.issue.until or receipt.issue.dated, self.subscription.grace_days
        if dated is None or self.has_ended:
            return None
        return dated + timedelta(usual_grace(self.pattern) if grace is None else grace)

    def _enter(self, receipt: IssueReceipt, state: ReceiptState) -> None:
        today, issue = self.work.today, receipt.issue
        with self.work.db.no_autoflush:
            RECEIPT.enter(self.work, receipt, state)
        receipt.received_on = (receipt.received_on or today) if state is State.RECEIVED else None
        receipt.due_on = None
        if state is not State.EXPECTED:
            issue.year = issue.year or today.year
        self.receipts.sort(key=lambda each: each.filing)
        self.work.db.add(receipt)
        self.work.db.flush()
        self.note_first_receipt(issue)

    def note_first_receipt(self, issue: Issue) -> None:
        earliest = select(func.min(IssueReceipt.received_on)).filter_by(issue_id=issue.id)
        issue.first_received_on = self.work.db.scalar(earliest)

    def _issue(self, pattern: Pattern, issue: Designation, kind: IssueKind, name: str = "") -> Issue:
        """Subscriptions to the same title share an issue."""
        facts = {"record_id": self.item.record_id, "kind": kind, "dated": issue.dated, "until": issue.until}
        facts |= {"note": name, **issue.in_columns(pattern)}
        by_number = issue.numbers[0].first if issue.numbers and pattern.levels[0].is_year else None
        with self.work.db.no_autoflush:
            known = self.work.db.scalar(select(Issue).filter_by(**facts))
        return known or Issue(**facts, year=issue.dated.year if issue.dated else by_number)


def begin(work: Work, subscription: Subscription, run: Item) -> Card:
    """Give it its run, and expect its first issue."""
    subscription.item, subscription.earlier_holdings = run, run.holdings
    work.db.add(subscription)
    work.db.flush()
    card = Card(work, subscription)
    card.add(opening_issue(card.current), State.EXPECTED)
    card.settle()
    run.subscription_year = run.subscription_year or card.expected.issue.year or work.today.year
    return card


@check(N_("Subscriptions"))
def every_subscription_expects_an_issue(work: Work) -> Iterator[str]:
    expects = exists().where(IssueReceipt.item_id == Item.id, IssueReceipt.state == State.EXPECTED)
    for item in work.db.scalars(select(Item).join(Subscription).where(~expects)).all():
        yield _("The subscription to “{title}” expects no issue.", title=item.record.title)
