"""A spreadsheet of titles and copies as arrivals for the loader: the rows of one title make one record."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import select

from ils.catalogue.describing import HOUSE_FLAVOUR
from ils.catalogue.likeness import titles_agree
from ils.catalogue.loading.arrival import Arrival, Outcome, Target
from ils.catalogue.loading.spreadsheet_columns import COLUMNS, OF_THE_TITLE
from ils.catalogue.loading.spreadsheet_rows import copies_in, identity, record_of, year_of
from ils.catalogue.origins import LONGEST_NUMBER, origin_of
from ils.catalogue.store import marc_of
from ils.core.bulk import batched
from ils.core.errors import Invalid
from ils.core.folding import code_key, fold
from ils.core.i18n import _
from ils.core.kinds import LARGEST_NUMBER
from ils.core.text import spreadsheet_cell
from ils.core.work import Work
from ils.marc.copies import Copy
from ils.marc.describe import describe
from ils.marc.detect import RecordKind
from ils.marc.record import Record as MarcRecord
from ils.tables.encodings import is_doubtful
from ils.tables.reading import DateOrder, Row, Table, read_table
from schema.holdings import Item
from schema.loads import RecordOrigin

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_TITLES_AT_A_TIME = 200


@dataclass
class _Title:
    row: Row
    """The first of its rows, filled out from the later ones."""
    control_number: str = ""
    copies: list[Copy] = field(default_factory=list)
    problem: str = ""
    exported_as: int | None = None
    """Its id in the catalogue that exported it, which may be this one."""


class Spreadsheet:
    def __init__(self, work: Work, file: Path, source: str, encoding: str | None, order: DateOrder | None) -> None:
        table = read_table(file, COLUMNS, date_order=order, encoding=encoding, today=work.today)
        if len(table.headers) < 2 and file.suffix.lower() not in SUFFIXES:
            raise Invalid(_("The file is not a spreadsheet of titles."), argument="file")
        if not table.rows:
            raise Invalid(_("The spreadsheet has no rows under its header."), argument="file")
        self._work, self._source, self._flavour = work, source, HOUSE_FLAVOUR.get(work)
        self.advice, self.fraction_read = tuple(_advice(table, encoding)), 0.0
        self._columns = [column.name for column in COLUMNS if column.name in table.headers]
        self._has_rejected = False
        # Elsewhere than in the catalogue's own export, "id" is as likely to number the rows as the titles.
        exported = all(table.headers.get(name) == name for name in ("id", "subtitle", "class_number"))
        self._titles = _titles(table.rows, exported=exported)

    def __iter__(self) -> Iterator[Arrival]:
        for done, titles in enumerate(batched(self._titles, _TITLES_AT_A_TIME)):
            self.fraction_read = done * _TITLES_AT_A_TIME / len(self._titles)
            held = _Held(self._work, titles)
            yield from [self._arrival(title, held) for title in titles]

    def _arrival(self, title: _Title, held: "_Held") -> Arrival:
        line = title.row.line
        if title.problem:
            return self._rejected(title.row, title.problem)
        if number := held.as_exported(title):
            return _more_copies(title, number, held)
        try:
            marc, warnings = record_of(title.row, self._flavour, self._work.today, title.control_number)
        except Invalid as error:
            return self._rejected(title.row, error.message)
        if number := held.needing_no_update(title, marc, self._source):
            return _more_copies(title, number, held)
        packed = marc.pack()
        return Arrival(line, marc, RecordKind.BIBLIOGRAPHIC, packed, origin_of(marc, packed), title.copies, warnings)

    def _rejected(self, row: Row, problem: str) -> Arrival:
        """The rows that are set aside make a CSV file together, so the first brings the header."""
        written = [row.unread.get(name, row[name]) for name in self._columns]
        lines = [written] if self._has_rejected else [self._columns, written]
        csv.writer(table := io.StringIO()).writerows(map(spreadsheet_cell, cells) for cells in lines)
        raw = table.getvalue().encode("utf-8" if self._has_rejected else "utf-8-sig")
        self._has_rejected = True
        note = _("Line {line}: {problem}", line=row.line, problem=problem)
        return Arrival(row.line, None, notes=[note], raw=raw, outcome=Outcome.REJECTED)


class _Held:
    """The records that some titles of a spreadsheet may already be."""

    def __init__(self, work: Work, titles: list[_Title]) -> None:
        self._origins: dict[str, list[tuple[int, str]]] = {}
        origins = select(RecordOrigin.control_number, RecordOrigin.record_id, RecordOrigin.source)
        numbers = [title.control_number for title in titles]
        for number, record, source in work.db.execute(origins.where(RecordOrigin.control_number.in_(numbers))).all():
            self._origins.setdefault(number, []).append((record, source))
        self._copies: dict[str, int] = {}
        for some in batched({code_key(copy.barcode) for title in titles for copy in title.copies}):
            items = select(Item.barcode_key, Item.record_id).where(Item.barcode_key.in_(some))
            self._copies |= {barcode: record for barcode, record in work.db.execute(items)}
        ids = {record for origins in self._origins.values() for record, _source in origins}
        ids |= {*self._copies.values(), *(title.exported_as for title in titles if title.exported_as)}
        self.records = marc_of(work, list(ids))
        self._summaries = {number: describe(marc) for number, marc in self.records.items()}

    def as_exported(self, title: _Title) -> int | None:
        summary = self._summaries.get(title.exported_as or 0)
        same = summary and fold(summary.title.text) == fold(title.row["title"])
        return title.exported_as if summary and same and summary.year in (None, year_of(title.row)) else None

    def needing_no_update(self, title: _Title, marc: MarcRecord, source: str) -> int | None:
        """A record carries the day that it was made, so it is compared by what it says. One that the same source
        now describes otherwise is left to the loader; one known only by a barcode is never changed."""
        origins, summary = self._origins.get(title.control_number, []), describe(marc)
        if same := next((record for record, _source in origins if self._summaries[record] == summary), None):
            return same
        if any(origin == source for _record, origin in origins):
            return None
        by_barcode = (self._copies.get(code_key(copy.barcode)) for copy in title.copies)
        candidates = [*(record for record, _source in origins if not title.row["record"]), *filter(None, by_barcode)]
        return next(
            (each for each in candidates if titles_agree(self._summaries[each].title.text, summary.title.text)), None
        )


def _advice(table: Table, named_encoding: str | None) -> Iterator[str]:
    if table.ignored:
        yield _("These columns were left out: {columns}.", columns=", ".join(table.ignored))
    if not named_encoding and is_doubtful(table.encoding):
        yield _("The encoding is a guess, {name}; check the accents.", name=table.encoding)


def _titles(rows: tuple[Row, ...], *, exported: bool) -> list[_Title]:
    titles: dict[object, _Title] = {}
    for row in rows:
        try:
            if row.problems:
                raise Invalid(" ".join(row.problems))
            copies = copies_in(row)
        except Invalid as error:
            titles[row.line] = _Title(row, problem=error.message)
            continue
        number = row["id"] if exported and row["id"].isdecimal() and len(row["id"]) <= 10 else ""
        name = row["record"] or (f"{number}-{identity(row)}" if number else identity(row))
        key = (name, fold(row["title"])) if row["title"] or number else row.line
        title = titles.setdefault(key, _Title(row, f"sheet-{name}"[:LONGEST_NUMBER]))
        title.exported_as = int(number) if number and int(number) <= LARGEST_NUMBER else None
        title.copies += copies
        title.row.cells.update({each.name: title.row[each.name] or row[each.name] for each in OF_THE_TITLE})
    return list(titles.values())


def _more_copies(title: _Title, record: int, held: _Held) -> Arrival:
    """The record stays as it is, and gets whichever of the copies it lacks."""
    marc = held.records[record]
    return Arrival(title.row.line, marc, copies=title.copies, outcome=Outcome.UNCHANGED, target=Target(record))
