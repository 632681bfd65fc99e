"""The control lists, what waits for each job, and one request with its history."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from sqlalchemy import ColumnElement, and_, func, or_, select

from ils.core.folding import code_key, words
from ils.core.kinds import Day, Line
from ils.core.names import named
from ils.core.notes import read_notes
from ils.core.results import PAGE_SIZE, Limit, Page, page, page_in_parts
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.forms import IN_THE_ORDER_OF_A_RUN, ready_to_print
from ils.interlibrary.lifecycle import AWAY_FROM_HOME, UNDER_WAY, WITH_A_LENDER, queued, queued_or_unpaid
from ils.interlibrary.lines import RequestLine, request_line
from ils.interlibrary.parties import borrowed_here, lent_here, requests, visible
from ils.interlibrary.refs import RequestRef, number_in
from roles.table import Role
from schema.holdings import Item
from schema.interlibrary import LoanRequest
from schema.loans import BorrowingLibrary, Loan
from schema.people import Partner, Staff
from schema.progress import History
from schema.readers import Reader
from schema.terms.interlibrary import RequestStage as Stage
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.loans import LoanState as State

_NOT_FOR_READERS = (Step.NOTE, Step.REPRINT, Step.EDIT)


@dataclass(frozen=True)
class Happening:
    day: date
    step: Step
    lender_name: str
    """The one at the time, where the step concerns it."""
    text: str
    by: str


@dataclass(frozen=True)
class RequestView(RequestLine):
    history: tuple[Happening, ...]


def _at(work: Work, stage: Stage) -> ColumnElement[bool]:
    at_the_centre = {Role.CR: [State.AT_REGION], Role.CN: [State.AT_NATION]}.get(work.actor.role or Role.AD, [])
    match stage:
        case Stage.CHECKING:
            return borrowed_here(work) & queued(State.TO_VERIFY)
        case Stage.ROUTING:
            theirs = LoanRequest.reached.is_not(None) | (not at_the_centre)
            return borrowed_here(work) & theirs & queued(State.TO_ROUTE, *at_the_centre)
        case Stage.PRINTING:
            return queued(State.TO_PRINT) & ready_to_print(work)
        case Stage.BORROWING:
            refused = [State.TO_ROUTE] if work.actor.role is Role.CL else []  # Its libraries may have no BP.
            return borrowed_here(work) & queued(*refused, State.SENT, *AWAY_FROM_HOME)
        case Stage.LENDING:
            return lent_here(work) & queued_or_unpaid(*WITH_A_LENDER)


_PENDING = LoanRequest.wanted_until.is_not(None)
_TO_ACT_ON = {
    Stage.BORROWING: or_(
        Loan.state.in_([State.TO_ROUTE, State.SUPPLIED]),
        and_(Loan.state == State.RECEIVED, Loan.returned_on.is_not(None) | Loan.reader_id.is_(None)),
        _PENDING & Loan.item_id.is_(None),
    ),
    Stage.LENDING: Loan.state.in_([State.SENT, State.RETURNING]) | _PENDING,
}
"""What waits for the clerk, rather than for the post or a reader. It is counted, and listed first."""


def _count(stage: Stage, work: Work) -> int:
    waiting = requests().where(_at(work, stage), *([_TO_ACT_ON[stage]] if stage in _TO_ACT_ON else []))
    return work.db.scalar(select(func.count()).select_from(waiting.subquery())) or 0


for _transaction, _stage in {
    "ill.verify": Stage.CHECKING,
    "ill.route": Stage.ROUTING,
    "ill.print": Stage.PRINTING,
    "ill.receive": Stage.BORROWING,
    "ill.supply": Stage.LENDING,
}.items():
    waiting_for(_transaction)(partial(_count, _stage))


def matching(work: Work, find: str) -> ColumnElement[bool]:
    if number := number_in(find):
        return Loan.id == number
    if not (sought := words(find)[:10]):
        return Loan.id.is_(None)
    ways = [and_(*(LoanRequest.words.contains(word, autoescape=True) for word in sought))]
    if find.isascii() and find.isdigit() and len(find) < 10:
        ways.append(Loan.id == int(find))
    if work.actor.is_staff:
        libraries = select(Partner.id).where(named(Partner, find) | (Partner.code == code_key(find)))
        ways += [Loan.lender_id.in_(libraries), BorrowingLibrary.partner_id.in_(libraries)]
        ways += [Loan.reader.has(named(Reader, find)), Loan.item.has(Item.barcode_key == code_key(find))]
    return or_(*ways)


@transaction("ill.list", Access.READ)
def list_requests(
    work: Work,
    state: State | None = None,
    since: Day | None = None,
    stage: Stage | None = None,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[RequestLine]:
    """List interlibrary requests, in any state or in one.

    `since` keeps those that entered their state on or after that day. `stage` gives the work of one job. `find` takes
    a number, a barcode, or words of the title, the reader or a library. A reader gets their own.
    """
    query = requests().where(visible(work))
    query = query.where(Loan.state == state) if state else query
    query = query.where(LoanRequest.moved_on >= since) if since else query
    query = query.where(matching(work, find)) if find else query
    if stage is None:
        newest_first = query.order_by(LoanRequest.id.desc())
        finished = LoanRequest.id.not_in(select(Loan.id).where(queued(*UNDER_WAY)).correlate(None))
        parts = (newest_first.where(queued(*UNDER_WAY)), newest_first.where(finished))
        return page_in_parts(work, parts, offset, limit, partial(request_line, work))
    if stage is Stage.PRINTING:
        query = query.where(_at(work, stage)).order_by(*IN_THE_ORDER_OF_A_RUN)
    else:
        first = [~_TO_ACT_ON[stage]] if stage in _TO_ACT_ON else []
        query = query.where(_at(work, stage)).order_by(*first, Loan.id)
    return page(work, query, offset, limit, partial(request_line, work))


@transaction("ill.show", Access.READ)
def show_request(work: Work, request: RequestRef) -> RequestView:
    """Show a request with its history.

    A reader sees the steps, without the lenders or the staff's notes.
    """
    rows = select(History, Partner.name, Staff.name).select_from(History).where(History.loan_id == request.id)
    rows = rows.outerjoin(Partner, Partner.id == History.partner_id).outerjoin(Staff, Staff.id == History.staff_id)
    naming = (Step.ROUTE, Step.REFUSE, Step.REFUSE_FINALLY, Step.POSTPONE)
    history = [
        Happening(row.happened_on, Step(row.step), lender if row.step in naming else "", read_notes(row.text), by or "")
        for row, lender, by in work.db.execute(rows.order_by(History.id))
    ]
    if not work.actor.is_staff:
        history = [Happening(each.day, each.step, "", "", "") for each in history if each.step not in _NOT_FOR_READERS]
    return RequestView(**vars(request_line(work, request)), history=tuple(history))
