"""Listing the works, and showing one with its records arranged by expression."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import select

from ils.catalogue.refs import RecordRef
from ils.core.errors import NotFound
from ils.core.folding import words
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.names import person_of
from ils.quality.matching.agents import agent_of
from ils.quality.matching.works import basic_key
from ils.quality.sources import Described, from_catalogue
from ils.quality.works.describing import describe_work, translators_of
from ils.search.lines import TitleLine, title_lines
from schema.quality import WorkMember, WorkRecord
from schema.terms.catalogue import Genre


@dataclass(frozen=True)
class WorkLine:
    id: int
    title: str
    author: str
    year: int | None
    records: tuple[int | str, ...]


@dataclass(frozen=True)
class Expression:
    language: str
    translators: tuple[str, ...]
    records: tuple[TitleLine, ...]


@dataclass(frozen=True)
class WorkView:
    id: int
    key: str
    title: str
    language: str
    year: int | None
    variants: tuple[str, ...]
    creators: tuple[str, ...]
    genre: Genre
    audience: str
    summary: str
    subjects: tuple[str, ...]
    classes: tuple[str, ...]
    records: tuple[int, ...]
    expressions: tuple[Expression, ...]
    """Those in the original language first."""


def members_of(work: Work, work_id: int) -> list[int]:
    return sorted(work.db.scalars(select(WorkMember.record_id).filter_by(work_id=work_id)))


def work_id_of(work: Work, record: RecordRef) -> int:
    if not (work_id := work.db.scalar(select(WorkMember.work_id).filter_by(record_id=record.id))):
        raise NotFound(_("The catalogue has no other edition or translation of this title."))
    return work_id


@transaction("work.list", Access.READ)
def list_works(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[WorkLine]:
    """List the works, by title."""
    works = select(WorkRecord).where(*(WorkRecord.filing.contains(word) for word in words(find)[:10]))

    def line(row: WorkRecord) -> WorkLine:
        return WorkLine(row.id, row.title, row.author, row.year, tuple(members_of(work, row.id)))

    return page(work, works.order_by(WorkRecord.filing, WorkRecord.id), offset, limit, line)


def _expressions(work: Work, records: list[Described], original: str) -> tuple[Expression, ...]:
    gathered = defaultdict(list)
    for record in sorted(records, key=lambda record: record.summary.year or 0):
        translators = sorted(" ".join(words(person_of(name).entry)) for name in translators_of(record))
        language = record.summary.language
        gathered[language != original, language, *translators].append(record)
    return tuple(
        Expression(
            found[0].summary.language,
            tuple(translators_of(found[0])),
            title_lines(work.db, [int(record.name) for record in found]),
        )
        for _key, found in sorted(gathered.items())
    )


@transaction("work.show", Access.READ)
def show_work(work: Work, record: RecordRef) -> WorkView:
    """Show the work that a record belongs to, with all its editions and translations."""
    work_id = work_id_of(work, record)
    numbers = members_of(work, work_id)
    records = list(from_catalogue(work, numbers))
    described = describe_work(records)
    author = next((agent_of(name.text, name.type) for name in described.creators), None)
    return WorkView(
        id=work_id,
        key=basic_key(described.title, author),
        title=described.title.text,
        language=described.language,
        year=described.year,
        variants=tuple(title.text for title in described.variants),
        creators=tuple(name.text for name in described.creators),
        genre=described.genre,
        audience=described.audience,
        summary=described.summary,
        subjects=described.subjects,
        classes=tuple(each.number for each in described.classes),
        records=tuple(numbers),
        expressions=_expressions(work, records, described.language),
    )
