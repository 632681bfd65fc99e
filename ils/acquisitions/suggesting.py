"""Suggesting a purchase or a subscription, and correcting the suggestion."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from sqlalchemy import func, select

from ils.accounting.amounts import written
from ils.accounting.rates import Rate, known_rate, missing_rate
from ils.accounting.refs import OrderRef, SupplierRef
from ils.accounting.suppliers import currency_of, require_percentage
from ils.acquisitions.correspondence import withdraw_letters, write_about
from ils.acquisitions.extensions import ON_SUGGESTED, FirstIssue
from ils.acquisitions.lifecycle import ORDER, UNDER_WAY, Event, name_of, note_down
from ils.acquisitions.lines import OrderLine, order_line
from ils.catalogue.refs import RecordRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Invalid, NotPermitted, Refused
from ils.core.i18n import _, ngettext
from ils.core.kinds import Currency, Day, Line, Money, Note, Whole
from ils.core.money import from_minor, to_minor
from ils.core.refs import SectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.refs import AnyReaderRef
from roles.table import Role
from schema.acquisitions import PurchaseOrder
from schema.catalogue import Record
from schema.holdings import Item, Section
from schema.people import Partner
from schema.terms.acquisitions import Correspondence, OrderKind, OrderState
from schema.terms.catalogue import Frequency
from schema.terms.holdings import ItemStatus

Quantity = Annotated[int, Whole(1, 999)]


@dataclass(frozen=True)
class Warnings:
    warnings: tuple[str, ...]


def _already_had(work: Work, record: Record) -> Iterator[str]:
    in_stock = Item.status.not_in([ItemStatus.LOST, ItemStatus.WITHDRAWN])
    held = select(Partner.name, func.count()).join(Item.library).where(Item.record_id == record.id, in_stock)
    for library, copies in work.db.execute(held.group_by(Partner.name).order_by(Partner.name)):
        yield ngettext("{library} holds {count} copy.", "{library} holds {count} copies.", copies, library=library)
    wanted = select(PurchaseOrder).where(PurchaseOrder.record_id == record.id, PurchaseOrder.state.in_(UNDER_WAY))
    for order in work.db.scalars(wanted.where(PurchaseOrder.kind != OrderKind.BINDING)).all():
        suggested = order.state is OrderState.SUGGESTED
        message = (
            _("It is already suggested for {library}.") if suggested else _("It is already on order for {library}.")
        )
        yield message.format(library=order.section.library.name)


@transaction("order.warnings", Access.READ)
def warn_of_title(work: Work, record: RecordRef) -> Warnings:
    """Say whether a title is already held or on order."""
    return Warnings(tuple(_already_had(work, record)))


def _only_section(work: Work) -> Section:
    sections = work.db.scalars(select(Section).where(Section.library_id == work.actor.library_id).limit(2)).all()
    if len(sections) != 1:
        raise Invalid(_("Say which section is to pay for it."), argument="section")
    return sections[0]


def new_order(
    work: Work,
    kind: OrderKind,
    record: Record,
    section: Section,
    supplier: Partner | None,
    price: Decimal | None,
    currency: str | None = None,
    **details: object,
) -> PurchaseOrder:
    """A suggested order, in the supplier's currency unless another is given, and at the supplier's tax rate."""
    work.require_library(section.library_id, argument="section")
    currency = currency or currency_of(work, supplier)
    order = PurchaseOrder(kind=kind, record=record, section=section, supplier=supplier, currency=currency, **details)
    order.price = None if price is None else to_minor(price, currency, argument="price")
    order.tax_rate = (supplier.tax_rate if supplier else None) or Decimal(0)
    order.staff_id, order.suggested_on = work.actor.staff_id, work.today
    ORDER.enter(work, order, OrderState.SUGGESTED)
    work.db.add(order)
    work.db.flush()
    note_down(work, order, order.state)
    return order


@transaction("order.suggest")
def suggest_order(
    work: Work,
    record: RecordRef,
    section: SectionRef | None = None,
    supplier: SupplierRef | None = None,
    price: Money | None = None,
    currency: Currency | None = None,
    copies: Quantity = 1,
    volumes: Quantity = 1,
    reader: AnyReaderRef | None = None,
    quote: bool = False,
    note: Note = "",
    order_note: Line = "",
    frequency: Frequency | None = None,
    per_volume: Quantity | None = None,
    volume: int | None = None,
    number: int | None = None,
    date: Day | None = None,
) -> OrderLine:
    """Suggest a purchase.

    The price is that of one copy with all its volumes. `quote` asks the supplier for it first.
    A `frequency` makes it a subscription, of which `volume`, `number` and `date` give the first issue.
    """
    if not frequency and any(part is not None for part in (per_volume, volume, number, date)):
        raise Invalid(_("A subscription needs its frequency."), argument="frequency")
    warnings = list(_already_had(work, record))
    kind = OrderKind.SUBSCRIPTION if frequency else OrderKind.PURCHASE
    details = {"copies": copies, "volumes": volumes, "reader": reader, "note": note, "order_note": order_note}
    order = new_order(work, kind, record, section or _only_section(work), supplier, price, currency, **details)
    if quote:
        ask_for_quote(work, order)
    if frequency:
        for tell in ON_SUGGESTED.all().values():
            tell(work, order, FirstIssue(frequency, per_volume, volume, number, date))
    if known_rate(work, order.currency) is None:
        warnings.append(missing_rate(order.currency))
    return order_line(work, order, warnings)


def require_decider(work: Work, order: PurchaseOrder) -> None:
    """Subscriptions are the serials librarian's, and nothing else is."""
    if work.actor.role is Role.BA and order.kind is OrderKind.SUBSCRIPTION:
        raise NotPermitted(_("That is a subscription, on which the serials librarian decides."), argument="order")
    if work.actor.role is Role.RP and order.kind is not OrderKind.SUBSCRIPTION:
        raise NotPermitted(_("That is no subscription; the acquisitions librarian decides on it."), argument="order")


def _require_suggested(order: PurchaseOrder) -> None:
    if order.state is not OrderState.SUGGESTED:
        message = _("{order} stands at “{state}”; what it is for and its price can change only while it is suggested.")
        raise Refused(message.format(order=name_of(order), state=_(order.state.label)))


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
        _require_suggested(order)
    if section is not KEEP:
        work.require_library(section.library_id, argument="section")
    require_percentage(tax_rate)
    if order.quote_asked_on and (supplier not in (KEEP, order.supplier) or price not in (None, old_price)):
        _stop_awaiting_quote(work, order)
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


def _stop_awaiting_quote(work: Work, order: PurchaseOrder) -> None:
    order.quote_asked_on = None
    withdraw_letters(work, order, Correspondence.QUOTE_REQUEST)


def ask_for_quote(work: Work, order: PurchaseOrder) -> None:
    _stop_awaiting_quote(work, order)
    write_about(work, order, Correspondence.QUOTE_REQUEST)
    order.quote_asked_on = work.today


@transaction("order.quote")
def record_quote(
    work: Work, order: OrderRef, price: Money | None = None, currency: Currency | None = None, note: Line = ""
) -> OrderLine:
    """Record the supplier's quote, or without a price ask for one."""
    _require_suggested(order)
    if price is None:
        ask_for_quote(work, order)
        return order_line(work, order)
    order.currency = currency or order.currency
    order.price = to_minor(price, order.currency, argument="price")
    _stop_awaiting_quote(work, order)
    note_down(work, order, Event.QUOTED, f"{written(order.price, order.currency)} {note}".strip())
    return order_line(work, order)
