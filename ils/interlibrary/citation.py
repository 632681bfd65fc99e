"""A request's description, and its tie to the catalogue."""

import re
from typing import NamedTuple

from sqlalchemy import select

from ils.catalogue import store
from ils.catalogue.describing import HOUSE_FLAVOUR
from ils.catalogue.levels import IMPORTED
from ils.catalogue.likeness import titles_agree
from ils.catalogue.saving import add_record
from ils.core.errors import Invalid
from ils.core.folding import fold, words
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.describe import describe
from ils.marc.draft import Draft, build
from ils.marc.numbers import display, spellings, standard_number
from ils.marc.summary import CONTINUING
from ils.search.request import By, Search
from ils.search.selection import Order
from ils.search.sets import Finder
from schema.catalogue import Record, StandardNumber
from schema.interlibrary import LoanRequest
from schema.terms.catalogue import Nature, NumberKind

MOST_LOOKED_AT = 50
_YEAR = re.compile(r"(?<!\d)[12]\d{3}(?!\d)", re.ASCII)


class Citation(NamedTuple):
    """The fields are named as the request's columns are."""

    title: str = ""
    author: str = ""
    year: str = ""
    isbn: str = ""
    edition: str = ""
    place: str = ""
    publisher: str = ""
    volume: str = ""
    issue: str = ""


def citation_of(request: LoanRequest) -> Citation:
    return Citation(*(getattr(request, name) for name in Citation._fields))


def completed(work: Work, given: Citation, record: Record | None) -> Citation:
    """The record's own words, and what was given where it is silent. A serial's year is the one that is wanted."""
    if record is None:
        if not given.title:
            raise Invalid(_("Give the title of the book or journal."), argument="title")
        return given
    held = describe(store.marc_of(work, [record.id])[record.id])
    numbers = [each for each in held.numbers if each.kind in (NumberKind.ISBN, NumberKind.ISSN)]
    known = Citation(
        title=" : ".join(filter(None, (held.title.text, held.subtitle))) or record.title,
        author=record.author,
        year="" if record.nature in CONTINUING else str(record.year or ""),
        isbn=display(numbers[0].kind, numbers[0].number) if numbers else "",
        edition=held.edition,
        place=held.place,
        publisher=held.publisher,
    )
    return Citation(*(ours or theirs for ours, theirs in zip(known, given, strict=True)))


def index_request(request: LoanRequest) -> None:
    findable = (request.title, request.author, request.loan.article_title, request.article_author)
    request.words = fold(" ".join((*findable, request.partner_reference)))


def title_of(request: LoanRequest) -> str:
    article = request.loan.article_title
    return _("{article}, in {title}", article=article, title=request.title) if article else request.title


def year_in(text: str) -> int | None:
    return int(found[0]) if (found := _YEAR.search(text)) else None


def volume_in(text: str) -> int | None:
    return int(found[0]) if (found := re.search(r"\d{1,9}", text, re.ASCII)) else None


def same_title(first: str, second: str) -> bool:
    """With or without a subtitle."""
    return any(
        fold(whole) in (fold(other), fold(other.partition(":")[0]))
        for whole, other in ((first, second), (second, first))
    )


def may_be(wanted: Citation, title: str, author: str, year: int | None, nature: Nature) -> bool:
    """Whether a record so described has the same title, and no other author or year."""
    names = [{word for word in words(each) if len(word) > 2} for each in (author, wanted.author)]
    other_author = all(names) and names[0].isdisjoint(names[1])
    other_year = nature not in CONTINUING and len({year, year_in(wanted.year)} - {None}) > 1
    return same_title(title, wanted.title) and not other_author and not other_year


def records_like(work: Work, wanted: Citation) -> list[Record]:
    """Those with the number and a like title; or else of the same title, with no other author or year."""
    numbered = select(StandardNumber.record_id).where(StandardNumber.number.in_(spellings(wanted.isbn)))
    bearers = work.db.scalars(select(Record).where(Record.id.in_(numbered)).order_by(Record.id))
    # The number may be mistyped, or be the ISSN that the volumes of a series share.
    if found := [record for record in bearers if titles_agree(wanted.title, record.title)]:
        return found
    if not (beginning := " ".join(words(wanted.title.partition(":")[0])[:8])):
        return []
    selection, total = Finder(work.db).find(Search(beginning, By.TITLE))
    ids = selection.first(work.db, min(total, MOST_LOOKED_AT), Order.RELEVANCE, total)
    named = work.db.scalars(select(Record).where(Record.id.in_(ids)).order_by(Record.id))
    return [each for each in named if may_be(wanted, each.title, each.author, each.year, each.nature)]


def record_meant(work: Work, wanted: Citation) -> Record | None:
    """Only where there is no doubt: a bare title may be anybody's."""
    found = records_like(work, wanted)
    sure = len(found) == 1 and (wanted.author or wanted.isbn or wanted.year or found[0].nature in CONTINUING)
    return found[0] if sure else None


def _valid(kind: NumberKind, text: str) -> str:
    number = standard_number(kind, text)
    return text if number and number.valid else ""


def _brief_record(work: Work, request: LoanRequest) -> Record:
    """At the lowest level, so that any cataloguer may complete it."""
    isbn = _valid(NumberKind.ISBN, request.isbn)
    issn = "" if isbn else _valid(NumberKind.ISSN, request.isbn)
    is_serial = bool(issn or (not isbn and (request.issue or (request.loan.article_title and request.volume))))
    title, _colon, subtitle = request.title.partition(" : ")
    draft = Draft(
        title=title,
        subtitle=subtitle,
        authors=[name.strip() for name in request.author.split(";") if name.strip()],
        edition=request.edition,
        place=request.place,
        publisher=request.publisher,
        year=None if is_serial else year_in(request.year),
        isbn=isbn,
        issn=issn,
        nature=Nature.SERIAL if is_serial else Nature.MONOGRAPH,
    )
    [number], agency = store.new_record_ids(work, 1), work.library.code or ""
    marc = build(draft, HOUSE_FLAVOUR.get(work), entered=work.today, agency=agency, control_number=str(number))
    add_record(work, number, marc, IMPORTED)
    return work.db.get_one(Record, number)


def catalogued(work: Work, request: LoanRequest) -> Record:
    """The request's record. Call it only once a librarian has answered for the description."""
    loan = request.loan
    loan.record = loan.record or record_meant(work, citation_of(request)) or _brief_record(work, request)
    return loan.record
