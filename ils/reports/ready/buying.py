"""Orders, what they cost, and how long suppliers take."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Select, func, select

from ils.acquisitions.claiming import is_awaited
from ils.core.i18n import N_
from ils.reports.counting import Events, Expression, Measure, Report, Scope, Tally, Way, how_many
from ils.reports.groupings import By
from ils.reports.ready.requests import AWAITED, LONGEST, USUAL
from schema.accounting import Budget, LedgerEntry
from schema.acquisitions import OrderPiece, PurchaseOrder
from schema.holdings import Section
from schema.invoices import Invoice, InvoiceLine
from schema.terms.acquisitions import OrderKind, OrderState

SUGGESTED = Measure("suggested", N_("Suggested"))
ORDERED = Measure("ordered", N_("Ordered"))
COPIES = Measure("received", N_("Copies received"))
ESTIMATE = Measure("estimate", N_("Cost of orders"), Way.MONEY)
DELIVERED = Measure("delivered", N_("Delivered"))
CLAIMS = Measure("claims", N_("Claims"))
SPENT = Measure("spent", N_("Spent"), Way.MONEY)
_GROUPINGS = (By.MONTH, By.DAY, By.YEAR, By.LIBRARY, By.SECTION, By.SUPPLIER, By.KIND)
_ORDERS = select(PurchaseOrder.id).join(PurchaseOrder.section)
_PURCHASES = _ORDERS.where(PurchaseOrder.kind == OrderKind.PURCHASE)
_DELIVERED = PurchaseOrder.state.in_([OrderState.RECEIVED, OrderState.VERIFIED, OrderState.IN_SERVICE])


def _orders(scope: Scope, rows: Select[*tuple[Any, ...]], day: Expression) -> Events:
    keys = {By.SUPPLIER: PurchaseOrder.supplier_id, By.KIND: PurchaseOrder.kind}
    return Events(scope, rows, Section.library_id, Section.id, day, keys=keys)


def _acquisitions(scope: Scope) -> Iterator[Tally]:
    yield from _orders(scope, _ORDERS, PurchaseOrder.suggested_on).sums({SUGGESTED: how_many()})
    standing = _orders(scope, _ORDERS.where(PurchaseOrder.state != OrderState.CANCELLED), PurchaseOrder.ordered_on)
    yield from standing.sums({ORDERED: how_many(), ESTIMATE: func.sum(PurchaseOrder.estimate)})
    yield from _orders(scope, _PURCHASES.join(PurchaseOrder.pieces), OrderPiece.received_on).sums({COPIES: how_many()})


def _suppliers(scope: Scope) -> Iterator[Tally]:
    yield from _orders(scope, _PURCHASES, PurchaseOrder.ordered_on).sums(
        {
            ORDERED: how_many(),
            DELIVERED: how_many(_DELIVERED),
            AWAITED: how_many(is_awaited()),
            CLAIMS: func.sum(PurchaseOrder.claims),
        }
    )
    delivered = _orders(scope, _PURCHASES.where(_DELIVERED), PurchaseOrder.ordered_on)
    yield from delivered.delays(PurchaseOrder.ordered_on, PurchaseOrder.last_received_on, USUAL, LONGEST)


def _spending(scope: Scope) -> Iterator[Tally]:
    """From the ledger, so that it agrees with the budgets whatever was reversed or moved."""
    rows = select(LedgerEntry.id).join(Budget).join(Budget.section).where(LedgerEntry.spent != 0)
    if scope.needs(By.SUPPLIER, By.KIND):
        rows = rows.outerjoin(InvoiceLine, InvoiceLine.id == LedgerEntry.line_id).outerjoin(InvoiceLine.invoice)
    parts: list[tuple[Select[int], Expression]] = [(rows, InvoiceLine.kind)]
    if scope.by is By.KIND:
        for_orders, for_the_rest = rows.join(InvoiceLine.order), rows.where(InvoiceLine.order_id.is_(None))
        parts = [(for_orders, PurchaseOrder.kind), (for_the_rest, InvoiceLine.kind)]
    for entries, kind in parts:
        keys = {By.SUPPLIER: Invoice.supplier_id, By.KIND: kind}
        booked = Events(scope, entries, Section.library_id, Section.id, LedgerEntry.booked_on, keys=keys)
        yield from booked.sums({SPENT: func.sum(LedgerEntry.spent)})


Report(
    "acquisitions",
    30,
    N_("Acquisitions"),
    N_("Suggested, ordered and received"),
    N_(
        "Each step counts on the day when it was taken. Orders that were cancelled are left out of Ordered, and "
        "their cost is the estimate. Copies received are purchases, without issues of serials and bound volumes."
    ),
    _GROUPINGS,
    (SUGGESTED, ORDERED, COPIES, ESTIMATE),
    charted=(ESTIMATE,),
    count=_acquisitions,
)
Report(
    "spending",
    31,
    N_("Spending"),
    N_("By month, section, supplier or kind of cost"),
    N_(
        "What invoices charged to the budgets, by the day on which it was booked, less credits and reversals. An "
        "amount in another currency stays at the rate at which it was booked."
    ),
    _GROUPINGS,
    (SPENT,),
    charted=(SPENT,),
    count=_spending,
)
Report(
    "suppliers",
    32,
    N_("Suppliers' delays"),
    N_("Days from the order to the delivery"),
    N_(
        "Purchases ordered in the period, the cancelled ones too. Usual days is the median from the order to its "
        "last delivery, among those that are complete."
    ),
    (By.SUPPLIER, By.MONTH, By.YEAR, By.LIBRARY, By.SECTION),
    (ORDERED, DELIVERED, AWAITED, CLAIMS, USUAL, LONGEST),
    charted=(USUAL,),
    count=_suppliers,
)
