"""The stock, and the gaps in the serials."""

from collections.abc import Iterator

from sqlalchemy import func, select

from ils.core.i18n import N_
from ils.reports.counting import Events, Measure, Report, Scope, Tally, how_many
from ils.reports.groupings import By
from ils.reports.ready.buying import CLAIMS
from ils.serials.gaps import gaps_query
from schema.holdings import Item
from schema.serials import Issue, IssueReceipt, Subscription
from schema.stock import Withdrawal
from schema.terms.holdings import ItemStatus
from schema.terms.serials import ReceiptState

HELD = Measure("held", N_("Held"))
ADDED = Measure("added", N_("Added"))
WITHDRAWN = Measure("withdrawn", N_("Withdrawn"))
MISSING = Measure("missing", N_("Missing or lost"))
RECEIVED = Measure("received", N_("Received"))
WANTING = Measure("wanting", N_("Late or missing"))
GIVEN_UP = Measure("given_up", N_("Given up"))


def _stock(scope: Scope) -> Iterator[Tally]:
    """A copy that came with no date, from a former catalogue, has always been there."""
    came = func.coalesce(Item.received_on, Item.in_service_on)
    had_come, keys = came.is_(None) | (came <= scope.until), {By.ITEM_TYPE: Item.item_type}
    kept = select(Item.id).where(Item.status != ItemStatus.WITHDRAWN, had_come)
    astray = Item.status.in_([ItemStatus.MISSING, ItemStatus.LOST])
    yield from Events(scope, kept, Item.library_id, Item.section_id, keys=keys).sums(
        {HELD: how_many(), ADDED: how_many(came >= scope.since), MISSING: how_many(astray)}
    )
    left = Withdrawal.withdrawn_on
    gone = select(Withdrawal.id).join(Withdrawal.item).where(Item.status == ItemStatus.WITHDRAWN, had_come)
    yield from Events(scope, gone.where(left >= scope.since), Item.library_id, Item.section_id, keys=keys).sums(
        {
            HELD: how_many(left > scope.until),
            ADDED: how_many(came >= scope.since),
            WITHDRAWN: how_many(left <= scope.until),
        }
    )


def _serials(scope: Scope) -> Iterator[Tally]:
    receipt = IssueReceipt
    rows = select(receipt.id).join(receipt.issue).join(Item, Item.id == receipt.item_id)
    rows = rows.join(Subscription, Subscription.item_id == Item.id)
    day = func.coalesce(Issue.dated, receipt.received_on, receipt.due_on)
    keys = {By.TITLE: Item.record_id, By.SUPPLIER: Subscription.supplier_id}
    gaps = gaps_query(scope.work).with_only_columns(receipt.id).order_by(None).correlate(None)
    return Events(scope, rows, Item.library_id, Item.section_id, day, keys=keys).sums(
        {
            RECEIVED: how_many(receipt.state == ReceiptState.RECEIVED),
            WANTING: how_many(receipt.id.in_(gaps)),
            GIVEN_UP: how_many(receipt.state == ReceiptState.UNOBTAINABLE),
            CLAIMS: func.sum(receipt.claims),
        }
    )


Report(
    "stock",
    40,
    N_("Stock"),
    N_("Copies held, added and withdrawn"),
    N_(
        "Copies held on the last day of the period, and those added and withdrawn during it. Missing or lost counts "
        "those of the held copies that are so today."
    ),
    (By.SECTION, By.LIBRARY, By.ITEM_TYPE),
    (HELD, ADDED, WITHDRAWN, MISSING),
    charted=(HELD,),
    count=_stock,
)
Report(
    "serials",
    41,
    N_("Gaps in serials"),
    N_("Issues received, late and given up"),
    N_("Issues dated in the period, as they stand today. One that is expected but not yet late is not counted."),
    (By.TITLE, By.SUPPLIER, By.MONTH, By.YEAR, By.LIBRARY, By.SECTION),
    (RECEIVED, WANTING, GIVEN_UP, CLAIMS),
    charted=(WANTING, GIVEN_UP),
    count=_serials,
)
