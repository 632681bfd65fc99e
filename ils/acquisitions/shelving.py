"""From receipt to the shelf: the bibliographer's check, the final label, and putting a copy in service."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, Select, func, select

from ils.accounting.refs import OrderRef, our_orders
from ils.acquisitions.letters import arrival_letter
from ils.acquisitions.lifecycle import follow_pieces, name_of
from ils.acquisitions.lines import OrderLine, order_line
from ils.catalogue.items import set_shelfmark
from ils.catalogue.refs import ItemRef
from ils.core.arguments import KEEP, Keep, assign
from ils.core.errors import Refused
from ils.core.folding import code_key
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.routing import Routing, copy_became_available
from ils.printing.documents import Label, Labels
from ils.printing.queue import queue_document
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.catalogue import Description
from schema.holdings import Item
from schema.subjects import ClassNumber
from schema.terms.acquisitions import OrderKind
from schema.terms.holdings import ItemStatus


@dataclass(frozen=True)
class PieceLine:
    item: str
    """The copy as transactions name it."""
    barcode: str
    order: int
    kind: OrderKind
    record: int
    title: str
    description: str
    class_number: str
    volume: str
    section: str
    section_name: str
    shelfmark: str
    likely_shelfmark: str
    """Its own; else that of the title's other copies in the section; else its class number."""
    location: str
    item_type: str
    for_loan: bool
    suggested_by: str
    for_reader: bool
    received_on: date | None
    note: str


@dataclass(frozen=True)
class Released:
    barcode: str
    title: str
    shelfmark: str
    routing: Routing
    """Whether it is to be kept for a reader who has a hold on the title, instead of being shelved."""
    documents: tuple[int, ...]


def _pieces(work: Work, condition: ColumnElement[bool]) -> Select[OrderPiece]:
    query = select(OrderPiece).join(OrderPiece.item).where(OrderPiece.released_on.is_(None), condition)
    return query.where(Item.status == ItemStatus.IN_PROCESS, work.ours(Item.library_id))


def _piece_line(work: Work, piece: OrderPiece) -> PieceLine:
    item, order = piece.item, piece.order
    description = work.db.get(Description, item.record_id)
    classed = work.db.get(ClassNumber, item.record.class_number_id) if item.record.class_number_id else None
    fellows = select(Item.shelfmark).filter_by(record_id=item.record_id, section_id=item.section_id)
    theirs = work.db.scalar(fellows.where(Item.shelfmark != "").order_by(Item.id.desc()).limit(1))
    return PieceLine(
        item=f"{item.library.code}/{item.barcode}",
        barcode=item.barcode,
        order=order.id,
        kind=order.kind,
        record=item.record_id,
        title=item.record.title,
        description=description.isbd if description else "",
        class_number=classed.number if classed else "",
        volume=item.volume,
        section=item.section.code if item.section else "",
        section_name=item.section.name if item.section else "",
        shelfmark=item.shelfmark,
        likely_shelfmark=item.shelfmark or theirs or (classed.number if classed else ""),
        location=item.location,
        item_type=item.item_type,
        for_loan=item.for_loan,
        suggested_by=order.staff.initials if order.staff else "",
        for_reader=order.reader_id is not None,
        received_on=piece.received_on,
        note=item.receipt_note,
    )


@transaction("order.pieces", Access.READ)
def list_pieces(
    work: Work, verified: bool = True, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE
) -> Page[PieceLine]:
    """List the copies that wait to be checked, or to be put in service. Your own suggestions come first."""
    query = _pieces(work, OrderPiece.verified_on.is_not(None) if verified else OrderPiece.verified_on.is_(None))
    if find:
        of_orders = OrderPiece.order_id.in_(our_orders(work, find).with_only_columns(PurchaseOrder.id))
        query = query.where(of_orders | (Item.barcode_key == code_key(find)))
    others = func.coalesce(PurchaseOrder.staff_id, 0) != (work.actor.staff_id or 0)
    ordered = query.join(OrderPiece.order).order_by(others, OrderPiece.id)
    return page(work, ordered, offset, limit, lambda piece: _piece_line(work, piece))


@waiting_for("order.verify")
def copies_to_check(work: Work) -> int:
    return list_pieces(work, verified=False, limit=0).total


@waiting_for("item.release")
def copies_to_release(work: Work) -> int:
    return list_pieces(work, limit=0).total


@transaction("order.verify")
def verify_order(
    work: Work,
    order: OrderRef,
    shelfmark: Line | Keep = KEEP,
    location: Line | Keep = KEEP,
    item_type: Line | Keep = KEEP,
    for_loan: bool | Keep = KEEP,
    item: tuple[ItemRef, ...] = (),
) -> OrderLine:
    """Confirm that the record matches what came, and settle its shelf mark.

    This is for all of the order's copies that wait, or for those named as `item`.
    """
    waiting = [piece for piece in order.pieces if piece.received_on and not piece.verified_on]
    waiting = [piece for piece in waiting if not item or piece.item in item]
    if not waiting:
        message = _("{order} has no such copy waiting to be checked: it stands at “{state}”.")
        raise Refused(message.format(order=name_of(order), state=_(order.state.label)))
    for piece in waiting:
        piece.verified_on, piece.item.class_number_id = work.today, order.record.class_number_id
        assign(piece.item, location=location, for_loan=for_loan)
        if item_type is not KEEP:
            piece.item.item_type = item_type.upper()
        if shelfmark is not KEEP:
            set_shelfmark(piece.item, shelfmark)
    follow_pieces(work, order)
    return order_line(work, order)


@transaction("item.release")
def release_item(work: Work, item: ItemRef, shelfmark: Line | Keep = KEEP) -> Released:
    """Put a new or newly bound copy in service, and print its label.

    A reader for whom it was bought is told.
    """
    if item.status is not ItemStatus.IN_PROCESS:
        message = _("The copy {barcode} is not being processed: it stands at “{state}”.")
        raise Refused(message.format(barcode=item.barcode, state=_(item.status.label)), argument="item")
    piece = work.db.scalar(_pieces(work, OrderPiece.item_id == item.id))
    if piece and not piece.verified_on:
        raise Refused(_("A bibliographer must check “{title}” first.", title=item.record.title), argument="item")
    if shelfmark is not KEEP:
        set_shelfmark(item, shelfmark)
    item.status, item.in_service_on = ItemStatus.IN_SERVICE, item.in_service_on or work.today
    label = Label(
        item.library.name, tuple(filter(None, (item.record.title, item.volume))), item.shelfmark, item.barcode
    )
    documents = [queue_document(work, Labels(_("Label of {barcode}", barcode=item.barcode), [label]))]
    if piece:
        order = piece.order
        if not any(other.released_on and other.item.volume == item.volume for other in order.pieces):
            documents += arrival_letter(work, order, item)
        piece.released_on = work.today
        follow_pieces(work, order)
    routing = copy_became_available(work, item)
    return Released(item.barcode, item.record.title, item.shelfmark, routing, (*documents, *routing.documents))
