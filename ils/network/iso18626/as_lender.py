"""The lender's end: taking a request down, answering the borrower, and telling it of each step."""

import re
from datetime import date, timedelta

from sqlalchemy import select

from ils.core.i18n import N_, _, speaking
from ils.core.notes import noted, read_notes
from ils.core.settings import HOME_CURRENCY
from ils.core.work import Work
from ils.interlibrary.asking import enter_incoming
from ils.interlibrary.extending import ask_extension
from ils.interlibrary.lifecycle import take_step
from ils.interlibrary.lines import is_photocopy
from ils.interlibrary.parties import borrower_of
from ils.interlibrary.refs import barcode_of
from ils.interlibrary.settings import LOAN_DAYS
from ils.loans.charges import as_money
from ils.network.iso18626.conversations import file_beside, opening_of, parties_of
from ils.network.iso18626.messages import Received, Sort, message, on_day, unrecognised
from ils.network.markup import Xml, filled, stamp, tag, text_at
from ils.printing.queue import language_of
from schema.interlibrary import LoanRequest
from schema.people import Partner
from schema.progress import History
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Service
from schema.terms.loans import LoanState
from schema.terms.network import MessageState

_CHANGES = (
    *(Step.SUPPLY, Step.SUPPLY_COPIES, Step.REFUSE_FINALLY, Step.CANCEL, Step.EXTEND),
    *(Step.REMIND, Step.CHECK_IN, Step.LOSE, Step.BACK_TO_SENT, Step.BACK_TO_SUPPLIED, Step.DECLINE),
)
_SERVICES = {"Loan": Service.LOAN, "Copy": Service.PHOTOCOPY}


def _status(work: Work, request: LoanRequest) -> str:
    loan = request.loan
    if loan.state is LoanState.SENT:
        return "RequestReceived"
    if loan.state is LoanState.CANCELLED:
        return "RetryPossible" if request.retry_on else "Unfilled"
    if loan.state is LoanState.CLOSED:
        return (
            "CompletedWithoutReturn" if loan.lost_on else "CopyCompleted" if is_photocopy(request) else "LoanCompleted"
        )
    return "Overdue" if request.lender_due and request.lender_due < work.today else "Loaned"


def _delivery(work: Work, request: LoanRequest) -> Xml:
    item, cost = request.loan.item, request.cost and as_money(work, request.cost)
    return tag(
        "deliveryInfo",
        tag("dateSent", stamp(work.now)),
        filled("itemId", item and item.barcode),
        filled("loanCondition", "LibraryUseOnly" * request.library_use_only),
        tag("deliveryCosts", tag("currencyCode", HOME_CURRENCY.get(work)), tag("monetaryValue", cost))
        if cost
        else None,
    )


def report(
    work: Work,
    request: LoanRequest,
    reason: str,
    *,
    status: str = "",
    answer: str = "",
    note: str = "",
    sent: bool = False,
) -> None:
    if (opening := opening_of(work, request)) is None:
        return
    status = status or _status(work, request)
    about = (tag("reasonForMessage", reason), filled("answerYesNo", answer), filled("note", note))
    content = (
        tag("messageInfo", *about, on_day("retryAfter", request.retry_on)),
        tag(
            "statusInfo",
            tag("status", status),
            on_day("dueDate", request.lender_due),
            tag("lastChange", stamp(work.now)),
        ),
        _delivery(work, request) if sent else None,
    )
    text = message(Sort.FROM_SUPPLIER, parties_of(opening), work.now, *content, own_number=barcode_of(request))
    file_beside(work, opening, status, text, MessageState.WAITING)


