"""What a stocktake shows, worked out afresh from its scans and the copies as they stand now."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy import ColumnElement, and_, exists, orm, select

from ils.catalogue.items import whereabouts
from ils.core.i18n import _
from ils.core.work import Work
from ils.serials.union.runs import IS_RUN
from ils.stock.shelf_list import shelf_lines
from ils.stock.shelves import Shelves
from schema.holdings import Item
from schema.loans import Loan
from schema.stock import Stocktake, StocktakeScan
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.stock import Finding


@dataclass(frozen=True)
class Found:
    finding: Finding
    barcode: str
    item: str = ""
    shelfmark: str = ""
    title: str = ""
    remark: str = ""


def shelves_checked(stocktake: Stocktake) -> Shelves:
    return Shelves(stocktake.library_id, stocktake.section, stocktake.first, stocktake.last, stocktake.udc)


def found(finding: Finding, item: Item, remark: str = "") -> Found:
    return Found(
        finding, item.barcode, f"{item.library.code}/{item.barcode}", item.shelfmark, item.record.title, remark
    )


def judged(shelves: Shelves, barcode: str, item: Item | None) -> Found:
    """All that can be said of one scan without looking at its neighbours."""
    if item is None:
        return Found(Finding.UNKNOWN, barcode, remark=_("No copy has this barcode."))
    if not shelves.has(item):
        owner = item.library.name if item.library_id != shelves.library_id else ""
        home = ", ".join(filter(None, (owner, item.section.name if item.section else "", item.shelfmark)))
        return found(Finding.ELSEWHERE, item, _("It belongs at: {place}", place=home or item.library.name))
    if (status := whereabouts(item)) is not LoanStatus.AVAILABLE:
        return found(Finding.UNEXPECTED, item, _("It is recorded as: {status}", status=_(status.label)))
    return found(Finding.IN_PLACE, item)


def out_of_order(keys: Sequence[str]) -> set[int]:
    """The fewest places whose books must move to leave the rest in order."""
    ends: list[str] = []
    lengths = []
    for key in keys:
        lengths.append(length := bisect_right(ends, key))
        ends[length : length + 1] = [key]
    moving, wanted = set(), len(ends) - 1
    for place in reversed(range(len(keys))):
        if lengths[place] == wanted:
            wanted -= 1
        else:
            moving.add(place)
    return moving


def scans_of(work: Work, stocktake: Stocktake) -> list[tuple[str, Item | None]]:
    query = select(StocktakeScan.barcode_key, Item).outerjoin(Item).where(StocktakeScan.stocktake_id == stocktake.id)
    rows = work.db.execute(query.options(orm.joinedload(Item.record)).order_by(StocktakeScan.id))
    return [(barcode, item) for barcode, item in rows]


def is_unseen(stocktake: Stocktake) -> ColumnElement[bool]:
    """Copies that should have been on the shelf all along, and were not scanned. A run has no barcode to scan."""
    scanned = exists().where(StocktakeScan.stocktake_id == stocktake.id, StocktakeScan.item_id == Item.id)
    came_back = exists().where(Loan.item_id == Item.id, Loan.returned_on >= stocktake.started_on)
    came_new = Item.in_service_on.is_not(None) & (Item.in_service_on > stocktake.started_on)
    there = Item.status.in_([ItemStatus.IN_SERVICE, ItemStatus.MISSING]) & (Item.loan_status == LoanStatus.AVAILABLE)
    return and_(there, ~scanned, ~came_back, ~came_new, ~IS_RUN)


def unseen(work: Work, stocktake: Stocktake) -> list[int]:
    """Those of the stocktake's shelves, in their order."""
    return shelves_checked(stocktake).in_order(work, is_unseen(stocktake))


def judged_scans(work: Work, stocktake: Stocktake) -> list[Found]:
    """One for each scan, in their order."""
    shelves, scans = shelves_checked(stocktake), scans_of(work, stocktake)
    results = [judged(shelves, barcode, item) for barcode, item in scans]
    ours = [place for place, each in enumerate(results) if each.finding is Finding.IN_PLACE and each.shelfmark]
    for moving in out_of_order([shelves.key(results[place].shelfmark) for place in ours]):
        place, neighbour = ours[moving], results[ours[moving - 1 if moving else 1]].shelfmark
        results[place] = replace(
            results[place], finding=Finding.OUT_OF_ORDER, remark=_("It stands beside {mark}", mark=neighbour)
        )
    return results


def missing(work: Work, item_ids: Sequence[int]) -> tuple[Found, ...]:
    return tuple(
        Found(Finding.MISSING, line.barcode, line.item, line.shelfmark, line.title, line.volume)
        for line in shelf_lines(work, item_ids)
    )
