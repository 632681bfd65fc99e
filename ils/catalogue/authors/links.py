"""Links between headings. A see-reference points one way; two authorities point at each other."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import ColumnElement, and_, delete, or_, select, update

from ils.catalogue.authors.refs import HeadingRef, authority_for
from ils.catalogue.authors.repointing import repoint_records
from ils.catalogue.changes.journal import enter_change
from ils.catalogue.levels import level_for, require_level
from ils.core.bulk import batched, insert_rows
from ils.core.errors import Invalid, NotFound, Refused
from ils.core.i18n import _
from ils.core.transactions import transaction
from ils.core.work import Work
from schema.authors import Heading, HeadingLink, HeadingRelation
from schema.terms.catalogue import CatalogueFile, ChangeKind, HeadingTie

CONVERSE = {HeadingTie.EARLIER: HeadingTie.LATER, HeadingTie.LATER: HeadingTie.EARLIER}
LINKS = select(HeadingRelation.heading_id, HeadingLink.heading_id, HeadingLink.kind).join_from(
    HeadingRelation, HeadingLink
)
"""What the first heading is to the second."""


@dataclass(frozen=True)
class Linked:
    id: int
    to: int
    records: int
    """How many now have the authority in the place of the see-reference."""


def insert_heading_links(work: Work, links: Iterable[tuple[int, int, HeadingTie]]) -> None:
    """Those that are there already stay as they are."""
    for some in batched(links):
        starts = sorted({start for start, _end, _kind in some})
        insert_rows(work.db, HeadingRelation, "heading_id", [(start,) for start in starts], new_only=True)
        own = select(HeadingRelation.heading_id, HeadingRelation.id).where(HeadingRelation.heading_id.in_(starts))
        relations = {start: number for start, number in work.db.execute(own)}
        rows = [(relations[start], end, str(kind)) for start, end, kind in some if start != end]
        insert_rows(work.db, HeadingLink, "relation_id heading_id kind", rows, new_only=True)


def _from_to(start: int, end: int) -> ColumnElement[bool]:
    relation = select(HeadingRelation.id).where(HeadingRelation.heading_id == start)
    return and_(HeadingLink.relation_id.in_(relation), HeadingLink.heading_id == end)


def remove_heading_link(work: Work, one: int, other: int) -> bool:
    between = or_(_from_to(one, other), _from_to(other, one))
    found = work.db.scalars(select(HeadingLink.id).where(between)).all()
    work.db.execute(delete(HeadingLink).where(between))
    bare = HeadingRelation.id.not_in(
        select(HeadingLink.relation_id).where(HeadingLink.relation_id == HeadingRelation.id)
    )
    work.db.execute(delete(HeadingRelation).where(HeadingRelation.heading_id.in_([one, other]), bare))
    return bool(found)


def move_to_authority(work: Work, heading: Heading) -> int:
    """The records of a see-reference go to the heading that it leads to, and so do the references to it."""
    kept = authority_for(work, heading)
    if kept is heading:
        return 0
    inward = work.db.execute(LINKS.where(HeadingLink.heading_id == heading.id)).all()
    for start, _end, kind in inward:
        work.db.execute(delete(HeadingLink).where(_from_to(start, heading.id)))
        insert_heading_links(work, [(start, kept.id, kind)])
    return repoint_records(work, heading, kept)


def _journal(work: Work, heading: Heading, to: Heading, label: str) -> None:
    work.db.execute(update(Heading).where(Heading.id.in_([heading.id, to.id])).values(changed_at=work.now))
    text = label.format(name=heading.text, other=to.text)
    enter_change(work, CatalogueFile.AUTHORS, ChangeKind.EDIT, text, heading_id=heading.id)


@transaction("heading.link")
def link_headings(work: Work, heading: HeadingRef, to: HeadingRef, kind: HeadingTie = HeadingTie.VARIANT) -> Linked:
    """Link two headings.

    `kind` is what the first is to the second. Linking them again changes the kind. The records of a
    see-reference move to its authority.
    """
    level_for(work, CatalogueFile.AUTHORS)
    if heading.id == to.id:
        raise Invalid(_("A heading cannot be linked to itself."), argument="to")
    if heading.is_reference and to.is_reference:
        raise Refused(_("Both are see-references. Link each to the form that the records use."), argument="to")
    if to.is_reference:
        heading, to, kind = to, heading, CONVERSE.get(kind, kind)
    if heading.is_reference:
        require_level(work, CatalogueFile.AUTHORS, heading.level, heading.text)
    remove_heading_link(work, heading.id, to.id)
    back = [] if heading.is_reference else [(to.id, heading.id, CONVERSE.get(kind, kind))]
    insert_heading_links(work, [(heading.id, to.id, kind), *back])
    _journal(work, heading, to, _("{name}, linked to {other}"))
    return Linked(heading.id, to.id, move_to_authority(work, heading))


@transaction("heading.unlink")
def unlink_headings(work: Work, heading: HeadingRef, to: HeadingRef) -> Linked:
    """Remove the link between two headings."""
    lower = min(heading, to, key=lambda each: (not each.is_reference, each.level))
    require_level(work, CatalogueFile.AUTHORS, lower.level, lower.text)
    if not remove_heading_link(work, heading.id, to.id):
        raise NotFound(_("“{name}” and “{other}” are not linked.", name=heading.text, other=to.text), argument="to")
    _journal(work, heading, to, _("{name}, no longer linked to {other}"))
    return Linked(heading.id, to.id, 0)
