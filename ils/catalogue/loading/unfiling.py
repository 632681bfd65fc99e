"""Taking authority records out of the files: those that their source has deleted, and those of an undone load."""

from sqlalchemy import ColumnElement, Select, delete, exists, orm, select

from ils.catalogue.loading.entering import SUBJECTS
from ils.catalogue.subjects.dictionary import IS_IN_A_CAPTION, LINKS
from ils.core.dependants import is_depended_on
from ils.core.work import Work
from ils.marc.authority import Authority
from ils.search.keys import heading_filing
from schema.authors import AuthorityRecord, Heading, HeadingLink, HeadingRelation, RetiredAuthority
from schema.catalogue import CatalogueChange
from schema.subjects import Descriptor, DescriptorLink, DescriptorRelation, DescriptorUse

_HAS_A_RECORD = exists().where(AuthorityRecord.heading_id == Heading.id)
_REFERS_TO_A_RECORD = exists().where(
    HeadingRelation.heading_id == Heading.id,
    HeadingLink.relation_id == HeadingRelation.id,
    AuthorityRecord.heading_id == HeadingLink.heading_id,
)


def retire(work: Work, row: AuthorityRecord, load_id: int, level: int) -> None:
    """It is kept aside, for the load that replaces or deletes it to be undone."""
    named = {name: getattr(row, name) for name in ("heading_id", "flavour", "fields", "source", "load_id")}
    work.db.add(RetiredAuthority(retired_by_id=load_id, level=level, **named))
    work.db.delete(row)
    work.db.flush()


def is_in_use(work: Work, row: AuthorityRecord, authority: Authority) -> bool:
    """Whether titles or captions have its heading."""
    if row.heading_id:
        return bool(work.db.scalar(select(is_depended_on(Heading)).select_from(Heading).filter_by(id=row.heading_id)))
    uses = select(DescriptorUse.id).join(Descriptor).where(Descriptor.filing == heading_filing(authority.heading.text))
    return authority.heading.named in SUBJECTS and work.db.scalar(uses.limit(1)) is not None


def _is_idle() -> ColumnElement[bool]:
    by_hand = exists().where(CatalogueChange.heading_id == Heading.id, ~CatalogueChange.consequential)
    needed = is_depended_on(Heading) | _HAS_A_RECORD | _REFERS_TO_A_RECORD | by_hand
    return Heading.load_id.is_not(None) & ~needed


def _drop_heading(work: Work, heading_id: int) -> None:
    """With the see-references that loads gave it, unless another authority record stands for it."""
    other = orm.aliased(Heading)
    if work.db.scalar(select(AuthorityRecord.id).filter_by(heading_id=heading_id).limit(1)):
        return
    references = select(other.id).join(HeadingRelation, HeadingRelation.heading_id == other.id)
    references = references.join(HeadingLink, HeadingLink.relation_id == HeadingRelation.id)
    ids = work.db.scalars(references.where(HeadingLink.heading_id == heading_id, other.is_reference)).all()
    work.db.execute(delete(Heading).where(Heading.id.in_([heading_id, *ids]), _is_idle()))


def _drop_descriptor(work: Work, authority: Authority) -> None:
    """With those of its synonyms that lead nowhere else. One that D entered stays."""
    loaded = select(Descriptor.id).where(Descriptor.load_id.is_not(None), ~IS_IN_A_CAPTION)
    for form in (authority.heading, *authority.see_from):
        if number := work.db.scalar(loaded.where(Descriptor.filing == heading_filing(form.text))):
            ends = (DescriptorRelation.descriptor_id == number) | (DescriptorLink.descriptor_id == number)
            if form is authority.heading or not work.db.execute(LINKS.where(ends).limit(1)).first():
                work.db.execute(delete(Descriptor).filter_by(id=number))


def take_out(work: Work, row: AuthorityRecord, authority: Authority, load_id: int, level: int) -> None:
    heading_id = row.heading_id
    retire(work, row, load_id, level)
    if heading_id:
        _drop_heading(work, heading_id)
    elif authority.heading.named in SUBJECTS:
        _drop_descriptor(work, authority)


def filed_by(load_id: int) -> tuple[Select[int], ...]:
    """A load's authority records; and, once those are gone, its headings and descriptors that nothing else needs."""
    return (
        select(AuthorityRecord.id).filter_by(load_id=load_id),
        select(RetiredAuthority.id).filter_by(load_id=load_id),
        select(Heading.id).where(Heading.load_id == load_id, _is_idle()),
        select(Descriptor.id).where(Descriptor.load_id == load_id, ~IS_IN_A_CAPTION),
    )
