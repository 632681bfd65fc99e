"""Deciding on suggestions."""

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

from textual.app import ComposeResult

from ils.accounting.budgets import Funds, show_budget
from ils.acquisitions.control import OrderList, list_orders
from ils.acquisitions.deciding import Approval, approve_orders, reconsider_order, reject_order
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.review import print_review
from ils.core.errors import Refused
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import Text
from ils.core.results import Page
from screens.acquisitions import order_verbs as do
from screens.acquisitions.orders import OPEN
from screens.acquisitions.wording import NUMBER, PRICE, SECTION, TITLE, money, order_facts
from screens.shapes.fields import Ask
from screens.shapes.queue import Queue
from screens.shapes.verbs import Verb, verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, Words, joined, text


class Decisions(Queue[OrderLine]):
    """Suggestions beside their sections' funds. Purchases and subscriptions each name their own transactions."""

    APPROVE: ClassVar[Callable[..., Approval]]
    REJECT: ClassVar[Callable[..., OrderLine]]
    COLUMNS: ClassVar[Sequence[Column]] = (NUMBER, SECTION, Column(N_("By"), "suggested_by"), TITLE, PRICE)
    MARKS = True

    def __init__(self, **arguments: object) -> None:
        super().__init__("", **arguments)
        self._funds: dict[str, Funds] = {}
        self._shortfalls = Words(classes="problems")
        self._decided: list[int] = []

    @classmethod
    def class_verbs(cls) -> list[Verb]:
        return [
            Verb("enter", N_("Approve"), cls.approve_chosen, cls.APPROVE),
            Verb("a", N_("Approve all"), cls.approve_all, cls.APPROVE),
            Verb("r", N_("Reject"), cls.reject, cls.REJECT),
            do.EDIT,
            do.QUOTE,
            *super().class_verbs(),
            OPEN,
        ]

    def body(self) -> ComposeResult:
        yield self._shortfalls
        yield from super().body()

    async def fetch(self, offset: int, limit: int) -> Page[OrderLine]:
        self._funds = {funds.section: funds for funds in (await self.perform(show_budget)).sections}
        return await super().fetch(offset, limit)

    def detail(self, row: OrderLine) -> Iterable[Fact]:
        funds = self._funds[row.section]
        amount = money(funds.available, row.home_currency).plain
        left = _("{section} has {amount} available", section=funds.name, amount=amount)
        return order_facts(row, funds=text(left, BAD if (row.estimate or 0) > funds.available else ""))

    async def _approve(self, orders: Sequence[OrderLine] = ()) -> None:
        try:
            done = await self.perform(type(self).APPROVE, order=[order.id for order in orders])
        except Refused as refusal:
            self._shortfalls.show(refusal.message)
            self.app.bell()
            return
        self._shortfalls.show("")
        self._decided, amount = list(done.orders), money(done.committed, done.currency).plain
        approved = ngettext(
            "{count} approved; {amount} committed.",
            "{count} approved; {amount} committed.",
            len(done.orders),
            amount=amount,
        )
        self.say(joined(approved, *done.left_out[:2], "…" if done.left_out[2:] else "", between=" "))

    async def approve_chosen(self, _current: OrderLine) -> None:
        await self._approve(self.chosen)

    async def approve_all(self, _current: OrderLine) -> None:
        if self.sought:
            self.complain(_("The list is narrowed. Tick those to approve, or press Escape to see them all."))
        elif await self.confirm(_("Approve all the waiting suggestions, and commit their money?"), _("Approve")):
            await self._approve()

    async def reject(self, order: OrderLine) -> None:
        asks = [Ask("reason", N_("Reason"), N_("For the letter to whoever suggested it."), kind=Text(optional=True))]
        if await do.ask_about(self, order, _("Reject a suggestion"), type(self).REJECT, asks, action=N_("Reject")):
            self._decided = [order.id]
            self.say(_("“{title}” is rejected.", title=order.title))

    @verb("u", N_("Undo"), reconsider_order)
    async def undo(self) -> None:
        if not self._decided:
            self.complain(_("Nothing was decided here just now. Open the order under Orders to reconsider it."))
            return
        while self._decided:
            await self.perform(reconsider_order, order=self._decided.pop())
        self.say(_("The last decision is taken back."))

    @verb("p", N_("Print"), print_review)
    async def review(self, _current: OrderLine) -> None:
        await self.perform(print_review)


class Purchases(Decisions):
    HEADING = N_("Decide on suggestions")
    HELP = N_(
        "Reject with r those that are not to be bought, then approve all the rest with a; Enter approves only the "
        "current one, or those ticked. If a section or the provisional commitment is short, nothing is approved and "
        "each shortfall is shown. A suggestion without a price or supplier stays. Press u to take back your last "
        "decision, and p for a list to discuss."
    )
    SOURCE, APPROVE, REJECT = list_orders, approve_orders, reject_order
    EMPTY = N_("No suggestion waits. Bibliographers make them, with s on a title's screen.")

    def __init__(self) -> None:
        super().__init__(which=OrderList.SUGGESTED)

    @classmethod
    def class_verbs(cls) -> list[Verb]:
        return [*super().class_verbs(), do.TITLE_SCREEN]
