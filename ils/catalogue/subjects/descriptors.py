"""The work of D: marking descriptors in captions, and linking them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import and_, delete, func, or_, select

from ils.catalogue.changes.journal import IS_PROPOSED, Outcome, enter_change
from ils.catalogue.levels import level_for
from ils.catalogue.subjects import dictionary
from ils.catalogue.subjects.captions import CaptionState, save_caption
from ils.catalogue.subjects.classes import language_meant
from ils.catalogue.subjects.dictionary import CONVERSE, LINKS
from ils.catalogue.subjects.marking import descriptors_in, without_stars
from ils.catalogue.subjects.refs import ClassText, DescriptorText, class_named, has_words
from ils.core.bulk import batched, begins
from ils.core.code_lists import Language
from ils.core.errors import Invalid, NotFound, Refused
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.marks import typed
from ils.search.keys import class_key, heading_filing
from schema.catalogue import CatalogueChange
from schema.subjects import (
    ClassCaption,
    ClassNumber,
    Descriptor,
    DescriptorKey,
    DescriptorLink,
    DescriptorRelation,
    DescriptorUse,
)
from schema.terms.catalogue import CatalogueFile, ChangeKind, DescriptorTie, Scheme

ALIKE_FOR = 8
"""How many first characters make two descriptors look alike."""
MOST_ALIKE = 12
_START, _END = DescriptorRelation.descriptor_id, DescriptorLink.descriptor_id
_PROPOSED_FOR = select(CatalogueChange.caption_id).where(IS_PROPOSED, CatalogueChange.caption_id.is_not(None))
_TO_MARK = and_(ClassCaption.marked.is_(None), ClassCaption.id.not_in(_PROPOSED_FOR))


@dataclass(frozen=True)
class Word:
    """A word that is to be a descriptor, and those of the dictionary that begin as it does."""

    text: str
    known: bool
    alike: tuple[str, ...]


@dataclass(frozen=True)
class Marked:
    id: int
    title: str
    state: Outcome
    change: int | None
    descriptors: tuple[Word, ...]


@dataclass(frozen=True)
class CaptionLine:
    id: int
    number: str
    scheme: Scheme
    language: str
    text: str
    marked: str | None
    level: int


@dataclass(frozen=True)
class LinkedTerm:
    text: str
    kind: DescriptorTie
    """What this term is to the descriptor."""


@dataclass(frozen=True)
class DescriptorLine:
    id: int
    text: str
    classes: tuple[str, ...]
    subjects: int
    links: tuple[LinkedTerm, ...]


def _word(work: Work, text: str) -> Word:
    filing = heading_filing(text)
    near = select(Descriptor.filing, Descriptor.text).join(DescriptorKey)
    near = near.where(begins(DescriptorKey.key, filing[:ALIKE_FOR]))
    others = work.db.execute(near.where(Descriptor.filing != filing).order_by(Descriptor.filing).limit(MOST_ALIKE))
    return Word(text, _find(work, text) is not None, tuple(other for _filing, other in others))


def _find(work: Work, text: str) -> Descriptor | None:
    return work.db.scalar(select(Descriptor).filter_by(filing=heading_filing(text)))


def _named(work: Work, text: str, argument: str) -> Descriptor:
    if found := _find(work, text):
        return found
    raise NotFound(_("“{text}” is not in the dictionary.", text=text), argument=argument)


def _lines(work: Work, descriptors: Sequence[Descriptor]) -> tuple[DescriptorLine, ...]:
    ids = [descriptor.id for descriptor in descriptors]
    classes, links = defaultdict[int, list[str]](list), defaultdict[int, list[LinkedTerm]](list)
    uses = select(DescriptorUse.descriptor_id).select_from(DescriptorUse).where(DescriptorUse.descriptor_id.in_(ids))
    captioned = uses.add_columns(ClassNumber.number, ClassCaption.text).join(ClassCaption).join(ClassNumber)
    for number, class_number, caption in work.db.execute(captioned.order_by(ClassNumber.key)):
        classes[number].append(f"{class_number} {caption}")
    counted = uses.add_columns(func.count(DescriptorUse.subject_id)).group_by(DescriptorUse.descriptor_id)
    subjects = {number: count for number, count in work.db.execute(counted)}
    for own, other in ((_END, _START), (_START, _END)):
        linked = LINKS.with_only_columns(own, DescriptorLink.kind, Descriptor.text).where(own.in_(ids))
        for number, kind, text in work.db.execute(
            linked.join(Descriptor, Descriptor.id == other).order_by(Descriptor.filing)
        ):
            links[number].append(LinkedTerm(text, kind if own is _END else CONVERSE.get(kind, kind)))
    return tuple(
        DescriptorLine(d.id, d.text, tuple(classes[d.id]), subjects.get(d.id, 0), tuple(links[d.id]))
        for d in descriptors
    )


@transaction("caption.list", Access.READ)
def list_captions(
    work: Work, to_mark: bool = True, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[CaptionLine]:
    """List the captions whose descriptors are still to be marked, or all of them."""
    caption = ClassCaption
    query = select(caption.id, ClassNumber.number, ClassNumber.scheme, caption.language, caption.text, caption.marked)
    query = query.add_columns(caption.level).join_from(caption, ClassNumber).where(*[_TO_MARK] * to_mark)
    query = query.where(begins(ClassNumber.key, class_key(find)) | has_words(caption.filing, find))
    return page(work, query.order_by(ClassNumber.key, caption.id), offset, limit, CaptionLine)


@waiting_for("caption.list")
def captions_to_mark(work: Work) -> int:
    return work.db.scalar(select(func.count()).select_from(ClassCaption).where(_TO_MARK)) or 0


@transaction("descriptor.resembling", Access.READ)
def find_alike_descriptors(work: Work, caption: Line = "", term: Line = "") -> Page[Word]:
    """List the starred words of a caption, or one term, each with the descriptors that begin alike."""
    found = tuple(_word(work, text) for text in [*descriptors_in(typed(caption)), term] if heading_filing(text))
    return Page(len(found), found)


@transaction("descriptor.mark")
def mark_descriptors(
    work: Work, number: ClassText, caption: str, scheme: Scheme | None = None, language: Language = ""
) -> Marked:
    """Correct a caption and mark its descriptors.

    Put `*` before each word, or hyphenated group of words, that is to enter the dictionary: `Labour *unions`.
    """
    owner, marked = class_named(work, number, scheme), typed(caption)
    found = tuple(_word(work, text) for text in descriptors_in(marked))
    language = language_meant(work, owner, language)
    saved = save_caption(work, owner, CaptionState(owner.scheme, owner.number, language, without_stars(marked), marked))
    return Marked(saved.id, saved.title, saved.state, saved.change, found)


@transaction("descriptor.list", Access.READ)
def list_descriptors(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[DescriptorLine]:
    """List the dictionary, or the descriptors that have the words of `find`."""
    query = select(Descriptor).where(has_words(Descriptor.filing, find)).order_by(Descriptor.filing)
    found = page(work, query, offset, limit, lambda descriptor: descriptor)
    return Page(found.total, tuple(line for some in batched(found.rows) for line in _lines(work, some)))


def _unlink(work: Work, one: int, other: int) -> bool:
    between = or_(*(_START.in_([start]) & _END.in_([end]) for start, end in ((one, other), (other, one))))
    found = work.db.scalars(LINKS.with_only_columns(DescriptorLink.id).where(between)).all()
    work.db.execute(delete(DescriptorLink).where(DescriptorLink.id.in_(found)))
    return bool(found)


def _is_above(work: Work, upper: int, lower: int) -> bool:
    reached, newest = {upper}, {upper}
    while newest:
        down = LINKS.with_only_columns(_END).where(_START.in_(newest), DescriptorLink.kind == DescriptorTie.BROADER)
        up = LINKS.with_only_columns(_START).where(_END.in_(newest), DescriptorLink.kind == DescriptorTie.NARROWER)
        newest = {*work.db.scalars(down), *work.db.scalars(up)} - reached
        reached |= newest
    return lower in reached


@transaction("descriptor.link")
def link_descriptors(
    work: Work, descriptor: DescriptorText, to: DescriptorText, kind: DescriptorTie = DescriptorTie.SYNONYM
) -> DescriptorLine:
    """Link two descriptors.

    `kind` is what the first is to the second. One that is in no caption enters the dictionary here.
    """
    level_for(work, CatalogueFile.SUBJECTS)
    if heading_filing(descriptor) == heading_filing(to):
        raise Invalid(_("A descriptor cannot be linked to itself."), argument="to")
    numbers = dictionary.descriptors_for(work, [descriptor, to])
    start, end = numbers[descriptor], numbers[to]
    _unlink(work, start, end)
    upper, lower = (start, end) if kind is DescriptorTie.BROADER else (end, start)
    if kind is not DescriptorTie.SYNONYM and _is_above(work, lower, upper):
        raise Refused(_("That would make a term broader than itself, through the links that it has."), argument="kind")
    dictionary.insert_descriptor_links(work, [(start, end, kind)])
    label = _("{name}, linked to {other}", name=descriptor, other=to)
    enter_change(work, CatalogueFile.SUBJECTS, ChangeKind.EDIT, f"{label} ({_(kind.label)})")
    return _lines(work, [work.db.get_one(Descriptor, start)])[0]


@transaction("descriptor.unlink")
def unlink_descriptors(work: Work, descriptor: DescriptorText, to: DescriptorText) -> DescriptorLine:
    """Remove the link between two descriptors.

    One that is then in no caption and no link leaves the dictionary.
    """
    level_for(work, CatalogueFile.SUBJECTS)
    start, end = _named(work, descriptor, "descriptor"), _named(work, to, "to")
    if not _unlink(work, start.id, end.id):
        raise NotFound(_("“{name}” and “{other}” are not linked.", name=descriptor, other=to), argument="to")
    label = _("{name}, no longer linked to {other}", name=descriptor, other=to)
    enter_change(work, CatalogueFile.SUBJECTS, ChangeKind.EDIT, label)
    [line] = _lines(work, [start])
    dictionary.drop_idle(work, [start.id, end.id])
    return line
