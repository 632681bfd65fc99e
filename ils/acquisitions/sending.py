"""Sending approved orders, with whatever else waits for each supplier."""

from collections import defaultdict
from dataclasses import dataclass, field

from sqlalchemy import select

from ils.accounting.refs import SupplierRef, our_orders
from ils.acquisitions.correspondence import TO_SEND, supplier_of
from ils.acquisitions.extensions import ON_SENT
from ils.acquisitions.letters import follow_up_letter, order_letter, price_of
from ils.acquisitions.lifecycle import ORDER, mark_sent
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from schema.acquisitions import PurchaseOrder
from schema.people import Partner
from schema.progress import History
from schema.terms.acquisitions import Correspondence, OrderState


@dataclass
class _Envelope:
    orders: list[PurchaseOrder] = field(default_factory=list)
    letters: list[History] = field(default_factory=list)


@dataclass(frozen=True)
class Sent:
    orders: tuple[int, ...]
    suppliers: int
    documents: tuple[int, ...]


@dataclass(frozen=True)
class Outgoing:
    """What waits for one supplier. `contents` pairs the kind of each thing with its subject."""

    supplier: int
    supplier_name: str
    email: str
    orders: int
    letters: int
    contents: tuple[tuple[str, str], ...]


def _envelopes(work: Work) -> list[tuple[Partner, int, _Envelope]]:
    waiting: dict[tuple[Partner, int], _Envelope] = defaultdict(_Envelope)
    approved = our_orders(work).where(PurchaseOrder.queue_code == ORDER.queue(OrderState.APPROVED))
    for order in work.db.scalars(approved.order_by(PurchaseOrder.id)).all():
        waiting[supplier_of(order), order.section.library_id].orders.append(order)
    letters = select(History, Partner).join(Partner, Partner.id == History.partner_id).order_by(History.id)
    for entry, supplier in work.db.execute(letters.where(History.queue_code == TO_SEND, work.ours(History.library_id))):
        waiting[supplier, entry.library_id or work.actor.library_id].letters.append(entry)
    return [(*whose, waiting[whose]) for whose in sorted(waiting, key=lambda whose: whose[0].filing)]


@transaction("order.send")
def send_orders(work: Work, supplier: SupplierRef | None = None) -> Sent:
    """Send the approved orders.

    Each supplier gets one order letter, followed by its waiting claims, questions and cancellations.
    """
    chosen = [envelope for envelope in _envelopes(work) if supplier in (None, envelope[0])]
    sent, documents = [], []
    for addressee, library_id, envelope in chosen:
        for order in envelope.orders:
            mark_sent(work, order)
            sent.append(order.id)
            for tell in ON_SENT.all().values():
                tell(work, order)
        if envelope.orders:
            documents.append(order_letter(work, addressee, library_id, envelope.orders))
        if envelope.letters:
            documents.append(follow_up_letter(work, addressee, library_id, envelope.letters))
        for entry in envelope.letters:
            entry.queue_code, entry.happened_on = None, work.today
    return Sent(tuple(sent), len(chosen), tuple(documents))


def _outgoing(work: Work, supplier: Partner, envelope: _Envelope) -> Outgoing:
    contents = [(_("Order"), f"{order.record.title} · {price_of(order)}") for order in envelope.orders]
    for entry in envelope.letters:
        title = work.db.get_one(PurchaseOrder, entry.order_id).record.title
        contents.append((_(Correspondence(entry.step).label), " · ".join(filter(None, (title, entry.text)))))
    counts = len(envelope.orders), len(envelope.letters)
    return Outgoing(supplier.id, supplier.name, supplier.email, *counts, tuple(contents))


@transaction("order.outgoing", Access.READ)
def list_outgoing(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[Outgoing]:
    """List what waits to be sent to each supplier."""
    found = [(supplier, envelope) for supplier, _id, envelope in _envelopes(work) if fold(find) in supplier.filing]
    return Page(len(found), tuple(_outgoing(work, *each) for each in found[offset : offset + limit]))


@waiting_for("order.send")
def suppliers_to_write_to(work: Work) -> int:
    return len(_envelopes(work))
