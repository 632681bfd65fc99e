"""A title's history, as a tree of the titles that came before it and after it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import select

from ils.catalogue.showing import CONVERSE
from ils.catalogue.store import marc_of
from ils.core.folding import words
from ils.core.work import Work
from ils.marc.summary import CONTINUING
from ils.search.keys import filing_key
from ils.serials.union.particulars import dates_of
from schema.catalogue import Record, RecordLink, RecordRelation
from schema.terms.catalogue import Relation

EARLIER = (Relation.CONTINUES, Relation.MERGER_OF, Relation.SPLIT_FROM, Relation.ABSORBED)
LATER = tuple(CONVERSE[each] for each in EARLIER)
HISTORY = (*EARLIER, *LATER, Relation.HAS_SUPPLEMENT, Relation.SUPPLEMENT_TO)
MOST_TITLES = 200


class Tie(NamedTuple):
    relation: Relation
    title: str
    dates: str
    record: int | None


@dataclass(frozen=True)
class Branch:
    relation: Relation
    title: str
    dates: str
    record: int | None
    branches: tuple["Branch", ...]


def own_ties(work: Work, record_ids: list[int]) -> dict[int, list[Tie]]:
    """As the records themselves name them. Of the titles that one “merged into”, MARC lists its fellows first."""
    link = (RecordLink.title, Record.title, RecordLink.numbering, RecordLink.record_id)
    query = select(RecordRelation.record_id, RecordRelation.kind, *link).join_from(RecordRelation, RecordLink)
    query = query.outerjoin(Record, Record.id == RecordLink.record_id)
    query = query.where(RecordRelation.record_id.in_(record_ids), RecordRelation.kind.in_(HISTORY))
    ties: dict[int, list[Tie]] = {}
    for source, kind, named, held, dates, target in work.db.execute(query.order_by(RecordLink.id)):
        kept = [tie for tie in ties.get(source, []) if not (kind is tie.relation is Relation.MERGED_INTO)]
        ties[source] = [*kept, Tie(kind, named or held or "?", dates, target)]
    return ties


def _ties(work: Work, record_id: int) -> list[Tie]:
    """With those that only the other title's record knows of."""
    own = own_ties(work, [record_id]).get(record_id, [])
    own = [tie._replace(record=tie.record or _titled(work, tie.title, record_id)) for tie in own]
    pointing = select(RecordRelation.record_id).join(RecordLink).where(RecordLink.record_id == record_id)
    sources = [each for each in work.db.scalars(pointing.limit(MOST_TITLES)) if each not in {t.record for t in own}]
    return own + [
        Tie(CONVERSE[tie.relation], work.db.get_one(Record, source).title, "", source)
        for source, ties in own_ties(work, sources).items()
        for tie in ties
        if tie.record == record_id
    ]


def _titled(work: Work, title: str, other_than: int) -> int | None:
    """A link that has no number is taken to mean the only serial of that very title."""
    with_or_without_article = [filing_key(words(title)[skip:]) for skip in (0, 1)]
    same = select(Record.id, Record.title).where(Record.filing.in_(with_or_without_article), Record.id != other_than)
    serials = work.db.execute(same.where(Record.nature.in_(CONTINUING)).limit(20))
    found = [number for number, held in serials if words(held.partition(" : ")[0]) == words(title)]
    return found[0] if len(found) == 1 else None


def history_of(work: Work, record_id: int) -> tuple[Branch, ...]:
    seen = {record_id}

    def grow(source: int, relations: tuple[Relation, ...]) -> Iterator[Branch]:
        ties = [tie for tie in _ties(work, source) if tie.relation in relations and tie.record not in seen]
        seen.update(tie.record for tie in ties if tie.record)
        for relation, title, dates, target in sorted(ties, key=lambda tie: HISTORY.index(tie.relation)):
            onward = EARLIER if relation in EARLIER else LATER if relation in LATER else ()
            branches = tuple(grow(target, onward)) if target and onward and len(seen) < MOST_TITLES else ()
            dates = dates or (dates_of(marc_of(work, [target])[target]) if target else "")
            yield Branch(relation, title, dates, target, branches)

    return tuple(grow(record_id, HISTORY))
