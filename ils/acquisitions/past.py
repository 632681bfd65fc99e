"""Where an order stood at the end of a past day, told from its history, its copies and the ledger."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, Select, func, or_, select

from ils.acquisitions.lifecycle import Event
from schema.accounting import LedgerEntry
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.progress import History
from schema.terms import Term
from schema.terms.acquisitions import Correspondence
from schema.terms.acquisitions import OrderState as State


def _steps(among: tuple[Term, ...], day: date) -> Select[str]:
    its_own = select(History.step).where(History.order_id == PurchaseOrder.id).correlate(PurchaseOrder)
    return its_own.where(History.step.in_(among), History.happened_on <= day)


@dataclass(frozen=True)
class Spell:
    """A time in an order's life, which some steps begin and others end."""

    begins: tuple[Term, ...]
    ends: tuple[Term, ...]

    def on(self, day: date) -> ColumnElement[bool]:
        latest = _steps((*self.begins, *self.ends), day).order_by(History.id.desc()).limit(1)
        return latest.scalar_subquery().in_(self.begins)


_DECIDED = (State.APPROVED, State.REJECTED, State.CANCELLED)
_HEARD = (Correspondence.QUESTION, Correspondence.REPORT, State.PARTIAL, State.RECEIVED)

SUGGESTED = Spell((State.SUGGESTED, Event.RECONSIDERED), _DECIDED)
APPROVED = Spell((State.APPROVED,), (Event.RECONSIDERED,))
QUOTE_ASKED = Spell((Correspondence.QUOTE_REQUEST,), (Event.QUOTED, Event.QUOTE_DROPPED, *_DECIDED))
AWAITED = Spell((State.ORDERED, Event.TAKEN_BACK), (State.RECEIVED, State.CANCELLED))
UNANSWERED = Spell((State.ORDERED,), (*_HEARD, State.CANCELLED))
PARTIAL = Spell((State.PARTIAL,), (Event.TAKEN_BACK, State.RECEIVED, State.CANCELLED))
CLAIMED = Spell((Correspondence.CLAIM,), (*_HEARD, State.CANCELLED))
QUESTIONED = Spell(
    (Correspondence.QUESTION,),
    (Correspondence.ANSWER, Correspondence.QUERY, State.RECEIVED, State.REJECTED, State.CANCELLED),
)


def last_word(day: date) -> ColumnElement[date]:
    """When it was last sent, claimed or heard of."""
    steps = _steps((State.ORDERED, Correspondence.CLAIM, *_HEARD), day)
    return steps.with_only_columns(func.max(History.happened_on)).scalar_subquery()


def had_copies_in_hand(day: date) -> ColumnElement[bool]:
    unreleased = or_(OrderPiece.released_on.is_(None), OrderPiece.released_on > day)
    return PurchaseOrder.id.in_(select(OrderPiece.order_id).where(OrderPiece.received_on <= day, unreleased))


def committed(day: date) -> ColumnElement[int]:
    entries = select(func.coalesce(func.sum(LedgerEntry.committed), 0)).where(LedgerEntry.order_id == PurchaseOrder.id)
    return entries.where(LedgerEntry.booked_on <= day).correlate(PurchaseOrder).scalar_subquery()
