"""A stretch of shelves, and the copies that should stand on it, in their order."""

import re
from dataclasses import dataclass
from functools import cached_property

from sqlalchemy import ColumnElement, false, func, select

from ils.core.bulk import within
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.results import Page, page
from ils.core.shelf_order import place_beginning, place_key, shelf_key
from ils.core.work import Work
from schema.holdings import Item, Section
from schema.people import Partner
from schema.subjects import ClassNumber
from schema.terms.catalogue import Scheme
from schema.terms.holdings import ItemStatus

MARKS_SAMPLED = 2000
_ONLY_UDC = re.compile(r"""\d{1,3}(\.\d+)*(\((0\d|=?\d{3}|4\d?\)|7\d\))|:\d|=\d|"\d)|\d{3}\.\d{3}\.\d""")
_END = "\U0010ffff"


@dataclass(frozen=True)
class Shelves:
    """With no section, all of the library's. `last` takes in whatever begins with it."""

    library_id: int
    section: Section | None
    first: str
    last: str
    udc: bool

    @property
    def name(self) -> str:
        stretch = f"{self.first or '…'} – {self.last or '…'}" if self.first or self.last else ""
        return " · ".join(filter(None, (self.section.name if self.section else _("Whole library"), stretch)))

    def key(self, mark: str) -> str:
        return place_key(mark, udc=self.udc)

    @cached_property
    def _bounds(self) -> tuple[str, str]:
        """The lowest and the highest key. A copy without a shelf mark has an empty one, which is below both."""
        first, last = (place_beginning(end, udc=self.udc) for end in (self.first, self.last))
        return first or " ", last + _END

    @property
    def _is_whole(self) -> bool:
        return not (self.first or self.last)

    def spans(self, key: str) -> bool:
        return self._is_whole or self._bounds[0] <= key <= self._bounds[1]

    def has(self, item: Item) -> bool:
        here = item.library_id == self.library_id and (self.section is None or item.section_id == self.section.id)
        return here and self.spans(self.key(item.shelfmark))

    def _keys_are_stored(self, work: Work) -> bool:
        """Not so for a section that is shelved otherwise than its library."""
        return self.udc == work.db.get_one(Partner, self.library_id).udc

    def in_order(self, work: Work, *conditions: ColumnElement[bool]) -> list[int]:
        """The ids of their copies. Those without a shelf mark come last."""
        stored = self._keys_are_stored(work)
        query = select(Item.id, Item.shelf_key if stored else Item.shelfmark, Item.volume)
        query = query.where(_in_stock(self.library_id, self.section), *conditions)
        if stored and not self._is_whole:
            query = query.where(within(Item.shelf_key, *self._bounds))
        keyed = ((mark if stored else self.key(mark), volume, n) for n, mark, volume in work.db.execute(query))
        filed = ((not key, key, shelf_key(volume) if key else "", n) for key, volume, n in keyed if self.spans(key))
        return [each[-1] for each in sorted(filed)]

    def page(self, work: Work, offset: int, limit: int | None) -> Page[int]:
        """A stretch of `in_order`, for which only the copies of its own shelf marks are read."""
        if limit is None or not self._keys_are_stored(work):
            ids = self.in_order(work)
            return Page(len(ids), tuple(ids[offset:][:limit]))
        here = _in_stock(self.library_id, self.section)
        marked = select(Item.shelf_key).where(here, within(Item.shelf_key, *self._bounds))
        keys, ids = page(work, marked.order_by(Item.shelf_key), offset, limit, str), []
        if keys.rows:
            earlier = marked.with_only_columns(func.count()).where(Item.shelf_key < keys.rows[0])
            around = self.in_order(work, within(Item.shelf_key, keys.rows[0], keys.rows[-1]))
            ids = around[offset - (work.db.scalar(earlier) or 0) :][:limit]
        unmarked = select(Item.id).where(here, Item.shelf_key == "" if self._is_whole else false()).order_by(Item.id)
        rest = page(work, unmarked, max(offset - keys.total, 0), limit - len(ids), int)
        return Page(keys.total + rest.total, (*ids, *rest.rows))


def _in_stock(library_id: int, section: Section | None) -> ColumnElement[bool]:
    place = Item.section_id == section.id if section else Item.library_id == library_id
    return place & (Item.status != ItemStatus.WITHDRAWN)


def shelves_of(work: Work, section: Section | None, first: str, last: str, udc: bool | None) -> Shelves:
    library_id = section.library_id if section else work.actor.library_id
    work.require_library(library_id, argument="section")
    shelves = Shelves(
        library_id, section, first, last, _looks_like_udc(work, library_id, section) if udc is None else udc
    )
    if first and last and not shelves.spans(shelves.key(first)):
        raise Invalid(_("{last} stands before {first} on the shelf.", first=first, last=last), argument="last")
    return shelves


def _looks_like_udc(work: Work, library_id: int, section: Section | None) -> bool:
    """As the library says; else by signs that no other scheme has, or by marks that are their titles' UDC numbers."""
    if work.db.get_one(Partner, library_id).udc:
        return True
    query = select(Item.shelfmark, ClassNumber.scheme, ClassNumber.number).outerjoin_from(Item, ClassNumber)
    rows = work.db.execute(query.where(_in_stock(library_id, section), Item.shelfmark != "").limit(MARKS_SAMPLED)).all()
    signs = sum(bool(_ONLY_UDC.match(mark)) or (kind is Scheme.UDC and mark[:2] == n[:2]) for mark, kind, n in rows)
    return signs > 0 and signs * 10 >= len(rows)
