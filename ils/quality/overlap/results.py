"""Comparisons that were made: their figures, their lists, and suggesting what only the other collection has."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Annotated

from sqlalchemy import delete, func, select

from ils.acquisitions.suggesting import suggest_order
from ils.catalogue import store
from ils.catalogue.derived import derive
from ils.catalogue.redirects import record_or_survivor
from ils.catalogue.saving import add_record
from ils.core.batches import short_batches
from ils.core.errors import Invalid, NotFound
from ils.core.folding import words
from ils.core.i18n import N_, _
from ils.core.kinds import Line, OutputFile
from ils.core.refs import Numbered, SectionRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.record import Record as MarcRecord
from ils.quality.duplicates.lookup import likely_duplicates
from ils.quality.overlap.comparing import Entry
from ils.quality.overlap.figures import Figures, figures_of, write_lists
from ils.quality.settings import Thresholds
from schema.catalogue import Record
from schema.quality import Overlap, OverlapTitle
from schema.terms.quality import Held, OverlapLevel

OverlapRef = Annotated[Overlap, Numbered(Overlap, N_("There is no comparison {text}."))]
TitleRef = Annotated[OverlapTitle, Numbered(OverlapTitle, N_("No comparison has a line {text}."))]
_ENTRY = tuple(getattr(OverlapTitle, name) for name in Entry._fields)


@dataclass(frozen=True)
class OverlapLine:
    id: int
    made_at: datetime
    a: str
    b: str
    level: OverlapLevel
    limits: str
    figures: Figures


@dataclass(frozen=True)
class ComparedTitle:
    id: int
    held: Held
    record: int | None
    suggested: bool
    author: str
    title: str
    imprint: str
    series: str
    class_number: str


def _line(work: Work, overlap: Overlap) -> OverlapLine:
    groups = (OverlapTitle.held, OverlapTitle.class_group, OverlapTitle.year)
    counted = work.db.execute(select(*groups, func.count()).filter_by(overlap_id=overlap.id).group_by(*groups))
    figures = figures_of(counted, (overlap.unclassed_a, overlap.unclassed_b))
    return OverlapLine(
        overlap.id, overlap.made_at, overlap.name_a, overlap.name_b, overlap.level, overlap.limits, figures
    )


@transaction("overlap.list", Access.READ)
def list_overlaps(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[OverlapLine]:
    """List your library's comparisons of collections, the latest first, each with its figures."""
    ours = select(Overlap).where(work.ours(Overlap.library_id), Overlap.finished).order_by(Overlap.id.desc())
    return page(work, ours, offset, limit, lambda overlap: _line(work, overlap))


@transaction("overlap.show", Access.READ)
def show_overlap(work: Work, overlap: OverlapRef) -> OverlapLine:
    """Show a comparison's counts and percentages by class and by decade."""
    return _line(work, overlap)


@transaction("overlap.titles", Access.READ)
def list_overlap_titles(
    work: Work,
    overlap: OverlapRef,
    held: Held = Held.ONLY_B,
    find: Line = "",
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[ComparedTitle]:
    """List the titles that are in both collections, or only in one."""
    titles = select(OverlapTitle.id, OverlapTitle.held, OverlapTitle.record_number, OverlapTitle.suggested, *_ENTRY[:5])
    titles = titles.filter_by(overlap_id=overlap.id, held=held)
    titles = titles.where(*(OverlapTitle.words.contains(word) for word in words(find)[:10]))
    return page(work, titles.order_by(OverlapTitle.id), offset, limit, ComparedTitle)


@dataclass(frozen=True)
class ListsWritten:
    file: Path
    titles: int


@transaction("overlap.export", Access.READ)
def export_overlap(work: Work, overlap: OverlapRef, file: OutputFile) -> ListsWritten:
    """Write a comparison's three lists as one spreadsheet, CSV or XLSX."""
    rows = work.db.execute(
        select(OverlapTitle.held, *_ENTRY).filter_by(overlap_id=overlap.id).order_by(OverlapTitle.id)
    )
    write_lists(file, titles := [(held, Entry(*entry)) for held, *entry in rows])
    return ListsWritten(file, len(titles))


@transaction("overlap.delete", Access.BATCHES)
def delete_overlap(work: Work, overlap: OverlapRef) -> None:
    """Forget a comparison."""
    number = overlap.id
    with work.batch():
        work.db.get_one(Overlap, number).finished = False  # Nobody is shown what is left of it.
    titles = work.db.scalars(select(OverlapTitle.id).filter_by(overlap_id=number)).all()
    for some in short_batches(work, titles, _("Forgetting the comparison")):
        with work.batch():
            work.db.execute(delete(OverlapTitle).where(OverlapTitle.id.in_(some)))
    with work.batch():
        work.db.execute(delete(Overlap).filter_by(id=number))


def _record_for(work: Work, title: OverlapTitle) -> Record:
    """A file's record is added to the catalogue, unless that surely has it already."""
    if title.record_number is None and title.fields and title.flavour:
        marc, thresholds = MarcRecord.unpack(title.fields, title.flavour), Thresholds.of(work)
        held = likely_duplicates(work, derive(marc), thresholds.sure)
        if held and not thresholds.is_early(title.year):
            title.record_number = held[0][0]
        else:
            [title.record_number] = store.new_record_ids(work, 1)
            add_record(work, title.record_number or 0, marc)
    if not (record := record_or_survivor(work.db, title.record_number or 0)):
        raise NotFound(_("“{title}” is no longer in the catalogue.", title=title.title), argument="titles")
    return record


@dataclass(frozen=True)
class Suggested:
    orders: tuple[int, ...]
    passed_over: int
    """Titles that had been suggested from this comparison before."""


@transaction("overlap.suggest")
def suggest_from_overlap(work: Work, titles: tuple[TitleRef, ...], section: SectionRef | None = None) -> Suggested:
    """Suggest the purchase of titles that only collection B has."""
    orders = []
    for title in titles:
        overlap = work.db.get_one(Overlap, title.overlap_id)
        if title.held is not Held.ONLY_B:
            raise Invalid(_("“{title}” is in collection A already.", title=title.title), argument="titles")
        if not title.suggested:
            note = _("{b} has it, and {a} does not.", a=overlap.name_a, b=overlap.name_b)
            orders.append(suggest_order(work, _record_for(work, title), section, note=note).id)
            title.suggested = True
    return Suggested(tuple(orders), len(titles) - len(orders))
