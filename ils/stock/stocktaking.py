"""Checking the shelves against the catalogue, live or from a scanner's file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated

from sqlalchemy import func, select, update

from ils.catalogue.items import LONGEST_BARCODE
from ils.core.batches import short_batches
from ils.core.bulk import batched, insert_rows
from ils.core.errors import Refused
from ils.core.folding import code_key
from ils.core.i18n import N_, _
from ils.core.kinds import InputFile, Line
from ils.core.refs import Numbered, SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Facts, Heading, Listing, Table
from ils.printing.queue import queue_document
from ils.stock.findings import Found, findings_of, is_unseen, judged, shelves_checked, unseen
from ils.stock.scanner_files import barcodes_in
from ils.stock.shelves import shelves_of
from schema.holdings import Item
from schema.stock import Stocktake, StocktakeScan
from schema.terms.holdings import ItemStatus
from schema.terms.stock import Finding

_STOCKTAKES = Numbered(Stocktake, N_("There is no stocktake {text}."))
StocktakeRef = Annotated[Stocktake, _STOCKTAKES]
_FAULTS = [each for each in Finding if each is not Finding.IN_PLACE]


@dataclass(frozen=True)
class StocktakeLine:
    id: int
    shelves: str
    started_on: date
    closed_on: date | None
    scanned: int


@dataclass(frozen=True)
class Checked:
    id: int
    shelves: str
    scanned: int
    missing: tuple[Found, ...]
    out_of_order: tuple[Found, ...]
    elsewhere: tuple[Found, ...]
    unexpected: tuple[Found, ...]
    unknown: tuple[Found, ...]
    documents: tuple[int, ...] = ()


@dataclass(frozen=True)
class Scanned:
    found: Found
    scanned: int
    again: bool = False


def _count(work: Work, stocktake: Stocktake) -> int:
    return work.db.scalar(select(func.count()).where(StocktakeScan.stocktake_id == stocktake.id)) or 0


def _require_open(stocktake: Stocktake) -> None:
    if stocktake.closed_on:
        raise Refused(_("This stocktake is closed. Begin another."), argument="stocktake")


def _afresh(work: Work, stocktake: Stocktake) -> Stocktake:
    """As it stands now; between two batches another terminal may have thrown it away."""
    return _STOCKTAKES.parse(work, stocktake.id)


def _record(work: Work, stocktake: Stocktake, barcodes: Sequence[str]) -> None:
    """A second scan of a copy changes nothing. Where libraries share a barcode, the shelves' own copy is meant."""
    _require_open(stocktake)
    for some in batched(dict.fromkeys(code_key(barcode)[:LONGEST_BARCODE] for barcode in barcodes)):
        known = select(Item.barcode_key, Item.id).where(Item.barcode_key.in_(some))
        items = {
            key: number for key, number in work.db.execute(known.order_by(Item.library_id == stocktake.library_id))
        }
        rows = [(stocktake.id, key, items.get(key)) for key in some]
        insert_rows(work.db, StocktakeScan, "stocktake_id barcode_key item_id", rows, new_only=True)


def _checked(work: Work, stocktake: Stocktake) -> Checked:
    results = findings_of(work, stocktake)
    faults = (tuple(each for each in results if each.finding is fault) for fault in _FAULTS)
    missing, out_of_order, elsewhere, unexpected, unknown = faults
    name, scanned = shelves_checked(stocktake).name, len(results) - len(missing)
    return Checked(stocktake.id, name, scanned, missing, out_of_order, elsewhere, unexpected, unknown)


@transaction("inventory.check", Access.BATCHES)
def check_shelves(
    work: Work,
    section: SectionRef | None = None,
    first: Line = "",
    last: Line = "",
    udc: bool | None = None,
    barcodes: tuple[str, ...] = (),
    file: InputFile | None = None,
    stocktake: StocktakeRef | None = None,
) -> Checked:
    """Check scanned barcodes against the shelf list.

    Give them in the order of the shelf. This begins a stocktake, or adds to the one named; no copy is changed.
    """
    scans = [*barcodes, *(barcodes_in(file) if file else ())]
    if stocktake is None:
        shelves = shelves_of(work, section, first, last, udc)
        stocktake = Stocktake(library_id=shelves.library_id, first=first, last=last, udc=shelves.udc)
        stocktake.section_id = section.id if section else None
        stocktake.started_on, stocktake.staff_id = work.today, work.actor.staff_id
        with work.batch():
            work.db.add(stocktake)
            work.db.flush()
            work.entry.result_id = stocktake.id
    _require_open(stocktake)
    for some in short_batches(work, scans, _("Reading the scans")):
        with work.batch():
            _record(work, _afresh(work, stocktake), some)
    return _checked(work, _afresh(work, stocktake))


