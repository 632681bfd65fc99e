"""Saving one record's MARC fields under the rule of levels, and rewriting many for a change made elsewhere."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from sqlalchemy import func, select, update

from ils.catalogue import store
from ils.catalogue.changes.journal import Outcome, Saved, enter_change
from ils.catalogue.derived import Derived, derive
from ils.catalogue.levels import title_level
from ils.catalogue.links import tie_links
from ils.catalogue.origins import insert_origins, origin_of
from ils.core.bulk import batched
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.record import Record as MarcRecord
from schema.catalogue import CatalogueChange, Record, RecordLink, RecordRelation
from schema.people import Staff
from schema.terms.catalogue import CatalogueFile, ChangeKind, ChangeState

_NAMED = (RecordRelation.record_id, RecordLink.agency, RecordLink.control_number, RecordLink.standard_number)


def fields_of(work: Work, record: Record) -> MarcRecord:
    return store.marc_of(work, [record.id])[record.id]


def add_record(work: Work, number: int, marc: MarcRecord, level: int | None = None) -> Derived:
    """A new record, by default at the actor's level, or a deleted one again. Number it by `store.new_record_ids`."""
    derived = derive(marc)
    store.add_records(work, {number: derived}, level or title_level(work))
    insert_origins(work, [(number, origin_of(marc, derived.packed))], source=work.library.code or "", load_id=None)
    tie_links(work, [number])
    store.note_changes(work, ChangeKind.CREATE, [number])
    return derived


def require_version(work: Work, record: Record, version: int | None) -> None:
    if version is not None and version != record.version:
        changes = select(Staff.name).select_from(CatalogueChange).outerjoin(Staff, Staff.id == CatalogueChange.staff_id)
        changes = changes.where(CatalogueChange.record_id == record.id, CatalogueChange.state == ChangeState.APPLIED)
        who = work.db.scalar(changes.order_by(CatalogueChange.id.desc()).limit(1)) or _("The operator")
        message = _("{who} changed this record after you opened it. Nothing of yours has been saved yet.", who=who)
        raise Refused(message, argument="version")


def save_record(work: Work, record: Record, marc: MarcRecord, version: int | None = None, **columns: object) -> Saved:
    """Applied if the actor's level is at least the record's, and otherwise kept as a proposal.

    `version` is the one that was opened; a later one is a refusal. `columns` go to the journal's line.
    """
    level, held = title_level(work), fields_of(work, record)
    require_version(work, record, version)
    if marc == held:
        return Saved(record.id, record.title, Outcome.UNCHANGED)
    proposed = level < record.level
    columns |= {"before": held.pack(), "before_flavour": record.flavour, "before_level": record.level}
    columns |= {"record_id": record.id, "record_number": record.id, "after": marc.pack() if proposed else None}
    change = enter_change(work, CatalogueFile.TITLES, ChangeKind.EDIT, record.title, proposed=proposed, **columns)
    if not proposed:
        write_records(work, {record.id: marc}, level)
    return Saved(record.id, record.title, Outcome.PROPOSED if proposed else Outcome.APPLIED, change.id)


def write_records(work: Work, records: Mapping[int, MarcRecord], level: int, *, corrected: bool = True) -> None:
    """No rule is applied and nothing is journalled. A link that stays keeps the title that it was tied to."""
    links = select(RecordLink.id, RecordLink.record_id, *_NAMED).join_from(RecordRelation, RecordLink)
    for some in batched(records, 500):
        own = links.where(RecordRelation.record_id.in_(some))
        tied = {tuple(named): target for _id, target, *named in work.db.execute(own) if target and any(named[2:])}
        store.replace_records(work, {number: derive(records[number]) for number in some}, level, corrected=corrected)
        rows = work.db.execute(own).all() if tied else []
        if ties := [{"id": row[0], "record_id": tied[row[2:]]} for row in rows if row[2:] in tied]:
            work.db.execute(update(RecordLink), ties)
        tie_links(work, some)


def write_journalled(work: Work, records: Mapping[int, MarcRecord], level: int, **columns: object) -> None:
    """`columns` say in the journal what these changes were a part of."""
    last = work.db.scalar(select(func.max(CatalogueChange.id))) or 0
    store.note_changes(work, ChangeKind.EDIT, list(records))
    work.db.execute(update(CatalogueChange).where(CatalogueChange.id > last).values(columns))
    write_records(work, records, level)


def rewrite_records(work: Work, record_ids: Sequence[int], rewrite: Callable[[MarcRecord], MarcRecord]) -> int:
    """Carry a change of a heading or a class number into records, whatever their levels, which they keep.

    Returns how many changed.
    """
    count = 0
    for some in batched(record_ids, 500):
        changed = {n: new for n, marc in store.marc_of(work, some).items() if (new := rewrite(marc)) != marc}
        by_level: dict[int, dict[int, MarcRecord]] = defaultdict(dict)
        for number, level in work.db.execute(select(Record.id, Record.level).where(Record.id.in_(changed))).all():
            by_level[level][number] = changed[number]
        for level, records in by_level.items():
            write_journalled(work, records, level, consequential=True)
        count += len(changed)
    return count
