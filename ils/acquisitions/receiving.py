"""Recording what a supplier has delivered."""

from dataclasses import dataclass
from typing import Annotated

from sqlalchemy import select

from ils.accounting.refs import OrderRef
from ils.acquisitions.correspondence import close_questions, heard_from_supplier
from ils.acquisitions.lifecycle import ORDER, Event, Step, advance, follow_pieces, name_of
from ils.acquisitions.lines import OrderLine, order_line
from ils.acquisitions.suggesting import Quantity
from ils.catalogue.items import LONGEST_BARCODE, set_barcode
from ils.core.days import show_day
from ils.core.dependants import is_depended_on
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Line, Several, Text, Whole
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Label, Labels
from ils.printing.queue import queue_document
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.holdings import Item
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus

Barcodes = Annotated[tuple[str, ...], Several(Text(longest=LONGEST_BARCODE))]


@dataclass(frozen=True)
class Receipt(OrderLine):
    barcodes: tuple[str, ...] = ()


def _require_purchase(order: PurchaseOrder) -> None:
    if order.kind is OrderKind.SUBSCRIPTION:
        raise Refused(_("That is a subscription; the serials clerk checks in its issues."), argument="order")
    if order.kind is OrderKind.BINDING:
        raise Refused(_("That is a binding; the collections clerk takes it back."), argument="order")


def _new_piece(work: Work, order: PurchaseOrder, barcode: str, volume: str, volumes: int, note: str) -> Item:
    item = Item(record_id=order.record_id, library_id=order.section.library_id, section_id=order.section_id)
    item.class_number_id, item.status = order.record.class_number_id, ItemStatus.IN_PROCESS
    item.volume, item.volumes, item.received_on, item.receipt_note = volume, volumes, work.today, note
    set_barcode(work, item, barcode)
    order.pieces.append(OrderPiece(item=item, received_on=work.today))
    work.db.flush()
    order.item_id = order.item_id or item.id
    return item


def _temporary_label(work: Work, order: PurchaseOrder, item: Item) -> Label:
    numbers = _("Order {order} · record {record}", order=order.id, record=order.record_id)
    signed = " · ".join(filter(None, (order.staff.initials if order.staff else "", show_day(work.today), item.volume)))
    return Label(_("Being processed"), (numbers, signed, order.record.title), barcode=item.barcode)


@transaction("order.receive")
def receive_order(
    work: Work,
    order: OrderRef,
    barcode: Barcodes = (),
    copies: Annotated[int, Whole(0, 999)] | None = None,
    volume: Line = "",
    volumes: Quantity | None = None,
    complete: bool | None = None,
    note: Line = "",
    surplus: bool = False,
) -> Receipt:
    """Record what has come for an order, and print its temporary labels.

    One copy is made for each barcode, or as many as `copies`; those without a barcode are given a number.
    Each has that many `volumes`: all of them, unless `volume` names a part. The order is `complete` when all
    has come, unless you say otherwise; with `copies=0` it ends with what came before.
    `surplus` accepts more than was ordered.
    """
    _require_purchase(order)
    ORDER.after(order.state, Step.RECEIVE, name_of(order))
    due = order.copies * order.volumes - order.volumes_received
    if copies is None:
        copies = len(barcode) or (max(due // order.volumes, 1) if complete and not volume else 1)
    if len(barcode) > copies or not (copies or (complete and order.pieces)):
        raise Invalid(_("Say how many copies came: at least one, and one for each barcode."), argument="copies")
    whole = not volume and (order.copies > 1 or complete is not False)
    volumes = volumes or (min(order.volumes, max(due, 1)) if whole else 1)
    if due > 0 and copies * volumes > due and not surplus:
        message = _("That is more than the {due} still awaited. Take it all the same?", due=due)
        raise NeedsConfirmation(message, argument="surplus")
    codes = [*barcode, *[""] * (copies - len(barcode))]
    items = [_new_piece(work, order, code, volume, volumes, note) for code in codes]
    order.volumes_received += copies * volumes
    order.last_received_on, order.receipt_note = work.today, note or order.receipt_note
    heard_from_supplier(work, order)
    done = copies * volumes >= due if complete is None else complete
    what = " · ".join(filter(None, (", ".join(item.barcode for item in items), volume, note)))
    advance(work, order, Step.RECEIVE if done else Step.RECEIVE_PART, what)
    if done:
        close_questions(work, order)
    follow_pieces(work, order)
    labels = Labels(
        _("Temporary label, order {number}", number=order.id), [_temporary_label(work, order, i) for i in items]
    )
    line = order_line(work, order, documents=[queue_document(work, labels)] if items else [])
    return Receipt(**vars(line), barcodes=tuple(item.barcode for item in items))


@transaction("order.unreceive")
def unreceive_order(work: Work, order: OrderRef) -> OrderLine:
    """Withdraw the last copy received for an order, which is then awaited again."""
    _require_purchase(order)
    ORDER.after(order.state, Step.TAKE_BACK, name_of(order))
    if not order.pieces:
        raise Refused(_("No copy of {order} is left to withdraw.", order=name_of(order)))
    piece = order.pieces[-1]
    item = piece.item
    if piece.released_on or work.db.scalar(select(Item.id).where(Item.id == item.id, is_depended_on(Item))):
        raise Refused(_("The copy {barcode} is already in use, so its receipt stands.", barcode=item.barcode))
    advance(work, order, Step.TAKE_BACK, item.barcode, noted_as=Event.TAKEN_BACK)
    order.pieces.remove(piece)
    order.volumes_received = max(order.volumes_received - item.volumes, 0)
    order.item_id = order.pieces[0].item_id if order.pieces else None
    order.last_received_on = order.pieces[-1].received_on if order.pieces else None
    if order.pieces:
        advance(work, order, Step.RECEIVE_PART)
    work.db.flush()
    work.db.delete(item)
    return order_line(work, order)
