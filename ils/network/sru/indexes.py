"""What each index of a CQL query means in the three files of the catalogue."""

import operator
import re
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from sqlalchemy import ColumnElement, and_, false, func, or_, orm, select, true, union

from ils.catalogue.authors.links import LINKS
from ils.core.bulk import begins
from ils.core.folding import words
from ils.network.served import named_by
from ils.network.sru.diagnostics import Diagnostic, Fault
from ils.network.sru.query import Chain, Clause, Query
from ils.search.keys import class_key, heading_filing
from ils.search.request import By, Search
from ils.search.selection import NOTHING, Order, Selection, both, without
from ils.search.sets import Finder
from ils.search.word_query import ANYWHERE, TITLES, AllOf, AnyOf, Zone, Zones
from ils.search.wording import MOST_WORDS_TYPED, Typed
from schema.authors import Heading, HeadingLink, HeadingRelation
from schema.catalogue import Record
from schema.subjects import ClassCaption, ClassNumber
from schema.terms.catalogue import CatalogueFile

Condition = ColumnElement[bool]
_ANY = ("cql.serverChoice", "cql.anywhere", "cql.keywords", "cql.allIndexes")
_NAMES = ("dc.creator", "dc.contributor", "dc.author", "bath.author", "bath.name", "bath.personalName")
_IDS = ("rec.id", "rec.identifier")
_COMPARISONS: dict[str, Callable[[Any, int], Any]] = {"=": operator.eq, "==": operator.eq, "<>": operator.ne}
_COMPARISONS |= {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ORDERS = {
    ("title", False): Order.TITLE,
    ("creator", False): Order.AUTHOR,
    ("author", False): Order.AUTHOR,
    ("date", False): Order.OLDEST,
    ("date", True): Order.NEWEST,
}


def _require(clause: Clause, *relations: str) -> None:
    if clause.relation not in relations:
        raise Diagnostic(Fault.UNSUPPORTED_RELATION, clause.relation)


def _values(clause: Clause) -> list[str]:
    _require(clause, "=", "==", "any", "all", "adj")
    return clause.term.split()[:MOST_WORDS_TYPED] if clause.relation == "any" else [clause.term]


def _numbered(column: orm.InstrumentedAttribute[int], file: CatalogueFile, clause: Clause) -> Condition:
    return column.in_([found[1] for found in map(named_by, _values(clause)) if found and found[0] is file])


def _where(condition: Condition) -> Selection:
    return Selection.of(select(Record.id).where(condition))


def _any_of(db: orm.Session, parts: list[Selection]) -> Selection:
    worded = tuple(part.words for part in parts if part.words and not part.conditions)
    if len(parts) == 1:
        return parts[0]
    if len(worded) == len(parts):
        return Selection(AnyOf(worded))
    return Selection.of(union(*(part.ids(db) for part in parts)))


def _by_words(by: By, zones: Zones, db: orm.Session, clause: Clause) -> Selection:
    """`=` is the search that a reader gets; `all` and `any` take the words as they stand."""
    chunks = tuple(chunk.query(zones) for chunk in Typed.read(clause.term).chunks)
    _require(clause, "=", "==", "all", "any", *["adj"] * (len(chunks) < 2))  # The index knows no positions.
    if not chunks:
        return NOTHING
    if clause.relation in ("=", "=="):
        return Finder(db, estimating=True).find(Search(clause.term, by, exact=clause.relation == "=="))[0]
    return Selection(AnyOf(chunks) if clause.relation == "any" else AllOf(chunks))


def _by_key(by: By, db: orm.Session, clause: Clause) -> Selection:
    searches = (Search(value, by, exact=not value.endswith("*")) for value in _values(clause))
    return _any_of(db, [Finder(db).find(search)[0] for search in searches])


def _by_year(_db: orm.Session, clause: Clause) -> Selection:
    _require(clause, "within", *_COMPARISONS)
    if not re.fullmatch(r"\d{1,4} \d{1,4}" if clause.relation == "within" else r"\d{1,4}", clause.term, re.ASCII):
        raise Diagnostic(Fault.TERM_IN_INVALID_FORMAT_FOR_INDEX_OR_RELATION, clause.term)
    first, *last = map(int, clause.term.split())
    return _where(Record.year.between(first, last[0]) if last else _COMPARISONS[clause.relation](Record.year, first))


def _has_words(filing: orm.InstrumentedAttribute[str], clause: Clause) -> Condition:
    _require(clause, "=", "==", "all", "any", "adj")
    sought, spaced = words(clause.term)[:MOST_WORDS_TYPED], " " + filing + " "
    if not sought or clause.relation == "==":
        return filing == heading_filing(clause.term) if sought else false()
    ending = "" if clause.relation == "=" or "*" in clause.term else " "
    phrases = [" ".join(sought)] if clause.relation == "adj" else sought
    found = [spaced.contains(f" {phrase}{ending}", autoescape=True) for phrase in phrases]
    return or_(*found) if clause.relation == "any" else and_(*found)


def _by_name(clause: Clause) -> Condition:
    """A see-reference finds its authority."""
    references = select(Heading.id).where(Heading.is_reference, _has_words(Heading.filing, clause)).correlate(None)
    led_to = LINKS.with_only_columns(HeadingLink.heading_id).where(HeadingRelation.heading_id.in_(references))
    return _has_words(Heading.filing, clause) | Heading.id.in_(led_to)


def _by_class_number(clause: Clause) -> Condition:
    keys = [class_key(value.rstrip("*")) for value in _values(clause)]
    ways = (ClassNumber.key == key if clause.relation == "==" else begins(ClassNumber.key, key) for key in keys)
    return ClassCaption.class_number_id.in_(select(ClassNumber.id).where(or_(*ways)))


_by_caption = partial(_has_words, ClassCaption.filing)
_TITLES: dict[str, Callable[[orm.Session, Clause], Selection]] = {
    **dict.fromkeys(_ANY, partial(_by_words, By.ANY, ANYWHERE)),
    **dict.fromkeys(("dc.title", "bath.title"), partial(_by_words, By.TITLE, TITLES)),
    **dict.fromkeys(_NAMES, partial(_by_words, By.AUTHOR, (Zone.author,))),
    **dict.fromkeys(("dc.subject", "bath.subject"), partial(_by_words, By.SUBJECT, (Zone.subject,))),
    **dict.fromkeys(("dc.identifier", "bath.isbn", "bath.issn"), partial(_by_key, By.NUMBER)),
    **dict.fromkeys(_IDS, lambda _db, clause: _where(_numbered(Record.id, CatalogueFile.TITLES, clause))),
    "bath.seriesTitle": partial(_by_words, By.SERIES, (Zone.series,)),
    "bath.classification": partial(_by_key, By.CLASS),
    "dc.date": _by_year,
    "dc.language": lambda _db, clause: _where(Record.language.in_([each.lower() for each in _values(clause)])),
    "cql.allRecords": lambda _db, _clause: Selection(newest_first=True),
}
_AUTHORS: dict[str, Callable[[Clause], Condition]] = {
    **dict.fromkeys((*_ANY, *_NAMES), _by_name),
    **dict.fromkeys(_IDS, partial(_numbered, Heading.id, CatalogueFile.AUTHORS)),
    "cql.allRecords": lambda _clause: true(),
}
_CLASSES: dict[str, Callable[[Clause], Condition]] = {
    **dict.fromkeys(_ANY, lambda clause: _by_class_number(clause) | _by_caption(clause)),
    **dict.fromkeys(("dc.title", "dc.subject"), _by_caption),
    **dict.fromkeys(_IDS, partial(_numbered, ClassCaption.id, CatalogueFile.SUBJECTS)),
    "bath.classification": _by_class_number,
    "cql.allRecords": lambda _clause: true(),
}
INDEXES: dict[CatalogueFile, Mapping[str, Any]] = {
    CatalogueFile.TITLES: _TITLES,
    CatalogueFile.AUTHORS: _AUTHORS,
    CatalogueFile.SUBJECTS: _CLASSES,
}


def _meaning(file: CatalogueFile, clause: Clause) -> Any:
    for name, meaning in INDEXES[file].items():
        if clause.index in (name.lower(), name.lower().partition(".")[2]):
            return meaning
    raise Diagnostic(Fault.UNSUPPORTED_INDEX, clause.index)


def _selection(db: orm.Session, node: Chain | Clause) -> Selection:
    if isinstance(node, Clause):
        found: Selection = _meaning(CatalogueFile.TITLES, node)(db, node)
        return found
    parts = [_selection(db, operand) for operand in node.operands]
    if node.operator == "not":
        return without(db, parts[0], _any_of(db, parts[1:]))
    return reduce(both, parts) if node.operator == "and" else _any_of(db, parts)


def _condition(file: CatalogueFile, node: Chain | Clause) -> Condition:
    if isinstance(node, Clause):
        found: Condition = _meaning(file, node)(node)
        return found
    first, *rest = (_condition(file, operand) for operand in node.operands)
    return (
        and_(first, ~or_(*rest)) if node.operator == "not" else (and_ if node.operator == "and" else or_)(first, *rest)
    )


def find(db: orm.Session, file: CatalogueFile, query: Query, offset: int, limit: int) -> tuple[int, list[int]]:
    """How many there are, and the ids of a stretch of them."""
    order = _ORDERS.get((query.sort.rpartition(".")[2], query.descending)) if query.sort else Order.RELEVANCE
    if order is None or (query.sort and file is not CatalogueFile.TITLES):
        raise Diagnostic(Fault.SORT_NOT_SUPPORTED, query.sort)
    if file is CatalogueFile.TITLES:
        total = (found := _selection(db, query.root)).count(db)
        return total, found.first(db, min(offset + limit, total), order, total)[
            offset:
        ] if limit and offset < total else []
    if file is CatalogueFile.AUTHORS:
        listed = select(Heading.id).where(~Heading.is_reference).order_by(Heading.filing, Heading.id)
    else:
        listed = select(ClassCaption.id).join(ClassNumber).order_by(ClassNumber.key, ClassCaption.id)
    listed = listed.where(_condition(file, query.root))
    total = db.scalar(select(func.count()).select_from(listed.order_by(None).subquery())) or 0
    return total, list(db.scalars(listed.offset(offset).limit(limit)))
