"""Which libraries hold a title, or one volume or year of it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from sqlalchemy import orm, select

from ils.core.registry import Registry
from ils.core.work import Work
from schema.catalogue import Record
from schema.holdings import Item
from schema.terms.catalogue import Nature
from schema.terms.holdings import ItemStatus

GONE = (ItemStatus.MISSING, ItemStatus.LOST, ItemStatus.WITHDRAWN)
_NUMBERS = re.compile(r"(\d{1,9})(?:\s*[-/]\s*(\d{1,9}))?", re.ASCII)


@dataclass(frozen=True)
class Holder:
    library_id: int
    library: str
    library_name: str
    shelfmark: str
    statement: str
    certain: bool
    """False where the library has the title, but nothing says whether it has the part asked for."""


Source = Callable[[Work, Record, int | None, int | None], Iterable[Holder]]
"""Given the record, the volume and the year."""
HOLDERS: Registry[Source] = Registry()


def holders_of(work: Work, record: Record, volume: int | None = None, year: int | None = None) -> list[Holder]:
    """One line for each run or shelf mark, the certain ones first. A library may have several."""
    found = {holder for source in HOLDERS.all().values() for holder in source(work, record, volume, year)}
    return sorted(found, key=lambda each: (not each.certain, each.library, each.shelfmark, each.statement))


def holder(item: Item, *, certain: bool) -> Holder:
    library = item.library
    return Holder(library.id, library.code or "", library.name, item.shelfmark, item.holdings or item.volume, certain)


def items_in_stock(work: Work, record: Record) -> list[Item]:
    query = select(Item).where(Item.record_id == record.id, Item.status.not_in(GONE))
    return list(work.db.scalars(query.options(orm.joinedload(Item.library))))


def _copies(work: Work, record: Record, volume: int | None, year: int | None) -> Iterator[Holder]:
    """A copy with a holdings statement is a run, for which the serials answer."""
    is_serial = record.nature in (Nature.SERIAL, Nature.SERIES)
    for item in items_in_stock(work, record):
        if item.holdings:
            continue
        spans = [(int(first), int(last or first)) for first, last in _NUMBERS.findall(item.volume)]
        volumes, years = [span for span in spans if span[0] < 1000][:1], [span for span in spans if span[0] >= 1000]
        asked = ((volume, volumes), (year if is_serial else None, years))
        answers = [any(a <= n <= max(a, b) for a, b in known) for n, known in asked if n is not None and known]
        if all(answers):
            yield holder(item, certain=bool(answers) or not is_serial or (volume is None and year is None))


HOLDERS.add("copies", _copies)
