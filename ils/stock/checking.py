"""Reading, printing and closing a stocktake. Large shelves take a while, so no lock is held meanwhile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy import select, update

from ils.core.batches import short_batches
from ils.core.i18n import _
from ils.core.kinds import InputFile, Line
from ils.core.refs import SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Facts, Heading, Listing, Table
from ils.printing.queue import queue_document
from ils.stock.findings import Found, is_unseen, judged_scans, missing, shelves_checked, unseen
from ils.stock.scanner_files import barcodes_in
from ils.stock.shelves import shelves_of
from ils.stock.stocktaking import StocktakeRef, add_scans, afresh, new_stocktake, require_open
from schema.holdings import Item
from schema.stock import Stocktake, StocktakeScan
from schema.terms.holdings import ItemStatus
from schema.terms.stock import Finding

_FAULTS = (Finding.OUT_OF_ORDER, Finding.ELSEWHERE, Finding.UNEXPECTED, Finding.UNKNOWN)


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
class Findings(Page[Found]):
    shelves: str
    scanned: int
    not_seen: int


def _checked(work: Work, stocktake: Stocktake, not_seen: Sequence[int]) -> Checked:
    scans = judged_scans(work, stocktake)
    out_of_order, elsewhere, unexpected, unknown = (
        tuple(each for each in scans if each.finding is fault) for fault in _FAULTS
    )
    name, absent = shelves_checked(stocktake).name, missing(work, not_seen)
    return Checked(stocktake.id, name, len(scans), absent, out_of_order, elsewhere, unexpected, unknown)


def _report(checked: Checked) -> Listing:
    faults = {fault: getattr(checked, fault) for fault in (Finding.MISSING, *_FAULTS)}
    counts = [(_("Scanned"), str(checked.scanned)), *((_(fault.label), str(len(of))) for fault, of in faults.items())]
    blocks: list[Block] = [Facts(counts)]
    columns = [Column(_("Shelf mark")), Column(_("Title")), Column(_("Barcode")), Column(_("Remark"))]
    for fault, results in faults.items():
        rows = [(each.shelfmark, each.title, each.barcode, each.remark) for each in results]
        blocks += [Heading(_(fault.label)), Table(columns, rows)] if rows else []
    return Listing(_("Stocktake"), blocks, checked.shelves)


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
    stocktake = add_scans(work, stocktake or new_stocktake(work, shelves_of(work, section, first, last, udc)), scans)
    return _checked(work, stocktake, unseen(work, stocktake))


@transaction("inventory.findings", Access.READ)
def list_findings(work: Work, stocktake: StocktakeRef, offset: int = 0, limit: Limit = PAGE_SIZE) -> Findings:
    """List what a stocktake has found wrong so far, with the missing copies last."""
    scans, not_seen = judged_scans(work, stocktake), unseen(work, stocktake)
    faults = [each for fault in _FAULTS for each in scans if each.finding is fault]
    rows = faults[offset : offset + limit]
    rows += missing(work, not_seen[max(offset - len(faults), 0) :][: limit - len(rows)])
    name = shelves_checked(stocktake).name
    return Findings(len(faults) + len(not_seen), tuple(rows), name, len(scans), len(not_seen))


@transaction("inventory.report", Access.BATCHES)
def report_findings(work: Work, stocktake: StocktakeRef) -> Checked:
    """Print what a stocktake has found so far."""
    checked, library_id = _checked(work, stocktake, unseen(work, stocktake)), stocktake.library_id
    with work.batch():
        return replace(checked, documents=(queue_document(work, _report(checked), library=library_id),))


@transaction("inventory.close", Access.BATCHES)
def close_stocktake(work: Work, stocktake: StocktakeRef, mark_missing: bool = False) -> Checked:
    """Close a stocktake and print its report.

    Copies thought missing that were scanned are back in service. With `mark_missing`, those not scanned are missing.
    """
    require_open(stocktake)
    not_seen = unseen(work, stocktake)
    checked = _checked(work, stocktake, not_seen)
    for some in short_batches(work, not_seen if mark_missing else [], _("Marking the missing copies")):
        with work.batch():  # One may have been lent or scanned meanwhile.
            still = work.db.scalars(select(Item.id).where(Item.id.in_(some), is_unseen(stocktake))).all()
            work.db.execute(update(Item).where(Item.id.in_(still)).values(status=ItemStatus.MISSING))
    with work.batch():
        require_open(stocktake := afresh(work, stocktake))
        scanned = Item.id.in_(select(StocktakeScan.item_id).filter_by(stocktake_id=stocktake.id))
        refound = update(Item).filter_by(status=ItemStatus.MISSING, library_id=stocktake.library_id).where(scanned)
        work.db.execute(refound.values(status=ItemStatus.IN_SERVICE))
        stocktake.closed_on = work.today
        document = queue_document(work, _report(checked), library=stocktake.library_id)
    return replace(checked, documents=(document,))
