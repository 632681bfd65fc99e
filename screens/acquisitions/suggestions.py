"""Making suggestions, and deciding on them."""

from collections.abc import Iterable

from textual.app import ComposeResult

from ils.accounting.budgets import Funds, show_budget
from ils.acquisitions.control import OrderList
from ils.acquisitions.deciding import approve_orders, reconsider_order, reject_order
from ils.acquisitions.lines import OrderLine
from ils.acquisitions.review import print_review
from ils.acquisitions.suggesting import suggest_order, warn_of_title
from ils.catalogue.describing import create_record
from ils.catalogue.showing import TitleView, show_record
from ils.core.errors import Refused
from ils.core.i18n import N_, _, key_label, ngettext
from ils.core.kinds import Text
from ils.core.results import Page
from schema.terms.catalogue import Nature
from screens.acquisitions import order_verbs as do
from screens.acquisitions.orders import OPEN, OPEN_BY_ENTER, OrderQueue
from screens.acquisitions.wording import NUMBER, PRICE, SECTION, STATE, SUPPLIER, TITLE, money, order_facts
from screens.cataloguing.editor.screen import describe_title
from screens.shapes.base import AnyShape
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import BAD, WARNING, Words, joined, lines, text

_QUOTE = Ask("quote", N_("Ask for a quote"), N_("It is then not approved until the supplier has given a price."))
_FIRST_ISSUE = (
    Ask("frequency", N_("Frequency"), N_("Left empty, this is a single purchase and no subscription.")),
    Ask("per_volume", N_("Issues in a volume")),
    Ask("volume", N_("First volume")),
    Ask("number", N_("First number")),
    Ask("date", N_("Its date")),
)


async def suggest_title(screen: AnyShape, title: TitleView) -> OrderLine | None:
    warnings = (await screen.perform(warn_of_title, record=title.id)).warnings
    intro = lines([title.title, joined(*warnings, between=" ", style=WARNING)] if warnings else [title.title])
    asks = (*do.TERMS, *(_FIRST_ISSUE if title.nature is Nature.SERIAL else ()), _QUOTE, *do.NOTES)
    form = Form(
        _("Suggest a purchase"), suggest_order, asks, given={"record": title.id}, intro=intro, action=N_("Suggest")
    )
    if made := await screen.ask(form):
        news = [warning for warning in made.warnings if warning not in warnings]
        screen.say(joined(_("Suggested, as order {number}.", number=made.id), *news, between=" "))
    return made


class MySuggestions(OrderQueue):
    HEADING = N_("Suggest a purchase")
    HELP = N_(
        "Your own suggestions, and how far each has come. Press a to suggest a title of the catalogue, or n for "
        "one that is not in it yet. You can also press s on any title's screen. For a serial, give its frequency "
        "and first issue, and the serials librarian decides on the subscription."
    )
    LIST = OrderList.MINE
    EMPTY = N_("You have suggested nothing yet. Press a to suggest a title.")
    COLUMNS = (NUMBER, TITLE, SUPPLIER, STATE, PRICE)
    VERBS = (OPEN_BY_ENTER, do.EDIT, do.QUOTE, do.WRITE)

    async def _suggest(self, record: object) -> None:
        self.go_to(await suggest_title(self, await self.perform(show_record, record=record)))

    @verb("a", N_("Suggest a title"), suggest_order)
    async def add(self) -> None:
        asks = [Ask("record", N_("Title"), N_("Type words of its title or author, or its ISBN."))]
        if await self.ask(form := Form(self.heading, warn_of_title, asks, action=N_("Next"))):
            await self._suggest(form.submitted["record"])

    @verb("n", N_("New title"), create_record)
    async def add_new(self) -> None:
        if made := await describe_title(self):
            await self._suggest(made.id)


class Deciding(OrderQueue):
    HEADING = N_("Decide on suggestions")
    HELP = N_(
        "Reject with r those that are not to be bought, then approve all the rest with a; Enter approves only the "
        "current one, or those ticked. If a section or the provisional commitment is short, nothing is approved and "
        "each shortfall is shown. A suggestion without a price or supplier stays. Press u to take back your last "
        "decision, and p for a list to discuss."
    )
    LIST = OrderList.SUGGESTED
    EMPTY = N_("No suggestion waits. Bibliographers make them, with s on a title's screen.")
    COLUMNS = (NUMBER, SECTION, Column(N_("By"), "suggested_by"), TITLE, PRICE)
    MARKS = True
    VERBS = (do.EDIT, do.QUOTE, do.TITLE_SCREEN, OPEN)

    def __init__(self) -> None:
        super().__init__()
        self._funds: dict[str, Funds] = {}
        self._shortfalls = Words(classes="problems")
        self._decided: list[int] = []

    def body(self) -> ComposeResult:
        yield self._shortfalls
        yield from super().body()

    async def fetch(self, offset: int, limit: int) -> Page[OrderLine]:
        self._funds = {funds.section: funds for funds in (await self.perform(show_budget)).sections}
        return await super().fetch(offset, limit)

    def detail(self, row: OrderLine) -> Iterable[Fact]:
        funds = self._funds[row.section]
        left = _(
            "{section} has {amount} available",
            section=funds.name,
            amount=money(funds.available, row.home_currency).plain,
        )
        cover = text(left, BAD if (row.estimate or 0) > funds.available else "")
        return [(label, cover if label == _("Funds") else value) for label, value in order_facts(row)]

    async def _approve(self, **which: object) -> None:
        try:
            done = await self.perform(approve_orders, **which)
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
        left = ngettext(
            "{count} waits for a price or a supplier.", "{count} wait for a price or a supplier.", len(done.left)
        )
        self.say(joined(approved, left if done.left else "", between=" "))

    @verb("enter", N_("Approve"), approve_orders)
    async def approve_chosen(self, _current: OrderLine) -> None:
        await self._approve(order=[order.id for order in self.chosen])

    @verb("a", N_("Approve all"), approve_orders)
    async def approve_all(self, _current: OrderLine) -> None:
        if await self.confirm(_("Approve all the waiting suggestions, and commit their money?"), key_label("Approve")):
            await self._approve()

    @verb("r", N_("Reject"), reject_order)
    async def reject(self, order: OrderLine) -> None:
        asks = [Ask("reason", N_("Reason"), N_("For the letter to whoever suggested it."), kind=Text(optional=True))]
        if await do.ask_about(self, order, _("Reject a suggestion"), reject_order, asks, action=N_("Reject")):
            self._decided = [order.id]
            self.say(_("“{title}” is rejected.", title=order.title))

    @verb("p", N_("Print"), print_review)
    async def review(self, _current: OrderLine) -> None:
        await self.perform(print_review)

    @verb("u", N_("Undo"), reconsider_order)
    async def undo(self) -> None:
        if not self._decided:
            self.complain(_("Nothing was decided here just now. Open the order under Orders to reconsider it."))
            return
        while self._decided:
            await self.perform(reconsider_order, order=self._decided.pop())
        self.say(_("The last decision is taken back."))
