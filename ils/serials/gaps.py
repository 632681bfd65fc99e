"""Issues that have not come, and the letters that claim them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date as day
from datetime import timedelta
from itertools import groupby

from sqlalchemy import ColumnElement, Select, case, exists, func, or_, orm, select

from ils.accounting.refs import SupplierRef
from ils.core.code_lists import Country
from ils.core.errors import Refused
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Day, Line, Whole
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.settings import Setting
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Column, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.serials.card import RECEIPT, State
from ils.serials.correspondence import our_reference, title_cited
from ils.serials.lines import label_of, pattern_problem
from ils.serials.refs import IssueRef, subscriptions_named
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
CLAIM = LetterTemplate(
    "issue_claim",
    N_("Claim for issues of serials"),
    N_("Issues not received"),
    N_(
        "Dear Sir or Madam,\n\nThe following issues of our subscriptions have not reached us.\n\n{details}\n\n"
        "Please send them, or tell us if they have not been published.\n\nYours faithfully,\n{library}"
    ),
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
    supplier: str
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


@dataclass(frozen=True)
class Claimed:
    issues: int
    documents: tuple[int, ...]
    left_out: tuple[str, ...]


def _waiting(work: Work) -> Select[IssueReceipt, Subscription]:
    query = select(IssueReceipt, Subscription).join(Subscription, Subscription.item_id == IssueReceipt.item_id)
    query = query.join(Item, Item.id == IssueReceipt.item_id).join(Record, Record.id == Item.record_id)
    return query.where(work.ours(Item.library_id)).order_by(Record.filing, Subscription.id, IssueReceipt.filing)


def _is_awaited(work: Work) -> ColumnElement[bool]:
    wanted = or_(_IS_NOT_STOPPED, Subscription.stopped_from > work.today.year)
    return (IssueReceipt.queue_code == RECEIPT.queue(State.EXPECTED)) & wanted


def _gaps(
    work: Work,
    kind: GapKind | None = None,
    before: day | None = None,
    frequency: Frequency | None = None,
    country: str = "",
    supplier: Partner | None = None,
) -> Select[IssueReceipt, Subscription]:
    late = _is_awaited(work) & (IssueReceipt.due_on < work.today)
    query = _waiting(work).where(late | (IssueReceipt.queue_code == RECEIPT.queue(State.MISSING)))
    if kind:
        query = query.where(_KIND.in_([kind.value]))
    if before:
        query = query.join(Issue, Issue.id == IssueReceipt.issue_id).where(Issue.dated < before)
    if frequency:
        query = query.where(IssueReceipt.pattern.has(IssuePattern.frequency == frequency.value))
    if country:
        query = query.where(Subscription.supplier.has(Partner.country == country))
    return query.where(Subscription.supplier_id == supplier.id) if supplier else query


def _is_due_a_claim(work: Work) -> ColumnElement[bool]:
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
    query = _gaps(work, kind, before, frequency, country, supplier)
    if find:
        query = query.where(Subscription.id.in_(subscriptions_named(work, find)))

    def gap(receipt: IssueReceipt, subscription: Subscription, title: str, kind: str) -> Gap:
        return Gap(
            id=receipt.id,
            subscription=subscription.id,
            title=title,
            issue=label_of(receipt),
            kind=GapKind(kind),
            date=receipt.issue.dated,
            frequency=Frequency(receipt.pattern.frequency),
            supplier=subscription.supplier.name if subscription.supplier else "",
            claims=receipt.claims,
            claimed_on=receipt.claimed_on,
            note=receipt.note,
        )

    loaded = query.options(orm.selectinload(IssueReceipt.issue), orm.selectinload(IssueReceipt.pattern))
    found = page(work, loaded.add_columns(Record.title, _KIND), offset, limit, gap)
    return Gaps(found.total, found.rows, _unwatched(work))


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
    due = _gaps(work).where(_is_due_a_claim(work))
    return work.db.scalar(due.with_only_columns(func.count(IssueReceipt.id)).order_by(None)) or 0


@waiting_for("issue.receive")
def _due_by_now(work: Work) -> int:
    due = _waiting(work).where(_is_awaited(work), IssueReceipt.issue.has(Issue.dated <= work.today))
    return work.db.scalar(due.with_only_columns(func.count(IssueReceipt.id)).order_by(None)) or 0


@transaction("issue.claim")
def claim_issues(
    work: Work,
    issue: tuple[IssueRef, ...] = (),
    kind: GapKind | None = None,
    before: Day | None = None,
    frequency: Frequency | None = None,
    country: Country = "",
    supplier: SupplierRef | None = None,
) -> Claimed:
    """Claim issues, in one letter to each supplier.

    Unless issues are named, those claimed lately are left out.
    """
    chosen = IssueReceipt.id.in_([each.id for each in issue]) if issue else _is_due_a_claim(work)
    query = _gaps(work, kind, before, frequency, country, supplier).where(chosen)
    rows = work.db.execute(query.add_columns(Item)).all()
    if issue and not rows:
        raise Refused(_("Only an issue that is missing or late can be claimed."), argument="issue")
    no_supplier = _("“{title}” has no supplier to claim from.")
    left_out = [no_supplier.format(title=item.record.title) for _r, each, item in rows if not each.supplier_id]
    claims = sorted(((r, each, item) for r, each, item in rows if each.supplier_id), key=_addressing)
    documents = tuple(_letter(work, list(group)) for _address, group in groupby(claims, _addressing))
    return Claimed(len(claims), documents, tuple(dict.fromkeys(left_out)))


def _addressing(claim: tuple[IssueReceipt, Subscription, Item]) -> tuple[int, int]:
    return claim[2].library_id, claim[1].supplier_id or 0


def _letter(work: Work, claims: Sequence[tuple[IssueReceipt, Subscription, Item]]) -> int:
    _receipt, first, run = claims[0]
    assert first.supplier is not None
    rows = []
    with speaking(first.supplier.language):
        for receipt, subscription, item in claims:
            receipt.claims, receipt.claimed_on = receipt.claims + 1, work.today
            late = receipt.state is State.EXPECTED
            issue = _("{issue} and any later issues", issue=label_of(receipt)) if late else label_of(receipt)
            rows.append([title_cited(work, item.record), issue, our_reference(subscription), str(receipt.claims)])
        columns = [Column(_("Title")), Column(_("Issue")), Column(_("Reference")), Column(_("Claim no."), right=True)]
    return queue_letter(work, CLAIM, first.supplier, [Table(columns, rows)], library=run.library_id)
