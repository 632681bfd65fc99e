"""The outbox. What cannot be sent goes back to the print queue, so that no letter is lost."""

from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated

from sqlalchemy import Select, case, select

from ils.core.errors import Invalid, Refused
from ils.core.folding import words
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import Email, Line
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing import settings
from ils.printing.output import Handled, stationery
from ils.printing.queue import post
from ils.printing.refs import DocumentRefs, Documents, visible
from ils.printing.smtp import Failure, Server, mailbox, message
from ils.printing.storing import from_json
from schema.printing import Mail, QueuedDocument
from schema.terms.printing import DocumentState, MailState

PAUSES = tuple(timedelta(minutes=minutes) for minutes in (5, 15, 60, 240, 720, 1440))
"""After each failed attempt; the one after the last is final."""
_RESERVED_FOR = timedelta(hours=1)


class Mails(Numbered[Mail]):
    def require_access(self, work: Work, row: Mail) -> None:
        Documents().require_access(work, row.document)


MailRef = Annotated[Mail, Mails(Mail, N_("The outbox has no message {text}."))]


@dataclass(frozen=True)
class MailLine:
    id: int
    document: int
    subject: str
    recipient: str
    address: str
    state: MailState
    attempts: int
    at: datetime
    """When it is next tried, or was last."""
    problem: str


@dataclass(frozen=True)
class Round:
    sent: int = 0
    postponed: int = 0
    failed: int = 0


def _line(mail: Mail, document: QueuedDocument) -> MailLine:
    about = (document.id, document.title, document.recipient)
    return MailLine(mail.id, *about, mail.address, mail.state, mail.attempts, mail.due_at, mail.problem)


def _checked(work: Work, address: str) -> str:
    if not settings.MAIL_SERVER.get(work):
        raise Refused(_("No mail server is set up. The administrator can name one under Settings."))
    work.entry.arguments.pop("address", None)  # The journal outlives a reader's erasure.
    try:
        mailbox(address)
    except Invalid as error:
        raise Invalid(error.message, argument="address") from None
    return address


@transaction("document.mail")
def mail_documents(work: Work, documents: DocumentRefs, address: Email = "") -> Handled:
    """Put documents in the outbox.

    Without `address`, each letter goes to its own addressee.
    """
    for document in documents:
        if document.state is DocumentState.MAILING:
            raise Refused(_("“{title}” is in the outbox already.", title=document.title))
        if not (address or document.email):
            raise Invalid(_("“{title}” has no e-mail address; give one.", title=document.title), argument="address")
        post(work, document, _checked(work, address or document.email))
    return Handled(len(documents))


@transaction("mail.list", Access.READ)
def list_mail(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[MailLine]:
    """List the outbox."""
    sought = (QueuedDocument.words.contains(word, autoescape=True) for word in words(find)[:20])
    unsent_first = case((Mail.state == MailState.WAITING, 0), else_=1)
    query = select(Mail, QueuedDocument).join(Mail.document).where(visible(work), *sought)
    return page(work, query.order_by(unsent_first, Mail.id.desc()), offset, limit, _line)


@transaction("mail.retry")
def retry_mail(work: Work, mail: MailRef, address: Email = "") -> MailLine:
    """Have a message tried again at once, perhaps at another address."""
    document = mail.document
    if mail.state is not MailState.WAITING and document.state is DocumentState.MAILING:
        raise Refused(_("“{title}” is in the outbox already.", title=document.title))
    mail.address = _checked(work, address or mail.address)
    mail.state, mail.attempts, mail.due_at, mail.problem = MailState.WAITING, 0, work.now, ""
    document.state = DocumentState.MAILING
    return _line(mail, document)


@transaction("mail.cancel")
def cancel_mail(work: Work, mail: MailRef) -> MailLine:
    """Take a message out of the outbox, to be printed instead."""
    document = mail.document
    if mail.state is not MailState.WAITING:
        raise Refused(_("That message is no longer waiting to be sent."))
    mail.state, mail.due_at, document.state = MailState.CANCELLED, work.now, DocumentState.WAITING
    return _line(mail, document)


def _due(work: Work) -> Select[Mail]:
    return select(Mail).where(Mail.state == MailState.WAITING, Mail.due_at <= work.now).order_by(Mail.id).limit(1)


@transaction("mail.send", Access.BATCHES)
def send_mail(work: Work) -> Round:
    """Send what is due in the outbox.

    Each message is reserved in one short write and settled in another, so that the library is not locked
    while the server is spoken to, and two terminals never send the same one.
    """
    if not (host := settings.MAIL_SERVER.get(work)) or work.db.scalar(_due(work)) is None:
        return Round()
    login = settings.MAIL_USER.get(work), settings.MAIL_PASSWORD.get(work)
    server = Server(host, settings.MAIL_PORT.get(work), settings.MAIL_SECURITY.get(work), *login)
    sent_from, paper, outcomes = settings.MAIL_FROM.get(work), stationery(work), list[MailState]()
    with closing(server):
        while True:
            with work.batch():
                if (mail := work.db.scalar(_due(work))) is None:
                    break
                mail.due_at = work.now + _RESERVED_FOR
                number, address, issued = mail.id, mail.address, from_json(mail.document.content)
            try:
                failure = server.send(message(issued, address, sent_from, paper, work.now))
            except Invalid as error:
                failure = Failure(error.message, final=True)
            with work.batch():
                if mail := work.db.get(Mail, number):
                    outcomes.append(_settle(work, mail, failure))
            work.progress(ngettext("{count} message tried", "{count} messages tried", len(outcomes)))
    return Round(*map(outcomes.count, (MailState.SENT, MailState.WAITING, MailState.FAILED)))


def _settle(work: Work, mail: Mail, failure: Failure | None) -> MailState:
    mail.attempts += 1
    mail.due_at, mail.problem = work.now, failure.problem if failure else ""
    if failure is None:
        mail.state, mail.document.state = MailState.SENT, DocumentState.MAILED
    elif mail.state is MailState.WAITING and (failure.final or mail.attempts > len(PAUSES)):
        mail.state, mail.document.state = MailState.FAILED, DocumentState.WAITING
    elif mail.state is MailState.WAITING:
        mail.due_at += PAUSES[mail.attempts - 1]
    return mail.state
