"""The dates under which harvesters see changes.

A record's own date will not do: a long load commits records well after it, and copies change without it. So
whatever differs from the state last published is dated when a harvester asks, and no harvest can fall between a
change and its date.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Select, delete, func, orm, select

from ils.catalogue.origins import digest
from ils.core.bulk import batched, insert_rows, stored
from ils.core.work import Work
from ils.network import holdings
from schema.authors import Heading
from schema.catalogue import DeletedRecord, Record
from schema.holdings import Item
from schema.network import CopiedRecord, Publication
from schema.subjects import ClassCaption
from schema.terms.catalogue import CatalogueFile

STRETCH = 5000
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


def _marks(work: Work, file: CatalogueFile, first: int, last: int) -> dict[int, str]:
    states = defaultdict[int, list[object]](list)
    for key, rows in _STATES[file]:
        for row in work.db.connection().execute(rows.where(key.between(first, last))):
            states[row[0]].append(tuple(row))
    marks = {number: digest(repr(state)) for number, state in states.items()}
    if file is CatalogueFile.TITLES:  # One may have been copied through SRU, and deleted before any harvest.
        marks |= dict.fromkeys(
            work.db.scalars(select(DeletedRecord.id).where(DeletedRecord.id.between(first, last))), ""
        )
    return marks


def publish(work: Work, file: CatalogueFile, first: int, last: int) -> None:
    """Date what has changed among these ids."""
    own = (
        select(Publication.number, Publication.mark).filter_by(file=file).where(Publication.number.between(first, last))
    )
    published = {number: mark for number, mark in work.db.connection().execute(own)}
    marks = dict.fromkeys(published, "") | _marks(work, file, first, last)
    if not (changed := [number for number, mark in marks.items() if mark != published.get(number)]):
        return
    with work.batch():
        for some in batched(number for number in changed if number in published):
            work.db.execute(delete(Publication).filter_by(file=file).where(Publication.number.in_(some)))
        now = stored(work.db, Publication.stamped_at, work.now.replace(microsecond=0))
        rows = [(str(file), number, now, marks[number]) for number in changed]
        insert_rows(work.db, Publication, "file number stamped_at mark", rows, new_only=True)


def _highest(work: Work, file: CatalogueFile) -> Iterator[int]:
    yield work.db.scalar(select(func.max(_STATES[file][0][0]))) or 0
    yield work.db.scalar(select(func.max(Publication.number)).where(Publication.file == file)) or 0
    if file is CatalogueFile.TITLES:
        yield work.db.scalar(select(func.max(DeletedRecord.id))) or 0


def publish_all(work: Work, file: CatalogueFile) -> None:
    for first in range(1, max(_highest(work, file)) + 1, STRETCH):
        publish(work, file, first, first + STRETCH - 1)
