"""The supplier file with each one's account, and the exchange rates."""

from collections.abc import Iterable, Mapping

from ils.accounting.accounts import show_supplier_account
from ils.accounting.bank import in_fours
from ils.accounting.rates import RateLine, list_rates, set_rate
from ils.accounting.suppliers import SupplierLine, add_supplier, edit_supplier, list_suppliers
from ils.acquisitions.control import OrderList
from ils.core.codes import country_name
from ils.core.i18n import N_, _, ngettext, pgettext
from schema.terms.people import PartnerType
from screens.accounting.invoices import InvoiceQueue
from screens.acquisitions.orders import OrdersWithMoney
from screens.acquisitions.wording import money
from screens.shapes.fields import Ask
from screens.shapes.form import Form
from screens.shapes.register import Filling, Register
from screens.shapes.report import Report
from screens.shapes.verbs import verb
from screens.widgets.columns import Column
from screens.widgets.facts import Fact
from screens.widgets.text import QUIET, STRONG, joined, text

_WHO = (
    Ask("name", N_("Name")),
    Ask("type", N_("Type")),
    Ask("address", N_("Address")),
    Ask("country", N_("Country")),
    Ask("email", N_("E-mail")),
    Ask("language", N_("Language of letters")),
)
_TERMS = (
    Ask("currency", N_("Currency"), N_("Such as EUR or USD.")),
    Ask("tax_rate", N_("Tax on top, %"), N_("Only if their prices are without tax.")),
    Ask("iban", N_("IBAN")),
    Ask("bic", N_("BIC")),
    Ask("other_account", N_("Other account"), N_("Bank details, where there is no IBAN.")),
    Ask("customer_number", N_("Our customer number")),
    Ask("note", N_("Note")),
)
_RATE = Ask("rate", N_("Worth of one unit"), N_("In the home currency, such as 0.9137."))


class SupplierAccount(Report):
    HEADING = N_("Supplier's account")
    HELP = N_("What is on order with the supplier, and what it has invoiced and been paid, over all the years.")

    def __init__(self, supplier: SupplierLine) -> None:
        super().__init__()
        self._supplier = supplier

    async def read(self) -> Iterable[Fact]:
        account = await self.perform(show_supplier_account, supplier=self._supplier.id)
        orders = ngettext("for {count} order", "for {count} orders", account.open_orders)
        facts: list[Fact] = [
            ("", text(f"{account.supplier_name}\n", STRONG)),
            (_("Committed"), joined(money(account.committed, account.home_currency), orders, between=" ")),
        ]
        for each in account.turnover:
            figures = {_("Invoiced"): each.invoiced, _("Paid"): each.paid, _("Still owed"): each.owed}
            facts += [(label, money(amount, each.currency)) for label, amount in figures.items()]
        return facts

    @verb("i", N_("Invoices"))
    async def show_invoices(self) -> None:
        await self.ask(InvoiceQueue(self._supplier.name, supplier=self._supplier.id))

    @verb("o", N_("Orders"))
    async def show_orders(self) -> None:
        await self.ask(OrdersWithMoney(self._supplier.name, which=OrderList.ALL, supplier=self._supplier.id))


class Suppliers(Register[SupplierLine]):
    HEADING = N_("Suppliers")
    HELP = N_(
        "Booksellers, publishers and binders, then the libraries that may bill us for loans. An IBAN is checked as it "
        "is saved, and a change of account is pointed out on the next payment order. Press c for what a supplier has "
        "on order and has been paid."
    )
    SOURCE = list_suppliers
    EMPTY = N_("There is no supplier yet. The secretary adds one with a.")
    COLUMNS = (
        Column(N_("Name"), lambda row: text(row.name, "" if row.listed else QUIET), stretch=1),
        Column(N_("Type"), lambda row: row.type if row.listed else _("No longer used")),
        Column(N_("Country"), lambda row: row.country and country_name(row.country)),
        Column(N_("Currency"), "currency"),
    )
    ADD = Filling(N_("Add a supplier"), add_supplier, (*_WHO, *_TERMS))
    EDIT = Filling(N_("Edit a supplier"), edit_supplier, (*_WHO, *_TERMS, Ask("listed", N_("Still used"))))

    def naming(self, row: SupplierLine) -> Mapping[str, object]:
        return {"supplier": row.id}

    def detail(self, row: SupplierLine) -> Iterable[Fact]:
        return [
            (_("Address"), joined(*row.address.splitlines(), row.country and country_name(row.country), between=", ")),
            (_("E-mail"), row.email),
            (pgettext("bank", "Account"), joined(in_fours(row.iban), row.bic, row.other_account)),
            (_("Tax on top, %"), row.tax_rate),
            (_("Customer number"), row.customer_number),
            (_("Note"), row.note),
        ]

    async def edit(self, row: SupplierLine) -> None:
        if row.type is not PartnerType.LIBRARY:
            await super().edit(row)
        elif await self.ask(Form(row.name, edit_supplier, _TERMS, given=self.naming(row), values=row)):
            self.say(_("Saved."))

    @verb("c", N_("Account"), show_supplier_account)
    async def show_account(self, row: SupplierLine) -> None:
        await self.ask(SupplierAccount(row))


class Rates(Register[RateLine]):
    HEADING = N_("Exchange rates")
    HELP = N_(
        "An order is converted at the rate of the day on which it is approved, and an invoice line at that of the day "
        "on which it is booked. A new rate changes nothing that has been booked."
    )
    SOURCE = list_rates
    EMPTY = N_("Press a to set the rate of a currency that a supplier bills in.")
    COLUMNS = (
        Column(N_("Currency"), "currency"),
        Column(N_("One unit is worth"), lambda row: money(row.rate, row.home_currency), stretch=1),
        Column(N_("Set on"), "set_on"),
    )
    ADD = Filling(N_("Set a rate"), set_rate, (Ask("currency", N_("Currency"), N_("Such as USD or GBP.")), _RATE))
    EDIT = Filling(N_("Set a rate"), set_rate, (_RATE,))

    def naming(self, row: RateLine) -> Mapping[str, object]:
        return {"currency": row.currency}
