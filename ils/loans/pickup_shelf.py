"""Clearing the pickup shelf of copies whose holds have ended."""

from dataclasses import dataclass, replace

from sqlalchemy import select

from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.loans.hold_queue import SET_ASIDE
from ils.loans.lines import copy_title
from ils.loans.refs import AnyHoldRef
from ils.loans.routing import Routing, end_hold, release_copy, route, send_copy, transit_of
from ils.printing.documents import Column, Listing, Table
from ils.printing.queue import queue_document
from schema.holdings import Item
from schema.holds import Hold
from schema.terms.loans import HoldState, HoldStep


@dataclass(frozen=True, kw_only=True)
class Freed(Routing):
    """A copy that has to come off the pickup shelf."""

    title: str
    barcode: str
    was_for: str


@dataclass(frozen=True)
class HoldsEnded:
    ended: int
    freed: tuple[Freed, ...]
    documents: tuple[int, ...]


def next_stop(routing: Routing) -> str:
    if routing.send_to:
        return _("Send it to {library}.", library=routing.send_to_name)
    if routing.kept_for:
        return _("Keep it for {name} ({number}).", name=routing.kept_for_name, number=routing.kept_for)
    return _("Put it back on its shelf.")


def close_holds(work: Work, holds: list[Hold], step: HoldStep) -> HoldsEnded:
    """End holds, and pass on the copies that were kept for them. The staff get a list of those to move."""
    kept = [(hold, hold.copy) for hold in holds if hold.state is HoldState.KEPT and hold.copy]
    for hold in holds:
        hold.copy = hold.kept_until = None
        end_hold(work, hold, step)
    freed, documents = list[Freed](), list[int]()
    for library_id in sorted({hold.library_id for hold, _copy in kept}):
        here = [(hold, _pass_on(work, hold, copy)) for hold, copy in kept if hold.library_id == library_id]
        freed += (each for _hold, each in here)
        documents += (letter for _hold, each in here for letter in each.documents)
        documents.append(_list_to_clear(work, library_id, here))
    if not work.actor.is_staff:
        return HoldsEnded(len(holds), (), ())
    return HoldsEnded(len(holds), tuple(freed), tuple(documents))


def _pass_on(work: Work, hold: Hold, copy: Item) -> Freed:
    routing = route(work, copy, hold.library_id)
    return Freed(**vars(routing), title=copy_title(copy), barcode=copy.barcode, was_for=hold.reader.name)


def _list_to_clear(work: Work, library_id: int, freed: list[tuple[Hold, Freed]]) -> int:
    columns = [Column(_("Was kept for")), Column(_("Title")), Column(_("Barcode")), Column(_("Now"))]
    rows = [(each.was_for, each.title, each.barcode, next_stop(each)) for _hold, each in freed]
    next_readers = (work.db.get_one(Hold, each.hold).reader_id for _hold, each in freed if each.hold)
    named = [*(hold.reader_id for hold, _each in freed), *next_readers]
    listing = Listing(_("To take off the pickup shelf"), [Table(columns, rows)])
    return queue_document(work, listing, reader=named, library=library_id)


@transaction("hold.requeue")
def requeue_hold(work: Work, hold: AnyHoldRef) -> Freed:
    """Put a hold back in the queue, in its old place, and give up the copy that was set aside for it.

    The copy goes back to its shelf. A letter that has not left is withdrawn.
    """
    if hold.state not in SET_ASIDE or (copy := hold.copy) is None:
        raise Refused(_("No copy is set aside for that hold."))
    place = transit.origin_id if (transit := transit_of(work, copy)) else hold.library_id
    work.require_library(place)
    release_copy(work, copy)
    about = Freed(title=copy_title(copy), barcode=copy.barcode, was_for=hold.reader.name)
    if place == copy.library_id:
        return about
    send_copy(work, copy, place, copy.library_id)
    return replace(about, send_to=copy.library.code, send_to_name=copy.library.name)


@transaction("hold.expire")
def expire_holds(work: Work) -> HoldsEnded:
    """End the holds that were not collected in time, and pass their copies on."""
    uncollected = select(Hold).where(Hold.state == HoldState.KEPT, Hold.kept_until < work.today)
    holds = work.db.scalars(uncollected.where(work.ours(Hold.library_id)).order_by(Hold.id)).all()
    return close_holds(work, list(holds), HoldStep.LAPSE)
