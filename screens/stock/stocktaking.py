"""Stocktaking: scanning along the shelves, and what that shows."""

from dataclasses import replace

from ils.core.i18n import N_, _, ngettext
from ils.core.results import Page
from ils.stock import checking
from ils.stock import stocktaking as stock
from ils.stock.findings import Found
from ils.stock.withdrawing import withdraw_item
from schema.terms.stock import Finding
from screens.shapes.base import AnyShape
from screens.shapes.desk import Desk, Logged
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.stock.forms import SHELVES, withdraw
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, GOOD, QUIET, STRONG, WARNING, joined, lines, text

_FILE = Ask("file", N_("Scanner's file"), N_("One barcode to a line, in the order of the shelf. Ctrl+O browses."))


async def close(screen: AnyShape, stocktake: object) -> None:
    found = await screen.perform(checking.list_findings, stocktake=stocktake, limit=0)
    intro = ngettext("{count} copy was not seen.", "{count} copies were not seen.", found.not_seen)
    asks = [Ask("mark_missing", N_("Mark them missing"), N_("Readers then see that they cannot be had."))]
    form = Form(
        _("Close the stocktake"),
        checking.close_stocktake,
        asks,
        given={"stocktake": stocktake},
        intro=intro,
        action=N_("Close it"),
    )
    if await screen.ask(form):
        screen.say(_("The stocktake is closed."))


class ScanShelves(Desk):
    HEADING = N_("Stocktaking")
    HELP = N_(
        "Scan each copy in turn, along the shelf. The bell rings for one that is out of order, from elsewhere or "
        "unknown. Every scan is kept at once, so you can leave and go on another day. F3 shows what has been "
        "found so far, with the copies not yet seen."
    )
    EMPTY = N_("Scan the first copy on the shelf.")

    def __init__(self, stocktake: int, shelves: str, scanned: int) -> None:
        super().__init__()
        self._stocktake, self._shelves, self._scanned = stocktake, shelves, scanned

    def on_mount(self) -> None:
        self._count(self._scanned)

    def _count(self, scanned: int) -> None:
        so_far = ngettext("{count} copy scanned", "{count} copies scanned", scanned)
        self.show_mode(_("STOCK"), lines([text(self._shelves, STRONG), so_far]))

    async def scanned(self, code: str) -> None:
        scan = await self.attempt(stock.scan_copy, stocktake=self._stocktake, barcode=code)
        found = scan.found
        what = joined(found.shelfmark or found.barcode, found.title, between="  ")
        if scan.again:
            self.note(Logged(what, _("Scanned before"), tone=QUIET))
        elif found.finding is Finding.IN_PLACE:
            self.note(Logged(what, found.barcode, tone=GOOD))
        else:
            self.note(Logged(what, found.finding, found.remark, BAD if found.finding is Finding.UNKNOWN else WARNING))
        self._count(scan.scanned)

    @verb("f3", N_("Findings"), checking.list_findings)
    async def findings(self) -> None:
        await self.ask(Findings(stocktake=self._stocktake))

    @verb("f7,ctrl+z", N_("Undo the last scan"), stock.unscan_copy)
    async def undo(self) -> None:
        scan = await self.attempt(stock.unscan_copy, stocktake=self._stocktake)
        self.note(Logged(joined(scan.found.barcode, scan.found.title, between="  "), _("Taken back"), tone=QUIET))
        self._count(scan.scanned)


