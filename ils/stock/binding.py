"""Sending volumes to the binder. Each volume is an order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from sqlalchemy import exists, select, update

from ils.accounting.amounts import Home, written
from ils.accounting.refs import SupplierRef
from ils.acquisitions.deciding import approve
from ils.acquisitions.letters import customer_number
from ils.acquisitions.lifecycle import mark_sent
from ils.acquisitions.suggesting import new_order
from ils.catalogue.items import Barcode, add_item
from ils.catalogue.refs import ItemRef
from ils.core.days import show_day
from ils.core.errors import Invalid, NeedsConfirmation
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Currency, Day, Line, Money, Whole
from ils.core.refs import SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.settings import Setting
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.calendar import refuse_past
from ils.loans.hold_queue import set_aside_for
from ils.loans.routing import release_copy
from ils.printing.documents import Column, Paragraph, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import language_of
from ils.serials.gathering import carry_holds
from ils.stock.shelf_list import ShelfLine, shelf_lines
from ils.stock.withdrawing import require_in_hand, take_out
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.holdings import Item
from schema.people import Partner
from schema.serials import IssueReceipt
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
class Sent:
    orders: tuple[int, ...]
    barcodes: tuple[str, ...]
    committed: Decimal
    currency: str
    documents: tuple[int, ...]


@transaction("binding.send")
def send_to_binder(
    work: Work,
    item: tuple[ItemRef, ...],
    supplier: SupplierRef,
    price: Money,
    currency: Currency | None = None,
    due: Day | None = None,
    section: SectionRef | None = None,
    instructions: Line = "",
    together: bool = False,
    barcode: Barcode = "",
    confirm: bool = False,
) -> Sent:
    """Send copies to the binder, and commit the estimate.

    `price` is for each volume, and `due` is when they are to be back. Each copy's section pays, unless another
    is given. `together` binds copies of one title as a single volume, under a new `barcode`. A copy that is
    set aside for a reader goes only if you `confirm`.
    """
    if not item:
        raise Invalid(_("Scan or choose at least one copy."), argument="item")
    refuse_past(work, due, "due")
    if barcode and not together:
        raise Invalid(_("Only copies that are bound as one volume get a new barcode."), argument="barcode")
    _take_off_the_shelves(work, item, confirm=confirm)
    due, orders = due or work.today + timedelta(BINDING_DAYS.get(work)), []
    volumes = [_bound_together(work, item, barcode)] if together else item
    for volume in volumes:
        if (payer := section or volume.section) is None:
            message = _("{barcode} is in no section. Say which is to pay.", barcode=volume.barcode)
            raise Invalid(message, argument="section")
        details = {"order_note": instructions, "due_on": due, "item_id": volume.id, "pieces": [OrderPiece(item=volume)]}
        orders.append(new_order(work, OrderKind.BINDING, volume.record, payer, supplier, price, currency, **details))
        volume.status = ItemStatus.AT_BINDER
    approve(work, orders)
    for order in orders:
        mark_sent(work, order)
    home, letter = Home(work), _letter(work, supplier, orders, due)
    committed = home.amount(sum(order.estimate for order in orders))
    return Sent(tuple(o.id for o in orders), tuple(v.barcode for v in volumes), committed, home.currency, (letter,))


def _take_off_the_shelves(work: Work, copies: Sequence[Item], *, confirm: bool) -> None:
    for copy in copies:
        require_in_hand(work, copy)
    if (promised := [hold.reader.name for copy in copies if (hold := set_aside_for(work, copy))]) and not confirm:
        message = _("What is set aside for {names} would go to the binder, and they would wait again.")
        raise NeedsConfirmation(message.format(names="; ".join(promised)), argument="confirm")
    for copy in copies:
        release_copy(work, copy)


def _bound_together(work: Work, parts: Sequence[Item], barcode: str) -> Item:
    first = parts[0]
    if len(parts) < 2 or any(each.record_id != first.record_id for each in parts):
        raise Invalid(_("Only several copies of one title can be bound together."), argument="together")
    name = " – ".join(dict.fromkeys(filter(None, (first.volume, parts[-1].volume))))
    place = (first.section, first.library, first.shelfmark, first.location)
    for_loan = all(each.for_loan for each in parts)
    volume = work.db.get_one(Item, add_item(work, first.record, barcode, *place, first.item_type, for_loan, name).id)
    carry_holds(work, parts, volume)
    gathered = IssueReceipt.volume_id.in_([each.id for each in parts])
    work.db.execute(update(IssueReceipt).where(gathered).values(volume_id=volume.id))
    for each in parts:
        take_out(work, each, _("Bound in {barcode}", barcode=volume.barcode))
    return volume


def _letter(work: Work, binder: Partner, orders: Sequence[PurchaseOrder], due: date) -> int:
    with speaking(language_of(work, binder)):
        columns = [Column(_("Order"), right=True), Column(_("Title")), Column(_("Shelf mark")), Column(_("Barcode"))]
        rows = []
        for order in orders:
            item, price = order.pieces[0].item, written(order.price or 0, order.currency)
            title = "\n".join(filter(None, (item.record.title, item.volume)))
            rows.append((str(order.id), title, item.shelfmark, item.barcode, price))
        blocks = [*customer_number(binder), Table([*columns, Column(_("Estimate"), right=True)], rows)]
        blocks += [Paragraph(orders[0].order_note)] if orders[0].order_note else []
        return queue_letter(work, BINDING_LETTER, binder, blocks, places={"day": show_day(due)})


@transaction("binding.waiting", Access.READ)
def list_unbound(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[ShelfLine]:
    """List the gathered volumes that have not been bound."""
    bound = exists().where(
        OrderPiece.item_id == Item.id, OrderPiece.order.has(PurchaseOrder.state != OrderState.CANCELLED)
    )
    gathered = select(IssueReceipt.volume_id).where(IssueReceipt.volume_id.is_not(None))
    query = select(Item.id).where(Item.id.in_(gathered), Item.status == ItemStatus.IN_SERVICE)
    found = page(work, query.where(~bound, work.ours(Item.library_id)).order_by(Item.id), offset, limit, int)
    return Page(found.total, tuple(shelf_lines(work, found.rows)))


@waiting_for("binding.waiting")
def _to_bind(work: Work) -> int:
    return list_unbound(work, limit=0).total
