"""Looking through the author file."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select, union

from ils.catalogue.authors.filing import filing_order, filing_segments
from ils.catalogue.authors.links import CONVERSE, LINKS
from ils.catalogue.authors.refs import HeadingRef, headings_like
from ils.core.bulk import batched, begins
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.editing.form import likely_type
from ils.marc.editing.notation import written
from ils.marc.record import Field
from ils.marc.record import Record as MarcRecord
from ils.search.keys import author_key, heading_filing
from schema.authors import AuthorKey, Contribution, Heading, HeadingLink, HeadingRelation
from schema.subjects import Subject
from schema.terms.catalogue import AuthorType, HeadingTie

MOST_ALIKE = 20


@dataclass(frozen=True)
class LinkedName:
    id: int
    text: str
    reference: bool
    kind: HeadingTie
    """What this name is to the heading."""


@dataclass(frozen=True)
class HeadingLine:
    id: int
    text: str
    type: AuthorType
    reference: bool
    note: str
    level: int
    entered_on: date
    segments: tuple[str, ...]
    marc: str
    records: int
    links: tuple[LinkedName, ...]


def linked_names(work: Work, heading_ids: Sequence[int]) -> dict[int, list[LinkedName]]:
    names: dict[int, dict[int, LinkedName]] = defaultdict(dict)
    start, end = HeadingRelation.heading_id, HeadingLink.heading_id
    for some in batched(heading_ids):
        for own, other in ((end, start), (start, end)):
            links = LINKS.with_only_columns(own, other, HeadingLink.kind, Heading.text, Heading.is_reference)
            links = links.join(Heading, Heading.id == other).where(own.in_(some)).order_by(Heading.filing)
            for number, linked, kind, text, is_reference in work.db.execute(links):
                tie = kind if own is end else CONVERSE.get(kind, kind)
                names[number].setdefault(linked, LinkedName(linked, text, is_reference, tie))
    return defaultdict(list, {number: list(linked.values()) for number, linked in names.items()})


def _as_a_field(heading: Heading) -> str:
    """As the MARC editor shows it."""
    return written(MarcRecord("", [Field(heading.marc[:3], heading.marc[3:])], heading.flavour)).rpartition("\n")[2]


def heading_lines(work: Work, headings: Sequence[Heading]) -> tuple[HeadingLine, ...]:
    ids, counts = [heading.id for heading in headings], dict[int, int]()
    for some in batched(ids, 400):
        uses = (select(m.heading_id, m.record_id).where(m.heading_id.in_(some)) for m in (Contribution, Subject))
        used = union(*uses).subquery()
        counts |= {n: count for n, count in work.db.execute(select(used.c[0], func.count()).group_by(used.c[0]))}
    links = linked_names(work, ids)
    return tuple(
        HeadingLine(
            *(each.id, each.text, each.type, each.is_reference, each.note, each.level, each.entered_on),
            segments=tuple(filter(None, (each.segment_1, each.segment_2, each.segment_3, each.segment_4))),
            marc=_as_a_field(each),
            records=counts.get(each.id, 0),
            links=tuple(links[each.id]),
        )
        for each in headings
    )


def look_alikes(work: Work, text: str, kind: AuthorType) -> tuple[HeadingLine, ...]:
    """Those with the same first ten characters, or the same first segment and a second that begins alike."""
    filing, (first, second, *_rest) = heading_filing(text), filing_segments(text, kind)
    if not filing:
        return ()
    near = select(Heading.id, Heading.filing, Heading.segment_1, Heading.segment_2, AuthorKey.key).join(AuthorKey)
    openings = {filing.partition(" ")[0][:8], first}
    rows = (row for opening in openings for row in work.db.execute(near.where(begins(Heading.filing, opening))))
    found = {}
    for number, other, its_first, its_second, key in rows:
        is_begun = its_first == first and (its_second.startswith(second) or second.startswith(its_second))
        if is_begun or key == author_key(filing):
            found[number] = ((its_first, its_second) != (first, second), other)
    closest = sorted(found, key=found.__getitem__)[:MOST_ALIKE]
    return heading_lines(work, [work.db.get_one(Heading, number) for number in closest])


@transaction("heading.list", Access.READ)
def list_headings(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[HeadingLine]:
    """List the author file in filing order, or the names that begin with `find`."""
    found = page(work, headings_like(find), offset, limit, lambda heading: heading)
    return Page(found.total, heading_lines(work, sorted(found.rows, key=lambda h: filing_order(h.text, h.type))))


@transaction("heading.show", Access.READ)
def show_heading(work: Work, heading: HeadingRef) -> HeadingLine:
    """Show a heading with its links."""
    return heading_lines(work, [heading])[0]


@transaction("heading.resembling", Access.READ)
def find_look_alikes(work: Work, text: str, type: AuthorType | None = None) -> Page[HeadingLine]:  # noqa: A002
    """List the headings that have the same keys as a name."""
    found = look_alikes(work, text, type or likely_type(text))
    return Page(len(found), found)
