"""The messages as the clerk sees them."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from sqlalchemy import func, select

from ils.core.errors import Refused
from ils.core.i18n import N_, _
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.citation import title_of
from ils.network.iso18626.wording import subject_of
from schema.interlibrary import LoanRequest
from schema.network import Message
from schema.terms.network import MessageState

MessageRef = Annotated[Message, Numbered(Message, N_("There is no message {text}."))]
OPEN = (MessageState.WAITING, MessageState.REJECTED, MessageState.UNAPPLIED)


@dataclass(frozen=True)
class MessageLine:
    id: int
    at: datetime
    incoming: bool
    partner: str
    subject: str
    title: str
    request: int | None
    reference: str
    lender: str
    borrower: str
    state: MessageState
    attempts: int
    due_at: datetime | None
    problem: str


def _line(work: Work, message: Message) -> MessageLine:
    request = work.db.get(LoanRequest, message.request_id) if message.request_id else None
    title = (
        title_of(request) if request else _("Passed on between {a} and {b}", a=message.requester, b=message.supplier)
    )
    return MessageLine(
        id=message.id,
        at=message.made_at,
        incoming=message.digest is not None,
        partner=message.installation.name,
        subject=subject_of(message.subject),
        title=title,
        request=message.request_id,
        reference=message.reference,
        lender=message.supplier,
        borrower=message.requester,
        state=message.state,
        attempts=message.attempts,
        due_at=message.due_at,
        problem=message.problem,
    )


@transaction("message.list", Access.READ)
def list_messages(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[MessageLine]:
    """List the messages exchanged with partners, those that need a person first."""
    ours = select(Message).where(work.ours(Message.library_id)).order_by(Message.state.not_in(OPEN), Message.id.desc())
    return page(work, ours, offset, limit, lambda message: _line(work, message))


@waiting_for("message.list")
def _open(work: Work) -> int:
    return work.db.scalar(select(func.count()).where(work.ours(Message.library_id), Message.state.in_(OPEN))) or 0


@transaction("message.retry")
def retry_message(work: Work, message: MessageRef) -> MessageLine:
    """Put a message that was rejected or set aside back in the outbox."""
    if message.digest or message.state is MessageState.SENT:
        raise Refused(_("That message is not one that has yet to be delivered."))
    message.state, message.due_at, message.attempts = MessageState.WAITING, None, 0
    return _line(work, message)


@transaction("message.dismiss")
def dismiss_message(work: Work, message: MessageRef) -> MessageLine:
    """Mark a message as dealt with. One that was waiting is not sent."""
    if message.state not in OPEN:
        raise Refused(_("That message needs nobody's attention."))
    message.state, message.due_at = MessageState.SET_ASIDE, None
    return _line(work, message)
