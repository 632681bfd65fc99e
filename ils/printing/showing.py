"""Looking at the print queue."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from sqlalchemy import func, select

from ils.core.folding import words
from ils.core.kinds import Line, Whole
from ils.core.results import PAGE_SIZE, Limit, Page, page, page_in_parts
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Labels
from ils.printing.plain_text import as_text
from ils.printing.refs import DocumentRef, visible
from ils.printing.storing import from_json
from schema.people import Staff
from schema.printing import QueuedDocument
from schema.terms.printing import DocumentKind, DocumentState, Sheet


@dataclass(frozen=True)
class DocumentLine:
    id: int
    kind: DocumentKind
    title: str
    recipient: str
    email: str
    state: DocumentState
    made_at: datetime
    who: str


@dataclass(frozen=True)
class Preview:
    text: str
    sheet: Sheet | None
    """What labels were made for."""


def _line(row: QueuedDocument, maker: str | None) -> DocumentLine:
    return DocumentLine(row.id, row.kind, row.title, row.recipient, row.email, row.state, row.made_at, maker or "")


@transaction("document.list", Access.READ)
def list_documents(
    work: Work,
    state: DocumentState | None = None,
    kind: DocumentKind | None = None,
    only: tuple[int, ...] = (),
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[DocumentLine]:
    """List the print queue.

    What is still to be printed comes first, and then the newest.
    """
    chosen = [visible(work), *(QueuedDocument.words.contains(word, autoescape=True) for word in words(find)[:20])]
    chosen += [QueuedDocument.state == state] if state else []
    chosen += [QueuedDocument.kind == kind] if kind else []
    maker = select(Staff.name).where(Staff.id == QueuedDocument.staff_id).scalar_subquery()
    query = select(QueuedDocument, maker).where(*chosen)
    if only:
        return page(work, query.where(QueuedDocument.id.in_(only)).order_by(QueuedDocument.id), offset, limit, _line)
    waits, newest_first = QueuedDocument.state == DocumentState.WAITING, query.order_by(QueuedDocument.id.desc())
    return page_in_parts(work, (newest_first.where(waits), newest_first.where(~waits)), offset, limit, _line)


@waiting_for("document.list")
def documents_to_print(work: Work) -> int:
    waiting = select(func.count()).where(QueuedDocument.state == DocumentState.WAITING, visible(work))
    return work.db.scalar(waiting) or 0


@transaction("document.show", Access.READ)
def show_document(
    work: Work, document: DocumentRef, width: Annotated[int, Whole(24, 1000)] | None = None, letterhead: bool = True
) -> Preview:
    """Show a document as text."""
    issued = from_json(document.content)
    sheet = Sheet(issued.document.sheet) if isinstance(issued.document, Labels) else None
    return Preview(as_text(issued, width, letterhead=letterhead), sheet)
