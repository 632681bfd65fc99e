"""The ways to a record that go through a key, a heading or the dictionary rather than through its words."""

from collections.abc import Callable

from sqlalchemy import ColumnElement, Select, and_, bindparam, or_, orm, select, union

from ils.core.bulk import begins
from ils.core.folding import code_key, words
from ils.core.shelf_order import dewey_beginning, place_beginning, place_key
from ils.marc.marks import split_typed
from ils.marc.numbers import spellings
from ils.search.keys import class_key, filing_key, heading_filing, typed_title_key
from ils.search.selection import NOTHING, Selection
from schema.authors import Contribution, Heading, HeadingLink, HeadingRelation
from schema.catalogue import FilingTitle, Record, StandardNumber, TitleKey
from schema.holdings import Item
from schema.loads import RecordOrigin
from schema.subjects import ClassNumber, RecordClass, Subject
from schema.terms.catalogue import TitleKind

MOST_LINKED_HEADINGS = 200
AccessPoint = Callable[[str, bool], Selection]
"""From the text, and whether it is whole rather than a beginning, to the records."""


def _keyed(column: orm.InstrumentedAttribute[str], key: str, exact: bool) -> ColumnElement[bool]:
    return column == key if exact or not key else begins(column, key)


def by_number(text: str, _exact: bool = True) -> Selection:
    """An ISBN, ISSN or CODEN in any spelling, the barcode of a copy, or a record's control number."""
    numbered = select(StandardNumber.record_id).where(StandardNumber.number.in_(spellings(text)))
    known_as = select(RecordOrigin.record_id).where(
        RecordOrigin.control_number.in_([text, text.partition(")")[2] or text])
    )
    return Selection.of(union(numbered, known_as, select(Item.record_id).where(Item.barcode_key == code_key(text))))


def by_title_key(text: str, exact: bool) -> Selection:
    titles = select(FilingTitle.record_id).join(TitleKey).where(FilingTitle.kind != TitleKind.SERIES)
    key = typed_title_key(text)
    return Selection.of(titles.where(_keyed(TitleKey.key, key, exact))) if key else NOTHING


def by_filing_title(text: str, exact: bool) -> Selection:
    title, skip = split_typed(text)
    key = filing_key(words(title[skip:]))
    return Selection.of(select(FilingTitle.record_id).where(_keyed(FilingTitle.filing, key, exact)))


def in_classes(class_ids: Select[int]) -> Selection:
    main = select(Record.id).where(Record.class_number_id.in_(class_ids))
    further = select(RecordClass.record_id).where(RecordClass.class_number_id.in_(class_ids))
    return Selection.of(union(main, further))


def by_class(text: str, exact: bool) -> Selection:
    return in_classes(select(ClassNumber.id).where(_keyed(ClassNumber.key, class_key(text.rstrip("*")), exact)))


def by_shelf(text: str, exact: bool) -> Selection:
    keys = {(place_key if exact else place_beginning)(text, udc=udc) for udc in (False, True)}
    keys = (keys if exact else keys | {dewey_beginning(text)}) - {""}
    marked = (_keyed(Item.shelf_key, key, exact) for key in sorted(keys))
    return Selection.of(select(Item.record_id).where(or_(*marked))) if keys else NOTHING


def by_subject_string(text: str, exact: bool) -> Selection:
    return Selection.of(select(Subject.record_id).where(_keyed(Subject.filing, heading_filing(text), exact)))


def by_headings(heading_ids: Select[int] | list[int]) -> Selection:
    return Selection.of(select(Contribution.record_id).where(Contribution.heading_id.in_(heading_ids)))


def by_heading(text: str, exact: bool) -> Selection:
    return by_headings(select(Heading.id).where(_keyed(Heading.filing, heading_filing(text), exact)))


_NAMED = and_(Heading.filing >= bindparam("first"), Heading.filing < bindparam("beyond"))
_LINKS = select(HeadingRelation.heading_id, HeadingLink.heading_id).join(HeadingLink)
_LINKED = union(
    _LINKS.join(Heading, Heading.id == HeadingRelation.heading_id).where(_NAMED),
    _LINKS.join(Heading, Heading.id == HeadingLink.heading_id).where(_NAMED, Heading.is_reference),
).limit(MOST_LINKED_HEADINGS)


def linked_headings(db: orm.Session, text: str, *, whole_words: bool) -> list[int]:
    """The headings at both ends of the links from names that begin so: `Beyle` leads to `Stendhal`."""
    filing = heading_filing(text)
    beyond = filing + ("!" if whole_words else "\U0010ffff")
    return [end for link in db.execute(_LINKED, {"first": filing, "beyond": beyond}) for end in link]
