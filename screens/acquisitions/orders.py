"""Lists of orders: the control lists, and the queues of those who receive, claim and answer."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from ils.acquisitions.claiming import claim_orders
from ils.acquisitions.control import OrderList, list_orders
from ils.acquisitions.exchanges import correspond
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.receiving import unreceive_order
from ils.core.i18n import N_, _, ngettext
from schema.terms.acquisitions import Correspondence
from screens.acquisitions import order_verbs as do
from screens.acquisitions import receipt
from screens.acquisitions.order import OrderScreen
from screens.acquisitions.wording import NUMBER, ORDERED, PRICE, SECTION, STATE, SUPPLIER, TITLE, order_facts, received
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import joined


async def _open(screen: AnyShape, order: OrderLine) -> None:
    await screen.ask(OrderScreen(order.id))


OPEN = Verb("o", N_("Open"), _open)
OPEN_BY_ENTER = Verb("enter,o", N_("Open"), _open)


class OrderQueue(Queue[OrderLine]):
    SOURCE = list_orders
    LIST: ClassVar[OrderList]
    VERBS: ClassVar[Sequence[Verb]] = ()

    def __init__(self, heading: str = "", **arguments: object) -> None:
        super().__init__(heading, **{"which": self.LIST} | arguments)

    @classmethod
    def class_verbs(cls) -> list[Verb]:
        return [*super().class_verbs(), *cls.VERBS]

    def detail(self, row: OrderLine) -> Iterable[Fact]:
        return order_facts(row)


class Orders(OrderQueue):
    HEADING = N_("Orders")
    HELP = N_(
        "Press l for the control lists: orders unanswered or partly received, quotes, claims and questions "
        "unanswered, and copies not yet in service. Press f to keep one section's or supplier's, or to see the "
        "list as it stood on a past day. Enter opens an order with its history."
    )
    LIST = OrderList.ALL
    EMPTY = N_("No order is on this list. Press l for another.")
    COLUMNS: ClassVar[Sequence[Column]] = (NUMBER, TITLE, SUPPLIER, STATE, PRICE)
    VERBS = (OPEN_BY_ENTER,)

    def caption(self) -> object:
        return joined(self.arguments["which"], self.arguments.get("as_of"))

    @verb("l", N_("Lists"))
    async def choose_list(self) -> None:
        options = [
            Option(
                which,
                _(which.label),
                (await self.perform(list_orders, **self.arguments | {"which": which}, limit=0)).total,
            )
            for which in OrderList
        ]
        if which := await self.ask(Chooser(_("Which list?"), options)):
            self.arguments["which"] = which
            self.list.move_to(0)

    @verb("f", N_("Filter"))
    async def narrow(self) -> None:
        await self.filter_by(
            Ask("as_of", N_("As of"), N_("The list as it stood at the end of that day. Left empty, now.")),
            Ask("section", N_("Section")),
            Ask("year", N_("Budget year")),
            Ask("supplier", N_("Supplier")),
        )


class OrdersWithMoney(Orders):
    """The orders behind a figure."""

    COLUMNS = (
        NUMBER,
        TITLE,
        SECTION,
        Column(N_("State"), "state", from_width=70),
        Column(N_("Committed"), "committed", right=True),
        Column(N_("Invoiced"), "spent", right=True),
    )


class Receiving(OrderQueue):
    HEADING = N_("Receive books")
    HELP = N_(
        "Scan the ISBN, or press / for the order's number, title or supplier; then Enter. Scan the barcode, and a "
        "temporary label is printed. The book then goes to a bibliographer, who checks it. Bindings are taken back "
        "by the collections clerk."
    )
    LIST = OrderList.AWAITED
    SCANS = True
    EMPTY = N_("Nothing is awaited. Orders appear here once they have been sent.")
    COLUMNS = (NUMBER, TITLE, SUPPLIER, ORDERED, Column(N_("Come"), received, right=True))
    VERBS = (do.WRITE, OPEN)
    _last: OrderLine | None = None

    @verb("enter,r", N_("Receive"))
    async def receive(self, order: OrderLine) -> None:
        self._last = order if await receipt.receive(self, order) else self._last

    @verb("u", N_("Undo"), unreceive_order)
    async def undo(self) -> None:
        if self._last:
            await receipt.unreceive(self, self._last)
        else:
            self.complain(_("Nothing was received here just now. Open the order under Orders to undo a receipt."))


class Claims(OrderQueue):
    HEADING = N_("Claim late orders")
    HELP = N_(
        "Orders of which nothing has been heard for a long time. Enter claims the current one, or those ticked; "
        "a claims all by age, supplier or country. The clerk sends the claims with the next orders."
    )
    LIST = OrderList.LATE
    EMPTY = N_("No order is late. Press a to claim younger ones all the same.")
    COLUMNS = (NUMBER, TITLE, SUPPLIER, ORDERED, Column(N_("Claims"), "claims", right=True))
    MARKS = True
    VERBS = (do.CANCEL, do.WRITE, OPEN)

    def _tell(self, count: int) -> None:
        self.say(ngettext("{count} claim waits to be sent.", "{count} claims wait to be sent.", count))

    @verb("enter,c", N_("Claim"), claim_orders)
    async def claim_chosen(self, _current: OrderLine) -> None:
        self._tell(len((await self.perform(claim_orders, order=[order.id for order in self.chosen])).orders))

    @verb("a", N_("Claim all"), claim_orders)
    async def claim_all(self) -> None:
        asks = (
            Ask("days", N_("Silent for, in days"), N_("Left empty, as for this list.")),
            Ask("supplier", N_("Only supplier")),
            Ask("country", N_("Only country")),
            Ask("text", N_("Add to each claim")),
        )
        if done := await self.ask(Form(self.heading, claim_orders, asks, action=N_("Claim"))):
            self._tell(len(done.orders))


class Questions(OrderQueue):
    HEADING = N_("Suppliers' questions")
    HELP = N_(
        "Orders on which a supplier has asked something. Enter shows the question and takes our answer, which goes "
        "out with the next orders. Press a to record a supplier's question, report or cancellation."
    )
    LIST = OrderList.QUESTIONS
    EMPTY = N_("No question waits. Press a to record what a supplier has written.")
    COLUMNS = (NUMBER, TITLE, SUPPLIER, Column(N_("By"), "suggested_by"))
    VERBS = (do.CANCEL, OPEN)

    @verb("enter", N_("Answer"), correspond)
    async def answer(self, order: OrderLine) -> None:
        given = {"order": order.id, "kind": Correspondence.ANSWER}
        asks = [Ask("text", N_("Our answer"), N_("Ctrl+S saves it."), required=True)]
        if await self.ask(Form(order.title, correspond, asks, given=given, intro=order.question)):
            self.say(_("The answer goes out with the next orders."))

    @verb("a", N_("Record a letter"), correspond)
    async def record(self) -> None:
        if await self.ask(Form(_("Correspondence"), correspond, (Ask("order", N_("Order")), *do.EXCHANGE))):
            self.say(_("Recorded."))
