"""Taking documents out of the queue."""

from dataclasses import dataclass
from pathlib import Path

from ils.core.files import replacing
from ils.core.kinds import OutputFile
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.printing.plain_text import as_text
from ils.printing.refs import DocumentRef
from ils.printing.storing import from_json
from schema.terms.printing import PrintFormat


@dataclass(frozen=True)
class Saved:
    file: Path


@transaction("document.save", Access.BATCHES)
def save_documents(
    work: Work,
    documents: tuple[DocumentRef, ...],
    file: OutputFile,
    format: PrintFormat | None = None,  # noqa: A002
) -> Saved:
    """Save documents as a file."""
    with replacing(file) as stream:
        stream.write("\f".join(as_text(from_json(document.content)) for document in documents).encode())
    return Saved(file)
