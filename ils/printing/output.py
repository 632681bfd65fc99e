"""Taking documents out of the queue, to a printer or a file. They stay in it, and can be taken again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from sqlalchemy import update

from ils.core.bulk import batched
from ils.core.errors import Invalid
from ils.core.files import replacing
from ils.core.i18n import _
from ils.core.kinds import Line, OutputFile, Whole
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.documents import Issued
from ils.printing.pdf import Stationery, as_pdf
from ils.printing.plain_text import as_text
from ils.printing.printers import spool
from ils.printing.refs import DocumentRefs
from ils.printing.settings import LABEL_PRINTER, PAPER, PRINTER, SLIP_PRINTER, WINDOW
from ils.printing.storing import from_json
from schema.printing import QueuedDocument
from schema.terms.printing import DocumentKind, DocumentState, PrintFormat, Sheet

Start = Annotated[int, Whole(1, 200)]
_SPECIAL_PRINTERS = {DocumentKind.SLIP: SLIP_PRINTER, DocumentKind.LABELS: LABEL_PRINTER}
_BY_SUFFIX = {"": PrintFormat.PDF, ".pdf": PrintFormat.PDF, ".txt": PrintFormat.TEXT, ".text": PrintFormat.TEXT}
_NOT_OUT_YET = (DocumentState.WAITING, DocumentState.KEPT)


@dataclass(frozen=True)
class Saved:
    file: Path
    format: PrintFormat
    count: int


@dataclass(frozen=True)
class Handled:
    count: int


def stationery(work: Work, sheet: Sheet | None = None, start: int = 1) -> Stationery:
    return Stationery(PAPER.get(work), WINDOW.get(work), sheet, start)


def _move(work: Work, numbers: Sequence[int], among: Sequence[DocumentState], state: DocumentState) -> int:
    moving = update(QueuedDocument).where(QueuedDocument.state.in_(among)).values(state=state)
    queries = (moving.where(QueuedDocument.id.in_(some)).returning(QueuedDocument.id) for some in batched(numbers))
    return sum(len(work.db.scalars(query).all()) for query in queries)


@transaction("document.save", Access.BATCHES)
def save_documents(
    work: Work,
    documents: DocumentRefs,
    file: OutputFile,
    format: PrintFormat | None = None,  # noqa: A002 (the name that scripts use)
    sheet: Sheet | None = None,
    start: Start = 1,
) -> Saved:
    """Save documents as one file.

    Its name ends with .pdf or .txt, unless `format` says which. Labels go on `sheet`, from the place `start`,
    counted along the rows.
    """
    if not (kind := format or _BY_SUFFIX.get(file.suffix.lower())):
        raise Invalid(_("End the file's name with .pdf or .txt."), argument="file")
    numbers, issued = [row.id for row in documents], [from_json(row.content) for row in documents]
    if kind is PrintFormat.PDF:
        content = as_pdf(issued, stationery(work, sheet, start))
    else:
        content = "\f\n".join(map(as_text, issued)).encode()
    with replacing(file) as stream:
        stream.write(content)
    with work.batch():
        _move(work, numbers, _NOT_OUT_YET, DocumentState.SAVED)
    return Saved(file, kind, len(numbers))


@transaction("document.print", Access.BATCHES)
def print_documents(
    work: Work,
    documents: DocumentRefs,
    printer: Line = "",
    copies: Annotated[int, Whole(1, 99)] = 1,
    sheet: Sheet | None = None,
    start: Start = 1,
) -> Handled:
    """Send documents to a printer.

    Each goes to the printer that the settings name for its kind, unless `printer` names one.
    """
    if printer.startswith("-"):
        raise Invalid(_("“{text}” is not the name of a printer.", text=printer), argument="printer")
    chosen = stationery(work, sheet, start)
    jobs = defaultdict[tuple[str, DocumentKind | None], dict[int, Issued]](dict)
    for row in documents:
        special = _SPECIAL_PRINTERS.get(row.kind)
        name = printer or (special and special.get(work)) or PRINTER.get(work)
        jobs[name, row.kind if special else None][row.id] = from_json(row.content)
    # All are laid out first, so that a start that is off the sheet prints nothing rather than half.
    made = {job: as_pdf(list(issued.values()), chosen) for job, issued in jobs.items()}
    for job, issued in jobs.items():
        spool(made[job], job[0], f"ils {min(issued)}", copies)
        with work.batch():
            _move(work, list(issued), [*_NOT_OUT_YET, DocumentState.SAVED], DocumentState.PRINTED)
    return Handled(len(documents))


@transaction("document.skip")
def skip_documents(work: Work, documents: DocumentRefs) -> Handled:
    """Leave documents unprinted.

    They no longer wait, and can still be printed.
    """
    return Handled(_move(work, [row.id for row in documents], [DocumentState.WAITING], DocumentState.KEPT))


@transaction("document.requeue")
def requeue_documents(work: Work, documents: DocumentRefs) -> Handled:
    """Put documents back among those to print."""
    settled = [state for state in DocumentState if state not in (DocumentState.WAITING, DocumentState.MAILING)]
    return Handled(_move(work, [row.id for row in documents], settled, DocumentState.WAITING))
