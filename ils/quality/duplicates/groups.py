"""A group of duplicates as a person sees it: a few records at a time, the best of them first."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from ils.core.codes import language_name
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.numbers import display
from ils.marc.summary import Summary
from ils.quality.sources import Described, from_catalogue
from ils.search.sets import IN_STOCK
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner
from schema.quality import DuplicatePair
from schema.terms.catalogue import Relation
from schema.terms.quality import PairOrigin

MOST_AT_ONCE = 4
_MOST_PAIRS_READ = 500
_MOST_PLACES_NAMED = 12


@dataclass(frozen=True)
class Member:
    id: int
    title: str
    level: int
    facts: tuple[tuple[str, str], ...]


def pairs_of(work: Work, cluster: int) -> Sequence[DuplicatePair]:
    """Those that a person reported, then the likeliest."""
    order = (DuplicatePair.origin == PairOrigin.FOUND, DuplicatePair.score.desc(), DuplicatePair.id)
    query = select(DuplicatePair).filter_by(cluster=cluster).order_by(*order)
    return work.db.scalars(query.limit(_MOST_PAIRS_READ)).all()


def records_in(pairs: Sequence[DuplicatePair]) -> set[int]:
    return {end for pair in pairs for end in (pair.record_id, pair.other_id)}


def closest(pairs: Sequence[DuplicatePair]) -> list[int]:
    """The first pair's records, and those that hang closest to them. The rest of a large group comes next time."""
    chosen = [pairs[0].record_id, pairs[0].other_id]
    while len(chosen) < MOST_AT_ONCE:
        ends = ({pair.record_id, pair.other_id}.difference(chosen) for pair in pairs)
        if not (outside := next((end for end in ends if len(end) == 1), None)):
            break
        chosen += outside
    return chosen


def _fullness(summary: Summary) -> int:
    areas = (summary.subtitle, summary.responsibility, summary.place, summary.publisher, summary.year, summary.extent)
    lists = (summary.names, summary.subjects, summary.classes, summary.numbers, summary.links, summary.notes)
    return 2 * sum(map(bool, (*areas, summary.language, *lists))) + sum(min(len(each), 3) for each in lists)


def best_first(work: Work, record_ids: Sequence[int]) -> list[Described]:
    """The highest level, then the fullest description, then the oldest."""
    levels = {
        n: level for n, level in work.db.execute(select(Record.id, Record.level).where(Record.id.in_(record_ids)))
    }
    records = from_catalogue(work, sorted(record_ids))
    return sorted(records, key=lambda record: (-levels[int(record.name)], -_fullness(record.summary)))


def _copies(work: Work, record: Record) -> str:
    place = (Partner.code, Item.shelfmark)
    held = select(*place, func.count()).join_from(Item, Item.library).where(Item.record_id == record.id, IN_STOCK)
    counted = work.db.execute(held.group_by(*place).order_by(*place).limit(_MOST_PLACES_NAMED))
    return ", ".join(f"{code} {mark}".strip() + (f" ×{count}" if count > 1 else "") for code, mark, count in counted)


def member_of(work: Work, described: Described) -> Member:
    record, summary = work.db.get_one(Record, described.name), described.summary
    facts = (
        (_("Title"), summary.title.text),
        (_("Subtitle"), summary.subtitle),
        (_("By"), summary.responsibility),
        *((_("Author"), name.text) for name in summary.names),
        (_("Edition"), summary.edition),
        (_("Place"), summary.place),
        (_("Publisher"), summary.publisher),
        (_("Year"), str(summary.year or "")),
        (_("Extent"), summary.extent),
        *((_(number.kind.label), display(number.kind, number.number)) for number in summary.numbers),
        *(
            (_("Series") if k.relation is Relation.SERIES else _(k.relation.label), f"{k.title} {k.numbering}".strip())
            for k in summary.links
        ),
        (_("Language"), summary.language and language_name(summary.language)),
        (_("Kind"), _(summary.genre.label)),
        (_("Copies"), _copies(work, record)),
        (_("Record"), _("{flavour}, level {level}", flavour=_(record.flavour.label), level=record.level)),
        *((_("Subject"), subject.text) for subject in summary.subjects),
        *((_("Class"), each.number) for each in summary.classes),
        *((_("Note"), note) for note in summary.notes),
    )
    return Member(record.id, record.title, record.level, tuple(fact for fact in facts if fact[1]))
