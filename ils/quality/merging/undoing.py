"""The merges that have been made, and undoing any of them."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from sqlalchemy import delete, select, update

from ils.catalogue import store
from ils.catalogue.changes.deciding import RESTORING
from ils.catalogue.derived import derive
from ils.catalogue.levels import require_level
from ils.catalogue.links import tie_links
from ils.catalogue.redirects import record_or_survivor
from ils.catalogue.saving import fields_of, write_records
from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Line
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.record import Field
from ils.marc.record import Record as MarcRecord
from ils.quality.duplicates.waiting import queue_pair
from ils.quality.merging import aftermath
from ils.quality.merging.fields import without_fields
from ils.quality.merging.merging import CANCELLED_HOLDS, CARRIED_RULINGS, LAST_COPY
from ils.quality.merging.references import return_references
from schema.catalogue import Record
from schema.people import Staff
from schema.quality import Campaign, Merge, MergedRecord, Ruling
from schema.terms.catalogue import CatalogueFile, ChangeKind, Flavour
from schema.terms.quality import PairOrigin

MergeRef = Annotated[Merge, Numbered(Merge, N_("There is no merge {text}."))]


@dataclass(frozen=True)
class MergeLine:
    id: int
    merged_on: date
    title: str
    record: int
    dropped: int
    dropped_titles: tuple[str, ...]
    automatic: bool
    who: str
    campaign: str
    undone_on: date | None


def _line(merge: Merge, who: str | None, campaign: str | None) -> MergeLine:
    titles = tuple(record.title for record in merge.records)
    made = (merge.id, merge.merged_on, merge.title, merge.kept_number, merge.dropped, titles, merge.automatic)
    return MergeLine(*made, who or "", campaign or "", merge.undone_on)


@transaction("record.merges", Access.READ)
def list_merges(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[MergeLine]:
    """List the merges of records, the latest first."""
    merges = select(Merge, Staff.name, Campaign.name).outerjoin(Staff, Staff.id == Merge.staff_id)
    merges = merges.outerjoin(Campaign, Campaign.id == Merge.campaign_id)
    merges = merges.where(Merge.title.icontains(find, autoescape=True)) if find else merges
    return page(work, merges.order_by(Merge.id.desc()), offset, limit, _line)


@dataclass(frozen=True)
class Unmerged:
    id: int
    title: str
    restored: tuple[int, ...]


def _unpacked(gained: str) -> list[Field]:
    return MarcRecord.unpack(gained, Flavour.MARC21).fields  # the flavour plays no part in unpacking


def _take_back(work: Work, number: int, gained: list[Field]) -> None:
    """From the kept record; if that has been merged in its turn, from what it passed on as well."""
    if record := work.db.get(Record, number):
        held = fields_of(work, record)
        store.note_changes(work, ChangeKind.EDIT, [number])
        write_records(work, {number: without_fields(held, gained)}, record.level)
    elif away := work.db.get(MergedRecord, number):
        away.fields = without_fields(MarcRecord.unpack(away.fields, away.flavour), gained).pack()
        later = work.db.get_one(Merge, away.merge_id)
        work.db.flush()
        if passed_on := [field for field in _unpacked(later.gained) if field in gained]:
            _take_back(work, later.kept_number, passed_on)


def _bring_back(work: Work, away: MergedRecord, survivor: int | None) -> None:
    number = away.number
    store.add_records(work, {number: derive(MarcRecord.unpack(away.fields, away.flavour))}, away.level, away.load_id)
    as_it_was = {"version": away.version + 1, "corrected": away.corrected, "entered_on": away.entered_on}
    work.db.execute(update(Record).filter_by(id=number).values(as_it_was))
    return_references(work, away.moved, number, survivor)
    work.db.execute(delete(Ruling).where(Ruling.id.in_(away.moved[CARRIED_RULINGS])))
    if survivor:
        aftermath.follow_copies(work, number, survivor, *away.moved[LAST_COPY])
        aftermath.follow_numbers(work, number, survivor)


def _refuse_restoring(work: Work, number: int) -> None:
    if away := work.db.get(MergedRecord, number):
        raise Refused(_("“{title}” was merged into another record. Undo that merge instead.", title=away.title))


RESTORING.add("merged", _refuse_restoring)


@transaction("record.unmerge")
def unmerge_records(work: Work, merge: MergeRef) -> Unmerged:
    """Undo a merge.

    The records come back under their own numbers, with their copies and all that has happened to those since.
    They wait among the duplicates again, where only a person can merge them.
    """
    if merge.undone_on:
        raise Refused(_("That merge has been undone already."))
    kept = record_or_survivor(work.db, merge.kept_number)
    for level in (kept.level if kept else 0, *(away.level for away in merge.records)):
        require_level(work, CatalogueFile.TITLES, level, merge.title)
    survivor, untouched = (
        kept.id if kept else None,
        kept and (kept.id, kept.version) == (merge.kept_number, merge.version),
    )
    restored = [away.number for away in merge.records]
    cancelled = [hold for away in merge.records for hold in away.moved[CANCELLED_HOLDS]]
    for away in merge.records:
        _bring_back(work, away, survivor)
    merge.records, merge.undone_on = [], work.today
    work.db.flush()
    work.db.expire_all()
    _take_back(work, merge.kept_number, _unpacked(merge.gained))
    if untouched:
        work.db.execute(update(Record).filter_by(id=survivor).values(corrected=merge.was_corrected))
    tie_links(work, restored)
    aftermath.revive_holds(work, cancelled, [*restored, survivor or 0])
    for number in restored if survivor else ():
        queue_pair(work, number, survivor or 0, PairOrigin.UNMERGED)
    return Unmerged(merge.id, merge.title, tuple(restored))
