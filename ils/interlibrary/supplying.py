"""The lender's end: sending a copy or photocopies, and taking the copy home."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import select

from ils.catalogue.likeness import titles_agree
from ils.catalogue.refs import ItemRef
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, speaking
from ils.core.kinds import Day, Line, Money
from ils.core.notes import noted
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.interlibrary import letters, templates
from ils.interlibrary.lifecycle import name_of, require_possible, take_step
from ils.interlibrary.lines import KINDS, RequestLine, is_photocopy, request_line
from ils.interlibrary.parties import borrower_of, lender_of, require_lender
from ils.interlibrary.receiving import set_lenders_due
from ils.interlibrary.refs import RequestRef
from ils.interlibrary.settings import LOAN_DAYS
from ils.loans import eligibility
from ils.loans.calendar import calendar_of
from ils.loans.charges import as_units
from ils.loans.hold_queue import ON_THE_SHELF, queue_for, set_aside_for
from ils.loans.objections import Objection, weigh
from ils.loans.open_loans import open_loan
from ils.loans.routing import Routing, copy_became_available, release_copy
from ils.printing.queue import language_of
from schema.holdings import Item
from schema.interlibrary import LoanRequest
from schema.terms.holdings import ItemStatus, LoanStatus
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Service
from schema.terms.loans import LoanState


@dataclass(frozen=True)
class CheckedIn(RequestLine):
    routing: Routing
    """Where the copy goes next."""


def _only_copy(work: Work, request: LoanRequest) -> Item:
    here = select(Item).where(Item.record_id == request.loan.record_id, Item.library_id == request.loan.lender_id)
    copies = work.db.scalars(here.where(ON_THE_SHELF).limit(2)).all()
    if len(copies) != 1:
        raise Invalid(_("Scan the barcode of the copy that is sent."), argument="item")
    return copies[0]


def _objections(work: Work, request: LoanRequest, item: Item) -> list[Objection | None]:
    out = eligibility.copy_is_out(item, open_loan(work, item))
    wanted = set_aside_for(work, item) or queue_for(work, item)
    asked_for = item.record_id == request.loan.record_id or titles_agree(request.title, item.record.title)
    return [
        out or (Objection(_("One of our own readers is waiting for it."), soft=True) if wanted else None),
        eligibility.copy_is_out_of_service(item),
        eligibility.copy_is_for_reference(item),
        None if asked_for else Objection(_("That is a copy of “{title}”.", title=item.record.title), soft=True),
    ]


def _lend_copy(work: Work, request: LoanRequest, item: Item, override: bool) -> None:
    if item.library_id != request.loan.lender_id:
        raise Invalid(_("That copy belongs to {library}.", library=item.library.name), argument="item")
    weigh(work, _objections(work, request, item), override=override)
    release_copy(work, item)
    item.status, item.loan_status, item.loan_count = ItemStatus.IN_SERVICE, LoanStatus.ON_LOAN, item.loan_count + 1
    request.loan.item, request.loan.record, request.shelfmark = item, item.record, item.shelfmark


@transaction("ill.supply")
def supply_request(
    work: Work,
    request: RequestRef,
    item: ItemRef | None = None,
    due: Day | None = None,
    library_use_only: bool = False,
    cost: Money | None = None,
    photocopies: int = 0,
    kind: Service | None = None,
    override: bool = False,
) -> RequestLine:
    """Send a copy, which is then on loan to the library that asked, or photocopies.

    `item` may be left out where there is one copy on the shelf. `override` sets soft refusals aside.
    """
    require_possible(request, Step.SUPPLY)
    require_lender(work, request)
    loan, lender, text = request.loan, lender_of(request), ""
    loan.kind = KINDS[kind] if kind else loan.kind
    loan.photocopies, request.cost = photocopies, None if cost is None else as_units(work, cost, "cost")
    if not is_photocopy(request):
        _lend_copy(work, request, item or _only_copy(work, request), override)
        usual = calendar_of(work, lender.id).next_open(work.today + timedelta(LOAN_DAYS.get(work)))
        request.library_use_only, text = library_use_only, set_lenders_due(work, request, due or usual)
    if request.incoming:  # An outsider does not say when it arrives, so its turnaround ends here.
        loan.received_on, request.owed_since = work.today, work.today if cost else None
    take_step(work, request, Step.SUPPLY_COPIES if request.incoming and is_photocopy(request) else Step.SUPPLY, text)
    documents = [letters.address_label(work, request, lender, borrower_of(request))]
    request.notice_id = documents[0]
    if request.incoming:
        with speaking(language_of(work, borrower_of(request))):
            conditions = letters.conditions_of(request)
        request.notice_id = letters.tell_borrower(work, [request], templates.SUPPLIED, conditions=conditions)
        documents.append(request.notice_id)
    return request_line(work, request, documents)


def take_copy_home(work: Work, request: LoanRequest) -> Routing:
    if (item := request.loan.item) is None:
        return Routing()
    item.loan_status = LoanStatus.AVAILABLE
    return copy_became_available(work, item)


def _request_of(work: Work, item: Item | None) -> LoanRequest:
    if item is None:
        raise Invalid(_("Give either a barcode or a request number."), argument="item")
    loan = open_loan(work, item)
    if request := work.db.get(LoanRequest, loan.id) if loan else None:
        return request
    raise Refused(_("“{title}” is not on loan to another library.", title=item.record.title), argument="item")


@transaction("ill.checkin")
def check_in(work: Work, request: RequestRef | None = None, item: ItemRef | None = None) -> CheckedIn:
    """Take home a copy that another library has sent back."""
    request = request or _request_of(work, item)
    require_possible(request, Step.CHECK_IN)
    require_lender(work, request)
    if request.loan.state is LoanState.SUPPLIED and not request.incoming:
        message = _("{request} is on its way to {library}, which has not received it yet.")
        raise Refused(message.format(request=name_of(request), library=borrower_of(request).name))
    take_step(work, request, Step.CHECK_IN)
    routing = take_copy_home(work, request)
    return CheckedIn(**vars(request_line(work, request, routing.documents)), routing=routing)


@transaction("ill.settle")
def settle_cost(work: Work, request: RequestRef, waived: bool = False, note: Line = "") -> RequestLine:
    """Record that an outside library has paid what we charged it, or is let off.

    The note can say how it paid: by transfer, or with vouchers.
    """
    require_lender(work, request)
    if request.owed_since is None:
        raise Refused(_("Nothing is owed for request {number}.", number=request.id))
    request.owed_since = None
    outcome = noted(N_("Waived") if waived else N_("Paid"))
    take_step(work, request, Step.SETTLE, " · ".join(filter(None, (outcome, note))))
    return request_line(work, request)
