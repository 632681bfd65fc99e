"""Writing the catalogue, or a part of it, to a file."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from sqlalchemy import orm, select

from ils.catalogue.store import marc_of
from ils.core.bulk import batched
from ils.core.errors import Invalid
from ils.core.files import replacing
from ils.core.i18n import _, ngettext
from ils.core.kinds import Line, OutputFile
from ils.core.refs import AnyLibraryRef
from ils.core.text import spreadsheet_cell
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.citations import to_bibtex, to_ris
from ils.marc.convert import convert
from ils.marc.copies import Copy, with_copies
from ils.marc.describe import describe
from ils.marc.record import Record as MarcRecord
from ils.marc.writing import MarcWriter
from ils.search.request import By, Search
from ils.search.sets import Finder
from schema.holdings import Item
from schema.terms import N_, Term
from schema.terms.catalogue import Flavour, NumberKind
from schema.terms.holdings import ItemStatus

Write = Callable[[int, MarcRecord, list[Copy]], None]
_TITLE_COLUMNS = "id title subtitle author edition place publisher year isbn issn language class_number subject"
_COPY_COLUMNS = "barcode library section shelfmark item_type volume"


class OutputFormat(Term):
    MARCXML = "marcxml", N_("MARCXML")
    ISO2709 = "iso2709", N_("ISO 2709")
    JSON = "json", N_("MARC-in-JSON")
    MRK = "mrk", N_("MarcEdit text")
    CSV = "csv", N_("Spreadsheet (CSV)")
    RIS = "ris", N_("RIS citations")
    BIBTEX = "bibtex", N_("BibTeX citations")


_BY_SUFFIX = {
    "": OutputFormat.MARCXML,
    ".xml": OutputFormat.MARCXML,
    ".mrc": OutputFormat.ISO2709,
    ".marc": OutputFormat.ISO2709,
    ".iso": OutputFormat.ISO2709,
    ".bib": OutputFormat.BIBTEX,
    **{f".{each}": each for each in OutputFormat},
}


@dataclass(frozen=True)
class Exported:
    file: Path
    format: OutputFormat
    written: int
    skipped: tuple[str, ...]
    """Records that the format cannot hold, each with the reason."""


def format_of(file: Path) -> OutputFormat:
    """A name that promises another format, such as .xlsx, must not get MARCXML."""
    if file.suffix.lower() not in _BY_SUFFIX:
        message = _("End the file's name with .xml, .mrc, .mrk, .json, .csv, .ris or .bib, or choose a format.")
        raise Invalid(message, argument="file")
    return _BY_SUFFIX[file.suffix.lower()]


def _copy(item: Item) -> Copy:
    return Copy(
        barcode=item.barcode,
        library=item.library.code or "",
        location=item.section.code if item.section else item.location,
        shelfmark=item.shelfmark,
        item_type=item.item_type,
        volume=item.volume,
        holdings=item.holdings,
        note=item.note,
        staff_note=item.staff_note,
        acquired=item.received_on or item.in_service_on,
        for_loan=item.for_loan,
        lost=item.status in (ItemStatus.LOST, ItemStatus.MISSING),
        withdrawn=item.status is ItemStatus.WITHDRAWN,
    )


def _copies(work: Work, record_ids: list[int], library_id: int | None) -> dict[int, list[Copy]]:
    items = select(Item).where(Item.record_id.in_(record_ids)).order_by(Item.id)
    items = items.where(Item.library_id == library_id) if library_id else items
    copies = defaultdict(list)
    for item in work.db.scalars(items.options(orm.selectinload(Item.library), orm.selectinload(Item.section))):
        copies[item.record_id].append(_copy(item))
    return copies


def _csv_rows(number: int, marc: MarcRecord, copies: list[Copy]) -> list[list[str]]:
    summary = describe(marc)
    isbn, issn = ([n.number for n in summary.numbers if n.kind is k] for k in (NumberKind.ISBN, NumberKind.ISSN))
    title = [
        *(str(number), summary.title.text, summary.subtitle, "; ".join(name.text for name in summary.names)),
        *(
            summary.edition,
            summary.place,
            summary.publisher,
            str(summary.year or ""),
            *map("; ".join, (isbn, issn)),
        ),
        *(summary.language, summary.classes[0].number if summary.classes else ""),
        "; ".join(subject.text for subject in summary.subjects),
    ]
    each_copy = [[c.barcode, c.library, c.location, c.shelfmark, c.item_type, c.volume] for c in copies]
    return [[*map(spreadsheet_cell, title + copy)] for copy in each_copy or [[]]]


@contextmanager
def _writer(stream: BinaryIO, kind: OutputFormat, with_copy_fields: bool) -> Iterator[Write]:
    if kind not in (OutputFormat.CSV, OutputFormat.RIS, OutputFormat.BIBTEX):
        with MarcWriter(stream, kind.value) as writer:
            yield lambda _number, marc, copies: writer.write(with_copies(marc, copies) if with_copy_fields else marc)
        return
    # Spreadsheets take a file for UTF-8 only when it starts with the byte-order mark.
    text = io.TextIOWrapper(stream, "utf-8-sig" if kind is OutputFormat.CSV else "utf-8", newline="")
    table = csv.writer(text)

    def write(number: int, marc: MarcRecord, copies: list[Copy]) -> None:
        if kind is OutputFormat.CSV:
            table.writerows(_csv_rows(number, marc, copies))
        else:
            summary = describe(marc)
            citation = to_ris(summary) if kind is OutputFormat.RIS else to_bibtex(summary, f"record{number}")
            text.write(citation.rstrip("\n") + "\n\n")

    if kind is OutputFormat.CSV:
        table.writerow(f"{_TITLE_COLUMNS} {_COPY_COLUMNS if with_copy_fields else ''}".split())
    try:
        yield write
    finally:
        text.detach()


@transaction("record.export", Access.READ)
def export_records(
    work: Work,
    file: OutputFile,
    format: OutputFormat | None = None,  # noqa: A002 (the name that scripts use)
    flavour: Flavour | None = None,
    copies: bool = False,
    query: Line = "",
    by: By = By.ANY,
    library: AnyLibraryRef | None = None,
) -> Exported:
    """Write records to a file.

    All of them, or those that a `query` finds or a `library` holds. The format follows the file's name
    unless given. `flavour` converts the core fields; `copies` writes today's copies as 952 or 995.
    """
    kind = format or format_of(file)
    found, total = Finder(work.db).find(Search(query, by, library=library.code or "" if library else ""))
    done, skipped = 0, []
    with replacing(file) as stream, _writer(stream, kind, copies) as write:
        for some in batched(sorted(work.db.scalars(found.ids(work.db))), 500):
            work.progress(ngettext("{count} record written", "{count} records written", done), done / total)
            held = _copies(work, some, library.id if library else None) if copies else {}
            for number, marc in sorted(marc_of(work, some).items()):
                try:
                    write(number, convert(marc, flavour) if flavour else marc, held.get(number, []))
                except Invalid as error:
                    title = describe(marc).full_title
                    skipped.append(_("Record {id}, “{title}”: {why}", id=number, title=title, why=error.message))
            done += len(some)
    return Exported(file, kind, done - len(skipped), tuple(skipped))
