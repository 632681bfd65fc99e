"""A stretch of shelves, and the list of what should stand on it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, orm, select

from ils.catalogue.items import whereabouts
from ils.core.bulk import batched
from ils.core.days import show_day
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.refs import SectionRef
from ils.core.results import Limit
from ils.core.shelf_order import shelf_key, udc_key
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Column, Listing, Paragraph, Table
from ils.printing.queue import Printed, queue_document
from schema.holdings import Item, Section
from schema.loans import Loan
from schema.people import Partner
from schema.subjects import ClassNumber
from schema.terms.catalogue import Scheme
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import LoanState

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
        return udc_key(mark) if self.udc else shelf_key(mark)

    def spans(self, key: str) -> bool:
        first, last = (self.key(end)[: -1 if self.udc and " " not in end else None] for end in (self.first, self.last))
        return (not self.first or key >= first) and (not self.last or key <= last + _END)

    def has(self, item: Item) -> bool:
        here = item.library_id == self.library_id and (self.section is None or item.section_id == self.section.id)
        return here and self.spans(self.key(item.shelfmark))

    def in_order(self, work: Work) -> list[int]:
        """The ids of their copies. Those without a shelf mark come last."""
        query = select(Item.id, Item.shelfmark, Item.volume).where(_in_stock(self.library_id, self.section))
        keyed = (
            (not mark, self.key(mark), shelf_key(volume), number) for number, mark, volume in work.db.execute(query)
        )
        whole = not (self.first or self.last)
        return [each[-1] for each in sorted(each for each in keyed if whole or (not each[0] and self.spans(each[1])))]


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


@dataclass(frozen=True)
class ShelfLine:
    id: int
    item: str
    """The copy as transactions name it."""
    barcode: str
    shelfmark: str
    volume: str
    title: str
    author: str
    status: ItemStatus | LoanStatus
    due: date | None
    loans: int


@dataclass(frozen=True)
class ShelfList:
    shelves: str
    udc: bool
    total: int
    items: tuple[ShelfLine, ...]


def shelf_lines(work: Work, item_ids: Sequence[int]) -> list[ShelfLine]:
    lent = (Loan.item_id == Item.id) & (Loan.state == LoanState.LENT)
    query = select(Item, Loan.due_on).outerjoin(Loan, lent).options(orm.joinedload(Item.record))
    lines = {
        item.id: ShelfLine(
            id=item.id,
            item=f"{item.library.code}/{item.barcode}",
            barcode=item.barcode,
            shelfmark=item.shelfmark,
            volume=item.volume or item.holdings,
            title=item.record.title,
            author=item.record.author,
            status=whereabouts(item),
            due=due,
            loans=item.loan_count,
        )
        for some in batched(item_ids)
        for item, due in work.db.execute(query.where(Item.id.in_(some))).all()
    }
    return [lines[number] for number in item_ids]


@transaction("inventory.list", Access.READ)
def list_shelves(
    work: Work,
    section: SectionRef | None = None,
    first: Line = "",
    last: Line = "",
    udc: bool | None = None,
    offset: int = 0,
    limit: Limit | None = None,
) -> ShelfList:
    """List a section, or the classes from `first` to `last` in it, in shelf order.

    Whether it is shelved by `udc` is told from its shelf marks, unless you say.
    """
    shelves = shelves_of(work, section, first, last, udc)
    ids = shelves.in_order(work)
    return ShelfList(shelves.name, shelves.udc, len(ids), tuple(shelf_lines(work, ids[offset:][:limit])))


def away(line: ShelfLine) -> str:
    if line.status is LoanStatus.AVAILABLE:
        return ""
    return _("On loan until {day}", day=show_day(line.due)) if line.due else _(line.status.label)


@transaction("inventory.print", Access.BATCHES)
def print_shelves(
    work: Work, section: SectionRef | None = None, first: Line = "", last: Line = "", udc: bool | None = None
) -> Printed:
    """Print a shelf list, to tick off at the shelves."""
    shelves = list_shelves(work, section, first, last, udc)
    columns = [Column(_("Shelf mark")), Column(_("Title")), Column(_("Barcode")), Column(_("Away"))]
    rows = [
        (line.shelfmark, " · ".join(filter(None, (line.title, line.volume, line.author))), line.barcode, away(line))
        for line in shelves.items
    ]
    table = (
        Table([Column(_("Seen")), *columns], [("[   ]", *row) for row in rows])
        if rows
        else Paragraph(_("There are none."))
    )
    with work.batch():
        return Printed((queue_document(work, Listing(_("Shelf list"), [table], shelves.shelves)),))
