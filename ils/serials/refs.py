"""Arguments that name a subscription, an issue, or one of its numbers."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from sqlalchemy import Select, select

from ils.core.bulk import begins
from ils.core.errors import Invalid
from ils.core.folding import code_key, fold
from ils.core.i18n import N_, _
from ils.core.kinds import CalendarDay, Choice, Kind, Picked, Text
from ils.core.refs import MOST_CHOICES, Numbered
from ils.core.work import Work
from ils.serials.patterns.designation import Span
from ils.serials.patterns.planning import Numbers
from ils.serials.patterns.words import read_rules
from schema.catalogue import FilingTitle, Record, StandardNumber
from schema.holdings import Item
from schema.serials import IssueReceipt, Subscription

WIDEST_COMBINATION = 400
_COVER_BARCODE = re.compile(r"977(\d{7})\d{3}(?:\s?\d{2,5})?", re.ASCII)


def running(work: Work) -> Select[Subscription]:
    """Those of the actor's libraries that have begun, by title."""
    query = select(Subscription).join(Item, Item.id == Subscription.item_id).join(Record, Record.id == Item.record_id)
    # The join says as much, but SQLite would then go through every copy of the library.
    subscribed = Item.id.in_(select(Subscription.item_id).correlate(None))
    return query.where(subscribed, work.ours(Item.library_id)).order_by(Record.filing, Subscription.id)


def subscriptions_named(work: Work, typed: str) -> list[int]:
    """By item number, ISSN or the barcode of the cover; else by title key, or words of any of its titles."""
    ours = running(work).with_only_columns(Subscription.id)
    cover, issn = _COVER_BARCODE.fullmatch(typed.strip()), re.sub(r"(?i)issn|[\s-]", "", typed).upper()
    same = begins(StandardNumber.number, cover[1]) if cover else StandardNumber.number == issn
    exact = (Item.barcode_key == code_key(typed)) | Record.id.in_(select(StandardNumber.record_id).where(same))
    if found := list(work.db.scalars(ours.where(exact))):
        return found
    wanted, ranks = fold(typed), dict[int, int]()
    titles = ours.add_columns(FilingTitle.title_key, FilingTitle.filing, FilingTitle.text)
    for number, key, filing, text in work.db.execute(titles.join(FilingTitle, FilingTitle.record_id == Record.id)):
        title = f" {fold(text)}"
        ways = (
            wanted in (filing, title[1:], fold(key)),
            filing.startswith(wanted),
            all(f" {word}" in title for word in wanted.split()),
        )
        if any(ways):
            ranks[number] = min(ranks.get(number, len(ways)), ways.index(True))
    return sorted(ranks, key=lambda number: ranks[number])


class Subscriptions(Numbered[Subscription], Picked[Subscription]):
    def __init__(self) -> None:
        super().__init__(Subscription, N_("There is no subscription {text}."))

    def suggest(self, work: Work, typed: str) -> list[Choice]:
        found = (work.db.get_one(Subscription, number) for number in subscriptions_named(work, typed)[:MOST_CHOICES])
        return [Choice(str(each.id), f"{each.item.record.title} · {each.item.barcode}") for each in found if each.item]


@dataclass(frozen=True)
class Enumeration(Kind[Span]):
    hint = N_("number, or 4-5 for a combined issue")

    def parse(self, work: Work, given: object) -> Span:
        text = Text(longest=40).parse(work, given)
        plain = re.fullmatch(r"[^\d]*\d{1,9}(\s*[-–/,&+]\s*\d{1,9})*|[^\d]+", text, re.ASCII)
        span = Span.read(text) if plain else None
        if span is None or not 0 <= span.last - span.first <= WIDEST_COMBINATION:
            message = _("“{text}” is not a number such as 4, or 4-5 for a combined issue.", text=text)
            raise Invalid(message)
        return span


class CoverDate(CalendarDay):
    hint = N_("day, or a month such as 2027-04")

    def parse(self, work: Work, given: object) -> date:
        """A cover often gives only the month or the year."""
        text = str(given).strip()[:60]
        if match := re.fullmatch(r"([12]\d{3})(?:[-/.](0?[1-9]|1[0-2]))?", text, re.ASCII):
            return date(int(match[1]), int(match[2] or 1), 1)
        if match := re.fullmatch(r"(0?[1-9]|1[0-2])[-/.]([12]\d{3})", text, re.ASCII):
            return date(int(match[2]), int(match[1]), 1)
        if match := re.fullmatch(r"((?:\d\d? )?[^\W\d_]+)\.? ([12]\d{3})", text):
            try:
                [(named,)] = read_rules(match[1]).occasions
                return date(int(match[2]), named.month, named.day or 1)
            except (Invalid, ValueError):
                pass
        return super().parse(work, given)


def given_numbers(volume: Span | None, number: Span | None, part: Span | None) -> Numbers:
    return {name: span for name, span in (("volume", volume), ("number", number), ("part", part)) if span}


SubscriptionRef = Annotated[Subscription, Subscriptions()]
IssueRef = Annotated[IssueReceipt, Numbered(IssueReceipt, N_("There is no issue {text}."))]
Number = Annotated[Span, Enumeration()]
Dated = Annotated[date, CoverDate()]
