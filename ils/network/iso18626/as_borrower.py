"""The borrower's end: what its steps tell the lender, and what the lender's messages do to the request."""

import re
from datetime import date
from decimal import Decimal

from ils.core.i18n import N_, _
from ils.core.notes import noted
from ils.core.settings import HOME_CURRENCY
from ils.core.work import Work
from ils.interlibrary.answering import record_refusal
from ils.interlibrary.citation import index_request
from ils.interlibrary.extending import decline_extension, extend_request
from ils.interlibrary.lifecycle import AWAY_FROM_HOME, take_step
from ils.interlibrary.lines import KINDS, is_photocopy
from ils.interlibrary.parties import borrower_of, lender_of
from ils.interlibrary.reasons import Reasons
from ils.interlibrary.refs import barcode_of
from ils.loans.charges import as_units
from ils.network.iso18626.conversations import file_beside, opening_of, openings, parties_of
from ils.network.iso18626.messages import REQUEST, Parties, Received, Sort, message, on_day
from ils.network.libraries import courier_for
from ils.network.markup import Xml, filled, tag
from schema.interlibrary import LoanRequest
from schema.network import Message
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.interlibrary import Service
from schema.terms.loans import LoanState
from schema.terms.network import MessageState

_TOLD = {
    Step.CLAIM: ("StatusRequest", ""),
    Step.RECEIVE: ("Received", ""),
    Step.RECEIVE_COPIES: ("Received", ""),
    Step.SHIP: ("ShippedReturn", ""),
    Step.ASK_EXTENSION: ("Renew", "Until {request.wanted_until}"),
    Step.EDIT: ("Notification", "The request now reads: {citation}"),
    Step.LOSE: ("Notification", "The item is lost."),
    Step.BACK_TO_RECEIVED: ("Notification", "It has not been sent back yet; that was entered by mistake."),
    **dict.fromkeys(
        (Step.BACK_TO_SENT, Step.BACK_TO_SUPPLIED), ("Notification", "Its arrival was entered by mistake.")
    ),
    **dict.fromkeys((Step.CANCEL, Step.REFUSE, Step.REFUSE_FINALLY, Step.POSTPONE), ("Cancel", "")),
}
"""The action, and its note. Nothing that staff or readers type about a request is passed on."""
_REASONS = {"NotHeld": "NOT_OWNED", "OnLoan": "ON_LOAN", "NonCirculating": "NOT_FOR_LOAN", "NotOnShelf": "MISSING"}
_REASONS |= {"NotFoundAsCited": "NOT_AS_CITED", "CostExceedsMaxCost": "COST", "AtBindery": "AT_BINDER"}


def _description(request: LoanRequest, earlier: str) -> list[Xml | None]:
    loan, borrower = request.loan, borrower_of(request)
    texts = {"title": request.title, "author": request.author, "edition": request.edition}
    texts |= {"titleOfComponent": loan.article_title, "authorOfComponent": request.article_author}
    texts |= {"volume": request.volume, "issue": request.issue, "pagesRequested": loan.pages}
    kind = "ISSN" if len(re.findall(r"[\dXx]", request.isbn)) == 8 else "ISBN"
    number = tag(
        "bibliographicItemId",
        tag("bibliographicItemIdentifier", request.isbn),
        tag("bibliographicItemIdentifierCode", kind),
    )
    imprint = {"publisher": request.publisher, "publicationDate": request.year, "placeOfPublication": request.place}
    first, _break, rest = borrower.address.partition("\n")
    address = filled("physicalAddress", filled("line1", first), filled("line2", ", ".join(rest.splitlines())))
    return [
        tag(
            "bibliographicInfo",
            *map(filled, texts, texts.values()),
            number if request.isbn else None,
            filled("informationSource", loan.reference_source),
        ),
        filled("publicationInfo", *map(filled, imprint, imprint.values())),
        tag(
            "serviceInfo",
            tag("requestType", "Retry" if earlier else "New"),
            filled("requestingAgencyPreviousRequestId", earlier),
            tag("serviceType", "Copy" if is_photocopy(request) else "Loan"),
            on_day("needBeforeDate", loan.needed_by),
            filled("note", request.cost_limit and f"Quote if the cost exceeds {request.cost_limit}"),
        ),
        filled("supplierInfo", filled("callNumber", request.shelfmark)),
        filled("requestedDeliveryInfo", filled("address", address)),
        tag("requestingAgencyInfo", tag("name", borrower.name)),
    ]


def _ask(work: Work, request: LoanRequest) -> None:
    """Each try has a number of its own, so that a late answer to one is not taken for the next one's."""
    lender, borrower, before = lender_of(request), borrower_of(request), openings(work, request)
    if (courier := courier_for(work, lender)) is None:
        return
    reference = f"{barcode_of(request)}-{len(before) + 1}" if before else barcode_of(request)
    parties = Parties(lender.code or "", borrower.code or "", reference)
    earlier = next((each.reference for each in reversed(before) if each.supplier == lender.code), "")
    text = message(Sort.REQUEST, parties, work.now, *_description(request, earlier))
    opening = Message(installation_id=courier.id, request_id=request.id, library_id=borrower.id, **vars(parties))
    file_beside(work, opening, REQUEST, text, MessageState.WAITING)


