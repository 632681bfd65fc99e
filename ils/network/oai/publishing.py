"""The dates under which harvesters see changes.

A record's own date will not do: a long load commits records well after it, and copies change without it. So
whatever differs from the state last published is dated when a harvester asks, and no harvest can fall between a
change and its date.

Comparing a large catalogue takes too long for every request. That is done once a day; in between, only what bears a
later date of its own is compared.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Select, delete, func, orm, select

from ils.catalogue.origins import digest
from ils.core.bulk import batched, insert_rows, stored
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.network import holdings
from schema.authors import Heading
from schema.catalogue import DeletedRecord, Record
from schema.holdings import Item
from schema.network import CopiedRecord, Publication
from schema.subjects import ClassCaption
from schema.system import Counter
from schema.terms.catalogue import CatalogueFile

STRETCH = 5000
COMPARED_EVERY_TIME = 20_000
"""The largest file that is always compared whole."""
WHOLE_AT_LEAST_EVERY = timedelta(hours=36)
"""Longer than from one night's work to the next, which then spares the harvesters the wait."""
Among = Callable[[orm.InstrumentedAttribute[Any]], ColumnElement[bool]]
Source = tuple[orm.InstrumentedAttribute[Any], Select[*tuple[Any, ...]]]
_STATES: dict[CatalogueFile, tuple[Source, ...]] = {
    CatalogueFile.TITLES: (
        (Record.id, select(Record.id, Record.version, Record.changed_at)),
        (Item.record_id, holdings.OWN),
        (CopiedRecord.record_id, holdings.OF_MEMBERS),
    ),
    CatalogueFile.AUTHORS: (
        (Heading.id, select(Heading.id, Heading.text, Heading.changed_at).where(~Heading.is_reference)),
    ),
    CatalogueFile.SUBJECTS: ((ClassCaption.id, select(ClassCaption.id, ClassCaption.text, ClassCaption.changed_at)),),
}
"""The rows that make up each one's state, its id first."""


_DATED: dict[CatalogueFile, tuple[tuple[orm.InstrumentedAttribute[Any], ...], ...]] = {
    CatalogueFile.TITLES: ((Record.id, Record.changed_at), (DeletedRecord.id, DeletedRecord.deleted_at)),
    CatalogueFile.AUTHORS: ((Heading.id, Heading.changed_at),),
    CatalogueFile.SUBJECTS: ((ClassCaption.id, ClassCaption.changed_at),),
}


@dataclass(frozen=True)
class Published:
    changed: int


def _marks(work: Work, file: CatalogueFile, among: Among) -> dict[int, str]:
    states = defaultdict[int, list[object]](list)
    for key, rows in _STATES[file]:
        for row in work.db.connection().execute(rows.where(among(key))):
            states[row[0]].append(tuple(row))
    marks = {number: digest(repr(state)) for number, state in states.items()}
    if file is CatalogueFile.TITLES:  # One may have been copied through SRU, and deleted before any harvest.
        marks |= dict.fromkeys(work.db.scalars(select(DeletedRecord.id).where(among(DeletedRecord.id))), "")
    return marks


def publish(work: Work, file: CatalogueFile, numbers: Sequence[int]) -> int:
    """Date what has changed among these ids, and count it."""

    def among(ids: orm.InstrumentedAttribute[Any]) -> ColumnElement[bool]:
        return ids.between(numbers[0], numbers[-1]) if isinstance(numbers, range) else ids.in_(numbers)

    own = select(Publication.number, Publication.mark).filter_by(file=file).where(among(Publication.number))
    published = {number: mark for number, mark in work.db.connection().execute(own)}
    marks = dict.fromkeys(published, "") | _marks(work, file, among)
    if not (changed := [number for number, mark in marks.items() if mark != published.get(number)]):
        return 0
    with work.batch():
        for some in batched(number for number in changed if number in published):
            work.db.execute(delete(Publication).filter_by(file=file).where(Publication.number.in_(some)))
        now = stored(work.db, Publication.stamped_at, work.now.replace(microsecond=0))
        rows = [(str(file), number, now, marks[number]) for number in changed]
        insert_rows(work.db, Publication, "file number stamped_at mark", rows, new_only=True)
    return len(changed)


def _highest(work: Work, file: CatalogueFile) -> Iterator[int]:
    yield work.db.scalar(select(func.max(_STATES[file][0][0]))) or 0
    yield work.db.scalar(select(func.max(Publication.number)).where(Publication.file == file)) or 0
    if file is CatalogueFile.TITLES:
        yield work.db.scalar(select(func.max(DeletedRecord.id))) or 0


def _last_compared(file: CatalogueFile) -> str:
    """The counter that holds when, in minutes since 1970."""
    return f"published {file}"


def _publish_whole(work: Work, file: CatalogueFile) -> int:
    highest = max(_highest(work, file))
    changed = sum(publish(work, file, range(first, first + STRETCH)) for first in range(1, highest + 1, STRETCH))
    if highest > COMPARED_EVERY_TIME:
        with work.batch():
            work.db.merge(Counter(name=_last_compared(file), value=int(work.now.timestamp()) // 60))
    return changed


def publish_changes(work: Work, file: CatalogueFile) -> None:
    """What a harvester's first request does."""
    last = work.db.get(Counter, _last_compared(file))
    since = datetime.fromtimestamp(last.value * 60, UTC) if last else None
    if since is None or not timedelta(0) <= work.now - since < WHOLE_AT_LEAST_EVERY:
        _publish_whole(work, file)
        return
    recent = {number for key, at in _DATED[file] for number in work.db.scalars(select(key).where(at >= since))}
    for some in batched(sorted(recent)):
        publish(work, file, some)


@transaction("oai.publish", Access.BATCHES)
def publish_catalogue(work: Work) -> Published:
    """Compare the whole catalogue with what harvesters were last shown, and date what has changed."""
    return Published(sum(_publish_whole(work, file) for file in CatalogueFile))
