"""Suggesting a purchase or a subscription."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from sqlalchemy import func, select

from ils.accounting.rates import known_rate, missing_rate
from ils.accounting.refs import SupplierRef
from ils.accounting.suppliers import currency_of
from ils.acquisitions.extensions import ON_SUGGESTED, FirstIssue
from ils.acquisitions.lifecycle import ORDER, UNDER_WAY, note_down
from ils.acquisitions.lines import OrderLine, order_line
from ils.acquisitions.quotes import ask_for_quote
from ils.catalogue.refs import RecordRef
from ils.core.errors import Invalid
from ils.core.i18n import _, ngettext
from ils.core.kinds import Currency, Day, Line, Money, Note, Whole
from ils.core.money import to_minor
from ils.core.refs import SectionRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.refs import AnyReaderRef
from schema.acquisitions import PurchaseOrder
from schema.catalogue import Record
from schema.holdings import Item, Section
from schema.people import Partner
from schema.terms.acquisitions import OrderKind, OrderState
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
