"""Setting a subscription's pattern, and trying one out first."""

from dataclasses import dataclass, replace
from datetime import date as day
from itertools import islice
from typing import Annotated

from sqlalchemy import select

from ils.accounting.refs import OrderRef
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Line, Whole
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.card import Card, State, opening_issue
from ils.serials.lines import designation, pattern_problem
from ils.serials.patterns.coding import read_pattern, written_pattern
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.planning import Numbers, Plan, first_issue, pattern_of, plan_of
from ils.serials.patterns.predicting import following, issues_from
from ils.serials.patterns.schedule import schedule_of
from ils.serials.patterns.words import worded_issue
from ils.serials.refs import Dated, Number, SubscriptionRef, given_numbers
from schema.serials import IssuePattern, Subscription
from schema.terms.catalogue import Frequency
from schema.terms.serials import Chronology

Units = Annotated[int, Whole(1, 10_000)]
PREVIEWED = 24


@dataclass(frozen=True)
class Prediction:
    """A pattern, as field 853 and in words, with the issues that it leads to."""

    pattern: str
    plan: Plan
    volume: str
    number: str
    part: str
    date: day | None
    issues: tuple[str, ...]
    problem: str


@dataclass(frozen=True)
class Proposed:
    subscription: int
    prediction: Prediction


def prediction(text: str, first: Designation, count: int = PREVIEWED) -> Prediction:
    pattern = read_pattern(text)
    coming = islice(issues_from(pattern, first), count if first.numbers or pattern.has_dates else 1)
    return Prediction(
        pattern=text,
        plan=plan_of(pattern),
        **first.in_columns(pattern),
        date=first.dated,
        issues=tuple(worded_issue(pattern, issue) for issue in coming),
        problem=pattern_problem(text),
    )


def planned(work: Work, text: str, plan: Plan, numbers: Numbers, dated: day | None) -> tuple[str, Designation]:
    """The pattern's text, made from the plan unless given, and its first issue. That is today's if undated."""
    pattern = read_pattern(text) if text else pattern_of(plan, numbers, dated or work.today)
    if dated is None and pattern.has_dates:
        dated = work.today if pattern.chronology is Chronology.DAY else work.today.replace(day=1)
    if not text and dated and pattern.has_dates and schedule_of(pattern).next_after(dated) is None:
        raise Invalid(_("These rules leave no issue at all."), argument="omitted" if plan.omitted else "published")
    return text or written_pattern(pattern), first_issue(pattern, {} if text and not pattern.levels else numbers, dated)


@transaction("pattern.preview", Access.READ)
def preview_pattern(
    work: Work,
    frequency: Frequency = Frequency.IRREGULAR,
    volume: Number | None = None,
    number: Number | None = None,
    part: Number | None = None,
    date: Dated | None = None,
    per_volume: Units | None = None,
    continuous: bool = False,
    per_number: Units | None = None,
    continuous_parts: bool = False,
    changes: Line = "",
    published: Line = "",
    omitted: Line = "",
    combined: Line = "",
    captions: Line = "",
    chronology: Chronology | None = None,
    pattern: Line = "",
    count: Annotated[int, Whole(1, 400)] = PREVIEWED,
) -> Prediction:
    """Show the issues that a pattern predicts, from the one given.

    Rules are in words: `published="Mon, Thu"`, `omitted="Aug, 25 Dec"`, `combined="Jul/Aug, no. 7/8"`,
    `changes="Jan, Jul"`. The result has the `pattern` as MARC 21 field 853, which is how it is given
    to a subscription.
    """
    rules = (changes, published, omitted, combined)
    plan = Plan(frequency, per_volume, continuous, per_number, continuous_parts, *rules, captions, chronology)
    return prediction(*planned(work, pattern, plan, given_numbers(volume, number, part), date), count)


def pattern_row(text: str, first: Designation, series: int = 1) -> IssuePattern:
    numbers, frequency = ":".join(map(str, first.numbers)), read_pattern(text).frequency
    return IssuePattern(text=text, frequency=frequency, series=series, first_numbers=numbers, first_dated=first.dated)


@transaction("subscription.prediction", Access.READ)
def show_prediction(work: Work, order: OrderRef) -> Proposed:
    """Show the pattern and first issues of a suggested subscription."""
    subscription = work.db.scalar(select(Subscription).filter_by(order_id=order.id))
    if subscription is None:
        raise Invalid(_("That order is for no subscription."), argument="order")
    return Proposed(subscription.id, prediction(subscription.patterns[-1].text, next_issue(work, subscription)))


def next_issue(work: Work, subscription: Subscription) -> Designation:
    if subscription.item is None:
        return opening_issue(subscription.patterns[-1])
    return designation(Card(work, subscription).expected)


@transaction("subscription.pattern")
def change_pattern(
    work: Work,
    subscription: SubscriptionRef,
    pattern: Line = "",
    frequency: Frequency | None = None,
    per_volume: Units | None = None,
    volume: Number | None = None,
    number: Number | None = None,
    part: Number | None = None,
    date: Dated | None = None,
) -> Prediction:
    """Change a subscription's pattern, or its next issue.

    What is not given stays, omissions and combinations included. Past issues keep the pattern that they had.
    """
    was, expected = subscription.patterns[-1], next_issue(work, subscription)
    old = read_pattern(was.text)
    plan = plan_of(old)
    if frequency and frequency is not old.frequency:
        plan = replace(plan, frequency=frequency, chronology=None, published="", per_volume=None)
    text = pattern or ("" if frequency or per_volume else was.text)
    kept = dict(zip(old.columns, expected.numbers, strict=False))
    kept = {name: span for name, span in kept.items() if not text or name in read_pattern(text).columns}
    numbers = given_numbers(**dict.fromkeys(("volume", "number", "part")) | kept | given_numbers(volume, number, part))
    dated = date or (expected.dated if read_pattern(text).has_dates or not text else None)
    text, first = planned(work, text, replace(plan, per_volume=per_volume or plan.per_volume), numbers, dated)
    if subscription.item is None:
        subscription.patterns = [pattern_row(text, first)]
    else:
        _turn_over(Card(work, subscription), text, first)
    return prediction(text, first)


def _turn_over(card: Card, text: str, first: Designation) -> None:
    was, old, new, expected = card.current, card.pattern, read_pattern(text), card.expected
    past = [designation(each) for each in card.regular if each is not expected and each.pattern.series == was.series]
    comparable = new.columns == old.columns and (bool(new.levels) or new.chronology is old.chronology)
    goes_on = not past or (comparable and first.places(new)[0] > past[-1].places(old)[1])
    if text == was.text and goes_on and past and first == following(old, past[-1]) == designation(expected):
        return
    row = pattern_row(text, first, was.series + (not goes_on))
    card.subscription.patterns.append(row)
    if first.numbers != designation(expected).numbers:
        expected.claims, expected.claimed_on = 0, None
    expected.pattern = row
    card.rewrite(expected, first, State.EXPECTED)
    if not any(each.pattern is was for each in card.receipts):
        card.subscription.patterns.remove(was)
    card.settle()
