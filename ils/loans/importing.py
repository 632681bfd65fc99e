"""Loading the reader file from a table. Nothing is loaded unless every row is right."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from typing import Annotated

from sqlalchemy import delete, select

from ils.core.batches import short_batches
from ils.core.bulk import batched
from ils.core.errors import IlsError, Invalid
from ils.core.folding import code_key, fold
from ils.core.i18n import _, ngettext
from ils.core.kinds import Day, InputFile, Line, Whole
from ils.core.names import index_names
from ils.core.refs import LibraryRef
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.loans.reader_columns import COLUMNS, details_of, months_later
from ils.loans.refs import Category
from ils.tables.reading import DateOrder, Row, read_table
from schema.readers import Reader
from schema.system import Counter
from schema.terms.loans import Outcome, ReaderDetail

MOST_PROBLEMS_NAMED = 20
_ATTRIBUTE = {ReaderDetail.EXPIRES: "expires_on", ReaderDetail.BORN: "born_on"}


@dataclass(frozen=True)
class ImportLine:
    line: int
    number: str
    name: str
    outcome: Outcome
    expires: date | None = None
    changes: tuple[ReaderDetail, ...] = ()
    problem: str = ""


@dataclass(frozen=True)
class ReadersLoaded:
    read: int
    added: int
    updated: int
    unchanged: int
    rejected: int
    ignored_columns: tuple[str, ...]
    rows: tuple[ImportLine, ...]


@dataclass
class _Loader:
    work: Work
    library_id: int
    keep: tuple[ReaderDetail, ...]
    defaults: dict[ReaderDetail, object]
    extend_months: int
    ours: list[int] | None
    resumed_after: int = 0
    """The line that an interrupted load of the same file got to. Up to it, no card is extended again."""
    seen: dict[str, Row] = field(default_factory=dict)
    pending: list[tuple[Reader, dict[ReaderDetail, object]]] = field(default_factory=list)

    def plan(self, rows: Sequence[Row]) -> list[ImportLine]:
        self.pending = []
        known = {
            reader.number_key: reader
            for keys in batched(code_key(row["number"]) for row in rows)
            for reader in self.work.db.scalars(select(Reader).where(Reader.number_key.in_(keys)))
        }
        return [self._line(row, known.get(code_key(row["number"]))) for row in rows]

    def _line(self, row: Row, reader: Reader | None) -> ImportLine:
        try:
            return self._weigh(row, reader, details_of(self.work, row))
        except IlsError as error:
            name = row["name"] or row["surname"]
            return ImportLine(row.line, row["number"], name, Outcome.REJECTED, problem=error.message)

    def _weigh(self, row: Row, reader: Reader | None, details: dict[ReaderDetail, object]) -> ImportLine:
        first = self.seen.setdefault(code_key(row["number"]), row)
        if first.cells != row.cells:
            raise Invalid(_("Line {line} has the same number.", line=first.line))
        if reader is None and ReaderDetail.NAME not in details:
            raise Invalid(_("A new reader needs a name."))
        if reader and self.ours is not None and reader.library_id not in self.ours:
            raise Invalid(_("That number is a reader of another library."))
        if first is not row or (reader and self.extend_months and row.line <= self.resumed_after):
            changes = {}
        else:
            changes = self._changes(reader, details) if reader else self.defaults | details
        if changes:
            new = {"number": row["number"], "number_key": code_key(row["number"]), "library_id": self.library_id}
            self.pending.append((reader or Reader(**new), changes))
        name = str(changes.get(ReaderDetail.NAME) or (reader.name if reader else details[ReaderDetail.NAME]))
        expires = changes.get(ReaderDetail.EXPIRES, reader.expires_on if reader else None)
        outcome = Outcome.UNCHANGED if not changes else Outcome.UPDATED if reader else Outcome.ADDED
        shown = expires if isinstance(expires, date) else None
        return ImportLine(row.line, row["number"], name, outcome, shown, tuple(changes) if reader else ())

    def _changes(self, reader: Reader, details: dict[ReaderDetail, object]) -> dict[ReaderDetail, object]:
        wanted = {detail: value for detail, value in details.items() if detail not in self.keep}
        if self.extend_months and reader.expires_on:
            wanted[ReaderDetail.EXPIRES] = months_later(reader.expires_on, self.extend_months)
        return {each: value for each, value in wanted.items() if getattr(reader, _ATTRIBUTE.get(each, each)) != value}

    def write(self) -> None:
        for reader, changes in self.pending:
            for detail, value in changes.items():
                setattr(reader, _ATTRIBUTE.get(detail, detail.value), value)
            reader.filing = fold(reader.name)
        index_names(self.work, [reader for reader, changes in self.pending if ReaderDetail.NAME in changes])


def _refuse_bad_rows(lines: list[ImportLine]) -> None:
    if bad := [line for line in lines if line.problem]:
        whole = ngettext(
            "Nothing was loaded: {count} row is wrong.", "Nothing was loaded: {count} rows are wrong.", len(bad)
        )
        each = (_("Line {line}: {problem}", line=row.line, problem=row.problem) for row in bad[:MOST_PROBLEMS_NAMED])
        raise Invalid("\n".join((whole, *each)), argument="file")


def _bookmark(rows: Sequence[Row], extend_months: int) -> str:
    """The name of the counter that says how far a load has got, for as long as it is unfinished."""
    return f"reader.import.{sha256(repr([extend_months, *(row['number'] for row in rows)]).encode()).hexdigest()[:32]}"


def _load(loader: _Loader, rows: Sequence[Row], bookmark: str) -> list[ImportLine]:
    """Each stretch is weighed again under the lock, since the desk may have changed its readers meanwhile."""
    work, lines = loader.work, list[ImportLine]()
    for some in short_batches(work, rows, _("Loading the readers")):
        with work.batch():
            lines += loader.plan(some)
            loader.write()
            if len(lines) < len(rows):
                work.db.merge(Counter(name=bookmark, value=max(some[-1].line, loader.resumed_after)))
            else:
                work.db.execute(delete(Counter).filter_by(name=bookmark))
    return lines


@transaction("reader.import", Access.BATCHES)
def import_readers(
    work: Work,
    file: InputFile,
    dry_run: bool = False,
    keep: tuple[ReaderDetail, ...] = (),
    extend_months: Annotated[int, Whole(0, 1200)] = 0,
    category: Category = "",
    expires: Day | None = None,
    library: LibraryRef | None = None,
    date_order: DateOrder | None = None,
    encoding: Line = "",
) -> ReadersLoaded:
    """Add and update readers from a CSV, XLSX or ODS file, by their numbers.

    An empty cell changes nothing. Readers already on file `keep` the details named, and `extend_months` counts from
    their present expiry. New ones get `category` and `expires` where the file has none. `dry_run` only reports.
    An interrupted load is finished by running it again.
    """
    library_id = (library or work.library).id
    table = read_table(file, COLUMNS, date_order=date_order, encoding=encoding or None, today=work.today)
    defaults: dict[ReaderDetail, object] = {ReaderDetail.CATEGORY: category, ReaderDetail.EXPIRES: expires}
    loader = _Loader(work, library_id, keep, defaults, extend_months, work.libraries())
    bookmark = _bookmark(table.rows, extend_months)
    if stopped := work.db.get(Counter, bookmark):
        loader.resumed_after = stopped.value
    lines = loader.plan(table.rows)
    if not dry_run:
        _refuse_bad_rows(lines)
        lines = _load(loader, table.rows, bookmark)
    added, updated, unchanged, rejected = (sum(line.outcome is outcome for line in lines) for outcome in Outcome)
    return ReadersLoaded(len(lines), added, updated, unchanged, rejected, table.ignored, tuple(lines))
