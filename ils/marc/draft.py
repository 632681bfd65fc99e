"""A description as somebody types it in a form, and the record that is built from it.

Each area has its own function, so that an editor can add one area to a record and leave the rest.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import NamedTuple

from ils.core import codes
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.flavours import assembled, builders
from ils.marc.marks import split_typed, typed
from ils.marc.names import CREATORS, guessed_type
from ils.marc.numbers import checked, standard_number
from ils.marc.record import Field, Record
from ils.marc.summary import SUBDIVISION, ClassNumber, Coded, Link, StandardNumber, Title
from schema.terms.catalogue import (
    AuthorType,
    Flavour,
    Frequency,
    Genre,
    Nature,
    NumberKind,
    Part,
    Relation,
    TitleKind,
)

Author = tuple[str, AuthorType, Part]
_BETWEEN_TERMS = re.compile(rf"(?<=\S){SUBDIVISION}(?=\S)")
_LAST_YEAR = 9998  # MARC keeps 9999 for "not yet ended"
BETWEEN = " ; "
"""Parts the places or the publishers on one line, and a series from its number, as ISBD does."""
_BETWEEN_NUMBERS = re.compile(r";(?![^()]*\))")


class Series(NamedTuple):
    title: str
    number: str

    def __str__(self) -> str:
        return BETWEEN.join(filter(None, self))


@dataclass(frozen=True, slots=True)
class Draft:
    title: str
    """With `*` before the word that it files from; without one, it files after an article."""
    subtitle: str = ""
    responsibility: str = ""
    authors: Sequence[str | Author] = ()
    """The first is the main author, unless their part is a secondary one such as editor."""
    edition: str = ""
    place: str = ""
    publisher: str = ""
    year: int | None = None
    extent: str = ""
    illustrations: str = ""
    size: str = ""
    series: str = ""
    series_number: str = ""
    series_control: str = ""
    """The control number of the series' own record, if it has one."""
    more_series: Sequence[str] = ()
    """Each a title, with its number after `BETWEEN`."""
    isbn: str = ""
    """Several are parted by semicolons. One that is not valid is kept as such."""
    issn: str = ""
    nature: Nature = Nature.MONOGRAPH
    genre: Genre = Genre.TEXT
    frequency: Frequency | None = None
    language: str = ""
    country: str = ""
    classes: Sequence[ClassNumber] = ()
    subjects: Sequence[str] = ()
    notes: Sequence[str] = ()


def several(line: str) -> list[str]:
    return [text for part in typed(line).split(BETWEEN) if (text := part.strip())]


def numbers_in(line: str) -> list[str]:
    return [text for part in _BETWEEN_NUMBERS.split(typed(line)) if (text := part.strip())]


def series_of(draft: Draft) -> list[Series]:
    more = (typed(entry).rpartition(BETWEEN) for entry in draft.more_series if entry.strip())
    first = [Series(draft.series, draft.series_number)] if draft.series or draft.series_number else []
    return first + [Series(title, last) if title else Series(last, "") for title, _between, last in more]


def build(draft: Draft, flavour: Flavour, *, entered: date, agency: str, control_number: str) -> Record:
    """A new record. Raises `Invalid` for what no record could hold, such as an empty title."""
    coded, make = coded_data(draft), builders(flavour)
    fields = make.source(typed(control_number), typed(agency), entered) + make.coded_fields(coded, entered)
    for area in AREAS:
        fields += area(draft, flavour)
    return assembled(coded, fields, flavour)


def coded_data(draft: Draft) -> Coded:
    if draft.year is not None and not 1 <= draft.year <= _LAST_YEAR:
        raise Invalid(_("{year} is not a year of publication.", year=draft.year), argument="year")
    country = codes.country_code(draft.country) if draft.country.strip() else ""
    if country is None:
        raise Invalid(_("“{text}” is not a country's code or name.", text=draft.country), argument="country")
    return Coded(draft.nature, draft.genre, draft.frequency, _language(draft), country, draft.year)


def title_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    language, authors = _language(draft), typed_authors(draft)
    proper = Title(TitleKind.PROPER, *split_typed(draft.title, language))
    if not proper.text:
        raise Invalid(_("A record needs a title."), argument="title")
    subtitle, responsibility = typed(draft.subtitle), typed(draft.responsibility)
    has_author = bool(authors) and authors[0][2] in CREATORS
    return [builders(flavour).title(proper, subtitle, responsibility, language=language, has_author=has_author)]


def author_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    return [
        builders(flavour).name(text, kind, part, main=position == 0 and part in CREATORS)
        for position, (text, kind, part) in enumerate(typed_authors(draft))
    ]


def edition_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    statement = typed(draft.edition)
    return [builders(flavour).edition(statement)] if statement else []


def publication_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    """As many places as publishers go in pairs."""
    places = [("a", text) for text in several(draft.place)]
    publishers = [("b", text) for text in several(draft.publisher)]
    named = [*chain(*zip(places, publishers, strict=True))] if len(places) == len(publishers) else places + publishers
    subfields = [*named, ("c", str(draft.year))] if draft.year else named
    return [builders(flavour).publication(subfields)] if subfields else []


def physical_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    texts = [typed(draft.extent), typed(draft.illustrations), typed(draft.size)]
    return [builders(flavour).physical(zip("abc", texts, strict=True))] if any(texts) else []


def series_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    language, fields = _language(draft), []
    for title, number in series_of(draft):
        control = draft.series_control if title == draft.series else ""
        series = Link(Relation.SERIES, *split_typed(title, language), typed(number), control)
        if series.numbering and not series.title:
            raise Invalid(_("A number in a series needs the title of the series."), argument="series")
        fields += builders(flavour).series(series, language) if series.title else []
    return fields


def number_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    given = ((NumberKind.ISBN, draft.isbn), (NumberKind.ISSN, draft.issn))
    return [builders(flavour).number(_number(kind, text)) for kind, line in given for text in numbers_in(line)]


def class_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    classes = [ClassNumber(scheme, typed(number)) for scheme, number in draft.classes]
    return [builders(flavour).class_number(given) for given in classes if given.number]


def subject_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    subjects = [_BETWEEN_TERMS.split(text) for text in map(typed, draft.subjects) if text]
    return [builders(flavour).subject(head, [("x", term) for term in terms]) for head, *terms in subjects]


def note_fields(draft: Draft, flavour: Flavour) -> list[Field]:
    return [builders(flavour).note(text) for text in map(typed, draft.notes) if text]


AREAS = (
    title_fields,
    author_fields,
    edition_fields,
    publication_fields,
    physical_fields,
    series_fields,
    number_fields,
    class_fields,
    subject_fields,
    note_fields,
)


def _language(draft: Draft) -> str:
    language = codes.language_code(draft.language) if draft.language.strip() else ""
    if language is None:
        message = _("“{text}” is not a language's code or name.", text=draft.language)
        raise Invalid(message, argument="language")
    return language


def typed_authors(draft: Draft) -> list[Author]:
    authors = [
        (typed(given), guessed_type(typed(given)), Part.AUTHOR)
        if isinstance(given, str)
        else (typed(given[0]), given[1], given[2])
        for given in draft.authors
    ]
    return [author for author in authors if author[0]]


def _number(kind: NumberKind, text: str) -> StandardNumber:
    try:
        return standard_number(kind, text) or StandardNumber(kind, checked(kind, text), True)
    except Invalid as error:
        raise Invalid(error.message, argument=kind.value) from None