@transaction("inventory.scan")
def scan_copy(work: Work, stocktake: StocktakeRef, barcode: str) -> Scanned:
    """Add the next copy on the shelf to a stocktake."""
    before, shelves = _count(work, stocktake), shelves_checked(stocktake)
    _record(work, stocktake, [barcode])
    scans = select(StocktakeScan.id, Item).outerjoin(Item).where(StocktakeScan.stocktake_id == stocktake.id)
    place, item = work.db.execute(scans.where(StocktakeScan.barcode_key == code_key(barcode)[:LONGEST_BARCODE])).one()
    result = judged(shelves, barcode, item)
    latest = work.db.execute(scans.where(StocktakeScan.id < place).order_by(StocktakeScan.id.desc()).limit(10))
    previous = next((each for _id, each in latest.all() if each and each.shelfmark and shelves.has(each)), None)
    is_filed = result.finding is Finding.IN_PLACE and result.shelfmark
    if is_filed and previous and shelves.key(result.shelfmark) < shelves.key(previous.shelfmark):
        result = replace(
            result, finding=Finding.OUT_OF_ORDER, remark=_("It goes before {mark}", mark=previous.shelfmark)
        )
    return Scanned(result, now := _count(work, stocktake), again=now == before)


@transaction("inventory.unscan")
def unscan_copy(work: Work, stocktake: StocktakeRef) -> Scanned:
    """Take back the last scan of a stocktake."""
    _require_open(stocktake)
    last = work.db.scalar(select(StocktakeScan).filter_by(stocktake_id=stocktake.id).order_by(StocktakeScan.id.desc()))
    if last is None:
        raise Refused(_("Nothing has been scanned yet."))
    result = judged(shelves_checked(stocktake), last.barcode_key, work.db.get(Item, last.item_id or 0))
    work.db.delete(last)
    return Scanned(result, _count(work, stocktake))


@transaction("inventory.findings", Access.READ)
def show_findings(work: Work, stocktake: StocktakeRef) -> Checked:
    """Show what a stocktake has found so far."""
    return _checked(work, stocktake)


def _printed(work: Work, stocktake: Stocktake, checked: Checked) -> Checked:
    faults = {fault: getattr(checked, fault) for fault in _FAULTS}
    counts = [(_("Scanned"), str(checked.scanned)), *((_(fault.label), str(len(of))) for fault, of in faults.items())]
    blocks: list[Block] = [Facts(counts)]
    columns = [Column(_("Shelf mark")), Column(_("Title")), Column(_("Barcode")), Column(_("Remark"))]
    for fault, results in faults.items():
        rows = [(each.shelfmark, each.title, each.barcode, each.remark) for each in results]
        blocks += [Heading(_(fault.label)), Table(columns, rows)] if rows else []
    document = queue_document(work, Listing(_("Stocktake"), blocks, checked.shelves), library=stocktake.library_id)
    return replace(checked, documents=(document,))


@transaction("inventory.report", Access.BATCHES)
def report_findings(work: Work, stocktake: StocktakeRef) -> Checked:
    """Print what a stocktake has found so far."""
    checked = _checked(work, stocktake)
    with work.batch():
        return _printed(work, stocktake, checked)


@transaction("inventory.close", Access.BATCHES)
def close_stocktake(work: Work, stocktake: StocktakeRef, mark_missing: bool = False) -> Checked:
    """Close a stocktake and print its report.

    Copies thought missing that were scanned are back in service. With `mark_missing`, those not scanned are missing.
    """
    _require_open(stocktake)
    checked, absent = _checked(work, stocktake), unseen(work, stocktake) if mark_missing else []
    for some in short_batches(work, absent, _("Marking the missing copies")):
        with work.batch():  # One may have been lent or scanned meanwhile.
            still = work.db.scalars(select(Item.id).where(Item.id.in_(some), is_unseen(stocktake))).all()
            work.db.execute(update(Item).where(Item.id.in_(still)).values(status=ItemStatus.MISSING))
    with work.batch():
        _require_open(stocktake := _afresh(work, stocktake))
        scanned = Item.id.in_(select(StocktakeScan.item_id).filter_by(stocktake_id=stocktake.id))
        found_again = update(Item).filter_by(status=ItemStatus.MISSING, library_id=stocktake.library_id).where(scanned)
        work.db.execute(found_again.values(status=ItemStatus.IN_SERVICE))
        stocktake.closed_on = work.today
        return _printed(work, stocktake, checked)


@transaction("inventory.discard")
def discard_stocktake(work: Work, stocktake: StocktakeRef) -> StocktakeLine:
    """Throw away a stocktake and its scans. No copy is changed."""
    line = _line(work, stocktake)
    work.db.delete(stocktake)
    return line


def _line(work: Work, stocktake: Stocktake) -> StocktakeLine:
    days = (stocktake.started_on, stocktake.closed_on)
    return StocktakeLine(stocktake.id, shelves_checked(stocktake).name, *days, _count(work, stocktake))


@transaction("inventory.stocktakes", Access.READ)
def list_stocktakes(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[StocktakeLine]:
    """List the stocktakes, those under way first."""
    query = select(Stocktake).where(work.ours(Stocktake.library_id))
    query = query.order_by(Stocktake.closed_on.is_not(None), Stocktake.id.desc())
    return page(work, query, offset, limit, lambda each: _line(work, each))


@waiting_for("inventory.stocktakes")
def _under_way(work: Work) -> int:
    return (
        work.db.scalar(select(func.count()).where(work.ours(Stocktake.library_id), Stocktake.closed_on.is_(None))) or 0
    )
