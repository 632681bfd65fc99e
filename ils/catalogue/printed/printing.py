"""Choosing the titles of a printed catalogue, and sending it to the print queue."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, and_, exists, select, true

from ils.catalogue.printed.sequences import Sequences
from ils.core.code_lists import Country, Language
from ils.core.codes import country_name, language_name
from ils.core.days import show_day
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import Day, Line, Year
from ils.core.refs import AnyLibraryRef, AnySectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Block, Heading, Listing, PageBreak
from ils.printing.queue import queue_document
from ils.search.request import By, Search
from ils.search.sets import IN_STOCK, Finder
from schema.catalogue import Record
from schema.holdings import Item
from schema.terms import Term
from schema.terms.catalogue import Genre, Nature

MOST_TITLES = 50_000


class Sequence(Term):
    TITLES = "titles", N_("Titles")
    AUTHORS = "authors", N_("Authors")
    CLASSES = "classes", N_("Class numbers")


@dataclass(frozen=True)
class PrintedCatalogue:
    titles: int
    documents: tuple[int, ...]


def _span(first: object, last: object) -> str:
    return f"{first or ''}–{last or ''}" if first or last else ""


def _require_order(first: int | date | None, last: int | date | None, argument: str) -> None:
    if first and last and first > last:  # type: ignore[operator]
        raise Invalid(_("The range ends before it begins."), argument=argument)


@transaction("catalogue.print", Access.BATCHES)
def print_catalogue(
    work: Work,
    subject: Line = "",
    class_number: Line = "",
    year_from: Year | None = None,
    year_to: Year | None = None,
    language: Language = "",
    country: Country = "",
    nature: Nature | None = None,
    genre: Genre | None = None,
    in_service_from: Day | None = None,
    in_service_to: Day | None = None,
    library: AnyLibraryRef | None = None,
    section: AnySectionRef | None = None,
    sequences: tuple[Sequence, ...] = tuple(Sequence),
    title: Line = "",
) -> PrintedCatalogue:
    """Print a catalogue: its titles, their authors and their class numbers.

    Every criterion that is given must hold. `subject` follows the dictionary, and `class_number` may be a beginning.
    """
    _require_order(year_from, year_to, "year_to")
    _require_order(in_service_from, in_service_to, "in_service_to")
    of_copies: list[ColumnElement[bool]] = [
        *([Item.in_service_on >= in_service_from] if in_service_from else []),
        *([Item.in_service_on <= in_service_to] if in_service_to else []),
        *([Item.library_id == library.id] if library else []),
        *([Item.section_id == section.id] if section else []),
    ]
    narrowed = Search(subject, By.SUBJECT, False, False, language, country, nature, year_from, year_to)
    chosen = select(Record.id).where(*([Record.genre == genre] if genre else []))
    for search in (narrowed, *([Search(class_number, By.CLASS)] if class_number else [])):
        chosen = chosen.where(Record.id.in_(Finder(work.db).find(search)[0].ids(work.db)))
    if of_copies:
        chosen = chosen.where(exists().where(Item.record_id == Record.id, IN_STOCK, *of_copies))
    count = len(work.db.scalars(chosen.limit(MOST_TITLES + 1)).all())
    if not count:
        raise Refused(_("No title meets all of that, so nothing was printed."))
    if count > MOST_TITLES:
        raise Refused(_("A printed catalogue holds at most {most} titles. Print it in parts.", most=MOST_TITLES))

    parts = Sequences(work, chosen.correlate(None), and_(true(), *of_copies))
    makers = {Sequence.TITLES: parts.by_title, Sequence.AUTHORS: parts.by_author, Sequence.CLASSES: parts.by_class}
    blocks: list[Block] = []
    for sequence in (each for each in Sequence if each in (sequences or Sequence)):
        work.progress(_(sequence.label))
        if body := list(makers[sequence]()):
            blocks += [*[PageBreak()] * bool(blocks), Heading(_(sequence.label)), *body]
    criteria = [
        ngettext("{count} title", "{count} titles", count),
        *(subject, class_number and _("class {number}", number=class_number), _span(year_from, year_to)),
        *(language and language_name(language), country and country_name(country)),
        *(_(term.label) for term in (nature, genre) if term),
        *(each.name for each in (library, section) if each),
        _span(*(day and show_day(day) for day in (in_service_from, in_service_to))),
    ]
    listing = Listing(title or _("Catalogue"), blocks, " · ".join(filter(None, criteria)))
    with work.batch():
        return PrintedCatalogue(count, (queue_document(work, listing),))
