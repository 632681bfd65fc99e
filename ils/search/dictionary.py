"""Following the dictionary of descriptors: synonyms, narrower terms, and the classes that they caption."""

from functools import partial, reduce

from sqlalchemy import bindparam, orm, select, union

from ils.search.access_points import in_classes
from ils.search.keys import heading_filing
from ils.search.selection import Selection, either
from ils.search.word_query import AnyOf, Zone
from ils.search.wording import Typed
from schema.subjects import (
    ClassCaption,
    Descriptor,
    DescriptorLink,
    DescriptorRelation,
    DescriptorUse,
    Subject,
)
from schema.terms.catalogue import DescriptorTie

MOST_DESCRIPTORS = 100
_BY_FILING = select(Descriptor.id).where(Descriptor.filing == bindparam("filing"))


def _with_synonyms_and_narrower(db: orm.Session, descriptor: int) -> list[int]:
    start, end, kind = DescriptorRelation.descriptor_id, DescriptorLink.descriptor_id, DescriptorLink.kind
    links = select(DescriptorRelation).join(DescriptorLink)
    reached, newest = {descriptor}, {descriptor}
    while newest and len(reached) < MOST_DESCRIPTORS:
        forwards = links.with_only_columns(end).where(start.in_(newest), kind != DescriptorTie.NARROWER)
        backwards = links.with_only_columns(start).where(end.in_(newest), kind != DescriptorTie.BROADER)
        newest = set(db.scalars(union(forwards, backwards))) - reached
        reached |= newest
    return sorted(reached)


def by_descriptor(db: orm.Session, text: str) -> Selection | None:
    """None when the text is not a descriptor."""
    descriptor = db.scalar(_BY_FILING, {"filing": heading_filing(text)})
    if descriptor is None:
        return None
    related = _with_synonyms_and_narrower(db, descriptor)
    used = DescriptorUse.descriptor_id.in_(related)
    terms = map(Typed.read, db.scalars(select(Descriptor.filing).where(Descriptor.id.in_(related))))
    ways = [
        Selection(AnyOf(tuple(term.query((Zone.subject,)) for term in terms))),
        in_classes(select(ClassCaption.class_number_id).join(DescriptorUse).where(used)),
        Selection.of(select(Subject.record_id).join(DescriptorUse).where(used)),
    ]
    return reduce(partial(either, db), ways)
