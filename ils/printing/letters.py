"""Letters: a declared wording, which a library may replace, around the details that a transaction gives."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from ils.core.codes import country_name
from ils.core.days import show_day
from ils.core.i18n import N_, _, language, speaking
from ils.core.notes import read_notes
from ils.core.registry import Registry
from ils.core.text import one_line
from ils.core.work import Work
from ils.printing.documents import Block, Letter, Paragraph, Party
from ils.printing.queue import Readers, language_of, party, queue_document, sending_library
from schema.people import Centre, Partner
from schema.printing import LetterWording
from schema.readers import Reader

TEMPLATES: Registry["LetterTemplate"] = Registry()
PLACE = re.compile(r"\{([^{}]*)\}")
DETAILS = "details"
COMMON_PLACES = {
    "name": N_("the name of the addressee"),
    "library": N_("the name of the library"),
    "today": N_("the day of the letter"),
    "reference": N_("the reference of the letter"),
    DETAILS: N_("the titles, amounts or other details"),
}


@dataclass(frozen=True)
class LetterTemplate:
    """The texts are marked with `N_`. Paragraphs of the body are separated by an empty line.

    Subject and body may use the `COMMON_PLACES`, and the template's own `places`, each given with what it stands
    for. The blocks of a letter stand at `{details}`, or else after the body.
    """

    name: str
    label: str
    subject: str
    body: str
    places: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if unknown := set(PLACE.findall(f"{self.subject} {self.body}")) - {*COMMON_PLACES, *self.places}:
            raise ValueError(f"{self.name} uses places that it does not declare: {sorted(unknown)}")
        TEMPLATES.add(self.name, self)


def queue_letter(
    work: Work,
    template: LetterTemplate,
    to: Reader | Partner | Centre | Party,
    blocks: Sequence[Block] = (),
    *,
    places: Mapping[str, object] | None = None,
    reference: str = "",
    reader: Readers = None,
    library: Partner | int | None = None,
    centre: Centre | None = None,
) -> int:
    """Write a letter in the addressee's language, and queue it: in the outbox if it can go by e-mail.

    Make the blocks inside `speaking(language_of(work, to))`. An addressee need not be named again as `reader`.
    """
    addressee, sender = party(to), sending_library(work, library)
    if isinstance(to, Reader):
        addressee = replace(addressee, name=spoken_name(to.name))
    if isinstance(to, Partner) and to.address and sender.country and to.country not in ("", sender.country):
        with speaking(language_of(work, sender)):  # It is the sender's post office that reads the country.
            addressee = replace(addressee, address=f"{to.address}\n{country_name(to.country)}")
    with speaking(language_of(work, to)):
        subject, body = wording(work, template, sender.id)
        values = {"name": addressee.name, "library": (centre or sender).name, "today": show_day(work.today)}
        values |= {"reference": reference} | {name: _worded(value) for name, value in (places or {}).items()}
        letter = compose(subject, body, values, addressee, blocks)
        concerned = reader or (to if isinstance(to, Reader) else None)
        return queue_document(work, letter, reader=concerned, library=sender, centre=centre)


def _worded(value: object) -> str:
    return show_day(value) if isinstance(value, date) else read_notes(str(value))


def spoken_name(filed: str) -> str:
    """“Bartolini, Guido” is filed so, but addressed as Guido Bartolini."""
    surname, _comma, forename = filed.partition(",")
    return filed if "," in forename else f"{forename.strip()} {surname.strip()}".strip()


def wording(work: Work, template: LetterTemplate, library_id: int) -> tuple[str, str]:
    """The subject and body in the language being spoken: the library's own, if it has written them."""
    own = work.db.get(LetterWording, (library_id, template.name, language()))
    return (own.subject, own.body) if own else (_(template.subject), _(template.body))


def compose(subject: str, body: str, values: Mapping[str, str], to: Party, blocks: Sequence[Block]) -> Letter:
    def filled(text: str) -> str:
        return PLACE.sub(lambda place: values.get(place[1], ""), text).strip()

    def paragraphs(text: str) -> list[Block]:
        return [Paragraph(words) for part in re.split(r"\n\s*\n", text) if (words := filled(part))]

    before, _place, after = body.partition(f"{{{DETAILS}}}")
    whole = (*paragraphs(before), *blocks, *paragraphs(after))
    return Letter(one_line(filled(subject)), to, whole, values["reference"])
