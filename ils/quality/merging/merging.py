"""Merging duplicates into one record."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select, update

from ils.catalogue import store
from ils.catalogue.levels import require_level, title_level
from ils.catalogue.refs import RecordRef
from ils.catalogue.saving import write_records
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _, ngettext
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import CONTINUING
from ils.quality.duplicates.campaigns import CampaignRef, within
from ils.quality.duplicates.groups import best_first, pairs_of, records_in
from ils.quality.duplicates.waiting import hand_pairs_over
from ils.quality.matching.profile import profile_of
from ils.quality.matching.scoring import judge
from ils.quality.merging import aftermath
from ils.quality.merging.fields import gained_fields, with_fields
from ils.quality.merging.references import move_references
from ils.quality.rulings import carry_rulings, couple, ruled
from ils.quality.settings import Thresholds
from schema.catalogue import CatalogueChange, Record, RecordLink, RecordRelation
from schema.quality import DuplicatePair, Merge, MergedRecord
from schema.terms.catalogue import CatalogueFile, ChangeKind, ChangeState
from schema.terms.quality import PairOrigin, RulingKind

MOST_DROPPED = 50
_KEPT_COLUMNS = ("title", "flavour", "level", "version", "corrected", "entered_on", "load_id")
CANCELLED_HOLDS, CARRIED_RULINGS, LAST_COPY = "cancelled holds", "carried rulings", "last copy"


@dataclass(frozen=True)
class Merged:
    id: int
    record: int
    title: str
    dropped: int
    copies: int
    fields: int


def _require_mergeable(work: Work, records: Sequence[Record]) -> None:
    for record in records:
        require_level(work, CatalogueFile.TITLES, record.level, record.title)
    proposed = select(CatalogueChange.label).where(CatalogueChange.state == ChangeState.PROPOSED)
    if title := work.db.scalar(proposed.where(CatalogueChange.record_id.in_([record.id for record in records[1:]]))):
        raise Refused(_("A change to “{title}” is proposed. Decide on it first, or keep that record.", title=title))


def merge_into(work: Work, kept: Record, dropped: Sequence[Record], campaign_id: int | None) -> Merge:
    _require_mergeable(work, [kept, *dropped])
    db, number, level, numbers = work.db, kept.id, kept.level, [record.id for record in dropped]
    marc = store.marc_of(work, [number, *numbers])
    gained = gained_fields(marc[number], (marc[n] for n in numbers))
    merge = Merge(kept_number=number, title=kept.title, dropped=len(dropped), merged_on=work.today)
    merge.staff_id, merge.campaign_id = work.actor.staff_id, campaign_id
    merge.gained, merge.was_corrected = MarcRecord("", gained, kept.flavour).pack(), kept.corrected
    merge.version = kept.version + 1
    # A link from one of the records to another would become a link to itself.
    own_links = RecordLink.relation_id.in_(select(RecordRelation.id).where(RecordRelation.record_id.in_(marc)))
    db.execute(update(RecordLink).where(own_links, RecordLink.record_id.in_(marc)).values(record_id=None))
    for record in dropped:
        moved = move_references(work, record.id, number) | {
            CANCELLED_HOLDS: aftermath.cancel_second_holds(work, number),
            CARRIED_RULINGS: carry_rulings(work, record.id, number),
            LAST_COPY: [aftermath.last_copy(work)],
        }
        as_it_was = {name: getattr(record, name) for name in _KEPT_COLUMNS}
        merge.records.append(
            MergedRecord(number=record.id, survivor_id=number, fields=marc[record.id].pack(), moved=moved, **as_it_was)
        )
    db.add(merge)
    hand_pairs_over(work, numbers, number)
    store.delete_records(work, numbers)
    store.note_changes(work, ChangeKind.EDIT, [number])
    write_records(work, {number: with_fields(marc[number], gained)}, level)
    return merge


@transaction("record.merge")
def merge_records(
    work: Work, keep: RecordRef, drop: tuple[RecordRef, ...], campaign: CampaignRef | None = None, confirm: bool = False
) -> Merged:
    """Merge duplicates into one record.

    The kept record gains the others' copies, orders, holds, requests, issues and links, their notes and
    subjects, and their control numbers. `confirm` merges a serial with what is none.
    """
    if keep in drop:
        raise Invalid(_("A record cannot be merged with itself. Has that merge been made already?"), argument="drop")
    if not 0 < len(drop) <= MOST_DROPPED:
        raise Invalid(_("Name from 1 to {most} records to merge into it.", most=MOST_DROPPED), argument="drop")
    if not confirm and len({record.nature in CONTINUING for record in (keep, *drop)}) > 1:
        raise NeedsConfirmation(_("One of these records is a serial and another is not."), argument="confirm")
    merge = merge_into(work, keep, drop, campaign.id if campaign else None)
    copies = sum(len(record.moved.get("item.record_id", ())) for record in merge.records)
    fields = len(MarcRecord.unpack(merge.gained, keep.flavour).fields)
    return Merged(merge.id, merge.kept_number, merge.title, merge.dropped, copies, fields)


@dataclass(frozen=True)
class SureMerges:
    merges: int
    dropped: int
    left: int
    """Groups with a sure pair that still need a person."""


def _sure_ones(work: Work, cluster: int) -> list[Record]:
    """The best record of a group's sure pairs, then those that are sure to be it and that nothing parts."""
    thresholds, pairs = Thresholds.of(work), pairs_of(work, cluster)
    sure = [pair for pair in pairs if pair.score >= thresholds.sure and pair.origin is PairOrigin.FOUND]
    unmerged = [pair for pair in pairs if pair.origin is PairOrigin.UNMERGED]
    numbers = sorted(records_in(sure) - records_in(unmerged))
    barred = ruled(work, RulingKind.NOT_DUPLICATES, numbers)
    profiles = {int(number): profile_of(marc, summary) for number, marc, summary in best_first(work, numbers)}
    chosen: list[int] = []
    for number, profile in profiles.items():
        verdicts = [judge(profiles[other], profile) for other in chosen]
        is_sure = not chosen or thresholds.is_sure(verdicts[0].score, profile.year, profiles[chosen[0]].year)
        is_parted = any(couple(number, other) in barred for other in chosen)
        if is_sure and not is_parted and all(verdict.score >= thresholds.review for verdict in verdicts):
            chosen.append(number)
        if len(chosen) > MOST_DROPPED:
            break
    return [work.db.get_one(Record, number) for number in chosen]


@transaction("duplicate.merge_sure", Access.BATCHES)
def merge_sure_duplicates(work: Work, campaign: CampaignRef | None = None) -> SureMerges:
    """Merge all the duplicates that are sure.

    Early books, records above your level and merges that were undone are left for review. Each merge can
    be undone on its own.
    """
    title_level(work)
    sure = select(DuplicatePair.cluster).where(DuplicatePair.score >= Thresholds.of(work).sure, within(campaign))
    clusters, campaign_id = sorted(set(work.db.scalars(sure))), campaign.id if campaign else None
    merges = dropped = 0
    for done, cluster in enumerate(clusters):
        work.progress(ngettext("{count} merge made", "{count} merges made", merges), done / len(clusters))
        with work.batch():
            if len(records := _sure_ones(work, cluster)) < 2:
                continue
            try:
                _require_mergeable(work, records)
            except Refused:
                continue
            merge = merge_into(work, records[0], records[1:], campaign_id)
            merge.automatic = True
            merges, dropped = merges + 1, dropped + merge.dropped
    return SureMerges(merges, dropped, len(clusters) - merges)
