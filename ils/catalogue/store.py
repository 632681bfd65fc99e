"""Writing records. The MARC fields are the master copy; the rest is derived from them in the same write.

Everything here takes many records at once, so that one typed at the desk and a million loaded from a
file go the same way.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sqlalchemy import delete, exists, or_, select, update

from ils.catalogue import authorities
from ils.catalogue.derived import Derived
from ils.catalogue.links import insert_links
from ils.core.bulk import batched, insert_rows, reserve_ids, stored
from ils.core.checks import check
from ils.core.i18n import N_, _
from ils.core.registry import Registry
from ils.core.work import Work
from ils.marc.record import Record as MarcRecord
from ils.search.indexing import index_records, unindex_records
from schema.authors import Contribution
from schema.catalogue import (
    CatalogueChange,
    DeletedRecord,
    Description,
    FilingTitle,
    Marc,
    Record,
    RecordPublisher,
    RecordRelation,
    StandardNumber,
    TitleKey,
)
from schema.subjects import RecordClass, Subject
from schema.terms.catalogue import ChangeKind, ChangeState

AFTER_SAVING: Registry[Callable[[Work, dict[int, Derived]], None]] = Registry()
"""What higher parts derive from records, told of those just added or replaced."""

BEFORE_DELETING: Registry[Callable[[Work, Sequence[int]], None]] = Registry()

_DERIVED_TABLES = (
    Marc,
    Description,
    StandardNumber,
    FilingTitle,
    Contribution,
    Subject,
    RecordClass,
    RecordPublisher,
    RecordRelation,
)
_DERIVED_COLUMNS = (
    "flavour nature genre frequency country language year title filing author imprint"
    " heading_id author_key class_number_id"
)


class _Batch:
    """Records with the headings, class numbers and publishers that they name."""

    def __init__(self, work: Work, records: dict[int, Derived], level: int) -> None:
        self.work, self.records = work, records
        self.summaries = summaries = {number: record.summary for number, record in records.items()}
        names = [
            (name, record.flavour)
            for record in records.values()
            for name in (*record.summary.names, *(s.name for s in record.summary.subjects if s.name))
        ]
        self.headings = authorities.headings_for(work, names, level)
        self.classes = authorities.classes_for(work, (c for s in summaries.values() for c in s.classes))
        self.publishers = authorities.publishers_for(work, (s.publisher for s in summaries.values()))

    def columns(self, record: Derived) -> tuple[Any, ...]:
        """In the order of `_DERIVED_COLUMNS`."""
        summary = record.summary
        name = summary.names[0] if summary.names else None
        return (
            *(str(record.flavour), str(summary.nature), str(summary.genre)),
            summary.frequency and str(summary.frequency),
            *(summary.country, summary.language, summary.year, record.title, record.titles[0].filing),
            name.text if name else "",
            record.imprint,
            *(self.headings[name.text] if name else (None, None)),
            self.classes[summary.classes[0]] if summary.classes else None,
        )

    def insert_parts(self) -> None:
        db, records, summaries = self.work.db, self.records.items(), self.summaries.items()
        insert_rows(db, Marc, "record_id fields", [(n, record.packed) for n, record in records])
        insert_rows(db, Description, "record_id isbd", [(n, summary.isbd) for n, summary in summaries])
        numbers = [(n, x.number, str(x.kind), x.valid) for n, summary in summaries for x in summary.numbers]
        insert_rows(db, StandardNumber, "record_id number kind valid", numbers, new_only=True)
        titles = [
            (n, place, title.title_key, title.filing, str(title.kind), title.text)
            for n, record in records
            for place, title in enumerate(record.titles)
        ]
        insert_rows(db, TitleKey, "key", [(key,) for key in sorted({t[2] for t in titles})], new_only=True)
        insert_rows(db, FilingTitle, "record_id position title_key filing kind text", titles)
        self._insert_access_points()
        insert_links(self.work, self.records)
        index_records(db, {n: record.words for n, record in records})
        for follow in AFTER_SAVING.all().values():
            follow(self.work, self.records)

    def _insert_access_points(self) -> None:
        db, summaries, headings, classes = self.work.db, self.summaries.items(), self.headings, self.classes
        parts = [
            (n, place, *headings[name.text], str(name.part))
            for n, summary in summaries
            for place, name in enumerate(summary.names)
        ]
        insert_rows(db, Contribution, "record_id position heading_id author_key part", parts)
        subjects = [
            (n, headings[name.text].id if name else None, text, filing)
            for n, record in self.records.items()
            for (text, name), filing in zip(record.summary.subjects, record.subject_filings, strict=True)
        ]
        insert_rows(db, Subject, "record_id heading_id text filing", subjects)
        further = [(n, classes[entry]) for n, summary in summaries for entry in summary.classes[1:]]
        insert_rows(db, RecordClass, "record_id class_number_id", further, new_only=True)
        published = [(n, self.publishers[s.publisher]) for n, s in summaries if s.publisher in self.publishers]
        insert_rows(db, RecordPublisher, "record_id partner_id", published)


def new_record_ids(work: Work, count: int) -> list[int]:
    return reserve_ids(work.db, Record, count)


def add_records(work: Work, records: dict[int, Derived], level: int, load_id: int | None = None) -> None:
    """The ids come from `new_record_ids`, or are those of deleted records being brought back."""
    if not records:
        return
    batch, db = _Batch(work, records, level), work.db
    made = (
        level,
        1,
        False,
        stored(db, Record.entered_on, work.today),
        stored(db, Record.changed_at, work.now),
    )
    rows = [(number, *batch.columns(record), *made, load_id) for number, record in records.items()]
    insert_rows(db, Record, f"id {_DERIVED_COLUMNS} level version corrected entered_on changed_at load_id", rows)
    batch.insert_parts()
    db.execute(delete(DeletedRecord).where(DeletedRecord.id.between(min(records), max(records)), _IS_BACK))


_IS_BACK = exists().where(Record.id == DeletedRecord.id)


def replace_records(work: Work, records: dict[int, Derived], level: int, *, corrected: bool) -> None:
    """`corrected` says that the change was made here, so that a later load must not overwrite it."""
    if not records:
        return
    batch, db = _Batch(work, records, level), work.db
    unindex_records(db, list(records))
    for some in batched(records):
        for model in _DERIVED_TABLES:
            db.execute(delete(model).where(model.record_id.in_(some)))
        touched = {
            "level": level,
            "corrected": corrected,
            "changed_at": work.now,
            "version": Record.version + 1,
        }
        db.execute(update(Record).where(Record.id.in_(some)).values(touched))
    names = ["id", *_DERIVED_COLUMNS.split()]
    rows = [dict(zip(names, (n, *batch.columns(record)), strict=True)) for n, record in records.items()]
    db.execute(update(Record), rows)
    db.expire_all()
    batch.insert_parts()


def delete_records(work: Work, record_ids: Sequence[int]) -> None:
    """The database refuses a record that copies, orders or loans still depend on."""
    for follow in BEFORE_DELETING.all().values():
        follow(work, record_ids)
    unindex_records(work.db, list(record_ids))
    for some in batched(record_ids):
        work.db.execute(delete(Record).where(Record.id.in_(some)))
    now = stored(work.db, DeletedRecord.deleted_at, work.now)
    insert_rows(work.db, DeletedRecord, "id deleted_at", [(number, now) for number in record_ids])


def marc_of(work: Work, record_ids: Sequence[int]) -> dict[int, MarcRecord]:
    query = select(Record.id, Marc.fields, Record.flavour).join(Marc)
    return {
        number: MarcRecord.unpack(fields, flavour)
        for some in batched(record_ids)
        for number, fields, flavour in work.db.execute(query.where(Record.id.in_(some))).all()
    }


def note_changes(work: Work, kind: ChangeKind, record_ids: Sequence[int], load_id: int | None = None) -> None:
    """Keep records as they stand, just before they are changed or deleted, or just after they are made."""
    query = select(Record.id, Record.title, Record.flavour, Record.level, Marc.fields).join(Marc)
    for some in batched(record_ids):
        for number, title, flavour, level, fields in work.db.execute(query.where(Record.id.in_(some))).all():
            change = CatalogueChange(kind=kind, state=ChangeState.APPLIED, label=title, made_at=work.now)
            change.record_id = change.record_number = number
            change.staff_id, change.load_id = work.actor.staff_id, load_id
            if kind is not ChangeKind.CREATE:
                change.before, change.before_flavour, change.before_level = fields, flavour, level
            work.db.add(change)
    work.db.flush()


@check(N_("Records"))
def every_record_is_whole(work: Work) -> Iterator[str]:
    lacking = (~exists().where(model.record_id == Record.id) for model in (Marc, Description, FilingTitle))
    for number in work.db.scalars(select(Record.id).where(or_(*lacking))).all():
        yield _("Record {number} lacks its MARC fields, its description or its filing title.", number=number)
