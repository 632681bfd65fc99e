"""What a query may mean, most literal reading first. A search takes the first that finds something."""

import re
from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import orm

from ils.core.folding import words
from ils.marc.numbers import spellings
from ils.search import access_points as points
from ils.search.dictionary import by_descriptor
from ils.search.request import By, Search
from ils.search.selection import NOTHING, Selection, either
from ils.search.word_query import ANYWHERE, TITLES, AllOf, Word, Zone, Zones
from ils.search.wording import Typed, exact_word

# The zones searched; those before the last rank a record higher when they hold every word.
_ZONES: dict[By, tuple[Zones, ...]] = {
    By.ANY: ((Zone.title,), (*TITLES, Zone.author), (*TITLES, Zone.author, Zone.subject), ANYWHERE),
    By.TITLE: ((Zone.title,), TITLES),
    By.AUTHOR: ((Zone.author,),),
    By.SUBJECT: ((Zone.subject,),),
    By.SERIES: ((Zone.series,),),
}
_ACCESS_POINTS: dict[By, points.AccessPoint] = {
    By.ANY: points.by_filing_title,
    By.TITLE: points.by_filing_title,
    By.SERIES: points.by_filing_title,
    By.AUTHOR: points.by_heading,
    By.SUBJECT: points.by_subject_string,
    By.CLASS: points.by_class,
    By.NUMBER: points.by_number,
    By.TITLE_KEY: points.by_title_key,
    By.SHELF: points.by_shelf,
}
_LIKE_A_TITLE_KEY = re.compile(r"\w{4,6}|\w{1,3}(,\s?\w){1,3}")
_LIKE_A_CLASS = re.compile(r"\d{1,3}\.\d.*|[A-Za-z]{1,3}\d{1,4}\.\S+")


def is_by_words(search: Search) -> bool:
    return search.by in _ZONES and not search.exact


def readings(db: orm.Session, search: Search) -> Iterator[Selection]:
    text, by = search.query, search.by
    if not text:
        yield Selection(newest_first=True)
    elif not words(text):
        yield NOTHING
    elif is_by_words(search):
        yield from _word_readings(db, search)
    elif by is By.TITLE_KEY:
        yield points.by_title_key(text, exact=True)
        yield points.by_title_key(text, exact=search.exact)
    else:
        found = _ACCESS_POINTS[by](text, search.exact)
        yield _through_references(db, found, text, whole_words=True) if by is By.AUTHOR else found


def _word_readings(db: orm.Session, search: Search) -> Iterator[Selection]:
    text, by, typed = search.query, search.by, Typed.read(search.query)
    if by is By.AUTHOR:
        yield _by_author(db, text, typed)
        return
    if by is By.ANY and any(map(str.isdigit, text)):
        if spellings(text):
            yield points.by_number(text)
        if _LIKE_A_CLASS.fullmatch(text):
            yield points.by_class(text, exact=False)
    literal = _by_words(text, typed, by)
    yield _widened(db, literal, search)
    if by is By.ANY and _LIKE_A_TITLE_KEY.fullmatch(text) and "," in text:
        yield points.by_title_key(text, exact=True)
    if (unfinished := typed.unfinished()) != typed and (search.partial or not typed.ends_short):
        begun = _by_words(text, unfinished, by)
        yield _widened(db, replace(begun, tiers=(*literal.tiers, *begun.tiers)), search)
    if (significant := typed.significant()) != typed:
        yield _by_words(text, significant, by)
    if by is By.ANY:
        yield points.by_number(text)
        if _LIKE_A_TITLE_KEY.fullmatch(text):
            yield points.by_title_key(text, exact=True)
        if text[0].isdigit():
            yield points.by_class(text, exact=False)


def _by_words(text: str, typed: Typed, by: By) -> Selection:
    *tiers, everything = (typed.query(zones) for zones in _ZONES[by])
    if not tiers:
        return Selection(everything, newest_first=True)
    exact_title = AllOf((Word(exact_word(words(text)), (Zone.marks,)), typed.finished().query(_ZONES[by][-1])))
    return Selection(everything, exact=exact_title, tiers=tuple(tiers))


def _widened(db: orm.Session, found: Selection, search: Search) -> Selection:
    """With what see-references and the dictionary add to the words themselves."""
    if search.by is By.ANY:
        found = _through_references(db, found, search.query, whole_words=True)
    if search.by in (By.ANY, By.SUBJECT) and (described := by_descriptor(db, search.query)):
        found = either(db, found, described)
    return found


def _by_author(db: orm.Session, text: str, typed: Typed) -> Selection:
    whole = _by_words(text, typed, By.AUTHOR)
    if typed.ends_short:
        found = either(db, whole, points.by_heading(text, exact=False))
    else:
        found = replace(_by_words(text, typed.unfinished(), By.AUTHOR), tiers=(typed.query((Zone.author,)),))
    return _through_references(db, found, text, whole_words=False)


def _through_references(db: orm.Session, found: Selection, text: str, *, whole_words: bool) -> Selection:
    linked = points.linked_headings(db, text, whole_words=whole_words)
    return either(db, found, points.by_headings(linked)) if linked else found
