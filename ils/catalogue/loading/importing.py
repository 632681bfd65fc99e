"""Importing a file of records."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from ils.catalogue import levels
from ils.catalogue.loading.arrival import Arrival, arrival_of
from ils.catalogue.loading.loader import Loader, NoteLine, Terms
from ils.catalogue.loading.spreadsheet import SUFFIXES, Spreadsheet
from ils.core.bulk import seldom_collecting
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _, ngettext
from ils.core.kinds import InputFile, Kind, Line, Whole
from ils.core.refs import LibraryRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.copies import CopyMapping, unmapped_copies
from ils.marc.reading import Entry, InputFormat, MarcFile
from ils.tables.reading import DateOrder
from schema.terms.catalogue import Flavour

# Long batches are the cheaper, since each commit rewrites pages all over the indexes; short ones let the desk in.
SHORTEST_BATCH, LONGEST_BATCH = 150, 4000
MOST_LIBRARIES_NAMED = 30
BATCH_CHARACTERS = 10_000_000
PREPARED_AT_ONCE = 75


class Mapping(Kind[str]):
    hint = N_("mapping, such as “949 barcode=i shelfmark=a”, or none")

    def parse(self, work: Work, given: object) -> str:
        CopyMapping.parse(str(given))
        return str(given)


@dataclass(frozen=True)
class Loaded:
    """Every record read is counted once as added, updated, unchanged or rejected."""

    id: int | None
    file: str
    dry_run: bool
    read: int
    added: int
    updated: int
    unchanged: int
    rejected: int
    deleted: int
    """Counted among the updated."""
    matched: int
    """Duplicates of records that were here: updated if they brought copies, and otherwise unchanged."""
    items: int
    warnings: int
    readable: int
    notes: tuple[NoteLine, ...]
    """The first of them, rejections before warnings; `load.notes` has the rest."""
    advice: tuple[str, ...]


def _arrivals(records: MarcFile, mapping: CopyMapping | None) -> Iterator[Arrival]:
    """A limit passed in mid-file ends the reading, but what came before it is loaded and counted."""
    position = 0
    try:
        for entry in records:
            position = entry.position
            yield arrival_of(entry, mapping)
    except Invalid as limit:
        problem = _("{cause} The rest of the file was not read.", cause=limit.message)
        yield arrival_of(Entry(position + 1, None, problem=problem), mapping)


def _batches(work: Work, arrivals: Iterable[Arrival], loader: Loader) -> Iterator[list[Arrival]]:
    """Records are prepared a few at a time, while they are still in the processor's cache."""
    batch, size, length = list[Arrival](), 0, SHORTEST_BATCH
    for arrival in arrivals:
        batch.append(arrival)
        size += len(arrival.packed) + len(arrival.raw)
        if len(batch) % PREPARED_AT_ONCE == 0:
            loader.prepare(batch[-PREPARED_AT_ONCE:])
        if len(batch) >= length or size >= BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
            length = SHORTEST_BATCH if work.others_are_working() else min(length * 2, LONGEST_BATCH)
    if batch:
        yield batch


def _opened(
    file: Path, as_marc: Callable[[], MarcFile], as_table: Callable[[], Spreadsheet]
) -> AbstractContextManager[MarcFile | Spreadsheet]:
    """What the file's name suggests is tried first, and its refusal is the one told if the other fails too."""
    ways: list[Callable[[], AbstractContextManager[MarcFile | Spreadsheet]]] = [as_marc]
    if file.is_file():
        ways.insert(0 if file.suffix.lower() in SUFFIXES else 1, lambda: nullcontext(as_table()))
    refusals = []
    for way in ways:
        try:
            return way()
        except Invalid as refusal:
            refusals.append(refusal)
    raise next((refusal for refusal in refusals if refusal.argument == "date_order"), refusals[0])


def _advice_on_copies(arrivals: list[Arrival]) -> Iterator[str]:
    """With one of the fields, since the mapping is written from its subfields."""
    records = (arrival.marc for arrival in arrivals if arrival.marc and not arrival.copies)
    examples = {field.tag: field for marc in records for field in unmapped_copies(marc)}
    for tag, field in sorted(examples.items()):
        advice = _(
            "Field {tag} seems to describe copies. To make them, load the file again with a mapping of "
            "copies such as “{tag} barcode=i shelfmark=a”.",
            tag=tag,
        )
        subfields = " ".join(f"${code} {value[:40]}" for code, value in field.subfields())
        yield f"{advice}\n{tag} {subfields[:300]}"


@transaction("record.import", Access.BATCHES)
def import_records(
    work: Work,
    file: InputFile,
    library: LibraryRef | None = None,
    source: Line = "",
    dry_run: bool = False,
    copies: Annotated[str, Mapping()] = "",
    deletions: bool = False,
    match: bool = False,
    level: Annotated[int, Whole(1, 9)] = levels.IMPORTED,
    format: InputFormat | None = None,  # noqa: A002 (the name that scripts use)
    flavour: Flavour | None = None,
    encoding: Line = "",
    date_order: DateOrder | None = None,
) -> Loaded:
    """Load records from a MARC file or a spreadsheet.

    Format, flavour and encoding are detected unless given. Loading a file again adds nothing, so an
    interrupted load is finished by running it again. A later file from the same `source` updates.
    With `match`, a sure duplicate of a record that is here only adds its copies to that record.
    """
    if level > (own := levels.title_level(work)):
        raise Refused(_("A load cannot have a higher level than your own, {level}.", level=own), argument="level")
    if library:
        work.require_library(library.id, argument="library")
    mapping = CopyMapping.parse(copies) if copies else None
    loader = Loader(
        work, Terms(file.name, source, library.id if library else None, level, deletions, dry_run, mapping, match)
    )
    read, readable, advice = 0, 0, tuple[str, ...]()
    as_marc = partial(MarcFile, file, format=format, flavour=flavour, encoding=encoding or None)
    as_table = partial(Spreadsheet, work, file, source, encoding or None, date_order)
    with as_marc() if format else _opened(file, as_marc, as_table) as records, seldom_collecting():
        arrivals = records if isinstance(records, Spreadsheet) else _arrivals(records, mapping)
        for batch in _batches(work, arrivals, loader):
            if not read and not mapping and isinstance(records, MarcFile):
                advice = tuple(_advice_on_copies(batch))
            loader.take(batch)
            read += len(batch)
            readable += sum(arrival.is_readable for arrival in batch)
            work.progress(ngettext("{count} record read", "{count} records read", read), records.fraction_read)
    loader.finish()
    if unknown := loader.unknown_libraries:
        message = _(
            "Copies of these libraries go to yours, since they are not set up here: {codes}. To keep them apart, "
            "add each as a library or a section first; a load that is already made must be undone."
        )
        advice += (message.format(codes=", ".join(unknown[:MOST_LIBRARIES_NAMED])),)
    if isinstance(records, Spreadsheet):
        advice += records.advice
    counts = {"read": read, "readable": readable, **loader.counts}
    return Loaded(loader.load_id, file.name, dry_run, notes=tuple(loader.notes), advice=advice, **counts)
