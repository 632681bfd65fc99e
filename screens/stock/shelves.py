"""The shelf list, and the copies taken out of it."""

from ils.core.i18n import N_, _
from ils.core.results import Page
from ils.stock.binding import send_to_binder
from ils.stock.shelf_list import ShelfLine, list_shelves, print_shelves
from ils.stock.stocktaking import begin_stocktake
from ils.stock.withdrawing import Withdrawn, list_withdrawals, reinstate_item, withdraw_item
from schema.terms.holdings import ItemStatus, LoanStatus
from screens.shapes.base import AnyShape
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.stock.binding import send
from screens.stock.forms import SHELVES, reinstate, withdraw
from screens.stock.stocktaking import ScanShelves
from screens.widgets.columns import Column
from screens.widgets.text import WARNING, joined, text


async def choose_shelves(screen: AnyShape) -> None:
    form = Form(_("Shelf list"), list_shelves, SHELVES, given={"limit": 0}, action=N_("List"))
    if await screen.ask(form):
        await screen.ask(ShelfList(**{ask.name: form.submitted[ask.name] for ask in SHELVES}))  # type: ignore[arg-type]


class ShelfList(Queue[ShelfLine]):
    HEADING = N_("Shelf list")
    HELP = N_(
        "The copies as they should stand, with those that are away marked. p prints the list to tick off by hand; "
        "s checks the same shelves with a scanner. If the section is shelved by UDC and 33 comes before 321, press o."
    )
    SOURCE = list_shelves  # type: ignore[assignment]
    EMPTY = N_("No copy stands there. Press f for other shelves.")
    MARKS = True
    COLUMNS = (
        Column(N_("Shelf mark"), "shelfmark"),
        Column(N_("Title"), lambda line: joined(line.title, line.volume), stretch=3),
        Column(N_("Author"), "author", stretch=1, from_width=100),
        Column(N_("Loans"), "loans", right=True, from_width=100),
        Column(N_("Barcode"), "barcode"),
        Column(N_("Away"), lambda line: "" if line.status is LoanStatus.AVAILABLE else text(line.status, WARNING)),
    )
    _name_of_shelves, _udc = "", False

    async def fetch(self, offset: int, limit: int) -> Page[ShelfLine]:
        found = await self.perform(list_shelves, **self.arguments, offset=offset, limit=limit)
        self._name_of_shelves, self._udc = found.shelves, found.udc
        return Page(found.total, found.items)

    def caption(self) -> object:
        return joined(self._name_of_shelves, _("In UDC order") if self._udc else "")

    @verb("s", N_("Take stock"), begin_stocktake)
    async def take_stock(self) -> None:
        begun = await self.perform(begin_stocktake, **self.arguments)
        await self.ask(ScanShelves(begun.id, begun.shelves, 0))

    @verb("p", N_("Print"), print_shelves)
    async def print_list(self) -> None:
        await self.perform(print_shelves, **self.arguments)

    @verb("b", N_("Bind"), send_to_binder)
    async def bind_copies(self, _line: ShelfLine) -> None:
        await send(self, self.chosen)

    @verb("w", N_("Withdraw"), withdraw_item)
    async def withdraw_copy(self, line: ShelfLine) -> None:
        await withdraw(self, line.item, line.title)

    @verb("u", N_("Found"), reinstate_item, when=lambda line: line.status is ItemStatus.MISSING)
    async def found(self, line: ShelfLine) -> None:
        await reinstate(self, line.item)

    @verb("f", N_("Other shelves"))
    async def narrow(self) -> None:
        self.arguments.pop("udc", None)
        await self.filter_by(*SHELVES)

    @verb("o", N_("UDC or not"))
    async def turn_order(self) -> None:
        self.arguments["udc"] = not self._udc


class Withdrawals(Queue[Withdrawn]):
    HEADING = N_("Withdrawals")
    HELP = N_("Copies taken out of stock, with the reason. Their records and past loans stay. u puts one back.")
    SOURCE = list_withdrawals
    SCANS = True
    EMPTY = N_("No copy has been withdrawn. Press a and scan one.")
    COLUMNS = (
        Column(N_("Withdrawn"), "withdrawn_on"),
        Column(N_("Barcode"), "barcode"),
        Column(N_("Title"), "title", stretch=1),
        Column(N_("Reason"), "reason", stretch=1),
    )

    @verb("a", N_("Withdraw a copy"), withdraw_item)
    async def add(self) -> None:
        self.go_to(await withdraw(self))

    @verb("u", N_("Put back"), reinstate_item)
    async def undo(self, line: Withdrawn) -> None:
        await reinstate(self, line.item)
