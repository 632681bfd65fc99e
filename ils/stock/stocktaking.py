"""A stocktake and its scans, made live or loaded from a scanner's file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated

from sqlalchemy import func, select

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
from ils.stock.findings import IS_IN_PLACE, Found, judged, shelves_checked
from ils.stock.scanner_files import barcodes_in
from ils.stock.shelves import Shelves, shelves_of
from schema.holdings import Item
from schema.stock import Stocktake, StocktakeScan
from schema.terms.stock import Finding

_STOCKTAKES = Numbered(Stocktake, N_("There is no stocktake {text}."))
StocktakeRef = Annotated[Stocktake, _STOCKTAKES]


@dataclass(frozen=True)
class StocktakeLine:
    id: int
    shelves: str
    started_on: date
    closed_on: date | None
    scanned: int


@dataclass(frozen=True)
class Scanned:
    found: Found
    scanned: int
    again: bool = False


def _count(work: Work, stocktake: Stocktake) -> int:
    return work.db.scalar(select(func.count()).where(StocktakeScan.stocktake_id == stocktake.id)) or 0


def require_open(stocktake: Stocktake) -> None:
    if stocktake.closed_on:
        raise Refused(_("This stocktake is closed. Begin another."), argument="stocktake")


def afresh(work: Work, stocktake: Stocktake) -> Stocktake:
    """As it stands now; between two batches another terminal may have thrown it away."""
    return _STOCKTAKES.parse(work, stocktake.id)


def _record(work: Work, stocktake: Stocktake, barcodes: Sequence[str]) -> None:
    """A second scan of a copy changes nothing. Where libraries share a barcode, the shelves' own copy is meant."""
    require_open(stocktake)
    for some in batched(dict.fromkeys(code_key(barcode)[:LONGEST_BARCODE] for barcode in barcodes)):
        known = select(Item.barcode_key, Item.id, ~IS_IN_PLACE).where(Item.barcode_key.in_(some))
        ours_last = work.db.execute(known.order_by(Item.library_id == stocktake.library_id))
        copies = {key: (number, was_away) for key, number, was_away in ours_last}
        rows = [(stocktake.id, key, *copies.get(key, (None, False))) for key in some]
        insert_rows(work.db, StocktakeScan, "stocktake_id barcode_key item_id was_away", rows, new_only=True)


def new_stocktake(work: Work, shelves: Shelves) -> Stocktake:
    stocktake = Stocktake(library_id=shelves.library_id, first=shelves.first, last=shelves.last, udc=shelves.udc)
    stocktake.section_id = shelves.section.id if shelves.section else None
    stocktake.started_on, stocktake.staff_id = work.today, work.actor.staff_id
    with work.batch():
        work.db.add(stocktake)
        work.db.flush()
        work.entry.result_id = stocktake.id
    return stocktake


def add_scans(work: Work, stocktake: Stocktake, barcodes: Sequence[str]) -> Stocktake:
    require_open(stocktake)
    for some in short_batches(work, barcodes, _("Reading the scans")):
        with work.batch():
            _record(work, afresh(work, stocktake), some)
    return afresh(work, stocktake)


@transaction("inventory.begin", Access.BATCHES)
def begin_stocktake(
    work: Work,
    section: SectionRef | None = None,
    first: Line = "",
    last: Line = "",
    udc: bool | None = None,
    file: InputFile | None = None,
) -> StocktakeLine:
    """Begin a stocktake of a section, or of the classes from `first` to `last`.

    `file` holds what a hand-held scanner has read so far.
    """
    scans = barcodes_in(file) if file else []
    return _line(work, add_scans(work, new_stocktake(work, shelves_of(work, section, first, last, udc)), scans))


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
    require_open(stocktake)
    last = work.db.scalar(select(StocktakeScan).filter_by(stocktake_id=stocktake.id).order_by(StocktakeScan.id.desc()))
    if last is None:
        raise Refused(_("Nothing has been scanned yet."))
    result = judged(shelves_checked(stocktake), last.barcode_key, work.db.get(Item, last.item_id or 0))
    work.db.delete(last)
    return Scanned(result, _count(work, stocktake))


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
    under_way = select(func.count()).where(work.ours(Stocktake.library_id), Stocktake.closed_on.is_(None))
    return work.db.scalar(under_way) or 0
