"""Claiming issues from their suppliers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, update

from ils.accounting.refs import SupplierRef
from ils.acquisitions.letters import customer_number
from ils.core.bulk import batched
from ils.core.code_lists import Country
from ils.core.errors import Refused
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Day, Line
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.printing.documents import Column, Table
from ils.printing.letters import LetterTemplate, queue_letter
from ils.printing.queue import language_of
from ils.serials.correspondence import ISSN, cited
from ils.serials.gaps import as_lines, gap_of, gaps_query, is_due_a_claim
from ils.serials.refs import IssueRef
from schema.holdings import Item
from schema.people import Partner
from schema.serials import IssueReceipt, Subscription
from schema.terms.catalogue import Frequency
from schema.terms.serials import GapKind

Rows = Sequence[Row[*tuple[Any, ...]]]
CLAIM = LetterTemplate(
    "issue_claim",
    N_("Claim for issues of serials"),
    N_("Issues not received"),
    N_(
        "Dear Sir or Madam,\n\nThe following issues of our subscriptions have not reached us.\n\n{details}\n\n"
        "Please send them, or tell us if they have not been published.\n\nYours faithfully,\n{library}"
    ),
)


@dataclass(frozen=True)
class Claimed:
    issues: tuple[int, ...]
    documents: tuple[int, ...]
    left_out: tuple[str, ...]


@transaction("issue.claim")
def claim_issues(
    work: Work,
    issue: tuple[IssueRef, ...] = (),
    kind: GapKind | None = None,
    before: Day | None = None,
    frequency: Frequency | None = None,
    country: Country = "",
    supplier: SupplierRef | None = None,
    find: Line = "",
) -> Claimed:
    """Claim issues, in one letter to each supplier.

    Unless issues are named, those claimed lately are left out.
    """
    chosen = IssueReceipt.id.in_([each.id for each in issue]) if issue else is_due_a_claim(work)
    query = as_lines(gaps_query(work, kind, before, frequency, country, supplier, find).where(chosen))
    for_letter = (Item.library_id, Subscription.supplier_reference, Item.barcode, ISSN)
    letters: dict[tuple[int, int], list[Row[*tuple[Any, ...]]]] = {}
    left_out = []
    for row in work.db.execute(query.add_columns(*for_letter)):
        if row.supplier_id:
            letters.setdefault((row.library_id, row.supplier_id), []).append(row)
        else:
            left_out.append(_("“{title}” has no supplier to claim from.", title=row.title))
    if issue and not (letters or left_out):
        raise Refused(_("Only an issue that is missing or late can be claimed."), argument="issue")
    documents = tuple(_letter(work, *addressing, rows) for addressing, rows in letters.items())
    claimed = [row[0] for rows in letters.values() for row in rows]
    for some in batched(claimed):
        counted = update(IssueReceipt).values(claims=IssueReceipt.claims + 1, claimed_on=work.today)
        work.db.execute(counted.where(IssueReceipt.id.in_(some)))
    return Claimed(tuple(claimed), documents, tuple(dict.fromkeys(left_out)))


def _letter(work: Work, library_id: int, supplier_id: int, rows: Rows) -> int:
    supplier, lines = work.db.get_one(Partner, supplier_id), []
    with speaking(language_of(work, supplier)):
        for row in rows:
            gap = gap_of(*row)
            issue = gap.issue if gap.kind is GapKind.GAP else _("{issue} and any later issues", issue=gap.issue)
            lines.append(
                [cited(gap.title, row.issn), issue, row.supplier_reference or row.barcode, str(gap.claims + 1)]
            )
        columns = [Column(_("Title")), Column(_("Issue")), Column(_("Reference")), Column(_("Claim no."), right=True)]
        blocks = [*customer_number(supplier), Table(columns, lines)]
    return queue_letter(work, CLAIM, supplier, blocks, library=library_id)
