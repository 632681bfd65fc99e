"""Arguments that name a supplier, an order, an invoice or a payment."""

from typing import Annotated, Any

from sqlalchemy import ColumnElement, Select, false, or_, select, true

from ils.accounting.amounts import written
from ils.core.errors import Invalid
from ils.core.folding import code_key, fold
from ils.core.i18n import N_, _
from ils.core.kinds import LARGEST_NUMBER, Choice, Picked
from ils.core.names import named
from ils.core.refs import MOST_CHOICES, Lookup, Numbered
from ils.core.work import Work
from ils.search.titled import titled
from schema.accounting import Commitment
from schema.acquisitions import PurchaseOrder
from schema.holdings import Section
from schema.invoices import Invoice, InvoiceLine, Payment
from schema.people import Partner
from schema.terms.people import PartnerType


def has_number(column: Any, typed: str) -> ColumnElement[bool]:
    fits = typed.isascii() and typed.isdigit() and len(typed) <= 10 and int(typed) <= LARGEST_NUMBER
    return column == int(typed) if fits else false()


class Suppliers(Lookup[Partner]):
    """Named by number or by whole name. A payee may also be a library, which has a code as well."""

    hint = N_("supplier's number or name")
    missing = N_("There is no supplier “{text}”.")

    def __init__(self, *, libraries: bool = False) -> None:
        self.eligible = true() if libraries else Partner.type != PartnerType.LIBRARY

    def find(self, work: Work, text: str) -> Partner | None:
        eligible = select(Partner).where(self.eligible)
        if numbered := work.db.scalar(eligible.where(has_number(Partner.id, text))):
            return numbered
        by_name = or_(Partner.filing == fold(text), Partner.code == code_key(text))
        found = work.db.scalars(eligible.where(Partner.listed, by_name)).all()
        if len(found) > 1:
            numbers = ", ".join(str(row.id) for row in found)
            raise Invalid(_("Several suppliers have that name; give the number: {numbers}.", numbers=numbers))
        return found[0] if found else None

    def candidates(self, work: Work, typed: str) -> Select[Partner]:
        query = select(Partner).where(self.eligible, Partner.listed, named(Partner, typed))
        return query.order_by(Partner.type == PartnerType.LIBRARY, Partner.filing, Partner.id)

    def choice(self, row: Partner) -> Choice:
        return Choice(str(row.id), " · ".join(filter(None, (row.name, row.country, row.currency))))


def our_orders(work: Work, typed: str = "") -> Select[PurchaseOrder]:
    """The library's orders that have the typed number or ISBN, or those words in their title, author or supplier."""
    query = select(PurchaseOrder).where(PurchaseOrder.section_id.in_(our_sections(work)))
    if not typed:
        return query
    by_supplier = PurchaseOrder.supplier_id.in_(select(Partner.id).where(named(Partner, typed)))
    by_title = titled(work.db, PurchaseOrder.record_id, typed)
    return query.where(or_(has_number(PurchaseOrder.id, typed), by_title, by_supplier))


def our_sections(work: Work) -> Select[int]:
    return select(Section.id).where(work.ours(Section.library_id))


def order_choice(order: PurchaseOrder) -> Choice:
    price = written(order.price * order.copies, order.currency) if order.price is not None else ""
    parts = (str(order.id), order.record.title, order.supplier.name if order.supplier else "", price)
    return Choice(str(order.id), " · ".join(filter(None, parts)))


class Orders(Numbered[PurchaseOrder], Picked[PurchaseOrder]):
    def __init__(self) -> None:
        super().__init__(PurchaseOrder, N_("There is no order {text}."))

    def suggest(self, work: Work, typed: str) -> list[Choice]:
        unpaid_first = our_orders(work, typed.strip()).order_by(PurchaseOrder.settled, PurchaseOrder.id.desc())
        return [order_choice(order) for order in work.db.scalars(unpaid_first.limit(MOST_CHOICES)).all()]


class Vouchers(Numbered[Commitment | Payment]):
    """Also named as the library's papers and the other results name them."""

    hint = N_("id, or number as printed, such as 2027/4")

    def find(self, work: Work, text: str) -> Commitment | Payment | None:
        year, slash, number = text.partition("/")
        if not slash:
            return super().find(work, text)
        printed = has_number(self.model.year, year) & has_number(self.model.number, number)
        found = work.db.scalar(select(self.model.id).where(printed, self.model.library_id == work.actor.library_id))
        return self.row(work, found) if found else None


SupplierRef = Annotated[Partner, Suppliers()]
PayeeRef = Annotated[Partner, Suppliers(libraries=True)]
OrderRef = Annotated[PurchaseOrder, Orders()]
CommitmentRef = Annotated[Commitment, Vouchers(Commitment, N_("There is no commitment {text}."))]
InvoiceRef = Annotated[Invoice, Numbered(Invoice, N_("There is no invoice {text}."))]
LineRef = Annotated[InvoiceLine, Numbered(InvoiceLine, N_("There is no invoice line {text}."))]
PaymentRef = Annotated[Payment, Vouchers(Payment, N_("There is no payment order {text}."))]
