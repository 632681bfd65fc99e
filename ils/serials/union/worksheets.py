"""The worksheet on which a member library fills in its holdings."""

from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from ils.catalogue.likeness import titles_agree
from ils.catalogue.redirects import record_or_survivor
from ils.core.batches import short_batches
from ils.core.errors import IlsError, Invalid
from ils.core.folding import fold
from ils.core.i18n import N_, _
from ils.core.kinds import InputFile, OutputFile
from ils.core.refs import AnyLibraryRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.serials.statements import LONGEST, read_statement
from ils.serials.union.reporting import Reporter
from ils.serials.union.runs import require_keeper
from ils.serials.union.titles import IS_SERIAL, serial_lines, serials_in_order
from ils.tables.reading import Column, Holds, Row, read_table
from ils.tables.writing import write_table
from schema.catalogue import Record, StandardNumber
from schema.people import Partner

_HEADERS = {
    "title": (N_("Title"), "Titre", "Titolo"),
    "dates": (N_("Published"), "Parution", "Pubblicato"),
    "issn": (N_("ISSN"),),
    "shelfmark": (N_("Shelf mark"), "Call number", "Cote", "Collocazione"),
    "holdings": (N_("Holdings"), "État de collection", "Collection", "Consistenza", "Posseduto"),
    "library": (N_("Library"), "Siglum", "Bibliothèque", "Biblioteca"),
    "record": (N_("Record"), "Notice"),
    "run": (N_("Run"),),
}


@dataclass(frozen=True)
class Worksheet:
    file: Path
    titles: int


@dataclass(frozen=True)
class Collected:
    added: int
    updated: int
    unchanged: int
    notes: tuple[str, ...]


@transaction("serial.worksheet", Access.READ)
def write_worksheet(work: Work, library: AnyLibraryRef, file: OutputFile) -> Worksheet:
    """Write a worksheet of all the titles, with a library's holdings, for that library to fill in."""
    serials = serial_lines(work, serials_in_order(work), library)
    rows = [
        (serial.title, serial.particulars.dates, serial.particulars.issn, mark, held, library.code, serial.id, number)
        for serial in serials
        for mark, held, number in [(run.shelfmark, run.holdings, run.barcode) for run in serial.runs] or [("", "", "")]
    ]
    write_table(file, [_(names[0]) for names in _HEADERS.values()], rows)
    return Worksheet(file, len(serials))


@transaction("serial.collect", Access.BATCHES)
def collect_worksheet(work: Work, library: AnyLibraryRef, file: InputFile) -> Collected:
    """Load a worksheet that a library has filled in.

    A line that cannot be used is reported, and the rest are loaded. No run is removed, and loading it again
    changes nothing.
    """
    require_keeper(work, library)
    columns = [
        Column(name, (_(names[0]), *names), Holds.TEXT, required=name == "holdings") for name, names in _HEADERS.items()
    ]
    rows = read_table(file, columns, today=work.today).rows
    if other := next(
        (row["library"] for row in rows if fold(row["library"]) not in ("", fold(library.code or ""))), ""
    ):
        raise Invalid(_("This worksheet is that of the library {code}.", code=other[:20]), argument="library")
    serials, reporter, notes = _Serials(work), Reporter(work), []
    # Lines that name their run go first, so that a line added beside one cannot take its place.
    rows, library_id = tuple(sorted(rows, key=lambda row: not row["run"])), library.id
    for some in short_batches(work, rows, _("Loading the worksheet")):
        with work.batch():
            library = work.db.get_one(Partner, library_id)
            for row in some:
                try:
                    note = _take(row, library, serials, reporter)
                except IlsError as error:
                    note = error.message
                notes += [(row.line, note)] if note else []
    said = tuple(_("Line {line}: {problem}", line=line, problem=note) for line, note in sorted(notes))
    return Collected(**reporter.counts, notes=said)


def _take(row: Row, library: Partner, serials: "_Serials", reporter: Reporter) -> str:
    # A spreadsheet is told by an apostrophe that a cell is no formula.
    shelfmark, holdings = (row[name].removeprefix("'") for name in ("shelfmark", "holdings"))
    if row.problems:
        return " ".join(row.problems)
    if not holdings:
        return _("It gives no holdings, so nothing was changed.") if shelfmark and not row["run"] else ""
    if len(holdings) > LONGEST:
        return _("This is longer than {longest} characters.", longest=LONGEST)
    reporter.report(serials.named(row), library, shelfmark, holdings, row["run"])
    return (
        "" if read_statement(holdings).understood else _("“{text}” is kept, but is not understood.", text=holdings[:80])
    )


class _Serials:
    def __init__(self, work: Work) -> None:
        self._db = work.db
        self._titles = {n: title for n, title in work.db.execute(select(Record.id, Record.title).where(IS_SERIAL))}
        self._by_title: dict[str, set[int]] = {}
        for number, title in self._titles.items():
            for form in (title, title.partition(" : ")[0]):
                self._by_title.setdefault(fold(form), set()).add(number)

    def named(self, row: Row) -> Record:
        """A title may have been merged or deleted since the list of them was read."""
        if (record := record_or_survivor(self._db, self._number(row))) is None:
            raise Invalid(_("“{title}” is not in the union list.", title=row["title"]))
        return record

    def _number(self, row: Row) -> int:
        """By its number, unless the title has been typed over; else by ISSN or title."""
        number = int(row["record"]) if row["record"].isdecimal() and len(row["record"]) < 12 else 0
        if number in self._titles and (not row["title"] or titles_agree(row["title"], self._titles[number])):
            return number
        by_issn = select(StandardNumber.record_id).filter_by(number=fold(row["issn"]).replace(" ", "").upper())
        found = set(self._db.scalars(by_issn)) & self._titles.keys() or self._by_title.get(fold(row["title"]), set())
        if len(found) != 1:
            message = _("Several titles are called “{title}”.") if found else _("“{title}” is not in the union list.")
            raise Invalid(message.format(title=row["title"] or row["issn"] or row["record"]))
        return min(found)
