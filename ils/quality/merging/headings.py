"""Merging the headings of one author, and undoing that."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from sqlalchemy import func, select

from ils.catalogue.authors.links import LINKS, insert_heading_links, link_headings, remove_heading_link
from ils.catalogue.authors.refs import HeadingRef
from ils.catalogue.authors.repointing import records_using
from ils.catalogue.changes.journal import enter_change
from ils.catalogue.changes.undoing import undo_changes
from ils.catalogue.levels import HIGHEST, require_level
from ils.catalogue.saving import fields_of, write_records
from ils.core.bulk import batched
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import N_, _
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.quality.matching.agents import agent_of, dates_conflict
from schema.authors import Heading, HeadingLink, HeadingRelation
from schema.catalogue import CatalogueChange, Record
from schema.people import Staff
from schema.quality import HeadingMerge
from schema.terms.catalogue import CatalogueFile, ChangeKind, HeadingTie

HeadingMergeRef = Annotated[HeadingMerge, Numbered(HeadingMerge, N_("There is no merge {text}."))]


@dataclass(frozen=True)
class HeadingMergeLine:
    id: int
    merged_on: date
    heading: int
    text: str
    dropped: tuple[str, ...]
    records: int
    who: str
    undone_on: date | None


@dataclass(frozen=True)
class HeadingsUnmerged:
    id: int
    restored: int
    kept: int
    """Records in which the name has been changed again, and stays as it is."""


def _line(merge: HeadingMerge, text: str, who: str | None) -> HeadingMergeLine:
    dropped = merge.undoing["dropped"]
    names, records = tuple(each["text"] for each in dropped), {n for each in dropped for n in each["records"]}
    made = (merge.id, merge.merged_on, merge.heading_id, text)
    return HeadingMergeLine(*made, names, len(records), who or _("The operator"), merge.undone_on)


def _links_of(work: Work, *headings: Heading) -> set[tuple[int, int, str]]:
    ids = [heading.id for heading in headings]
    links = work.db.execute(LINKS.where(HeadingRelation.heading_id.in_(ids) | HeadingLink.heading_id.in_(ids)))
    return {(start, end, str(kind)) for start, end, kind in links}


def _drop(work: Work, heading: Heading, keep: Heading) -> dict[str, Any]:
    """Returns all that undoes it."""
    links, records = _links_of(work, heading, keep), records_using(work, heading)
    last_change = work.db.scalar(select(func.max(CatalogueChange.id))) or 0
    heading.is_reference = True
    work.db.flush()
    link_headings(work, heading, keep, HeadingTie.VARIANT)
    changes = select(CatalogueChange.id).where(CatalogueChange.id > last_change, CatalogueChange.consequential)
    linked = _links_of(work, heading, keep)
    return {
        "heading": heading.id,
        "text": heading.text,
        "records": records,
        "changes": list(work.db.scalars(changes)),
        "links_made": sorted(linked - links),
        "links_lost": sorted(links - linked),
    }


@transaction("heading.merge")
def merge_headings(
    work: Work, keep: HeadingRef, drop: tuple[HeadingRef, ...], confirm: bool = False
) -> HeadingMergeLine:
    """Merge the headings of one author, in all their records.

    A dropped form stays as a see-reference to the kept one. `confirm` merges in spite of different dates.
    """
    if not drop or keep in drop:
        raise Invalid(_("Name another heading to merge into this one."), argument="drop")
    for heading in (keep, *drop):
        require_level(work, CatalogueFile.AUTHORS, heading.level, heading.text)
        if heading.is_reference:
            raise Invalid(_("“{name}” is only a see-reference. Has it been merged already?", name=heading.text))
        if not confirm and dates_conflict(agent_of(keep.text, keep.type), agent_of(heading.text, heading.type)):
            message = _("“{kept}” and “{name}” have different dates, and so seem to be different people.")
            raise NeedsConfirmation(message.format(kept=keep.text, name=heading.text), argument="confirm")
    undoing = {"dropped": [_drop(work, heading, keep) for heading in dict.fromkeys(drop)]}
    merge = HeadingMerge(heading_id=keep.id, merged_on=work.today, staff_id=work.actor.staff_id, undoing=undoing)
    work.db.add(merge)
    work.db.flush()
    return _line(merge, keep.text, work.staff.name if work.staff else None)


@transaction("heading.merges", Access.READ)
def list_heading_merges(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[HeadingMergeLine]:
    """List the merges of authors, the latest first."""
    merges = select(HeadingMerge, Heading.text, Staff.name).join_from(HeadingMerge, Heading)
    merges = merges.outerjoin(Staff, Staff.id == HeadingMerge.staff_id)
    return page(work, merges.order_by(HeadingMerge.id.desc()), offset, limit, _line)


def _bring_back(work: Work, dropped: dict[str, Any], keep: Heading) -> set[int]:
    """Returns the records that have the heading again."""
    db = work.db
    if (heading := db.get(Heading, dropped["heading"])) is None:
        raise Refused(
            _("“{name}” has been deleted since. Restore the records from their versions.", name=dropped["text"])
        )
    require_level(work, CatalogueFile.AUTHORS, heading.level, heading.text)
    heading.is_reference, heading.changed_at, keep.changed_at = False, work.now, work.now
    for start, end, _kind in dropped["links_made"]:
        remove_heading_link(work, start, end)
    lost = [link for link in dropped["links_lost"] if db.get(Heading, link[0]) and db.get(Heading, link[1])]
    insert_heading_links(work, [(start, end, HeadingTie(kind)) for start, end, kind in lost])
    label = _("{name}, no longer linked to {other}", name=heading.text, other=keep.text)
    enter_change(work, CatalogueFile.AUTHORS, ChangeKind.EDIT, label, heading_id=heading.id)
    restored = {number for some in batched(dropped["changes"]) for number in undo_changes(work, some, HIGHEST)}
    # One that spells the name as a see-reference was never rewritten, only filed under the kept heading.
    for record in filter(None, (db.get(Record, number) for number in dropped["records"] if number not in restored)):
        write_records(work, {record.id: fields_of(work, record)}, record.level, corrected=record.corrected)
    return set(records_using(work, heading))


@transaction("heading.unmerge")
def unmerge_headings(work: Work, merge: HeadingMergeRef) -> HeadingsUnmerged:
    """Undo a merge of authors.

    Each dropped form is an authority again, with its see-references, and its records get it back.
    """
    keep, dropped = work.db.get_one(Heading, merge.heading_id), merge.undoing["dropped"]
    if merge.undone_on:
        raise Refused(_("That merge has been undone already."))
    if keep.is_reference:
        raise Refused(_("“{name}” has been merged in its turn. Undo that merge first.", name=keep.text))
    require_level(work, CatalogueFile.AUTHORS, keep.level, keep.text)
    moved = {number for each in dropped for number in each["records"]}
    restored = moved & {number for each in reversed(dropped) for number in _bring_back(work, each, keep)}
    merge.undone_on = work.today
    return HeadingsUnmerged(merge.id, len(restored), len(moved - restored))
