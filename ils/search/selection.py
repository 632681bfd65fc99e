"""A set of records, described so that it can be counted, combined and ranked without being fetched."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, CompoundSelect, Select, bindparam, false, func, orm, select, union

from ils.search.index import WordIndex, index_of
from ils.search.index.rank import ID_MASK, age_of
from ils.search.word_query import AllOf, AnyOf, Without, WordQuery
from schema.catalogue import Record
from schema.search import SearchText
from schema.terms import N_, Term


class Candidate(NamedTuple):
    """The expressions that stand for a record while it is being tested."""

    record_id: ColumnElement[int]
    rank_key: ColumnElement[int]


Condition = Callable[[Candidate], ColumnElement[bool]]
Question = Callable[[Select[int]], Select[int]]
"""What is asked of the statement that selects a set's rank keys."""


class Order(Term):
    RELEVANCE = "relevance", N_("Best match")
    NEWEST = "newest", N_("Newest")
    OLDEST = "oldest", N_("Oldest")
    TITLE = "title", N_("Title")
    AUTHOR = "author", N_("Author")


def _counting(keys: Select[int]) -> Select[int]:
    return keys.with_only_columns(func.count(), maintain_column_froms=True)


def _closest(keys: Select[int]) -> Select[int]:
    return keys.order_by(keys.selected_columns[0]).limit(bindparam("wanted"))


def _newest(keys: Select[int]) -> Select[int]:
    return _closest(keys.order_by(age_of(keys.selected_columns[0])))


@cache
def _of_words_alone(index: WordIndex, question: Question) -> Select[int]:
    """Most searches are of this kind, and building a statement takes longer than answering it."""
    return question(index.matching(bindparam("words"))[0])


@dataclass(frozen=True)
class Selection:
    """The records that match `words`, if there are any, and meet every condition."""

    words: WordQuery | None = None
    conditions: tuple[Condition, ...] = ()
    exact: WordQuery | None = None
    """The few whose whole title was typed, which come first."""
    tiers: tuple[WordQuery, ...] = ()
    """Further parts of the set that rank above the rest, best first."""
    newest_first: bool = False
    """Within a tier; otherwise the shortest title, which is the closest to the words, comes first."""

    @classmethod
    def of(cls, ids: Select[Any] | CompoundSelect[Any]) -> "Selection":
        return cls(conditions=(lambda each: each.record_id.in_(ids),), newest_first=True)

    def where(self, *conditions: Condition) -> "Selection":
        return replace(self, conditions=(*self.conditions, *conditions))

    def also_matching(self, words: WordQuery) -> "Selection":
        tiers = tuple(AllOf((tier, words)) for tier in self.tiers)
        exact = AllOf((self.exact, words)) if self.exact else None
        return replace(self, words=AllOf((self.words, words)) if self.words else words, exact=exact, tiers=tiers)

    def ids(self, db: orm.Session) -> Select[int]:
        keys, record = self._keys(db, self.words)
        return keys.with_only_columns(record).correlate(None)

    def count(self, db: orm.Session) -> int:
        return self._ask(db, _counting, self.words)[0]

    def estimate(self, db: orm.Session) -> int | None:
        """About how many, if they are so many that counting would keep a person waiting."""
        return index_of(db).estimate(db, self.words) if self.words and not self.conditions else None

    def first(self, db: orm.Session, wanted: int, order: Order, total: int) -> list[int]:
        """The ids of the first records, out of `total`. Ranking stops at the tier that fills the list."""
        if order is not Order.RELEVANCE:
            return self._sorted(db, wanted, order)
        found: dict[int, None] = {}
        ranking = _newest if self.newest_first else _closest
        for part in self._best_parts_first(index_of(db), total):
            found |= {key & ID_MASK: None for key in self._ask(db, ranking, part, wanted=wanted)}
            if len(found) >= wanted:
                break
        return list(found)[:wanted]

    def _best_parts_first(self, index: WordIndex, total: int) -> Iterator[WordQuery | None]:
        if self.exact:
            yield self.exact
        for tier in (*self.tiers, self.words):
            yield from index.by_stages(tier, total, newest_first=self.newest_first) if tier else [None]

    def _ask(self, db: orm.Session, question: Question, words: WordQuery | None, **values: object) -> Sequence[int]:
        if words and not self.conditions:
            index = index_of(db)
            statement, values["words"] = _of_words_alone(index, question), index.written(words)
        else:
            statement = question(self._keys(db, words)[0])
        return db.scalars(statement, values).all()

    def _sorted(self, db: orm.Session, wanted: int, order: Order) -> list[int]:
        sequence: dict[Order, tuple[Any, ...]] = {
            Order.NEWEST: (Record.year.desc().nulls_last(),),
            Order.OLDEST: (Record.year.nulls_last(),),
            Order.TITLE: (),
            Order.AUTHOR: (Record.author_key.nulls_last(), Record.heading_id),
        }
        records = select(Record.id).where(Record.id.in_(self.ids(db)))
        return list(db.scalars(records.order_by(*sequence[order], Record.filing, Record.id).limit(wanted)))

    def _keys(self, db: orm.Session, words: WordQuery | None) -> tuple[Select[int], ColumnElement[int]]:
        if words:
            index = index_of(db)
            keys, record = index.matching(bindparam(None, index.written(words)))
        else:
            keys, record = select(SearchText.rank_key), SearchText.record_id.expression
        each = Candidate(record, keys.selected_columns[0])
        return keys.where(*(condition(each) for condition in self.conditions)), record


NOTHING = Selection(conditions=(lambda _each: false(),))


def both(first: Selection, second: Selection) -> Selection:
    words = AllOf((first.words, second.words)) if first.words and second.words else first.words or second.words
    return Selection(words, first.conditions + second.conditions, newest_first=True)


def either(db: orm.Session, first: Selection, second: Selection) -> Selection:
    """What only the second finds comes last."""
    exact, tiers = (first.exact, (*first.tiers, first.words)) if first.words and not first.conditions else (None, ())
    if first.words and second.words and not (first.conditions or second.conditions):
        joined = Selection(AnyOf((first.words, second.words)))
    else:
        joined = Selection.of(union(first.ids(db), second.ids(db)))
    return replace(joined, exact=exact, tiers=tiers, newest_first=first.newest_first)


def without(db: orm.Session, first: Selection, second: Selection) -> Selection:
    if first.words and second.words and not second.conditions:
        return Selection(Without(first.words, second.words), first.conditions, newest_first=True)
    return first.where(lambda each: each.record_id.not_in(second.ids(db)))
