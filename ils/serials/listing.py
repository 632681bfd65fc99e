"""The subscriptions that are current or still to renew, on a screen and on paper."""

from sqlalchemy import ColumnElement, case, func, or_, orm

from ils.accounting.amounts import written
from ils.accounting.refs import SupplierRef
from ils.core.i18n import _
from ils.core.kinds import Line, Year
from ils.core.money import to_minor
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Block, Column, Heading, Listing, Paragraph, Table
from ils.printing.queue import Printed, queue_document
from ils.serials.lines import SubscriptionLine, subscription_line
from ils.serials.refs import running, subscriptions_named
from schema.catalogue import Record
from schema.holdings import Item
from schema.serials import Subscription


def is_current(year: int) -> ColumnElement[bool]:
    return or_(Subscription.stopped_from.is_(None), Subscription.stopped_from > year)


def is_to_renew(year: int) -> ColumnElement[bool]:
    return is_current(year) & (func.coalesce(Item.subscription_year, 0) < year)


@transaction("subscription.list", Access.READ)
def list_subscriptions(
    work: Work,
    supplier: SupplierRef | None = None,
    renew: Year | None = None,
    stopped: bool = False,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[SubscriptionLine]:
    """List the current subscriptions, or those still to `renew` for a year.

    `stopped` adds those that have ended. `find` takes an ISSN, a title key, words or an item number.
    """
    query = running(work).add_columns(Item)
    if renew or not stopped:
        query = query.where(is_to_renew(renew) if renew else is_current(work.today.year))
    if supplier:
        query = query.where(Subscription.supplier_id == supplier.id)
    if find:
        found = subscriptions_named(work, find)
        best_first = case({n: place for place, n in enumerate(found[:50])} or {0: 0}, value=Subscription.id, else_=50)
        query = query.where(Subscription.id.in_(found)).order_by(None).order_by(best_first, Record.filing, Item.id)
    loaded = query.options(orm.selectinload(Subscription.patterns), orm.selectinload(Item.record))
    return page(work, loaded, offset, limit, subscription_line)


@transaction("subscription.print", Access.BATCHES)
def print_subscriptions(work: Work, supplier: SupplierRef | None = None, renew: Year | None = None) -> Printed:
    """Print the current subscriptions, or those to renew for a year, by supplier."""
    by_supplier: dict[str, list[SubscriptionLine]] = {}
    for line in list_subscriptions(work, supplier, renew, limit=100_000).rows:
        by_supplier.setdefault(line.supplier_name, []).append(line)
    columns = [Column(_("Title")), Column(_("Reference")), Column(_("Section")), Column(_("Paid for"), right=True)]
    columns += [Column(_("Yearly cost"), right=True), *([Column(_("New cost"), blank=True)] if renew else [])]
    blocks: list[Block] = []
    for name, lines in sorted(by_supplier.items()):
        blocks += [Heading(name or _("No supplier")), Table(columns, [_row(line) for line in lines])]
    title = _("Subscriptions to renew for {year}", year=renew) if renew else _("Current subscriptions")
    with work.batch():
        return Printed((queue_document(work, Listing(title, blocks or [Paragraph(_("There are none."))])),))


def _row(line: SubscriptionLine) -> tuple[str, ...]:
    cost = written(to_minor(line.cost, line.currency), line.currency)
    return line.title, line.supplier_reference or line.barcode, line.section, str(line.paid_year or ""), cost
