"""Making a volume of a year's issues."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import select, update

from ils.catalogue.items import Barcode, add_item
from ils.catalogue.refs import ItemRef
from ils.core.dependants import is_depended_on
from ils.core.errors import Invalid, NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Line, Year
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Label, Labels
from ils.printing.queue import queue_document
from ils.serials.card import Card, State
from ils.serials.compressing import compress, entry_of
from ils.serials.lines import REGULAR, label_of
from ils.serials.refs import IssueRef, Number, SubscriptionRef
from schema.holdings import Item
from schema.holds import Hold
from schema.serials import IssueReceipt, Subscription
from schema.terms.loans import HoldState


@dataclass(frozen=True)
class Gathered:
    id: int
    barcode: str
    title: str
    volume: str
    issues: int
    documents: tuple[int, ...] = ()


@transaction("issue.gather")
def gather_issues(
    work: Work,
    subscription: SubscriptionRef,
    year: Year | None = None,
    volume: Number | None = None,
    issue: tuple[IssueRef, ...] = (),
    barcode: Barcode = "",
    shelfmark: Line = "",
    for_loan: bool = True,
    incomplete: bool = False,
) -> Gathered:
    """Make a volume of the loose issues of a year, of a volume number, or of those named.

    With none of these, it is the earliest year that has loose issues. The volume is a copy, and gets a label.
    """
    card = Card(work, subscription)
    loose = [each for each in card.receipts if each.volume is None and each.state is not State.NOT_PUBLISHED]
    if not (year or volume or issue):
        year = next((each.issue.year for each in loose if each.state is State.RECEIVED), None)
    if any(each not in card.receipts for each in issue):
        raise Invalid(_("That issue belongs to another subscription."), argument="issue")
    wanted = [
        each
        for each in loose
        if year in (None, each.issue.year) and (not volume or each.issue.volume == str(volume))
        if not issue or each in issue
    ]
    held = [each for each in wanted if each.state is State.RECEIVED]
    if not held:
        raise Refused(_("There are no loose issues of that year or volume."), argument="volume" if volume else "year")
    run = card.item
    entries = [entry_of(each) for each in wanted if each.issue.kind in REGULAR]
    name = compress(entries, living=False) or label_of(held[0])
    made = add_item(
        work,
        run.record,
        barcode,
        run.section,
        run.library,
        shelfmark or run.shelfmark,
        run.location,
        run.item_type,
        for_loan,
        name,
    )
    if (lacking := [label_of(each) for each in wanted if each not in held]) and not incomplete:
        raise NeedsConfirmation(_("The volume lacks {issues}.", issues=", ".join(lacking[:8])), argument="incomplete")
    bound = work.db.get_one(Item, made.id)
    for each in held:
        each.volume = bound
    carry_holds(work, [run], bound)
    label = Label(run.library.name, [run.record.title, name], bound.shelfmark, bound.barcode)
    document = queue_document(work, Labels(_("Label of a volume"), [label]), library=run.library_id)
    return Gathered(bound.id, bound.barcode, run.record.title, name, len(held), (document,))


def carry_holds(work: Work, issues: Iterable[Item], volume: Item) -> None:
    """Whoever was waiting for the loose issues now waits for the volume."""
    waiting = update(Hold).where(Hold.item_id.in_([each.id for each in issues]), Hold.state == HoldState.WAITING)
    work.db.execute(waiting.values(item_id=volume.id))


@transaction("issue.ungather")
def ungather_volume(work: Work, item: ItemRef) -> Gathered:
    """Undo the gathering of a volume, whose issues are then loose again."""
    issues = work.db.scalars(select(IssueReceipt).filter_by(volume_id=item.id)).all()
    if not issues:
        raise Refused(_("{barcode} is not a volume of gathered issues.", barcode=item.barcode), argument="item")
    run = work.db.get_one(Subscription, issues[0].pattern.subscription_id).item
    assert run is not None
    carry_holds(work, [item], run)
    if work.db.scalar(select(is_depended_on(Item)).select_from(Item).where(Item.id == item.id)):
        raise Refused(_("The volume has been lent or sent to the binder, and cannot be undone."), argument="item")
    for each in issues:
        each.volume = None
    undone = Gathered(item.id, item.barcode, item.record.title, item.volume, len(issues))
    work.db.flush()
    work.db.delete(item)
    return undone
