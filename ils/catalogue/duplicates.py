"""The titles that a record about to be saved is likely to repeat."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sqlalchemy import select

from ils.catalogue.derived import Derived
from ils.catalogue.likeness import titles_agree
from ils.core.folding import words
from ils.core.i18n import _
from ils.core.registry import Registry
from ils.core.work import Work
from ils.marc.summary import CONTINUING
from ils.search.lines import title_lines
from schema.authors import Contribution, Heading
from schema.catalogue import FilingTitle, Record, StandardNumber
from schema.terms.catalogue import NumberKind

MOST_SHOWN = 10
_MOST_COMPARED = 500

Matcher = Callable[[Work, Derived], Sequence[tuple[int, str]]]
MATCHERS: Registry[Matcher] = Registry()
"""Finer ways to find them. Each gives record ids, likeliest first, with the reason in words."""


@dataclass(frozen=True)
class Duplicate:
    id: int
    title: str
    author: str
    imprint: str
    copies: int
    reason: str


def _by_number(work: Work, record: Derived) -> list[tuple[int, str]]:
    """The volumes of a series share its ISSN without being the same."""
    is_continuing = record.summary.nature in CONTINUING
    numbers = [n.number for n in record.summary.numbers if is_continuing or n.kind is not NumberKind.ISSN]
    same = select(StandardNumber.record_id, StandardNumber.kind).where(StandardNumber.number.in_(numbers[:100]))
    rows = work.db.execute(same.order_by(StandardNumber.record_id).limit(MOST_SHOWN + 1))
    return [(number, _("Same {kind}", kind=_(kind.label))) for number, kind in rows]


def _by_title(work: Work, record: Derived) -> list[tuple[int, str]]:
    title, surnames = record.titles[0], {word for name in record.summary.names for word in words(name.text)[:1]}
    alike = (FilingTitle.filing == title.filing) | (FilingTitle.title_key == title.title_key)
    titles = (
        select(Record.id, FilingTitle.filing, Record.year).join(FilingTitle).where(alike, FilingTitle.position == 0)
    )
    rows = work.db.execute(titles.order_by(FilingTitle.filing != title.filing).limit(_MOST_COMPARED)).all()
    years = {number: year for number, filing, year in rows if filing and titles_agree(filing, title.filing)}
    named: dict[int, set[str]] = {number: set() for number in years}
    for number, filing in work.db.execute(
        select(Contribution.record_id, Heading.filing).join(Heading).where(Contribution.record_id.in_(years))
    ):
        named[number].add(filing.partition(" ")[0])
    return [
        (number, _("Same title and author") if surnames & named[number] else _("Same title"))
        for number in sorted(years, key=lambda n: (not surnames & named[n], years[n] != record.summary.year, n))
        if surnames & named[number] or not (surnames and named[number])
    ]


def likely_duplicates(work: Work, record: Derived, own_id: int | None = None) -> tuple[Duplicate, ...]:
    reasons: dict[int, str] = {}
    for matcher in (_by_number, *MATCHERS.all().values(), _by_title):
        for number, reason in matcher(work, record):
            reasons.setdefault(number, reason)
    lines = title_lines(work.db, [number for number in reasons if number != own_id][:MOST_SHOWN])
    return tuple(Duplicate(n.id, n.title, n.author, n.imprint, n.copies, reasons[n.id]) for n in lines)
