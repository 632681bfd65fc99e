"""Correcting an order."""

from decimal import Decimal

from ils.accounting.rates import Rate
from ils.accounting.refs import OrderRef, SupplierRef
from ils.accounting.suppliers import currency_of, require_percentage
from ils.acquisitions.lifecycle import Event, note_down, require_decider, require_suggested
from ils.acquisitions.lines import OrderLine, order_line
from ils.acquisitions.quotes import stop_awaiting_quote
from ils.acquisitions.suggesting import Quantity
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import NotPermitted
from ils.core.i18n import _
from ils.core.kinds import Currency, Line, Money, Note
from ils.core.money import from_minor, to_minor
from ils.core.refs import SectionRef
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.refs import AnyReaderRef
from roles.table import Role


@transaction("order.edit")
def edit_order(
    work: Work,
    order: OrderRef,
    section: SectionRef | Keep = KEEP,
    supplier: SupplierRef | Keep = KEEP,
    price: Money | Keep | None = KEEP,
    currency: Currency | Keep = KEEP,
    tax_rate: Rate | Keep = KEEP,
    copies: Quantity | Keep = KEEP,
    volumes: Quantity | Keep = KEEP,
    reader: AnyReaderRef | Keep | None = KEEP,
    note: Note | Keep = KEEP,
    order_note: Line | Keep = KEEP,
    supplier_reference: Line | Keep = KEEP,
) -> OrderLine:
    """Correct a suggestion.

    It keeps its currency and tax rate unless they are changed, or it gets its first supplier. Once it is approved,
    only the reader, the notes and the supplier's reference can change.
    """
    require_decider(work, order)
    if work.actor.role is Role.B and order.staff_id != work.actor.staff_id:
        raise NotPermitted(_("That is somebody else's suggestion."), argument="order")
    terms: dict[str, object] = {"section": section, "supplier": supplier, "currency": currency, "tax_rate": tax_rate}
    terms |= {"copies": copies, "volumes": volumes}
    old_price = None if order.price is None else from_minor(order.price, order.currency)
    price = old_price if price is KEEP else price
    if price != old_price or any(value not in (KEEP, getattr(order, name)) for name, value in terms.items()):
        require_suggested(order)
    if section is not KEEP:
        work.require_library(section.library_id, argument="section")
    require_percentage(tax_rate)
    if order.quote_asked_on and (supplier not in (KEEP, order.supplier) or price not in (None, old_price)):
        stop_awaiting_quote(work, order)
        note_down(work, order, Event.QUOTE_DROPPED)
    if supplier is not KEEP and order.supplier is None:
        if tax_rate in (KEEP, order.tax_rate) and not order.tax_rate:
            terms["tax_rate"] = supplier.tax_rate or Decimal(0)
        if currency in (KEEP, order.currency) and old_price is None:
            terms["currency"] = currency_of(work, supplier)
    assign(order, **terms, reader=reader, note=note, order_note=order_note, supplier_reference=supplier_reference)
    order.price = None if price is None else to_minor(price, order.currency, argument="price")
    note_down(work, order, Event.CHANGED)
    return order_line(work, order)
