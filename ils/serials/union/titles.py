"""The titles of the union list, to look through on a screen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, select, text, union

from ils.catalogue.holders import GONE
from ils.catalogue.refs import RecordRef
from ils.catalogue.store import marc_of
from ils.core.bulk import batched
from ils.core.folding import fold
from ils.core.kinds import Line
from ils.core.refs import AnyLibraryRef
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.summary import CONTINUING
from ils.serials.statements import read_statement
from ils.serials.union.filing import significant
from ils.serials.union.history import Branch, Tie, history_of, own_ties
from ils.serials.union.particulars import Particulars, particulars_of
from ils.serials.union.runs import IS_RUN, RunLine, runs_of
from schema.catalogue import FilingTitle, Record, StandardNumber
from schema.holdings import Item
from schema.people import Partner
from schema.serials import Subscription

_BY_NATURE = select(Record.id).where(text("nature <> 'monograph'"), Record.nature.in_(CONTINUING))
"""The first condition is that of the index, word for word."""
IS_SERIAL: ColumnElement[bool] = Record.id.in_(
    union(_BY_NATURE.correlate(None), select(Item.record_id).join(Subscription).correlate(None))
)


@dataclass(frozen=True)
class SerialLine:
    id: int
    title: str
    filing: str
    particulars: Particulars
    ties: tuple[Tie, ...]
    runs: tuple[RunLine, ...]


@dataclass(frozen=True)
class SerialView:
    serial: SerialLine
    history: tuple[Branch, ...]


def _filing(title: str, language: str) -> str:
    return significant(title.partition(" : ")[0], language)


def serials_in_order(work: Work, library: Partner | None = None, *, held: bool = False) -> list[int]:
    query = select(Record.id, Record.title, Record.language).where(IS_SERIAL)
    if library or held:
        runs = select(Item.id).where(Item.record_id == Record.id, IS_RUN, Item.status.not_in(GONE))
        query = query.where((runs.where(Item.library_id == library.id) if library else runs).exists())
    rows = work.db.execute(query)
    return [number for *_order, number in sorted((_filing(title, spoken), title, n) for n, title, spoken in rows)]


def serial_lines(work: Work, record_ids: Sequence[int], library: Partner | None = None) -> list[SerialLine]:
    lines = []
    for some in batched(record_ids):
        named = select(Record.id, Record.title, Record.language).where(Record.id.in_(some))
        titles = {number: (title, language) for number, title, language in work.db.execute(named)}
        marcs, ties, runs = marc_of(work, some), own_ties(work, some), runs_of(work, some)
        for number in some:
            held = tuple(run for run in runs.get(number, ()) if not library or run.library == library.code)
            particulars, filing = particulars_of(marcs[number]), _filing(*titles[number])
            lines.append(SerialLine(number, titles[number][0], filing, particulars, tuple(ties.get(number, ())), held))
    return lines


def _named(work: Work, typed: str) -> set[int]:
    """By ISSN or CODEN, or by the beginnings of words, so that any abbreviation finds its title."""
    number, wanted = re.sub(r"[\s-]", "", typed).upper(), [f" {word}" for word in fold(typed).split()]
    found = set(work.db.scalars(select(StandardNumber.record_id).filter_by(number=number)))
    titles = work.db.execute(select(FilingTitle.record_id, FilingTitle.text).join(Record).where(IS_SERIAL))
    folded = ((record, f" {fold(title)}") for record, title in titles)
    return found or {record for record, title in folded if all(word in title for word in wanted)}


@transaction("serial.list", Access.READ)
def list_serials(
    work: Work,
    library: AnyLibraryRef | None = None,
    unclear: bool = False,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[SerialLine]:
    """List the serials with their runs, filed on significant words.

    `unclear` keeps only those with a holdings statement that is not understood.
    """
    serials = serials_in_order(work, library)
    if find:
        named = _named(work, find)
        serials = [each for each in serials if each in named]
    if unclear:
        runs = select(Item.record_id, Item.holdings).join(Item.record)
        runs = runs.where(IS_SERIAL, Item.holdings != "", Item.status.not_in(GONE))
        statements = work.db.execute(runs.where(Item.library_id == library.id) if library else runs)
        doubted = {record for record, holdings in statements if not read_statement(holdings).understood}
        serials = [each for each in serials if each in doubted]
    return Page(len(serials), tuple(serial_lines(work, serials[offset : offset + limit])))


@transaction("serial.show", Access.READ)
def show_serial(work: Work, record: RecordRef) -> SerialView:
    """Show a serial with its history and the libraries' runs."""
    return SerialView(serial_lines(work, [record.id])[0], history_of(work, record.id))
