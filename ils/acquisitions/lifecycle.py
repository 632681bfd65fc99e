"""The states of an order, who may change them, and the history of its steps."""

from ils.core.errors import NotPermitted, Refused
from ils.core.i18n import N_, _
from ils.core.lifecycle import Lifecycle
from ils.core.work import Work
from roles.table import Role
from schema.acquisitions import PurchaseOrder
from schema.progress import History
from schema.terms import Term
from schema.terms.acquisitions import OrderKind
from schema.terms.acquisitions import OrderState as State


class Step(Term):
    REJECT = "reject", N_("rejected")
    APPROVE = "approve", N_("approved")
    RECONSIDER = "reconsider", N_("reconsidered")
    SEND = "send", N_("sent")
    RECEIVE_PART = "receive_part", N_("received in part")
    RECEIVE = "receive", N_("received")
    VERIFY = "verify", N_("checked")
    RELEASE = "release", N_("put in service")
    CANCEL = "cancel", N_("cancelled")
    TAKE_BACK = "take_back", N_("set back to awaited")


class Event(Term):
    """What the history notes besides states and letters."""

    CHANGED = "changed", N_("Changed")
    QUOTED = "quoted", N_("Quote received")
    QUOTE_DROPPED = "quote_dropped", N_("Quote no longer awaited")
    RECONSIDERED = "reconsidered", N_("Decision withdrawn")
    TAKEN_BACK = "taken_back", N_("Receipt withdrawn")


AWAITED = (State.ORDERED, State.PARTIAL)
UNDER_WAY = (State.SUGGESTED, State.APPROVED, *AWAITED)
ORDER = Lifecycle(
    "order",
    {
        (State.SUGGESTED, Step.REJECT): State.REJECTED,
        (State.SUGGESTED, Step.APPROVE): State.APPROVED,
        (State.REJECTED, Step.RECONSIDER): State.SUGGESTED,
        (State.APPROVED, Step.RECONSIDER): State.SUGGESTED,
        (State.APPROVED, Step.SEND): State.ORDERED,
        **{(state, Step.RECEIVE_PART): State.PARTIAL for state in AWAITED},
        **{(state, Step.RECEIVE): State.RECEIVED for state in AWAITED},
        (State.RECEIVED, Step.VERIFY): State.VERIFIED,
        (State.VERIFIED, Step.RELEASE): State.IN_SERVICE,
        **{(state, Step.CANCEL): State.CANCELLED for state in UNDER_WAY},
        **{(state, Step.TAKE_BACK): State.ORDERED for state in (State.PARTIAL, State.RECEIVED, State.VERIFIED)},
    },
    waiting=(*UNDER_WAY, State.RECEIVED, State.VERIFIED),
)


def name_of(order: PurchaseOrder) -> str:
    return _("Order {number}", number=order.id)


def require_decider(work: Work, order: PurchaseOrder) -> None:
    """Subscriptions are the serials librarian's, and nothing else is."""
    if work.actor.role is Role.BA and order.kind is OrderKind.SUBSCRIPTION:
        raise NotPermitted(_("That is a subscription, on which the serials librarian decides."), argument="order")
    if work.actor.role is Role.RP and order.kind is not OrderKind.SUBSCRIPTION:
        raise NotPermitted(_("That is no subscription; the acquisitions librarian decides on it."), argument="order")


def require_suggested(order: PurchaseOrder) -> None:
    if order.state is not State.SUGGESTED:
        message = _("{order} stands at “{state}”; what it is for and its price can change only while it is suggested.")
        raise Refused(message.format(order=name_of(order), state=_(order.state.label)))


def note_down(work: Work, order: PurchaseOrder, what: Term, text: str = "") -> History:
    entry = History(happened_on=work.today, step=what, text=text, order_id=order.id, staff_id=work.actor.staff_id)
    work.db.add(entry)
    return entry


def advance(work: Work, order: PurchaseOrder, step: Step, text: str = "", noted_as: Event | None = None) -> None:
    ORDER.advance(work, order, step, name_of(order))
    note_down(work, order, noted_as or order.state, text)


def mark_sent(work: Work, order: PurchaseOrder) -> None:
    """What the supplier said while it was only suggested is no answer to the order."""
    advance(work, order, Step.SEND)
    order.ordered_on, order.answered_on = work.today, None


def follow_pieces(work: Work, order: PurchaseOrder) -> None:
    """Copies go to the shelf one by one; a complete order stands where the last of them does."""
    if order.state is State.RECEIVED and all(piece.verified_on for piece in order.pieces):
        advance(work, order, Step.VERIFY)
    if order.state is State.VERIFIED and all(piece.released_on for piece in order.pieces):
        advance(work, order, Step.RELEASE)
