"""The messages about one request, and putting another in the outbox."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import select

from ils.core.work import Work
from ils.network.iso18626.messages import REQUEST, Parties
from schema.interlibrary import LoanRequest
from schema.network import Message
from schema.terms.network import MessageState

_HEARING = "hearing a partner"


def parties_of(message: Message) -> Parties:
    return Parties(message.supplier, message.requester, message.reference)


def openings(work: Work, request: LoanRequest) -> list[Message]:
    """The requests that were sent or received for it, the latest last: one for each lender that was tried."""
    return list(work.db.scalars(select(Message).filter_by(request_id=request.id, subject=REQUEST).order_by(Message.id)))


def opening_of(work: Work, request: LoanRequest) -> Message | None:
    """The message that began its dealings with its present lender. None if those are on paper."""
    lender = request.loan.lender
    latest = openings(work, request)[-1:]
    return next((each for each in latest if lender and each.supplier == lender.code), None)


def file_beside(work: Work, opening: Message, subject: str, text: str, state: MessageState) -> Message:
    tied = ("installation_id", "request_id", "library_id", "supplier", "requester", "reference")
    message = Message(
        subject=subject, text=text, state=state, made_at=work.now, **{n: getattr(opening, n) for n in tied}
    )
    work.db.add(message)
    return message


@contextmanager
def hearing(work: Work) -> Iterator[None]:
    """Steps that are taken on the other side's word are not told back to it."""
    work.db.info[_HEARING] = True
    try:
        yield
    finally:
        del work.db.info[_HEARING]


def is_hearing(work: Work) -> bool:
    return _HEARING in work.db.info
