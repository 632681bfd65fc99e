"""A library's own wording of its letters."""

from dataclasses import dataclass
from typing import Annotated

from sqlalchemy import delete, select

from ils.core.days import show_day
from ils.core.errors import Invalid, NotFound
from ils.core.folding import fold
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Kind, Line, Text, Whole
from ils.core.refs import LibraryRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Issued, Paragraph, Party
from ils.printing.letters import COMMON_PLACES, DETAILS, PLACE, TEMPLATES, LetterTemplate, compose, wording
from ils.printing.plain_text import as_text
from ils.printing.queue import language_of, party
from ils.printing.showing import Preview
from schema.people import Partner
from schema.printing import LetterWording
from schema.terms.people import SpokenLanguage


class TemplateName(Kind[LetterTemplate]):
    hint = N_("name of a letter")

    def parse(self, work: Work, given: object) -> LetterTemplate:
        if template := TEMPLATES.get(str(given).strip()):
            return template
        raise NotFound(
            _("There is no letter “{name}”. There are: {names}.", name=given, names=", ".join(TEMPLATES.all()))
        )

    def written(self, value: LetterTemplate) -> str:
        return value.name


TemplateRef = Annotated[LetterTemplate, TemplateName()]
Subject = Annotated[str, Text(longest=200)]
Body = Annotated[str, Text(longest=9000, lines=True)]


@dataclass(frozen=True)
class WordingLine:
    letter: str
    label: str
    library: str
    language: SpokenLanguage
    subject: str
    body: str
    own: bool
    own_in: tuple[SpokenLanguage, ...]
    places: tuple[tuple[str, str], ...]
    """Each with what it stands for."""


def _places(template: LetterTemplate) -> dict[str, str]:
    return {name: _(meaning) for name, meaning in {**COMMON_PLACES, **template.places}.items()}


def _line(work: Work, template: LetterTemplate, library: Partner, language: SpokenLanguage) -> WordingLine:
    written = select(LetterWording.language).filter_by(library_id=library.id, template=template.name)
    own_in = tuple(sorted(work.db.scalars(written)))
    with speaking(language):
        subject, body = wording(work, template, library.id)
    named = (template.name, _(template.label), library.name, language)
    return WordingLine(*named, subject, body, language in own_in, own_in, tuple(_places(template).items()))


def _whose(work: Work, library: Partner | None, language: SpokenLanguage | None) -> tuple[Partner, SpokenLanguage]:
    library = library or work.library
    work.require_library(library.id, argument="library")
    return library, language or SpokenLanguage(language_of(work, library))


def _check_places(template: LetterTemplate, subject: str, body: str) -> None:
    for argument, text in (("subject", subject), ("body", body)):
        known = [name for name in _places(template) if name != DETAILS or argument == "body"]
        if unknown := [name for name in PLACE.findall(text) if name not in known]:
            message = _("There is no place {place} here. There are: {places}.")
            places = " ".join(f"{{{name}}}" for name in known)
            raise Invalid(message.format(place=f"{{{unknown[0][:40]}}}", places=places), argument=argument)
        if {"{", "}"} & set(PLACE.sub("", text)):
            raise Invalid(_("A curly bracket stands alone. Write a place like {name}."), argument=argument)
    if PLACE.findall(body).count(DETAILS) > 1:
        raise Invalid(_("The details can stand in only one place."), argument="body")


@transaction("letter.list", Access.READ)
def list_wordings(
    work: Work,
    library: LibraryRef | None = None,
    language: SpokenLanguage | None = None,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[WordingLine]:
    """List the letters, as a library words them in one language."""
    whose = _whose(work, library, language)
    lines = sorted(
        (_line(work, template, *whose) for template in TEMPLATES.all().values()), key=lambda line: line.label
    )
    found = [line for line in lines if fold(find) in fold(f"{line.label} {line.subject} {line.body}")]
    return Page(len(found), tuple(found[offset : offset + limit]))


@transaction("letter.reword")
def reword_letter(
    work: Work,
    letter: TemplateRef,
    subject: Subject,
    body: Body,
    library: LibraryRef | None = None,
    language: SpokenLanguage | None = None,
) -> WordingLine:
    """Give a letter a library's own wording."""
    library, language = _whose(work, library, language)
    _check_places(letter, subject, body)
    work.db.merge(
        LetterWording(library_id=library.id, template=letter.name, language=language, subject=subject, body=body)
    )
    work.db.flush()
    return _line(work, letter, library, language)


@transaction("letter.reset")
def reset_letter(
    work: Work, letter: TemplateRef, library: LibraryRef | None = None, language: SpokenLanguage | None = None
) -> WordingLine:
    """Go back to a letter's standard wording."""
    library, language = _whose(work, library, language)
    work.db.execute(delete(LetterWording).filter_by(library_id=library.id, template=letter.name, language=language))
    return _line(work, letter, library, language)


@transaction("letter.preview", Access.READ)
def preview_letter(
    work: Work,
    letter: TemplateRef,
    subject: Subject,
    body: Body,
    library: LibraryRef | None = None,
    language: SpokenLanguage | None = None,
    width: Annotated[int, Whole(24, 1000)] | None = None,
) -> Preview:
    """Show how a wording would read, without keeping it."""
    library, language = _whose(work, library, language)
    _check_places(letter, subject, body)
    values = {name: f"‹{meaning}›" for name, meaning in _places(letter).items()}
    with speaking(language):
        values |= {"library": library.name, "today": show_day(work.today)}
    sample = compose(subject, body, values, Party(values["name"]), [Paragraph(values[DETAILS])])
    return Preview(as_text(Issued(sample, party(library), values["today"], language), width), None)
