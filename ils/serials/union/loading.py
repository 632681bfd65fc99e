"""Loading serial records in the MONOCLE layout, with the runs that they carry."""

from dataclasses import dataclass, replace

from sqlalchemy import select

from ils.catalogue import levels
from ils.catalogue.loading.arrival import Arrival, arrival_of
from ils.catalogue.loading.loader import Loader, Terms
from ils.core.bulk import batched
from ils.core.errors import IlsError, Invalid
from ils.core.folding import code_key
from ils.core.i18n import _, ngettext
from ils.core.kinds import InputFile, Line
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.reading import MarcFile
from ils.serials.statements import read_statement
from ils.serials.union.monocle import Held, as_marc21, holdings_in
from ils.serials.union.reporting import Reporter
from ils.serials.union.runs import require_keeper
from schema.catalogue import Record
from schema.people import Partner
from schema.terms.catalogue import Flavour
from schema.terms.people import PartnerType

BATCH = 100
MOST_NOTES = 500


@dataclass(frozen=True)
class SerialsLoaded:
    read: int
    added: int
    updated: int
    unchanged: int
    rejected: int
    runs: int
    """Added or changed."""
    notes: tuple[str, ...]


@transaction("serial.load", Access.BATCHES)
def load_monocle(
    work: Work, file: InputFile, source: Line = "MONOCLE", encoding: Line = "", match: bool = False
) -> SerialsLoaded:
    """Load serial records in the MONOCLE layout.

    The runs of a library whose siglum is unknown are reported. Add the library, and load the file again.
    With `match`, a sure duplicate of a record that is here only adds its runs to that record.
    """
    loader = Loader(work, Terms(file.name, source, None, levels.IMPORTED, False, False, None, match))
    reporter, read, notes = Reporter(work), 0, list[str]()
    with MarcFile(file, flavour=Flavour.MARC21, encoding=encoding or None) as entries:
        for some in batched(entries, BATCH):
            converted = (replace(entry, record=entry.record and as_marc21(entry.record)) for entry in some)
            loader.take(arrivals := [arrival_of(entry, None) for entry in converted])
            with work.batch():
                for arrival in arrivals:
                    notes += _report_runs(work, arrival, reporter, loader.load_id)
            read += len(some)
            work.progress(ngettext("{count} record read", "{count} records read", read), entries.fraction_read)
    loader.finish()
    notes += [_("Record {position}: {problem}", position=n.position, problem=n.message) for n in loader.notes]
    counts = {name: loader.counts[name] for name in ("added", "updated", "unchanged", "rejected")}
    runs = reporter.counts["added"] + reporter.counts["updated"]
    return SerialsLoaded(read=read, **counts, runs=runs, notes=tuple(dict.fromkeys(notes))[:MOST_NOTES])


def _report_runs(work: Work, arrival: Arrival, reporter: Reporter, load_id: int | None) -> list[str]:
    if not (arrival.marc and arrival.target and arrival.target.id):
        return []
    record, notes = work.db.get_one(Record, arrival.target.id), []
    for held in holdings_in(arrival.marc):
        try:
            added = reporter.counts["added"]
            run = reporter.report(record, _library(work, held), held.shelfmark, held.holdings or "?")
        except IlsError as error:
            notes.append(error.message)
            continue
        run.load_id = load_id if reporter.counts["added"] > added else run.load_id
        if not read_statement(run.holdings).understood:
            notes.append(f"{record.title}: " + _("“{text}” is kept, but is not understood.", text=run.holdings[:80]))
    return notes


def _library(work: Work, held: Held) -> Partner:
    named = select(Partner).filter_by(code=code_key(held.siglum), type=PartnerType.LIBRARY)
    library = work.db.scalar(named) if held.siglum else work.library
    if library is None:
        message = _("No library has the siglum “{text}”. Add it, and load the file again for its runs.")
        raise Invalid(message.format(text=held.siglum[:40]))
    require_keeper(work, library)
    return library