def tell_lender(work: Work, request: LoanRequest, step: Step) -> None:
    if step is Step.SEND:
        _ask(work, request)
        return
    is_with_nobody = step in (Step.CANCEL, Step.EDIT) and request.loan.sent_on is None
    if step not in _TOLD or is_with_nobody or (opening := opening_of(work, request)) is None:
        return
    (action, note), loan = _TOLD[step], request.loan
    cited = (request.author, request.title, request.year, request.volume, request.issue, loan.article_title, loan.pages)
    note = note.format(request=request, citation=" / ".join(filter(None, cited)))
    text = message(Sort.FROM_REQUESTER, parties_of(opening), work.now, tag("action", action), filled("note", note))
    file_beside(work, opening, action, text, MessageState.WAITING)


def _set_due(request: LoanRequest, due: date) -> str:
    """It may be past by the time that the message comes. A reader never has the book for longer."""
    loan, request.lender_due = request.loan, due
    loan.due_on = min(loan.due_on, due) if loan.lent_on and loan.due_on else due
    return noted(N_("Due {day}"), day=due)


def _supplied(work: Work, request: LoanRequest, heard: Received) -> str:
    """Gives what the clerk must read: a condition or a price that the request has no place for."""
    is_loan, due = heard.subject == "Loaned", heard.day("statusInfo/dueDate")
    condition = heard.at("deliveryInfo/loanCondition")
    request.loan.kind = KINDS[Service.LOAN if is_loan else Service.PHOTOCOPY]
    request.library_use_only = condition == "LibraryUseOnly"
    currency, amount = (heard.at(f"deliveryInfo/deliveryCosts/{name}") for name in ("currencyCode", "monetaryValue"))
    if currency == HOME_CURRENCY.get(work) and re.fullmatch(r"\d{1,6}(\.\d\d?)?", amount, re.ASCII):
        request.cost, amount = as_units(work, Decimal(amount), "cost"), ""
    take_step(work, request, Step.SUPPLY, _set_due(request, due) if due and is_loan else "")
    return " · ".join(filter(None, ("" if request.library_use_only else condition, amount and f"{amount} {currency}")))


def _refused(work: Work, request: LoanRequest, heard: Received) -> None:
    code = heard.at("messageInfo/reasonUnfilled") or heard.at("messageInfo/reasonRetry")
    retry = heard.day("messageInfo/retryAfter") if heard.subject == "RetryPossible" else None
    reason = Reasons().parse(work, _REASONS.get(code, code[:300])) if code else None
    record_refusal(work, request, reason, retry and max(retry, work.today), heard.at("messageInfo/note"))


def _on_loan(work: Work, request: LoanRequest, heard: Received) -> bool:
    """Whether the message was wholly taken in."""
    due = heard.day("statusInfo/dueDate")
    if heard.at("messageInfo/reasonForMessage") == "RenewResponse" and heard.at("messageInfo/answerYesNo") == "N":
        if request.wanted_until:
            decline_extension(work, request, heard.at("messageInfo/note"))
        return True
    if heard.subject == "WillSupply" and request.loan.state is LoanState.SUPPLIED:
        request.lender_due = request.loan.due_on = request.cost = None
        take_step(work, request, Step.BACK_TO_SENT)
        return True
    if due and due >= work.today and due > (request.lender_due or date.min) and not is_photocopy(request):
        extend_request(work, request, due)
    elif due and due != request.lender_due:
        take_step(work, request, Step.NOTE, _set_due(request, due))
        return False
    return heard.subject in ("Loaned", "CopyCompleted") and not heard.at("messageInfo/note")


def hear_lender(work: Work, request: LoanRequest, heard: Received, *, current: bool) -> str | None:
    """None once it is taken in; otherwise what the clerk has to read, which may be nothing but its subject.

    `current` is false for a lender that has since been given up.
    """
    state, status, note = request.loan.state, heard.subject, heard.at("messageInfo/note")
    if current and state is LoanState.SENT:
        request.partner_reference = heard.at("header/supplyingAgencyRequestId") or request.partner_reference
        index_request(request)
        if status in ("Loaned", "CopyCompleted"):
            return " · ".join(filter(None, (_supplied(work, request, heard), note))) or None
        if status in ("Unfilled", "RetryPossible", "Cancelled"):
            _refused(work, request, heard)
            return None
    if current and state in AWAY_FROM_HOME:
        return None if _on_loan(work, request, heard) else note
    if status in ("Loaned", "CopyCompleted") and not (current and state is LoanState.CLOSED):
        return _("It was sent although the request had been withdrawn.")
    if status == "LoanCompleted" and current:
        take_step(work, request, Step.NOTE, noted(N_("The lender has it back.")))
    return note if note or status in ("Overdue", "Recalled", "CompletedWithoutReturn") else None
