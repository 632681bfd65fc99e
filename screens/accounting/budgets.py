"""The year's funds, section by section, and the way down to what stands behind each figure."""

from collections.abc import Iterable
from decimal import Decimal

from textual.content import Content

from ils.accounting.budgets import BudgetSheet, Funds, set_budget, show_budget, transfer_funds
from ils.accounting.commitments import CommitmentLine
from ils.acquisitions.control import OrderList
from ils.acquisitions.readers import list_services
from ils.core.i18n import N_, _
from ils.core.results import Page
from screens.accounting.accounts import Commitments, Ledger, ReaderServices
from screens.accounting.payments import Payments
from screens.accounting.suppliers import Suppliers
from screens.acquisitions.orders import OrdersWithMoney
from screens.acquisitions.wording import money
from screens.shapes.base import AnyShape
from screens.shapes.dialogs import Chooser, Option
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.queue import Queue
from screens.shapes.verbs import verb
from screens.widgets.chart import bar, legend
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.rows import Rows
from screens.widgets.text import BAD, QUIET, STRONG, joined, text

NARROW_BAR, WIDE_BAR, WIDE_FROM = 12, 36, 105
_AMOUNT, _NOTE = Ask("amount", N_("Amount")), Ask("note", N_("Note"))


def _use(spent: Decimal, committed: Decimal, whole: Decimal, width: int) -> Content:
    return bar([spent, committed], whole, width, whole=whole)


def _figure(label: str, name: str) -> Column:
    def shown(funds: Funds) -> Content:
        amount = getattr(funds, name)
        return text(amount, BAD if amount < 0 else STRONG if isinstance(funds, BudgetSheet) else "")

    return Column(label, shown, right=True)


def _provisional(commitment: CommitmentLine | None) -> Content:
    if commitment is None:
        return text(_("Not opened, so small orders cannot be approved."), BAD)
    left = _(
        "{left} left of {amount}", left=text(commitment.left_to_commit).plain, amount=text(commitment.amount).plain
    )
    return joined(_use(commitment.spent, commitment.committed, commitment.amount, 20), left, between="  ")


class Budgets(Queue[Funds]):
    HEADING = N_("Budgets")
    HELP = N_(
        "For each section, allocated = available + committed + spent. Committed is what approved orders still hold; "
        "spent is what invoice lines have charged, whether or not the bank has paid. Enter lists the orders behind "
        "the committed figure, s the lines behind the spent one, and l every movement. The arrows ← and → turn to "
        "other years. Press o for the commitments, the payment orders, and the accounts of suppliers and readers."
    )
    SOURCE = show_budget  # type: ignore[assignment]
    EMPTY = N_("The library has no sections yet; the administrator adds them.")
    COLUMNS = (
        Column(
            N_("Section"), lambda funds: funds.name if funds.section else text(_("All sections"), STRONG), stretch=1
        ),
        _figure(N_("Allocated"), "allocated"),
        _figure(N_("Spent"), "spent"),
        _figure(N_("Committed"), "committed"),
        _figure(N_("Available"), "available"),
    )

    def __init__(self) -> None:
        super().__init__()
        self._sheet: BudgetSheet | None = None
        self.list = Rows([self.COLUMNS[0], Column(N_("Used"), self._bar), *self.COLUMNS[1:]])

    def _bar(self, funds: Funds) -> Content:
        return _use(
            funds.spent, funds.committed, funds.allocated, WIDE_BAR if self.size.width >= WIDE_FROM else NARROW_BAR
        )

    async def fetch(self, offset: int, limit: int) -> Page[Funds]:
        self._sheet = sheet = await self.perform(show_budget, **self.arguments)
        self.arguments["year"] = sheet.year
        rows = (*sheet.sections, sheet) if sheet.sections else ()
        return Page(len(rows), rows[offset : offset + limit])

    def caption(self) -> object:
        sheet = self._sheet
        return (
            joined(text(f"← {sheet.year} →", STRONG), sheet.currency, _("closed") if sheet.closed else "")
            if sheet
            else ""
        )

    def detail(self, row: Funds) -> Iterable[Fact]:
        assert self._sheet
        unpaid = _("of which {amount} is already invoiced", amount=text(row.unpaid).plain) if row.unpaid else ""
        return [
            (
                "",
                joined(legend([_("Spent"), _("Committed")]), text("·· ", QUIET) + text(_("Available")), between="   "),
            ),
            (_("Section"), joined(text(row.name, STRONG), row.section)),
            (_("Left to commit"), money(row.available, self._sheet.currency)),
            (_("Left to pay"), joined(money(row.left_to_pay, self._sheet.currency), unpaid, between=", ")),
            (_("Provisional"), "" if self._sheet.closed else _provisional(self._sheet.provisional)),
        ]

    def _of(self, funds: Funds) -> dict[str, object]:
        return {"section": funds.section or None, "year": self.arguments["year"]}

    def _heading(self, funds: Funds, figure: str) -> str:
        return f"{funds.name} {self.arguments['year']} › {figure}"

    @verb("enter", N_("Committed"))
    async def show_committed(self, funds: Funds) -> None:
        await self.ask(OrdersWithMoney(self._heading(funds, _("Committed")), which=OrderList.OPEN, **self._of(funds)))

    @verb("s", N_("Spent"))
    async def show_spent(self, funds: Funds) -> None:
        await self.ask(Ledger(self._heading(funds, _("Spent")), spent=True, **self._of(funds)))

    @verb("l", N_("Ledger"))
    async def show_ledger(self, funds: Funds) -> None:
        await self.ask(Ledger(self._heading(funds, _("Ledger")), **self._of(funds)))

    @verb("e", N_("Allocate"), set_budget, lambda funds: funds.section)
    async def allocate(self, funds: Funds) -> None:
        heading, values = self._heading(funds, _("Allocation")), {"amount": funds.allocated or None}
        if await self.ask(Form(heading, set_budget, (_AMOUNT, _NOTE), given=self._of(funds), values=values)):
            self.say(_("Saved."))

    @verb("t", N_("Transfer"), transfer_funds, lambda funds: funds.section)
    async def transfer(self, funds: Funds) -> None:
        asks, intro = (
            (Ask("to", N_("To section")), _AMOUNT, _NOTE),
            _("Available: {amount}", amount=text(funds.available).plain),
        )
        if await self.ask(
            Form(self._heading(funds, _("Transfer")), transfer_funds, asks, given=self._of(funds), intro=intro)
        ):
            self.say(_("The funds are transferred."))

    @verb("left", N_("Year before"))
    async def year_before(self, _current: Funds) -> None:
        self._turn(-1)

    @verb("right", N_("Next year"))
    async def year_after(self, _current: Funds) -> None:
        self._turn(1)

    def _turn(self, years: int) -> None:
        self.arguments["year"] = int(str(self.arguments["year"])) + years

    @verb("o", N_("Other accounts"))
    async def other_accounts(self) -> None:
        screens = (Commitments, Payments, Suppliers, ReaderServices)
        options = [Option[type[AnyShape]](screen, _(screen.HEADING)) for screen in screens]
        chosen = await self.ask(Chooser(_("Other accounts"), options))
        if chosen is ReaderServices:
            form = Form(_(ReaderServices.HEADING), list_services, [Ask("reader", N_("Reader"))], action=N_("List"))
            if services := await self.ask(form):
                await self.ask(ReaderServices(form.submitted["reader"], services))
        elif chosen:
            await self.ask(chosen())
