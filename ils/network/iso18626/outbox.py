"""The outbox. A message enters it with the step that it tells of, and leaves when the other side has confirmed it.

Each partner's messages go in order. Nothing is reserved while it is sent: a message that arrives twice is harmless.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

from sqlalchemy import Select, func, or_, select

from ils.core.i18n import N_, _
from ils.core.notes import noted
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.interlibrary.lifecycle import ON_STEP, take_step
from ils.network.calls import Line, NoAnswer, at_once
from ils.network.iso18626.as_borrower import tell_lender
from ils.network.iso18626.as_lender import tell_borrower
from ils.network.iso18626.conversations import is_hearing
from ils.network.iso18626.messages import signed
from ils.network.iso18626.wording import subject_of
from ils.network.markup import text_at
from ils.network.partners import line_to
from ils.network.replies import reply_in
from schema.interlibrary import LoanRequest
from schema.network import Message
from schema.terms.interlibrary import RequestStep as Step
from schema.terms.network import MessageState

SECONDS = 20
PAUSES = tuple(timedelta(seconds=seconds) for seconds in (2, 10, 60, 300, 900, 3600))
"""After each failure. The last is repeated for as long as it takes."""


@dataclass(frozen=True)
class Round:
    sent: int
    postponed: int
    rejected: int


def _tell(work: Work, request: LoanRequest, step: Step) -> None:
    if not is_hearing(work):
        (tell_borrower if request.incoming else tell_lender)(work, request, step)


ON_STEP.add("partners", _tell)


def deliver(line: Line, text: str) -> str:
    """The reason for which the other side rejects the message, if it does."""
    reply = reply_in(line.post(signed(text, *line.login) if line.login else text), "ISO 18626", "ISO18626Message")
    status = text_at(reply, "*/confirmationHeader/messageStatus")
    if status not in ("OK", "ERROR"):
        raise NoAnswer(_("Its reply is not a confirmation."))
    reason = text_at(reply, "*/errorData/errorValue", 300) or text_at(reply, "*/errorData/errorType", 300)
    return "" if status == "OK" else reason or status


def _next_for_each(work: Work, impatient: bool) -> Select[Message]:
    first = select(func.min(Message.id)).where(Message.state == MessageState.WAITING).group_by(Message.installation_id)
    due = or_(Message.due_at.is_(None), Message.due_at <= work.now, Message.due_at > work.now + 2 * PAUSES[-1])
    return select(Message).where(Message.id.in_(first), *([] if impatient else [due]))


def _settle(work: Work, message: Message, outcome: str | NoAnswer) -> None:
    message.attempts += 1
    if isinstance(outcome, NoAnswer):
        message.problem, message.due_at = outcome.message, work.now + PAUSES[min(message.attempts, len(PAUSES)) - 1]
        return
    message.state, message.problem, message.due_at = (
        MessageState.REJECTED if outcome else MessageState.SENT,
        outcome,
        None,
    )
    if outcome and message.request_id:
        rejection = N_("{name} rejected “{subject}”: {reason}")
        text = noted(rejection, name=message.installation.name, subject=subject_of(message.subject), reason=outcome)
        take_step(work, work.db.get_one(LoanRequest, message.request_id), Step.NOTE, text)


@transaction("message.send", Access.BATCHES)
def send_messages(work: Work, now: bool = False) -> Round:
    """Send the messages that wait for partners.

    `now` does not wait out the pause after a failure.
    """
    outcomes, silent = Counter[MessageState](), set[int]()
    while heads := work.db.scalars(_next_for_each(work, now).where(Message.installation_id.not_in(silent))).all():
        lines = {each.id: line_to(work, each.installation, each.installation.ill_url, SECONDS) for each in heads}
        delivered = at_once({each.id: partial(deliver, lines[each.id], each.text) for each in heads}, SECONDS)
        with work.batch():
            for number, outcome in delivered.items():
                if (message := work.db.get(Message, number)) and message.state is MessageState.WAITING:
                    _settle(work, message, outcome)
                    outcomes[message.state] += 1
                    silent |= {message.installation_id} if isinstance(outcome, NoAnswer) else set()
    return Round(outcomes[MessageState.SENT], outcomes[MessageState.WAITING], outcomes[MessageState.REJECTED])
