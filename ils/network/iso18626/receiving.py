"""Receiving a message: from whom it is, whether it has come before, and whose request it is about."""

from datetime import UTC, datetime

from sqlalchemy import select

from ils.core.errors import Invalid, NotFound, Refused
from ils.core.kinds import Line, Secret
from ils.core.refs import Libraries
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.lifecycle import take_step
from ils.interlibrary.parties import is_ours
from ils.network.iso18626.as_borrower import hear_lender
from ils.network.iso18626.as_lender import hear_borrower, report, take_down
from ils.network.iso18626.conversations import file_beside, hearing, opening_of
from ils.network.iso18626.messages import (
    REQUEST,
    Received,
    Rejected,
    Sort,
    confirmation,
    opened,
    received,
    unrecognised,
)
from ils.network.iso18626.wording import subject_of
from ils.network.libraries import courier_for, installation_of, told_of
from ils.network.partners import admitted, hasten
from ils.network.wire import Body, Reply
from schema.interlibrary import LoanRequest
from schema.network import Installation, Message
from schema.people import Partner
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.network import MessageState, Standing


def _speaker(work: Work, sender: Installation, heard: Received) -> Partner:
    """The library in whose name the sender writes. Only a reference base may name one that is new to us."""
    code = heard.parties.supplier if heard.sort is Sort.FROM_SUPPLIER else heard.parties.requester
    if sender.standing is Standing.BASE:
        lines = (heard.at(f"requestedDeliveryInfo/address/physicalAddress/line{number}") for number in (1, 2))
        library = told_of(work, sender, code, heard.at("requestingAgencyInfo/name"), "\n".join(filter(None, lines)))
    else:
        library = Libraries().find(work, code)
        library = library if library and installation_of(work, library) is sender else None
    if library is None:
        raise unrecognised(f"{code} is not entered here as a library of {sender.code}")
    return library


def _pass_on(work: Work, sender: Installation, heard: Received, library: Partner) -> None:
    """A reference base carries messages between its members, who then need not know each other."""
    courier = courier_for(work, library)
    if not (courier and courier.standing is Standing.MEMBER and sender.standing is Standing.MEMBER):
        raise unrecognised(f"{library.code} is not a library of this installation")
    tie = Message(installation_id=courier.id, library_id=work.actor.library_id, **vars(heard.parties))
    file_beside(work, tie, heard.subject, heard.text, MessageState.WAITING)


def _take_in(work: Work, heard: Received, filed: Message, opening: Message) -> None:
    request = work.db.get_one(LoanRequest, filed.request_id)
    if heard.sort is Sort.REQUEST:  # A reminder, or the same request under a later timestamp.
        filed.subject, unread = "StatusRequest", None
        report(work, request, "RequestResponse")
    elif heard.sort is Sort.FROM_REQUESTER:
        unread = hear_borrower(work, request, heard)
    else:
        current = opening_of(work, request) is opening and request.loan.sent_on is not None
        unread = hear_lender(work, request, heard, current=current)
    if unread is not None:
        filed.state, filed.problem = MessageState.UNAPPLIED, unread
        take_step(work, request, Step.NOTE, " · ".join(filter(None, (subject_of(heard.subject), unread))))


def _apply(work: Work, sender: Installation, heard: Received) -> None:
    parties, speaker = heard.parties, _speaker(work, sender, heard)
    code = parties.requester if heard.sort is Sort.FROM_SUPPLIER else parties.supplier
    if (addressee := Libraries().find(work, code)) is None:
        raise unrecognised(f"{code} is not a library of this installation")
    filed = Message(installation_id=sender.id, library_id=work.actor.library_id, digest=heard.digest, **vars(parties))
    filed.subject, filed.text, filed.state, filed.made_at = heard.subject, heard.text, MessageState.APPLIED, work.now
    begun = select(Message).filter_by(subject=REQUEST, **vars(parties)).where(Message.request_id.is_not(None))
    if not is_ours(work, addressee):
        _pass_on(work, sender, heard, addressee)
    elif opening := work.db.scalar(begun):
        filed.request_id, filed.library_id = opening.request_id, addressee.id
        _take_in(work, heard, filed, opening)
    elif heard.sort is Sort.REQUEST:
        request = take_down(work, heard, addressee, speaker)
        filed.request_id, filed.library_id = request.id, addressee.id
        work.db.add(filed)
        report(work, request, "RequestResponse")
    else:
        raise unrecognised(f"requestingAgencyRequestId: there is no request {parties.reference}")
    work.db.add(filed)
    hasten(work, sender)


def refusal(value: str) -> str:
    return confirmation(Sort.REQUEST, None, datetime.now(UTC), Rejected("BadlyFormedMessage", value))


@transaction("message.receive", Access.BATCHES)
def receive_message(work: Work, message: Body, account: Line = "", secret: Secret = "") -> Reply:
    """Take in a partner's ISO 18626 message.

    The sender's code and secret are in its header, or given here. Nothing is written for a stranger, and a message
    that comes again is confirmed and changes nothing.
    """
    sort, parties = Sort.REQUEST, None
    try:
        sort = Sort((body := opened(message)).tag)
        parties = (heard := received(body)).parties
        if (sender := admitted(work, *heard.login) or admitted(work, account, secret)) is None:
            stranger = unrecognised("requestingAgencyAuthentication: the account or the code is wrong")
            return Reply(confirmation(sort, parties, work.now, stranger), 401)
        number = sender.id
        with work.batch(), hearing(work):
            if work.db.scalar(select(Message.id).filter_by(installation_id=number, digest=heard.digest)) is None:
                _apply_or_reject(work, work.db.get_one(Installation, number), heard)
    except Rejected as error:
        return Reply(confirmation(sort, parties, work.now, error))
    return Reply(confirmation(sort, parties, work.now))


def _apply_or_reject(work: Work, sender: Installation, heard: Received) -> None:
    """A rule's refusal is final. A busy database is not caught here, so that the sender tries again."""
    try:
        _apply(work, sender, heard)
    except (Invalid, NotFound, Refused) as error:
        raise unrecognised(error.message) from error
