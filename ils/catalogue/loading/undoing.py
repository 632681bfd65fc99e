"""Undoing a whole load, except for what people have built on since."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from sqlalchemy import Select, delete, exists, func, orm, select

from ils.catalogue import levels, store
from ils.catalogue.derived import Derived, derive
from ils.catalogue.links import tie_links
from ils.catalogue.loading.filing import refile
from ils.catalogue.loading.history import LoadRef
from ils.catalogue.loading.unfiling import filed_by
from ils.catalogue.origins import insert_origins, origin_of
from ils.core.batches import short_batches
from ils.core.dependants import is_depended_on
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.record import Record as MarcRecord
from schema.authors import RetiredAuthority
from schema.catalogue import CatalogueChange, Record
from schema.holdings import Item
from schema.loads import Load, RecordOrigin
from schema.terms.catalogue import ChangeKind, ChangeState, LoadState


@dataclass(frozen=True)
class Undone:
    id: int
    removed: int
    restored: int
    items: int
    kept: int
    """Records that stay as they are: corrected or updated since, or with copies, orders or loans."""


def _in_steps(work: Work, text: str, ids: Select[int], act: Callable[[list[int]], object]) -> int:
    """Act on a few rows at a time, each step in a batch of its own, and return how many there were."""
    column, done = ids.selected_columns[0], 0
    for some in short_batches(work, work.db.scalars(ids.order_by(column)).all(), text):
        with work.batch():
            act(still := list(work.db.scalars(ids.where(column.in_(some)).order_by(column))))
        done += len(still)
    return done


def _remove(work: Work, text: str, ids: Select[int]) -> int:
    column = ids.selected_columns[0]
    return _in_steps(work, text, ids, lambda some: work.db.execute(delete(column.table).where(column.in_(some))))


def _untouched_changes(load_id: int, level: int) -> Select[int]:
    change, later = CatalogueChange, orm.aliased(CatalogueChange)
    changed_since = exists().where(
        later.record_id == change.record_id,
        later.id > change.id,
        later.state.in_([ChangeState.APPLIED, ChangeState.ACCEPTED]),
    )
    above = exists().where(Record.id == change.record_id, Record.corrected | (Record.level > level))
    still_there = (change.kind == ChangeKind.DELETE) | change.record_id.is_not(None)
    return select(change.id).where(change.load_id == load_id, still_there, ~changed_since, ~above)


def _restore(work: Work, source: str, change_ids: list[int]) -> None:
    states: dict[tuple[ChangeKind, int], dict[int, Derived]] = defaultdict(dict)
    for change in work.db.scalars(select(CatalogueChange).where(CatalogueChange.id.in_(change_ids))):
        if change.before and change.before_flavour and change.record_number:
            earlier = derive(MarcRecord.unpack(change.before, change.before_flavour))
            states[change.kind, change.before_level or levels.IMPORTED][change.record_number] = earlier
    work.db.execute(delete(CatalogueChange).where(CatalogueChange.id.in_(change_ids)))
    for (kind, level), records in states.items():
        if kind is ChangeKind.DELETE:
            store.add_records(work, records, level)
        else:
            store.replace_records(work, records, level, corrected=False)
        origins = [(number, origin_of(record.marc, record.packed)) for number, record in records.items()]
        for number, origin in origins:
            named = delete(RecordOrigin).filter_by(record_id=number, source=source)
            work.db.execute(named.filter_by(control_number=origin.control_number))
        insert_origins(work, origins, source, load_id=None)
        tie_links(work, list(records))


@transaction("load.undo", Access.BATCHES)
def undo_load(work: Work, load: LoadRef) -> Undone:
    """Undo a load.

    Its copies and new records go, and what it updated or deleted comes back. Whatever has since been
    corrected, lent or ordered stays.
    """
    number, source, level = load.id, load.source, levels.title_level(work)
    if load.state is LoadState.UNDONE:
        raise Refused(_("That load has been undone already."))

    unused = select(Item.id).where(Item.load_id == number, work.ours(Item.library_id), ~is_depended_on(Item))
    items = _remove(work, _("Removing copies"), unused)
    changes = _untouched_changes(number, level)
    restored = _in_steps(work, _("Restoring records"), changes, partial(_restore, work, source))
    as_loaded = select(Record.id).where(
        Record.load_id == number,
        Record.level <= level,
        ~exists().where(CatalogueChange.record_id == Record.id),
        ~Record.corrected,
        ~is_depended_on(Record),
    )
    removed = _in_steps(work, _("Removing records"), as_loaded, partial(store.delete_records, work))
    _remove(work, _("Removing records"), select(RecordOrigin.id).filter_by(load_id=number, matched=True))
    authorities, *_others = (_remove(work, _("Removing records"), ids) for ids in filed_by(number))
    retired = select(RetiredAuthority.id).filter_by(retired_by_id=number)
    restored += _in_steps(work, _("Restoring records"), retired, partial(refile, work))

    with work.batch():
        work.db.get_one(Load, number).state = LoadState.UNDONE
    left = [select(func.count()).where(model.load_id == number) for model in (Record, CatalogueChange)]
    kept = sum(work.db.scalar(count) or 0 for count in left)
    return Undone(number, removed + authorities, restored, items, kept)
