"""A document as an e-mail, and talking to the mail server."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from ils.core.errors import Invalid
from ils.core.folding import words
from ils.core.i18n import _
from ils.core.text import one_line
from ils.printing.documents import Issued, Letter
from ils.printing.pdf import Stationery, as_pdf
from ils.printing.plain_text import as_text, blocks_as_text
from schema.terms.printing import MailSecurity

if TYPE_CHECKING:
    from email.headerregistry import Address
    from email.message import EmailMessage
    from smtplib import SMTP

SECONDS_TO_ANSWER = 20
_MAIL_WIDTH = 72


class Failure(NamedTuple):
    problem: str
    final: bool = False
    """Trying again would not help."""


def mailbox(address: str, name: str = "") -> "Address":
    """Exactly one address, or `Invalid`: nothing in a name or an address can add a header or a recipient."""
    from email.headerregistry import Address

    user, _at, domain = address.partition("@")
    with suppress(UnicodeError):
        if user and domain and all(mark.isprintable() and mark not in ' <>,;:"\\()[]@' for mark in user + domain):
            return Address(_header_text(name), user, domain.encode("idna").decode())
    raise Invalid(_("“{text}” is not an e-mail address.", text=one_line(address)[:80]))


def _header_text(text: str) -> str:
    """Python would decode `=?utf-8?q?…?=` in a header's text, line breaks included."""
    return one_line(text).replace("=?", "= ?")


def message(issued: Issued, address: str, sent_from: str, stationery: Stationery, now: datetime) -> "EmailMessage":
    """The text is the body, and the PDF is attached."""
    from email.message import EmailMessage
    from email.utils import make_msgid

    document, sender = issued.document, issued.sender
    if not (sent_from or sender.email):
        raise Invalid(_("There is no address to send from. Give the library one, or set “Mail is sent from”."))
    mail, origin = EmailMessage(), mailbox(sent_from or sender.email, sender.name)
    mail["From"], mail["Subject"], mail["Date"] = origin, _header_text(document.title), now
    mail["To"] = mailbox(
        address, document.to.name if isinstance(document, Letter) and document.to.email == address else ""
    )
    if sent_from and sender.email:
        mail["Reply-To"] = mailbox(sender.email, sender.name)
    mail["Message-ID"], mail["Auto-Submitted"] = make_msgid(domain=origin.domain), "auto-generated"
    if isinstance(document, Letter):
        signature = "\n".join(filter(None, [sender.name, sender.address, document.reference]))
        body = f"{blocks_as_text(document.blocks, _MAIL_WIDTH)}\n-- \n{signature}\n"
    else:
        body = as_text(issued, _MAIL_WIDTH)
    mail.set_content(body, cte="quoted-printable")
    name = "-".join(words(document.title))[:60] or "document"
    mail.add_attachment(as_pdf([issued], stationery), "application", "pdf", filename=f"{name}.pdf")
    return mail


@dataclass
class Server:
    """Connects when first needed. Once it has failed to, the rest of the round fails alike without waiting again."""

    host: str
    port: int
    security: MailSecurity
    user: str
    password: str = field(repr=False)
    _connection: "SMTP | None" = None
    _out_of_reach: Failure | None = None

    def send(self, mail: "EmailMessage") -> Failure | None:
        import smtplib

        if self._connection is None and self._out_of_reach is None:
            try:
                self._connect()
            except (OSError, UnicodeError) as error:
                self.close()
                self._out_of_reach = Failure(_("The mail server cannot be used: {cause}", cause=_cause(error)))
        if self._connection is None:
            return self._out_of_reach
        try:
            self._connection.send_message(mail)
        except smtplib.SMTPRecipientsRefused as refusal:
            [(code, answer)] = refusal.recipients.values()
            return Failure(_cause(smtplib.SMTPResponseException(code, answer)), final=code >= 500)
        except OSError as error:
            self.close()
            rejected = isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500
            return Failure(_cause(error), final=rejected or isinstance(error, smtplib.SMTPNotSupportedError))
        return None

    def _connect(self) -> None:
        import smtplib
        import ssl

        if self.security is MailSecurity.TLS:
            context = ssl.create_default_context()
            self._connection = smtplib.SMTP_SSL(self.host, self.port, timeout=SECONDS_TO_ANSWER, context=context)
        else:
            self._connection = smtplib.SMTP(self.host, self.port, timeout=SECONDS_TO_ANSWER)
        if self.security is MailSecurity.STARTTLS:
            self._connection.starttls(context=ssl.create_default_context())
        if self.user:
            self._connection.login(self.user, self.password)

    def close(self) -> None:
        if connection := self._connection:
            self._connection = None
            with suppress(OSError):
                connection.quit()
            connection.close()


def _cause(error: Exception) -> str:
    said = (part.decode(errors="replace") if isinstance(part, bytes) else str(part) for part in error.args)
    return one_line(" ".join(said))[:300]
