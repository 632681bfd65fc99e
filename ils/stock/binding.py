"""Sending volumes to the binder and taking them back. Each volume is an order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date as day
from datetime import timedelta
from decimal import Decimal

from sqlalchemy import Select, exists, select

from ils.accounting.amounts import Home, written
from ils.accounting.refs import SupplierRef, our_sections
from ils.acquisitions.cancelling import cancel
from ils.acquisitions.correspondence import Claimed, claim_orders
from ils.acquisitions.lifecycle import AWAITED
from ils.acquisitions.placing import place_order, take_delivery
from ils.catalogue.items import Barcode, add_item
from ils.catalogue.refs import ItemRef
from ils.core.days import show_day
from ils.core.errors import Invalid, Refused
from ils.core.folding import code_key
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Currency, Day, Line, Money, Note, Whole
from ils.core.money import from_minor
from ils.core.refs import SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.settings import Setting
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.routing import release_copy
from ils.printing.documents import Block, Column, Paragraph, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import language_of
from ils.serials.gathering import carry_holds
from ils.stock.shelves import ShelfLine, shelf_lines
from ils.stock.withdrawing import require_in_hand, take_out
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner
from schema.serials import IssueReceipt
from schema.stock import Binding
from schema.terms.acquisitions import OrderKind, OrderState
from schema.terms.holdings import ItemStatus

BINDING_DAYS = Setting(
    "binding_days",
    Whole(1, 1000),
    42,
    N_("Days at the binder"),
    N_("When a volume is due back, unless another day is agreed."),
)
BINDING_LETTER = LetterTemplate(
    "binding",
    N_("Order to a binder"),
    N_("Volumes for binding"),
    N_(
        "Dear Sir or Madam,\n\nPlease bind the following volumes and return them by {day}. Quote the order "
        "numbers on your invoice.\n\n{details}\n\nYours faithfully,\n{library}"
    ),
    {"day": N_("the day on which they are due back")},
)


@dataclass(frozen=True)
class BindingLine:
    id: int
    """Of its order."""
    item: str
    barcode: str
    title: str
    volume: str
    shelfmark: str
    binder: str
    price: Decimal
    currency: str
    sent_on: day | None
    due_on: day
    late: bool
    claims: int
    instructions: str


@dataclass(frozen=True)
class Sent:
    orders: tuple[int, ...]
    barcodes: tuple[str, ...]
    committed: Decimal
    currency: str
    documents: tuple[int, ...]


def _line(work: Work, binding: Binding) -> BindingLine:
    order, item = binding.order, binding.order.pieces[0].item
    return BindingLine(
        id=order.id,
        item=f"{item.library.code}/{item.barcode}",
        barcode=item.barcode,
        title=item.record.title,
        volume=item.volume,
        shelfmark=item.shelfmark,
        binder=order.supplier.name if order.supplier else "",
        price=from_minor(order.price or 0, order.currency),
        currency=order.currency,
        sent_on=order.ordered_on,
        due_on=binding.due_on,
        late=binding.due_on < work.today,
        claims=order.claims,
        instructions=order.order_note,
    )


@transaction("binding.send")
def send_to_binder(
    work: Work,
    item: tuple[ItemRef, ...],
    supplier: SupplierRef,
    price: Money,
    currency: Currency | None = None,
    date: Day | None = None,
    section: SectionRef | None = None,
    instructions: Line = "",
    together: bool = False,
    barcode: Barcode = "",
) -> Sent:
    """Send copies to the binder, and commit the estimate.

    `price` is for each volume, and `date` is when they are due back. Each copy's section pays, unless another
    is given. `together` binds copies of one title as a single volume, under a new `barcode`.
    """
    if not item:
        raise Invalid(_("Scan or choose at least one copy."), argument="item")
    for each in item:
        require_in_hand(work, each)
        release_copy(work, each)
    due, orders = date or work.today + timedelta(BINDING_DAYS.get(work)), []
    volumes = [_bound_together(work, item, barcode)] if together else item
    for volume in volumes:
        if (payer := section or volume.section) is None:
            raise Invalid(
                _("{barcode} is in no section. Say which is to pay.", barcode=volume.barcode), argument="section"
            )
        terms = (OrderKind.BINDING, volume.record, payer, supplier, price)
        orders.append(place_order(work, *terms, currency=currency, items=[volume], order_note=instructions, sent=True))
        work.db.add(Binding(order=orders[-1], due_on=due))
        volume.status = ItemStatus.AT_BINDER
    home, letter = Home(work), _letter(work, supplier, orders, due)
    committed = home.amount(sum(order.estimate for order in orders))
    return Sent(tuple(o.id for o in orders), tuple(v.barcode for v in volumes), committed, home.currency, (letter,))


def _bound_together(work: Work, parts: Sequence[Item], barcode: str) -> Item:
    first = parts[0]
    if len(parts) < 2 or any(each.record_id != first.record_id for each in parts):
        raise Invalid(_("Only several copies of one title can be bound together."), argument="together")
    name = " – ".join(dict.fromkeys(filter(None, (first.volume, parts[-1].volume))))
    place = (first.section, first.library, first.shelfmark, first.location)
    volume = work.db.get_one(Item, add_item(work, first.record, barcode, *place, first.item_type, True, name).id)
    carry_holds(work, parts, volume)
    for each in parts:
        take_out(work, each, _("Bound in {barcode}", barcode=volume.barcode))
    return volume


def _letter(work: Work, binder: Partner, orders: Sequence[PurchaseOrder], due: day) -> int:
    with speaking(language_of(work, binder)):
        columns = [Column(_("Order"), right=True), Column(_("Title")), Column(_("Shelf mark")), Column(_("Barcode"))]
        rows = []
        for order in orders:
            item, price = order.pieces[0].item, written(order.price or 0, order.currency)
            title = "\n".join(filter(None, (item.record.title, item.volume)))
            rows.append((str(order.id), title, item.shelfmark, item.barcode, price))
        blocks: list[Block] = [Table([*columns, Column(_("Estimate"), right=True)], rows)]
        blocks += [Paragraph(orders[0].order_note)] if orders[0].order_note else []
        return queue_letter(work, BINDING_LETTER, binder, blocks, places={"day": show_day(due)})


def _away(work: Work) -> Select[Binding]:
    query = select(Binding).join(PurchaseOrder).join(OrderPiece).join(Item, Item.id == OrderPiece.item_id)
    query = query.where(PurchaseOrder.state.in_(AWAITED), PurchaseOrder.section_id.in_(our_sections(work)))
    return query.order_by(Binding.due_on, Binding.order_id)


def _binding_of(work: Work, item: Item) -> Binding:
    binding = work.db.scalar(_away(work).where(Item.id == item.id))
    if binding is None:
        raise Refused(_("The copy {barcode} is not at the binder.", barcode=item.barcode), argument="item")
    return binding


@transaction("binding.return")
def return_from_binder(work: Work, item: ItemRef) -> BindingLine:
    """Take a volume back from the binder. It then waits to be put in service."""
    take_delivery(work, (binding := _binding_of(work, item)).order)
    return _line(work, binding)


@transaction("binding.cancel")
def cancel_binding(work: Work, item: ItemRef, reason: Note = "") -> BindingLine:
    """Call off a binding, and free its money. The copy then waits to be put in service."""
    cancel(work, (binding := _binding_of(work, item)).order, reason)
    return _line(work, binding)


@transaction("binding.claim")
def claim_bindings(work: Work, item: tuple[ItemRef, ...] = ()) -> Claimed:
    """Claim volumes from the binder: those named, or all that are late. The claims go out with the next orders."""
    late = _away(work).where(Binding.due_on < work.today)
    bindings = [_binding_of(work, each) for each in item] or work.db.scalars(late).all()
    if not bindings:
        raise Refused(_("No volume is late."))
    return claim_orders(work, tuple(binding.order for binding in bindings))


@transaction("binding.list", Access.READ)
def list_bindings(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[BindingLine]:
    """List what is at the binder, the soonest due first."""
    query = _away(work)
    if find:
        titled = Item.record.has(Record.title.icontains(find, autoescape=True))
        query = query.where(titled | (Item.barcode_key == code_key(find)))
    return page(work, query, offset, limit, lambda binding: _line(work, binding))


@transaction("binding.waiting", Access.READ)
def list_unbound(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[ShelfLine]:
    """List the gathered volumes that have not been bound."""
    bound = exists().where(
        OrderPiece.item_id == Item.id, OrderPiece.order.has(PurchaseOrder.state != OrderState.CANCELLED)
    )
    query = select(Item.id).where(Item.id.in_(select(IssueReceipt.volume_id)), Item.status == ItemStatus.IN_SERVICE)
    found = page(work, query.where(~bound, work.ours(Item.library_id)).order_by(Item.id), offset, limit, int)
    return Page(found.total, tuple(shelf_lines(work, found.rows)))


@waiting_for("binding.list")
def _at_the_binder(work: Work) -> int:
    return list_bindings(work, limit=0).total


@waiting_for("binding.waiting")
def _to_bind(work: Work) -> int:
    return list_unbound(work, limit=0).total
