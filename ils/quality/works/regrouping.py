"""Keeping the catalogue's works current as records come, change and go."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import Select, delete, func, orm, select
from sqlalchemy.orm import InstrumentedAttribute

from ils.catalogue import store
from ils.catalogue.derived import Derived
from ils.core.batches import short_batches
from ils.core.bulk import batched, insert_rows
from ils.core.checks import check
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.tallies import waiting_for
from ils.core.timed_work import TimedWork
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.extensions import OTHER_EDITIONS
from ils.quality.matching.grouping import works_among
from ils.quality.matching.works import work_profile_of
from ils.quality.rulings import ruled
from ils.quality.sources import Described, from_catalogue
from ils.quality.works.describing import describe_work
from schema.catalogue import Record
from schema.quality import UngroupedRecord, WorkKey, WorkMember, WorkRecord
from schema.terms.quality import RulingKind

MOST_AT_ONCE = 20
"""A save of more records than this leaves them for `work.group`, so that a load is not slowed."""
MOST_SHARING_A_KEY = 60


def _where_in(work: Work, query: Select[int], column: InstrumentedAttribute[int], values: Iterable[int]) -> set[int]:
    return {found for some in batched(values) for found in work.db.scalars(query.where(column.in_(some)))}


def editions_of(work: Work, record_ids: Iterable[int]) -> set[int]:
    """The records of the works that these belong to."""
    own = orm.aliased(WorkMember)
    return _where_in(
        work, select(WorkMember.record_id).join(own, own.work_id == WorkMember.work_id), own.record_id, record_ids
    )


def _sharing(work: Work, keys: set[str]) -> set[int]:
    """Of a very common key, the latest records; their works bring in the rest."""
    place = func.row_number().over(partition_by=WorkKey.key, order_by=WorkKey.record_id.desc()).label("place")
    found: set[int] = set()
    for some in batched(keys):
        ranked = select(WorkKey.record_id, place).where(WorkKey.key.in_(some)).subquery()
        found.update(work.db.scalars(select(ranked.c.record_id).where(ranked.c.place <= MOST_SHARING_A_KEY)))
    return found


def regroup(work: Work, record_ids: Collection[int], leaving: Collection[int] = ()) -> None:
    """Work out again the works of these records and of all that they may touch, without those `leaving`."""
    records = {int(record.name): record for record in from_catalogue(work, sorted(record_ids))}
    profiles = {number: work_profile_of(marc, summary) for number, (_name, marc, summary) in records.items()}
    keys = [(number, key) for number, profile in profiles.items() for key in profile.keys]
    near = _sharing(work, {key for _number, key in keys}) | records.keys()
    near |= {number for pair in ruled(work, RulingKind.SAME_WORK, records) for number in pair}
    for some in batched(records):
        for model in (WorkKey, UngroupedRecord):
            work.db.execute(delete(model).where(model.record_id.in_(some)))
    insert_rows(work.db, WorkKey, "record_id key", keys)

    near |= editions_of(work, near)
    for other in from_catalogue(work, sorted(near - records.keys() - set(leaving))):
        records[int(other.name)], profiles[int(other.name)] = other, work_profile_of(other.marc, other.summary)
    numbers = sorted(records)
    at = {number: place for place, number in enumerate(numbers)}
    joined, apart = (
        [(at[a], at[b]) for a, b in sorted(ruled(work, kind, numbers)) if a in at and b in at]
        for kind in (RulingKind.SAME_WORK, RulingKind.OTHER_WORKS)
    )
    groups = works_among([profiles[number] for number in numbers], joined, apart)
    _store(work, [[records[numbers[place]] for place in group] for group in groups], near, set(record_ids))


def _store(work: Work, groups: list[list[Described]], considered: set[int], changed: set[int]) -> None:
    """A work keeps its number, which other systems may have copied, with the most of its records."""
    db, members = work.db, select(WorkMember.record_id, WorkMember.work_id)
    was = {
        n: held for some in batched(considered) for n, held in db.execute(members.where(WorkMember.record_id.in_(some)))
    }
    sizes, now = Counter(was.values()), dict[int, int]()
    unclaimed = set(sizes)
    for group in sorted(groups, key=len, reverse=True):
        numbers = [int(record.name) for record in group]
        earlier = Counter(was[number] for number in numbers if was.get(number) in unclaimed).most_common(1)
        work_id, staying = earlier[0] if earlier else (0, 0)
        unclaimed.discard(work_id)
        if not (staying == len(numbers) == sizes[work_id] and changed.isdisjoint(numbers)):
            work_id = _described(work, work_id, group)
        now |= dict.fromkeys(numbers, work_id)
    for some in batched([number for number, work_id in was.items() if now.get(number) != work_id]):
        db.execute(delete(WorkMember).where(WorkMember.record_id.in_(some)))
    for some in batched(unclaimed):
        db.execute(delete(WorkRecord).where(WorkRecord.id.in_(some)))
    insert_rows(
        db, WorkMember, "record_id work_id", [(n, work_id) for n, work_id in now.items() if was.get(n) != work_id]
    )


def _described(work: Work, work_id: int, group: list[Described]) -> int:
    described = describe_work(group)
    row = work.db.get_one(WorkRecord, work_id) if work_id else WorkRecord()
    row.title, row.year = described.title.text, described.year
    row.author = described.creators[0].text if described.creators else ""
    row.filing = fold(f"{row.title[described.title.skip :]} {row.author}")[:300]
    work.db.add(row)
    work.db.flush()
    return row.id


def _after_saving(work: Work, records: dict[int, Derived]) -> None:
    if len(records) <= MOST_AT_ONCE:
        regroup(work, records)
    else:
        insert_rows(work.db, UngroupedRecord, "record_id", [(number,) for number in records], new_only=True)


def _before_deleting(work: Work, record_ids: Sequence[int]) -> None:
    if editions := editions_of(work, record_ids):
        staying = editions.difference(record_ids)
        for some in batched(record_ids):
            work.db.execute(delete(WorkKey).where(WorkKey.record_id.in_(some)))
        regroup(work, staying, leaving=record_ids)
        for some in batched(_where_in(work, select(WorkMember.work_id), WorkMember.record_id, record_ids)):
            work.db.execute(delete(WorkRecord).where(WorkRecord.id.in_(some)))  # every record of these is leaving


store.AFTER_SAVING.add("works", _after_saving)
store.BEFORE_DELETING.add("works", _before_deleting)
OTHER_EDITIONS.add("works", lambda work, record_id: editions_of(work, [record_id]) - {record_id})


@waiting_for("work.list")
def count_ungrouped(work: Work) -> int:
    return work.db.scalar(select(func.count()).select_from(UngroupedRecord)) or 0


@dataclass(frozen=True)
class Grouped:
    examined: int
    works: int
    records: int
    """That are in a work."""


@transaction("work.group", Access.BATCHES)
def group_works(work: Work, everything: bool = False) -> Grouped:
    """Group the records of recent loads into works.

    Records saved one by one are grouped as they are saved. `everything` goes through the whole catalogue again.
    """
    if everything:
        for some in short_batches(work, work.db.scalars(select(Record.id)).all(), _("Grouping records into works")):
            with work.batch():
                here = work.db.scalars(select(Record.id).where(Record.id.in_(some)))
                insert_rows(work.db, UngroupedRecord, "record_id", [(number,) for number in here], new_only=True)
    # In the order of their authors and titles, most editions of a work fall in one batch.
    waiting = work.db.scalars(select(Record.id).join(UngroupedRecord).order_by(Record.author_key, Record.filing)).all()
    for some in short_batches(work, waiting, _("Grouping records into works")):
        with work.batch():
            regroup(work, some)
    works, records = work.db.execute(select(func.count(WorkMember.work_id.distinct()), func.count())).one()
    return Grouped(len(waiting), works, records)


TimedWork(400, N_("Works of loaded records"), group_works, lambda done: _("Records: {count}", count=done.examined))


@check(N_("Works"))
def every_work_has_two_records(work: Work) -> Iterator[str]:
    counted = select(WorkRecord.title).outerjoin(WorkMember).group_by(WorkRecord.id, WorkRecord.title)
    for title in work.db.scalars(counted.having(func.count(WorkMember.record_id) < 2)).all():
        yield _("The work “{title}” has fewer than two records.", title=title)
