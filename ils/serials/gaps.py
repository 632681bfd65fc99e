"""Issues that have not come."""

from dataclasses import dataclass
from datetime import date as day
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, Select, case, exists, func, or_, orm, select

from ils.accounting.refs import SupplierRef
from ils.core.code_lists import Country
from ils.core.i18n import N_, _
from ils.core.kinds import Day, Line, Whole
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.settings import Setting
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.card import RECEIPT, State
from ils.serials.lines import pattern_problem
from ils.serials.patterns.coding import read_pattern
from ils.serials.patterns.designation import Designation
from ils.serials.patterns.words import worded_issue
from ils.serials.refs import subscriptions_named
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner
from schema.serials import Issue, IssuePattern, IssueReceipt, Subscription
from schema.terms.catalogue import Frequency
from schema.terms.serials import GapKind

CLAIM_AGAIN_DAYS = Setting(
    "issue_claim_days",
    Whole(1, 365),
    30,
    N_("Days between claims for an issue"),
    N_("An issue that has been claimed is left out of the next claims for so many days."),
)
_IS_NOT_STOPPED = Subscription.stopped_from.is_(None)
_Earlier = orm.aliased(IssueReceipt)
_HAS_BEGUN = exists().where(_Earlier.item_id == IssueReceipt.item_id, _Earlier.state == State.RECEIVED)
_KIND = case(
    (IssueReceipt.state == State.MISSING, GapKind.GAP.value),
    (_HAS_BEGUN | (Subscription.earlier_holdings != ""), GapKind.OVERDUE.value),
    else_=GapKind.FIRST.value,
)


@dataclass(frozen=True)
class Gap:
    id: int
    subscription: int
    title: str
    issue: str
    kind: GapKind
    date: day | None
    frequency: Frequency
    supplier: int | None
    supplier_name: str
    claims: int
    claimed_on: day | None
    note: str


@dataclass(frozen=True)
class Unwatched:
    """A subscription whose next issue has no date, and so can never be found late."""

    subscription: int
    title: str
    reason: str


@dataclass(frozen=True)
class Gaps(Page[Gap]):
    unwatched: tuple[Unwatched, ...]


def _waiting(work: Work) -> Select[IssueReceipt, Subscription]:
    query = select(IssueReceipt, Subscription).join(Subscription, Subscription.item_id == IssueReceipt.item_id)
    query = query.join(Item, Item.id == IssueReceipt.item_id).join(Record, Record.id == Item.record_id)
    return query.where(work.ours(Item.library_id)).order_by(Record.filing, Subscription.id, IssueReceipt.filing)


def _is_awaited(work: Work) -> ColumnElement[bool]:
    wanted = or_(_IS_NOT_STOPPED, Subscription.stopped_from > work.today.year)
    return (IssueReceipt.queue_code == RECEIPT.queue(State.EXPECTED)) & wanted


def gaps_query(
    work: Work,
    kind: GapKind | None = None,
    before: day | None = None,
    frequency: Frequency | None = None,
    country: str = "",
    supplier: Partner | None = None,
    find: str = "",
) -> Select[IssueReceipt, Subscription]:
    late = _is_awaited(work) & (IssueReceipt.due_on < work.today)
    query = _waiting(work).where(late | (IssueReceipt.queue_code == RECEIPT.queue(State.MISSING)))
    if find:
        query = query.where(Subscription.id.in_(subscriptions_named(work, find)))
    if kind:
        query = query.where(_KIND.in_([kind.value]))
    if before:
        query = query.where(IssueReceipt.issue_id.in_(select(Issue.id).where(Issue.dated < before).correlate(None)))
    if frequency:
        query = query.where(
            IssueReceipt.pattern_id.in_(select(IssuePattern.id).filter_by(frequency=frequency.value).correlate(None))
        )
    if country:
        query = query.where(Subscription.supplier_id.in_(select(Partner.id).filter_by(country=country).correlate(None)))
    return query.where(Subscription.supplier_id == supplier.id) if supplier else query


def is_due_a_claim(work: Work) -> ColumnElement[bool]:
    long_ago = work.today - timedelta(CLAIM_AGAIN_DAYS.get(work))
    return or_(IssueReceipt.claimed_on.is_(None), IssueReceipt.claimed_on <= long_ago)


@transaction("issue.gaps", Access.READ)
def list_gaps(
    work: Work,
    kind: GapKind | None = None,
    before: Day | None = None,
    frequency: Frequency | None = None,
    country: Country = "",
    supplier: SupplierRef | None = None,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Gaps:
    """List first issues not yet come, gaps inside a run, and latest issues that are late.

    `before` is by the issue's date, and `country` is the supplier's.
    """
    query = gaps_query(work, kind, before, frequency, country, supplier, find)
    found = page(work, as_lines(query), offset, limit, gap_of)
    return Gaps(found.total, found.rows, _unwatched(work))


def as_lines(query: Select[IssueReceipt, Subscription]) -> Select[*tuple[Any, ...]]:
    """Plain columns, since thousands of rows would take seconds to become objects."""
    named = (IssueReceipt.id, Subscription.id, Record.title, _KIND, IssuePattern.frequency)
    cover = (IssuePattern.text, Issue.dated, Issue.until, Issue.volume, Issue.number, Issue.part)
    claims = (Subscription.supplier_id, Partner.name, IssueReceipt.claims, IssueReceipt.claimed_on, IssueReceipt.note)
    lines = query.with_only_columns(*named, *cover, *claims).join(Issue, Issue.id == IssueReceipt.issue_id)
    lines = lines.join(IssuePattern, IssuePattern.id == IssueReceipt.pattern_id)
    return lines.outerjoin(Partner, Partner.id == Subscription.supplier_id)


def gap_of(*row: Any) -> Gap:
    """From a row of `as_lines`, to which further columns may have been added."""
    receipt, subscription, title, kind, frequency, *rest = row
    pattern, dated, until, volume, number, part, *rest = rest
    supplier, supplier_name, claims, claimed_on, note, *_added = rest
    issue = worded_issue(read_pattern(pattern), Designation.of_columns((volume, number, part), dated, until))
    named = (receipt, subscription, title, issue, GapKind(kind), dated, Frequency(frequency))
    return Gap(*named, supplier, supplier_name or "", claims, claimed_on, note)


def _unwatched(work: Work) -> tuple[Unwatched, ...]:
    """A pattern that is not understood counts as irregular, and is reported even while its first issue has a date."""
    query = _waiting(work).with_only_columns(Subscription.id, Record.title, IssuePattern.text, IssueReceipt.due_on)
    query = query.join(IssuePattern, IssuePattern.id == IssueReceipt.pattern_id)
    undated = IssueReceipt.due_on.is_(None) | (IssuePattern.frequency == Frequency.IRREGULAR.value)
    return tuple(
        Unwatched(number, title, problem or _("Its next issue has no date."))
        for number, title, text, due in work.db.execute(query.where(_is_awaited(work), undated, _IS_NOT_STOPPED))
        if (problem := pattern_problem(text)) or due is None
    )


@waiting_for("issue.gaps")
def _to_claim(work: Work) -> int:
    due = gaps_query(work).where(is_due_a_claim(work))
    return work.db.scalar(due.with_only_columns(func.count(IssueReceipt.id)).order_by(None)) or 0


@waiting_for("issue.receive")
def _due_by_now(work: Work) -> int:
    due = _waiting(work).where(_is_awaited(work), IssueReceipt.issue.has(Issue.dated <= work.today))
    return work.db.scalar(due.with_only_columns(func.count(IssueReceipt.id)).order_by(None)) or 0
