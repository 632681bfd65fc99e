"""Putting a document in the print queue. A transaction returns the numbers as `documents`."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time

from sqlalchemy import ColumnElement, delete, select, update

from ils.core.days import show_day
from ils.core.folding import fold
from ils.core.i18n import language, machine_language
from ils.core.text import one_line
from ils.core.work import Work
from ils.printing.documents import Document, Form, Issued, Labels, Letter, Listing, Party, Slip
from ils.printing.settings import MAIL_SERVER
from ils.printing.storing import to_json
from schema.people import Centre, Partner
from schema.printing import DocumentReader, Mail, QueuedDocument
from schema.readers import Reader
from schema.terms.printing import DocumentKind, DocumentState, MailState

Readers = Reader | int | Iterable[Reader | int | None] | None
"""A reader or several, as rows or by id."""

_KINDS = {
    Letter: DocumentKind.LETTER,
    Listing: DocumentKind.LIST,
    Slip: DocumentKind.SLIP,
    Labels: DocumentKind.LABELS,
    Form: DocumentKind.FORM,
}


@dataclass(frozen=True)
class Printed:
    """The result of a transaction that only prints."""

    documents: tuple[int, ...]


def party(who: Reader | Partner | Centre | Party) -> Party:
    if isinstance(who, Centre):
        return Party(who.name, who.address)
    return Party(who.name, who.address, who.email, who.language)


def language_of(work: Work, who: Reader | Partner | Centre | Party | None) -> str:
    """What to write to someone in: their own language, else the library's, whichever member of staff is writing."""
    if who and (own := party(who).language):
        return own
    library = work.db.get_one(Partner, who.library_id) if isinstance(who, Reader) else work.library
    return library.language or machine_language()


def queue_document(
    work: Work,
    document: Document,
    *,
    reader: Readers = None,
    library: Partner | int | None = None,
    centre: Centre | None = None,
    on_request: bool = False,
) -> int:
    """`reader` is everyone whom the document names. It is sent by, and waits at, `library` (the actor's unless
    given), or `centre` if there is one. A document `on_request`, such as a receipt, is kept but does not wait."""
    owner = sending_library(work, library)
    issued = Issued(document, party(centre or owner), show_day(work.today), language().value)
    title, recipient = one_line(document.title), one_line(_recipient(document))
    row = QueuedDocument(
        kind=_KINDS[type(document)],
        title=title,
        recipient=recipient,
        email=one_line(document.to.email) if isinstance(document, Letter) else "",
        words=fold(f"{title} {recipient}"),
        state=DocumentState.KEPT if on_request else DocumentState.WAITING,
        made_at=work.now,
        content=to_json(issued),
        library_id=owner.id,
        centre_id=centre.id if centre else None,
        staff_id=work.actor.staff_id,
    )
    work.db.add(row)
    work.db.flush()
    work.db.add_all(DocumentReader(document_id=row.id, reader_id=number) for number in _reader_ids(reader))
    if row.email and not on_request and MAIL_SERVER.get(work):
        post(work, row, row.email)
    return row.id


def sending_library(work: Work, library: Partner | int | None) -> Partner:
    return work.db.get_one(Partner, library) if isinstance(library, int) else library or work.library


def post(work: Work, document: QueuedDocument, address: str) -> Mail:
    """Put a document in the outbox."""
    document.state = DocumentState.MAILING
    work.db.add(mail := Mail(document=document, address=address, state=MailState.WAITING, due_at=work.now))
    return mail


def forget_reader(work: Work, reader_id: int | None, before: date | None = None) -> int:
    """Delete the documents that name a reader (None: any reader), and their mail. Returns how many went.

    With `before`, only those made before that day go, and one that is still to be printed or sent stays.
    """
    naming = select(DocumentReader.document_id)
    chosen: list[ColumnElement[bool]] = [
        QueuedDocument.id.in_(naming.where(DocumentReader.reader_id == reader_id) if reader_id else naming)
    ]
    if before:
        chosen.append(QueuedDocument.made_at < datetime.combine(before, time()).astimezone())
        chosen.append(QueuedDocument.state.not_in([DocumentState.WAITING, DocumentState.MAILING]))
    return len(work.db.scalars(delete(QueuedDocument).where(*chosen).returning(QueuedDocument.id)).all())


def withdraw_document(work: Work, document_id: int) -> None:
    """Take back a document that is no longer true, unless it has been printed or sent."""
    unsent = QueuedDocument.state.in_([DocumentState.WAITING, DocumentState.MAILING])
    work.db.execute(delete(QueuedDocument).where(QueuedDocument.id == document_id, unsent))


def move_reader(work: Work, reader_id: int, survivor_id: int) -> None:
    """When two accounts are merged, the documents of one pass to the other."""
    shared = select(DocumentReader.document_id).where(DocumentReader.reader_id == survivor_id)
    others = update(DocumentReader).where(DocumentReader.reader_id == reader_id)
    work.db.execute(others.where(DocumentReader.document_id.not_in(shared)).values(reader_id=survivor_id))


def _recipient(document: Document) -> str:
    match document:
        case Letter():
            return document.to.name
        case Listing():
            return document.subtitle
        case Slip() | Form():
            return document.about
    return ""


def _reader_ids(readers: Readers) -> set[int]:
    several = readers if isinstance(readers, Iterable) else [readers]
    return {reader if isinstance(reader, int) else reader.id for reader in several if reader}