class Findings(Queue[Found]):
    HEADING = N_("Findings of the stocktake")
    HELP = N_(
        "What is wrong on these shelves. “Missing” is any copy that should be there and has not been scanned, so it "
        "means little until the last shelf is done. A copy that is thought to be on loan or lost must be returned at "
        "the loan desk. Closing the stocktake prints its report, and can mark the missing copies."
    )
    SOURCE = checking.list_findings
    EMPTY = N_("Nothing is wrong on these shelves.")
    COLUMNS = (
        Column(N_("Finding"), "finding"),
        Column(N_("Shelf mark"), "shelfmark"),
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Barcode"), "barcode"),
    )
    _summary: object = ""

    async def fetch(self, offset: int, limit: int) -> Page[Found]:
        found = await self.perform(checking.list_findings, **self.arguments, offset=offset, limit=limit)
        self._summary = joined(found.shelves, ngettext("{count} copy scanned", "{count} copies scanned", found.scanned))
        return found

    def caption(self) -> object:
        return self._summary

    def detail(self, row: Found) -> list[Fact]:
        return [(_("Title"), row.title), (_("Finding"), joined(row.finding, row.remark))]

    @verb("p", N_("Print"), checking.report_findings)
    async def print_report(self) -> None:
        await self.perform(checking.report_findings, **self.arguments)

    @verb("c", N_("Close"), checking.close_stocktake)
    async def close_it(self) -> None:
        await close(self, self.arguments["stocktake"])

    @verb("w", N_("Withdraw"), withdraw_item, when=lambda found: found.finding is Finding.MISSING)
    async def withdraw_copy(self, found: Found) -> None:
        await withdraw(self, found.item, found.title)


def _is_open(line: stock.StocktakeLine) -> bool:
    return line.closed_on is None


class Stocktakes(Queue[stock.StocktakeLine]):
    HEADING = N_("Stocktaking")
    HELP = N_(
        "A stocktake checks a section, or some classes of it. Begin one with a; then scan along the shelves with "
        "Enter, or load a hand-held scanner's file with l, as often as needed. f shows the findings. Closing it "
        "prints the report, and can mark the copies that were not seen as missing."
    )
    SOURCE = stock.list_stocktakes
    EMPTY = N_("No stocktake has been made. Press a to begin one.")
    COLUMNS = (
        Column(N_("Shelves"), "shelves", stretch=1),
        Column(N_("Begun"), "started_on"),
        Column(N_("Scanned"), "scanned", right=True),
        Column(N_("Closed"), lambda line: line.closed_on or text(_("Under way"), WARNING)),
    )

    @verb("enter", N_("Scan"), stock.scan_copy, when=_is_open)
    async def scan(self, line: stock.StocktakeLine) -> None:
        await self.ask(ScanShelves(line.id, line.shelves, line.scanned))

    @verb("a", N_("Begin"), stock.begin_stocktake)
    async def begin(self) -> None:
        asks = [*SHELVES, Ask("file", _FILE.label, N_("Leave it empty to scan here."))]
        if begun := await self.ask(Form(_("Begin a stocktake"), stock.begin_stocktake, asks, action=N_("Begin"))):
            self.go_to(begun)
            await self.ask(Findings(stocktake=begun.id) if begun.scanned else ScanShelves(begun.id, begun.shelves, 0))

    @verb("l", N_("Load a file"), checking.check_shelves, when=_is_open)
    async def load(self, line: stock.StocktakeLine) -> None:
        asks, given = [replace(_FILE, required=True)], {"stocktake": line.id}
        if await self.ask(
            Form(_("Load scanned barcodes"), checking.check_shelves, asks, given=given, action=N_("Load"))
        ):
            await self.findings(line)

    @verb("enter", N_("Findings"), checking.list_findings, when=lambda line: line.closed_on)
    async def read_closed(self, line: stock.StocktakeLine) -> None:
        await self.findings(line)

    @verb("f", N_("Findings"), checking.list_findings, when=_is_open)
    async def findings(self, line: stock.StocktakeLine) -> None:
        await self.ask(Findings(stocktake=line.id))

    @verb("c", N_("Close"), checking.close_stocktake, when=_is_open)
    async def close_it(self, line: stock.StocktakeLine) -> None:
        await close(self, line.id)

    @verb("d", N_("Discard"), stock.discard_stocktake)
    async def discard(self, line: stock.StocktakeLine) -> None:
        question = ngettext("Its {count} scan is thrown away.", "Its {count} scans are thrown away.", line.scanned)
        if await self.confirm(question, _("Discard it")):
            await self.perform(stock.discard_stocktake, stocktake=line.id)
