"""Linking a record to a related title, by writing the field that names it."""

from dataclasses import dataclass

from sqlalchemy import select, update

from ils.catalogue.changes.journal import Outcome, Saved
from ils.catalogue.origins import Origin, agency, insert_origins
from ils.catalogue.refs import RecordRef
from ils.catalogue.saving import fields_of, require_version, save_record
from ils.core.errors import Invalid, NotFound
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.describe import describe
from ils.marc.editing.links import with_link, without_link
from ils.marc.marks import split_typed
from ils.marc.summary import CONTINUING, Link
from schema.catalogue import Record, RecordLink, RecordRelation
from schema.loads import RecordOrigin
from schema.terms.catalogue import NumberKind, Relation

_OWN_NUMBERS = "(links)"
"""The source of the numbers given here to records that had none by which to be named."""


@dataclass(frozen=True)
class LinkLine:
    position: int
    kind: Relation
    title: str
    number: str
    record: int | None


def control_number_for(work: Work, target: Record, linking_agency: str) -> str:
    """How a record of that agency names the target, so that the link ties now and after any later change."""
    origins = select(RecordOrigin).where(RecordOrigin.record_id == target.id).order_by(RecordOrigin.id.desc())
    for origin in work.db.scalars(origins):
        if origin.control_number != origin.digest and (origin.agency or not linking_agency):
            is_bare = origin.agency == linking_agency == ""
            return origin.control_number if is_bare else f"({origin.agency}){origin.control_number}"
    own = Origin(work.library.code or "", f"ils{target.id}", "")
    insert_origins(work, [(target.id, own)], _OWN_NUMBERS, load_id=None)
    return f"({own.agency}){own.control_number}"


def link_records(work: Work, record: Record, target: Record, kind: Relation, numbering: str = "") -> Saved:
    """Say in the record how it stands to the target. The target shows the link from its side unchanged."""
    if record.id == target.id:
        raise Invalid(_("A title cannot be linked to itself."), argument="to")
    marc, named = fields_of(work, record), describe(fields_of(work, target))
    wanted = NumberKind.ISSN if target.nature in CONTINUING else NumberKind.ISBN
    standard = next((each.number for each in named.numbers if each.valid and each.kind is wanted), "")
    control = control_number_for(work, target, agency(marc))
    link = Link(kind, named.title.text, named.title.skip, numbering, control, standard)
    saved = save_record(work, record, with_link(marc, link))
    if saved.state is not Outcome.PROPOSED:
        own = select(RecordRelation.id).where(RecordRelation.record_id == record.id)
        bare = control.partition(")")[2] if control.startswith("(") else control
        meant = RecordLink.relation_id.in_(own) & (RecordLink.control_number == bare)
        work.db.execute(update(RecordLink).where(meant, RecordLink.title == link.title).values(record_id=target.id))
    return saved


@transaction("record.link")
def link_record(
    work: Work,
    record: RecordRef,
    to: RecordRef | None = None,
    kind: Relation = Relation.RELATED,
    number: Line = "",
    title: Line = "",
) -> Saved:
    """Link a title to a related one.

    `to` is a record of the catalogue; `title` names one that it does not have. `number` is the number in a
    series, or the place in a host.
    """
    if to:
        return link_records(work, record, to, kind, number)
    if not title:
        raise Invalid(_("Choose the related title, or name one that is not in the catalogue."), argument="to")
    return save_record(work, record, with_link(fields_of(work, record), Link(kind, *split_typed(title), number)))


@transaction("record.links", Access.READ)
def list_links(work: Work, record: RecordRef, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[LinkLine]:
    """List the related titles that a record names."""
    tied = select(RecordRelation.kind, RecordLink.title, Record.id, Record.title).join_from(RecordRelation, RecordLink)
    tied = tied.join(Record, Record.id == RecordLink.record_id).where(RecordRelation.record_id == record.id)
    targets = {(kind, named): (number, title) for kind, named, number, title in work.db.execute(tied)}
    lines = []
    for position, link in enumerate(describe(fields_of(work, record)).links, 1):
        number, held = targets.get((link.relation, link.title), (None, link.standard_number or link.control_number))
        lines.append(LinkLine(position, link.relation, link.title or held, link.numbering, number))
    return Page(len(lines), tuple(lines[offset : offset + limit]))


@transaction("record.unlink")
def unlink_record(work: Work, record: RecordRef, position: int, version: int | None = None) -> Saved:
    """Remove a link to a related title.

    `position` is the one that `record.links` gives.
    """
    require_version(work, record, version)
    marc = fields_of(work, record)
    links = describe(marc).links
    if not 1 <= position <= len(links):
        raise NotFound(_("The record has no link {position}.", position=position), argument="position")
    return save_record(work, record, without_link(marc, links[position - 1]))
