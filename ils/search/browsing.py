"""Browsing titles, authors, subjects and the shelf in filing order, from any point."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile
from typing import Annotated, Any, NamedTuple

from sqlalchemy import ColumnElement, func, or_, orm, select, true

from ils.core.bulk import begins
from ils.core.folding import fold, words
from ils.core.i18n import _
from ils.core.kinds import Line, Whole
from ils.core.shelf_order import dewey_beginning, place_beginning
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.marks import split_typed
from ils.search.keys import filing_key, heading_filing
from ils.search.request import By, Search
from ils.search.sets import IN_STOCK
from schema.authors import Contribution, Heading, HeadingLink, HeadingRelation
from schema.catalogue import FilingTitle, Record
from schema.holdings import Item
from schema.subjects import Subject
from schema.terms import N_, Term


class Sequence(Term):
    TITLES = "titles", N_("Titles")
    AUTHORS = "authors", N_("Authors")
    SUBJECTS = "subjects", N_("Subjects")
    SHELF = "shelf", N_("Shelf")


@dataclass(frozen=True)
class Entry:
    key: str
    """Give it as `after` or `before` to go on from here."""
    text: str
    note: str
    records: int
    search: Search


@dataclass(frozen=True)
class Stretch:
    entries: tuple[Entry, ...]


def _titles(db: orm.Session, keys: list[str]) -> list[Entry]:
    title = FilingTitle
    columns = (
        title.filing,
        func.min(title.text),
        func.max(title.text),
        func.count(title.record_id.distinct()),
    )
    rows = db.execute(select(*columns).where(title.filing.in_(keys)).group_by(title.filing))
    return [
        Entry(key, _shared_title(key, first, last), "", count, Search(key, By.TITLE, exact=True))
        for key, first, last, count in rows
    ]


def _shared_title(key: str, first: str, last: str) -> str:
    """Long titles that file alike may end differently."""
    shared = "".join(a for a, _b in takewhile(lambda pair: pair[0] == pair[1], zip(first, last, strict=False)))
    return first if fold(first) == fold(last) or key not in fold(shared) else shared.rstrip() + "…"


def _authors(db: orm.Session, keys: list[str]) -> list[Entry]:
    target = orm.aliased(Heading)
    links = select(Heading.filing, Heading.is_reference, target.text).select_from(Heading).join(HeadingRelation)
    links = links.join(HeadingLink, HeadingLink.relation_id == HeadingRelation.id)
    notes = {
        key: _("see {name}", name=name) if is_reference else _("see also {name}", name=name)
        for key, is_reference, name in db.execute(
            links.join(target, target.id == HeadingLink.heading_id).where(Heading.filing.in_(keys))
        )
    }
    counts = select(Heading.filing, func.max(Heading.text), func.count(Contribution.record_id.distinct()))
    rows = db.execute(counts.outerjoin(Contribution).where(Heading.filing.in_(keys)).group_by(Heading.filing))
    return [Entry(key, text, notes.get(key, ""), n, Search(text, By.AUTHOR, exact=True)) for key, text, n in rows]


def _subjects(db: orm.Session, keys: list[str]) -> list[Entry]:
    counts = select(Subject.filing, func.min(Subject.text), func.count(Subject.record_id.distinct()))
    rows = db.execute(counts.where(Subject.filing.in_(keys)).group_by(Subject.filing))
    return [Entry(key, text, "", count, Search(text, By.SUBJECT, exact=True)) for key, text, count in rows]


def _shelf(db: orm.Session, keys: list[str]) -> list[Entry]:
    columns = (
        Item.shelf_key,
        func.min(Item.shelfmark),
        func.min(Record.title),
        func.count(Record.id.distinct()),
    )
    rows = db.execute(select(*columns).join(Record).where(Item.shelf_key.in_(keys), IN_STOCK).group_by(Item.shelf_key))
    return [Entry(key, mark, title, n, Search(mark, By.SHELF, exact=True)) for key, mark, title, n in rows]


def _typed_mark(work: Work, typed: str) -> str:
    key, dewey = place_beginning(typed, udc=work.library.udc), dewey_beginning(typed)
    if work.library.udc or not dewey:
        return key
    running_number = select(Item.id).where((Item.shelf_key == key) | begins(Item.shelf_key, f"{key} "))
    return key if work.db.scalar(running_number.limit(1)) else dewey


def _typed_heading(_work: Work, typed: str) -> str:
    return heading_filing(typed)


def _typed_title(_work: Work, typed: str) -> str:
    title, skip = split_typed(typed)
    return filing_key(words(title[skip:]))


class _File(NamedTuple):
    key: orm.InstrumentedAttribute[Any]
    key_of: Callable[[Work, str], str]
    entries: Callable[[orm.Session, list[str]], list[Entry]]
    shown: ColumnElement[bool] = true()


# Not EXISTS, which under an OR makes PostgreSQL read the whole table first.
_IN_USE = or_(
    *(
        select(use).where(use == Heading.id).limit(1).scalar_subquery().is_not(None)
        for use in (Contribution.heading_id, HeadingRelation.heading_id)
    )
)
_FILES = {
    Sequence.TITLES: _File(FilingTitle.filing, _typed_title, _titles),
    Sequence.AUTHORS: _File(Heading.filing, _typed_heading, _authors, _IN_USE),
    Sequence.SUBJECTS: _File(Subject.filing, _typed_heading, _subjects),
    Sequence.SHELF: _File(Item.shelf_key, _typed_mark, _shelf, IN_STOCK),
}


@transaction("catalogue.browse", Access.READ, replicable=True)
def browse_catalogue(
    work: Work,
    sequence: Sequence = Sequence.TITLES,
    start: Line = "",
    after: Line = "",
    before: Line = "",
    limit: Annotated[int, Whole(1, 500)] = 20,
) -> Stretch:
    """Browse titles, authors, subjects or the shelf in filing order.

    `start` is any text to begin at; `after` and `before` take the key of an entry already seen.
    """
    file = _FILES[sequence]
    keys = select(file.key).distinct().where(file.shown).limit(limit)
    if before:
        keys = keys.where(file.key < before, file.key > "").order_by(file.key.desc())
    else:
        first = "" if after else file.key_of(work, start)
        keys = keys.where(file.key >= first if first else file.key > after).order_by(file.key)
    entries = file.entries(work.db, list(work.db.scalars(keys)))
    return Stretch(tuple(sorted(entries, key=lambda entry: entry.key)))
