"""The shelf list, on a screen and on paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import orm, select

from ils.catalogue.items import whereabouts
from ils.catalogue.refs import Items
from ils.core.bulk import batched
from ils.core.days import show_day
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.refs import SectionRef
from ils.core.results import Limit
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Column, Listing, Paragraph, Table
from ils.printing.queue import Printed, queue_document
from ils.stock.shelves import shelves_of
from schema.holdings import Item
from schema.loans import Loan
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.loans import LoanState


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
            item=Items().written(item),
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
    found = shelves.page(work, offset, limit)
    return ShelfList(shelves.name, shelves.udc, found.total, tuple(shelf_lines(work, found.rows)))


def _away(line: ShelfLine) -> str:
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
        (line.shelfmark, " · ".join(filter(None, (line.title, line.volume, line.author))), line.barcode, _away(line))
        for line in shelves.items
    ]
    table = (
        Table([Column(_("Seen")), *columns], [("[   ]", *row) for row in rows])
        if rows
        else Paragraph(_("There are none."))
    )
    with work.batch():
        return Printed((queue_document(work, Listing(_("Shelf list"), [table], shelves.shelves)),))
