"""The supplier file, which the libraries of an installation share."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from sqlalchemy import exists, select

from ils.accounting.bank import Bic, Iban, change_account
from ils.accounting.rates import Rate
from ils.accounting.refs import PayeeRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.code_lists import Country
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Currency, Email, Line, Note, OneOf
from ils.core.names import index_name, named
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.settings import HOME_CURRENCY
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.people import Partner, Staff
from schema.terms.people import PartnerType, SpokenLanguage

SupplierType = Annotated[PartnerType, OneOf(kind for kind in PartnerType if kind is not PartnerType.LIBRARY)]


@dataclass(frozen=True)
class SupplierLine:
    id: int
    name: str
    type: PartnerType
    address: str
    country: str
    email: str
    language: SpokenLanguage | None
    currency: str
    tax_rate: Decimal | None
    iban: str
    bic: str
    other_account: str
    customer_number: str
    note: str
    listed: bool


def supplier_line(row: Partner) -> SupplierLine:
    return SupplierLine(**{name: getattr(row, name) for name in SupplierLine.__annotations__})


def currency_of(work: Work, supplier: Partner | None) -> str:
    return (supplier.currency if supplier else "") or HOME_CURRENCY.get(work)


def require_percentage(tax_rate: Decimal | Keep | None) -> None:
    if isinstance(tax_rate, Decimal) and tax_rate > 100:
        raise Invalid(_("A tax rate is a percentage from 0 to 100."), argument="tax_rate")


@transaction("supplier.add")
def add_supplier(
    work: Work,
    name: str,
    type: SupplierType = PartnerType.BOOKSELLER,  # noqa: A002 (the argument's public name)
    address: Note = "",
    country: Country = "",
    email: Email = "",
    language: SpokenLanguage | None = None,
    currency: Currency | None = None,
    tax_rate: Rate | None = None,
    iban: Iban = "",
    bic: Bic = "",
    other_account: Line = "",
    customer_number: Line = "",
    note: Note = "",
    another: bool = False,
) -> SupplierLine:
    """Add a supplier.

    `tax_rate` is the percentage that it adds to its prices. `another` adds a second of a name that is already on file.
    """
    if not another and work.db.scalar(select(exists().where(Partner.filing == fold(name), Partner.listed))):
        raise NeedsConfirmation(
            _("{name} is already on file. Add another of that name?", name=name), argument="another"
        )
    require_percentage(tax_rate)
    supplier = Partner(name=name, filing=fold(name), type=type, address=address, country=country, email=email)
    assign(supplier, language=language, currency=currency or HOME_CURRENCY.get(work), tax_rate=tax_rate)
    assign(supplier, iban=iban, bic=bic, other_account=other_account, customer_number=customer_number, note=note)
    index_name(work, supplier)
    return supplier_line(supplier)


@transaction("supplier.edit")
def edit_supplier(
    work: Work,
    supplier: PayeeRef,
    name: str | Keep = KEEP,
    type: SupplierType | Keep = KEEP,  # noqa: A002 (the argument's public name)
    address: Note | Keep = KEEP,
    country: Country | Keep = KEEP,
    email: Email | Keep = KEEP,
    language: SpokenLanguage | Keep | None = KEEP,
    currency: Currency | Keep = KEEP,
    tax_rate: Rate | Keep | None = KEEP,
    iban: Iban | Keep = KEEP,
    bic: Bic | Keep = KEEP,
    other_account: Line | Keep = KEEP,
    customer_number: Line | Keep = KEEP,
    note: Note | Keep = KEEP,
    listed: bool | Keep = KEEP,
) -> SupplierLine:
    """Change a supplier's details.

    A change of bank account is flagged on the next payment order. One that is not `listed` is no longer offered.
    Of a lending library only the currency and bank details are kept here.
    """
    details = {"name": name, "type": type, "address": address, "country": country, "email": email}
    details |= {"language": language, "listed": listed}  # type: ignore[dict-item]
    if supplier.type is PartnerType.LIBRARY:
        if any(value is not KEEP for value in details.values()):
            raise Refused(_("{name} is a library; the administrator changes its name and address.", name=supplier.name))
        if work.db.scalar(select(exists().where(Staff.library_id == supplier.id))):
            raise Refused(
                _("{name} keeps its accounts here; its accountant sets its bank account.", name=supplier.name)
            )
    require_percentage(tax_rate)
    assign(supplier, **details, currency=currency, tax_rate=tax_rate, customer_number=customer_number, note=note)
    change_account(work, supplier, iban=iban, bic=bic, other_account=other_account)
    supplier.filing = fold(supplier.name)
    index_name(work, supplier)
    return supplier_line(supplier)


@transaction("supplier.list", Access.READ)
def list_suppliers(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[SupplierLine]:
    """List the suppliers, then the libraries that may be paid, then suppliers no longer used."""
    on_file = Partner.listed | (Partner.currency != "")
    query = select(Partner).where(on_file, Partner.id != work.actor.library_id, named(Partner, find))
    ordered = query.order_by(~Partner.listed, Partner.type == PartnerType.LIBRARY, Partner.filing, Partner.id)
    return page(work, ordered, offset, limit, supplier_line)


@transaction("bank.set")
def set_bank_account(work: Work, iban: Iban, bic: Bic = "") -> SupplierLine:
    """Set the account from which the library pays."""
    change_account(work, work.library, iban=iban, bic=bic)
    return supplier_line(work.library)


@transaction("bank.show", Access.READ)
def show_bank_account(work: Work) -> SupplierLine:
    """Show the account from which the library pays."""
    return supplier_line(work.library)
