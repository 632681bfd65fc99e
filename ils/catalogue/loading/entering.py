"""Entering the headings of authority records, with their references, in the author file and the dictionary."""

from sqlalchemy import select, update

from ils.catalogue.authorities import headings_for
from ils.catalogue.authors.links import CONVERSE, insert_heading_links
from ils.catalogue.loading.arrival import Arrival
from ils.catalogue.subjects.dictionary import descriptors_for, insert_descriptor_links
from ils.core.bulk import batched
from ils.core.folding import fold
from ils.core.work import Work
from ils.marc.authority import Authority, Form, Named
from ils.marc.flavours import builders
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import SUBDIVISION, Name
from schema.authors import Heading
from schema.terms.catalogue import DescriptorTie, Flavour, HeadingTie, Part

SUBJECTS = (Named.TOPIC, Named.PLACE, Named.GENRE)
Taken = tuple[Arrival, MarcRecord, Authority]


def _headings(work: Work, level: int, forms: list[tuple[Form, Flavour]], **if_new: object) -> dict[str, int]:
    db = work.db
    last = db.scalar(select(Heading.id).order_by(Heading.id.desc()).limit(1)) or 0
    names = [
        (Name(text, kind, Part.AUTHOR, True, builders(flavour).name(text, kind, Part.AUTHOR, main=True)), flavour)
        for (text, _named, kind, _tie), flavour in forms
        if kind and fold(text)
    ]
    found = headings_for(work, names, level, follow_references=False)
    db.execute(update(Heading).where(Heading.id > last).values(changed_at=work.now, **if_new))
    return {text: headed.id for text, headed in found.items()}


def file_names(work: Work, level: int, taken: list[Taken], load_id: int) -> dict[str, int]:
    """A reference that records already use as a name stays one, linked both ways."""
    db = work.db
    kept = [(form, marc.flavour) for _a, marc, each in taken for form in (each.heading, *each.see_also)]
    authorities = _headings(work, level, kept, load_id=load_id)
    own = [authorities[each.heading.text] for *_rest, each in taken]
    for some in batched(own):
        db.execute(update(Heading).where(Heading.id.in_(some)).values(is_reference=False, changed_at=work.now))
    variants = [(form, marc.flavour) for _a, marc, each in taken for form in each.see_from]
    ids = _headings(work, level, variants, load_id=load_id, is_reference=True) | authorities
    references = {
        number
        for some in batched({*ids.values()})
        for number in db.scalars(select(Heading.id).where(Heading.id.in_(some), Heading.is_reference))
    }
    links = []
    for number, (*_rest, each) in zip(own, taken, strict=True):
        if each.note:
            db.execute(update(Heading).filter_by(id=number, note="").values(note=each.note))
        for forms, usual in ((each.see_from, HeadingTie.VARIANT), (each.see_also, HeadingTie.RELATED)):
            for form in (form for form in forms if form.type and form.text in ids):
                other, kind = ids[form.text], form.tie if isinstance(form.tie, HeadingTie) else usual
                links.append((other, number, kind))
                links += [] if other in references else [(number, other, CONVERSE.get(kind, kind))]
    insert_heading_links(work, links)
    return {each.heading.text: number for number, (*_rest, each) in zip(own, taken, strict=True)}


def file_subjects(work: Work, authorities: list[Authority], load_id: int) -> None:
    """A string with subdivisions enters the dictionary only if something refers to it."""
    links = [
        (form.text, each.heading.text, kind)
        for each in authorities
        for form, kind in [
            *((form, DescriptorTie.SYNONYM) for form in each.see_from),
            *((form, form.tie) for form in each.see_also if isinstance(form.tie, DescriptorTie)),
        ]
        if fold(form.text)
    ]
    texts = [each.heading.text for each in authorities if SUBDIVISION not in each.heading.text]
    ids = descriptors_for(work, texts + [text for link in links for text in link[:2]], load_id)
    insert_descriptor_links(work, [(ids[start], ids[end], kind) for start, end, kind in links])
