"""Finding a heading: by its number, by its text, or by how it begins."""

from typing import Annotated

from sqlalchemy import Select, select

from ils.catalogue.authorities import authority_of
from ils.core.bulk import begins
from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.core.kinds import Choice, Picked
from ils.core.refs import MOST_CHOICES, Numbered
from ils.core.work import Work
from ils.marc.marks import typed as as_typed
from ils.search.keys import heading_filing
from schema.authors import Heading
from schema.terms.catalogue import AuthorType


def headings_like(typed: str) -> Select[Heading]:
    """In filing order. Each word may be cut short: `brau fer` finds Braudel, Fernand."""
    first, *rest = heading_filing(typed).split(" ")
    further = (Heading.filing.contains(f" {word}", autoescape=True) for word in rest)
    return select(Heading).where(begins(Heading.filing, first), *further).order_by(Heading.filing, Heading.id)


def headings_named(work: Work, text: str) -> list[Heading]:
    """Authorities first. Only case is ignored: names that differ by an accent may be different people."""
    text = as_typed(text)
    alike = select(Heading).where(Heading.filing == heading_filing(text)).order_by(Heading.is_reference, Heading.id)
    return [heading for heading in work.db.scalars(alike) if heading.text.casefold() == text.casefold()]


def authority_for(work: Work, heading: Heading) -> Heading:
    """The heading itself, unless it is a see-reference to just one other."""
    found = authority_of(work.db, heading.id) if heading.is_reference else None
    return work.db.get_one(Heading, found.id) if found else heading


def established(work: Work, text: str) -> tuple[str, AuthorType] | None:
    for heading in headings_named(work, text)[:1]:
        kept = authority_for(work, heading)
        return kept.text, kept.type
    return None


class Headings(Numbered[Heading], Picked[Heading]):
    hint = N_("number or name")

    def __init__(self) -> None:
        super().__init__(Heading, N_("There is no heading “{text}”."))

    def parse(self, work: Work, given: object) -> Heading:
        named = [] if str(given).strip().isdigit() else headings_named(work, str(given)[:2000])
        if len(named) > 1:
            raise Invalid(_("Several headings read “{text}”; choose one from the list.", text=named[0].text))
        return named[0] if named else super().parse(work, given)

    def suggest(self, work: Work, typed: str) -> list[Choice]:
        return [Choice(str(row.id), row.text) for row in work.db.scalars(headings_like(typed).limit(MOST_CHOICES))]


HeadingRef = Annotated[Heading, Headings()]
