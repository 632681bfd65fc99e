"""What a stocktake shows, worked out afresh from its scans and the copies as they stand now."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import ColumnElement, and_, exists, or_, orm, select

from ils.catalogue.items import whereabouts
from ils.catalogue.refs import Items
from ils.core.i18n import _
from ils.core.work import Work
from ils.serials.union.runs import IS_RUN
from ils.stock.shelf_list import shelf_lines
from ils.stock.shelves import Shelves
from schema.acquisitions import PurchaseOrder
from schema.holdings import Item
from schema.holds import Arrival
from schema.interlibrary import LoanRequest
from schema.loans import Loan
from schema.stock import Stocktake, StocktakeScan
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.stock import Finding

IS_IN_PLACE = (Item.status == ItemStatus.IN_SERVICE) & (Item.loan_status == LoanStatus.AVAILABLE)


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


def _found(finding: Finding, item: Item, remark: str = "") -> Found:
    return Found(finding, item.barcode, Items().written(item), item.shelfmark, item.record.title, remark)


def judged(shelves: Shelves, barcode: str, item: Item | None, *, was_away: bool = True) -> Found:
    """All that can be said of one scan without looking at its neighbours.

    A copy that has only gone out since it was scanned was in its place.
    """
    if item is None:
        return Found(Finding.UNKNOWN, barcode, remark=_("No copy has this barcode."))
    if not shelves.has(item):
        owner = item.library.name if item.library_id != shelves.library_id else ""
        home = ", ".join(filter(None, (owner, item.section.name if item.section else "", item.shelfmark)))
        return _found(Finding.ELSEWHERE, item, _("It belongs at: {place}", place=home or item.library.name))
    if was_away and (status := whereabouts(item)) is not LoanStatus.AVAILABLE:
        return _found(Finding.UNEXPECTED, item, _("It is recorded as: {status}", status=_(status.label)))
    return _found(Finding.IN_PLACE, item)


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


def _came_since(day: date) -> ColumnElement[bool]:
    """From a reader, another library, the binder or a supplier, and so perhaps after its shelf was scanned."""
    returned = or_(Loan.returned_on >= day, Loan.taken_back_on >= day)
    checked_in = exists().where(LoanRequest.id == Loan.id, LoanRequest.moved_on >= day)
    return or_(
        exists().where(Loan.item_id == Item.id, returned | checked_in),
        exists().where(Arrival.item_id == Item.id, Arrival.arrived_on >= day),
        exists().where(
            PurchaseOrder.item_id == Item.id,
            PurchaseOrder.kind == OrderKind.BINDING,
            PurchaseOrder.last_received_on >= day,
        ),
        Item.in_service_on.is_not(None) & (Item.in_service_on > day),
    )


def is_unseen(stocktake: Stocktake) -> ColumnElement[bool]:
    """Copies that should have been on the shelf all along, and were not scanned. A run has no barcode to scan."""
    scanned = exists().where(StocktakeScan.stocktake_id == stocktake.id, StocktakeScan.item_id == Item.id)
    there = Item.status.in_([ItemStatus.IN_SERVICE, ItemStatus.MISSING]) & (Item.loan_status == LoanStatus.AVAILABLE)
    return and_(there, ~scanned, ~_came_since(stocktake.started_on), ~IS_RUN)


def unseen(work: Work, stocktake: Stocktake) -> list[int]:
    """Those of the stocktake's shelves, in their order."""
    return shelves_checked(stocktake).in_order(work, is_unseen(stocktake))


def judged_scans(work: Work, stocktake: Stocktake) -> list[Found]:
    """One for each scan, in their order."""
    query = select(StocktakeScan.barcode_key, StocktakeScan.was_away, Item).outerjoin(Item)
    query = query.where(StocktakeScan.stocktake_id == stocktake.id).options(orm.joinedload(Item.record))
    shelves, scans = shelves_checked(stocktake), work.db.execute(query.order_by(StocktakeScan.id))
    results = [judged(shelves, barcode, item, was_away=was_away) for barcode, was_away, item in scans]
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
