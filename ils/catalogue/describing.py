"""Entering a title."""

from dataclasses import dataclass
from typing import Annotated

from ils.catalogue import store
from ils.catalogue.derived import derive
from ils.catalogue.levels import title_level
from ils.catalogue.links import tie_links
from ils.catalogue.origins import insert_origins, origin_of
from ils.core.code_lists import Country, Language
from ils.core.i18n import N_
from ils.core.kinds import Kind, Line, Note, OneOf, Several, Text, Year
from ils.core.settings import Setting
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.marc.draft import Draft, build
from ils.marc.numbers import checked
from ils.marc.summary import ClassNumber
from schema.terms.catalogue import ChangeKind, Flavour, Frequency, Genre, Nature, NumberKind, Scheme

HOUSE_FLAVOUR = Setting(
    "flavour",
    OneOf(Flavour),
    Flavour.MARC21,
    N_("MARC of new records"),
    N_("The flavour in which records typed here are made. Imported records keep their own."),
)


@dataclass(frozen=True)
class CheckedNumber(Kind[str]):
    kind: NumberKind
    hint = "number, with or without hyphens"

    def parse(self, work: Work, given: object) -> str:
        text = Text(longest=100).parse(work, given)
        checked(self.kind, text)
        return text


Isbn = Annotated[str, CheckedNumber(NumberKind.ISBN)]
Issn = Annotated[str, CheckedNumber(NumberKind.ISSN)]
Phrases = Annotated[tuple[str, ...], Several(Text(), separator=";")]


@dataclass(frozen=True)
class Entered:
    id: int
    title: str
    class_number: str


@transaction("record.create")
def create_record(
    work: Work,
    title: str,
    subtitle: Line = "",
    author: Phrases = (),
    responsibility: Line = "",
    edition: Line = "",
    place: Line = "",
    publisher: Line = "",
    year: Year | None = None,
    extent: Line = "",
    series: Line = "",
    series_number: Line = "",
    isbn: Isbn = "",
    issn: Issn = "",
    nature: Nature = Nature.MONOGRAPH,
    genre: Genre = Genre.TEXT,
    frequency: Frequency | None = None,
    language: Language = "",
    country: Country = "",
    class_number: Line = "",
    scheme: Scheme = Scheme.DEWEY,
    subject: Phrases = (),
    note: Note = "",
    flavour: Flavour | None = None,
) -> Entered:
    """Describe a title.

    A `*` marks the word under which the title files: `La *grande encyclopédie`. An author is written
    `Surname, Forename, dates`.
    """
    level = title_level(work)
    draft = Draft(
        title=title,
        subtitle=subtitle,
        responsibility=responsibility,
        authors=author,
        edition=edition,
        place=place,
        publisher=publisher,
        year=year,
        extent=extent,
        series=series,
        series_number=series_number,
        isbn=isbn,
        issn=issn,
        nature=nature,
        genre=genre,
        frequency=frequency,
        language=language,
        country=country,
        classes=(ClassNumber(scheme, class_number),) if class_number else (),
        subjects=subject,
        notes=tuple(filter(None, note.splitlines())),
    )
    [number] = store.new_record_ids(work, 1)
    flavour, agency = flavour or HOUSE_FLAVOUR.get(work), work.library.code or ""
    record = derive(build(draft, flavour, entered=work.today, agency=agency, control_number=str(number)))
    store.add_records(work, {number: record}, level)
    insert_origins(work, [(number, origin_of(record.marc, record.packed))], source=agency, load_id=None)
    tie_links(work, [number])
    store.note_changes(work, ChangeKind.CREATE, [number])
    return Entered(number, record.title, class_number)