def tell_borrower(work: Work, request: LoanRequest, step: Step) -> None:
    if step not in _CHANGES:
        return
    history = select(History).filter_by(loan_id=request.id).order_by(History.id.desc())
    said = work.db.scalars(history.limit(1)).one().text if step in (Step.REFUSE_FINALLY, Step.DECLINE) else ""
    with speaking(language_of(work, borrower_of(request))):
        said = read_notes(said)
    about_time = history.where(History.step.in_([Step.ASK_EXTENSION, Step.EXTEND, Step.DECLINE])).offset(1).limit(1)
    if step in (Step.EXTEND, Step.DECLINE) and any(
        row.step == Step.ASK_EXTENSION for row in work.db.scalars(about_time)
    ):
        report(work, request, "RenewResponse", answer="Y" if step is Step.EXTEND else "N", note=said)
    else:
        status = "WillSupply" if step is Step.BACK_TO_SENT else ""
        report(work, request, "StatusChange", status=status, note=said, sent=step in (Step.SUPPLY, Step.SUPPLY_COPIES))


def take_down(work: Work, heard: Received, lender: Partner, borrower: Partner) -> LoanRequest:
    def cited(name: str) -> str:
        return heard.at(f"bibliographicInfo/{name}")

    if not (title := " : ".join(filter(None, (cited("title"), cited("subtitle")))) or cited("titleOfComponent")):
        raise unrecognised("bibliographicInfo/title: a title is needed")
    codes = heard.body.iterfind("bibliographicInfo/bibliographicItemId")
    numbers = [
        each
        for each in codes
        if each.findtext("bibliographicItemIdentifierCode", "").strip().upper() in ("ISBN", "ISSN")
    ]
    needed_by = heard.day("serviceInfo/needBeforeDate")
    entered = enter_incoming(
        *(work, borrower, title, None, lender, heard.parties.reference),
        kind=_SERVICES.get(heard.at("serviceInfo/serviceType")),
        author=cited("author"),
        year=heard.at("publicationInfo/publicationDate"),
        isbn=text_at(numbers[0], "bibliographicItemIdentifier", 100) if numbers else "",
        volume=cited("volume"),
        issue=cited("issue"),
        article=cited("titleOfComponent"),
        article_author=cited("authorOfComponent"),
        pages=cited("pagesRequested"),
        needed_by=needed_by and max(needed_by, work.today),
        note=heard.at("serviceInfo/note"),
    )
    request = work.db.get_one(LoanRequest, entered.id)
    request.loan.needed_by, request.shelfmark = needed_by, request.shelfmark or heard.at("supplierInfo/callNumber")
    request.edition = request.edition or cited("edition")
    request.publisher = request.publisher or heard.at("publicationInfo/publisher")
    return request


def _wanted_until(work: Work, request: LoanRequest, note: str) -> date:
    """The standard has no place for the day, so it is looked for in the note."""
    due = max(request.lender_due or work.today, work.today)
    try:
        wanted = date.fromisoformat(found[0]) if (found := re.search(r"20\d\d-\d\d-\d\d", note, re.ASCII)) else due
    except ValueError:
        wanted = due
    return wanted if wanted > due else due + timedelta(LOAN_DAYS.get(work))


def hear_borrower(work: Work, request: LoanRequest, heard: Received) -> str | None:
    """None once it is taken in; otherwise what the clerk has to read."""
    state, note = request.loan.state, heard.at("note")
    match heard.subject:
        case "StatusRequest":
            report(work, request, "StatusRequestResponse")
        case "Cancel" if state in (LoanState.SENT, LoanState.CANCELLED):
            if state is LoanState.SENT:
                take_step(work, request, Step.CANCEL, note)
            report(work, request, "CancelResponse", status="Cancelled", answer="Y")
        case "Cancel":
            report(work, request, "CancelResponse", answer="N")
            return _("The borrower withdrew the request after it had been supplied.")
        case "Renew" if state is LoanState.SUPPLIED:
            ask_extension(work, request, _wanted_until(work, request, note))
        case "Renew":
            report(work, request, "RenewResponse", answer="N")
        case "Received" if state is not LoanState.SENT:
            take_step(work, request, Step.NOTE, noted(N_("The borrower has received it.")))
        case "ShippedReturn" if state is LoanState.SUPPLIED:
            take_step(work, request, Step.RECEIVE)
            take_step(work, request, Step.SHIP_HOME, note)
        case _ if heard.subject != "ShippedReturn" or state is LoanState.SENT:
            return note
    return None
