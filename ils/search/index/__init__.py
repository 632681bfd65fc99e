"""The full-text index of `search_text`, behind one interface for both engines."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Protocol

from sqlalchemy import BindParameter, ColumnElement, Select, orm

from ils.search.index import postgresql, sqlite
from ils.search.word_query import WordQuery


class WordIndex(Hashable, Protocol):
    def added(self, db: orm.Session, rows: Sequence[tuple[int | str, ...]]) -> None:
        """Told of new rows, in rising order: the rank key, then the zones."""

    def removing(self, db: orm.Session, record_ids: list[int]) -> None:
        """Told before these records' rows go."""

    def written(self, query: WordQuery) -> str:
        """The query in the engine's own syntax."""

    def matching(self, written: BindParameter[str]) -> tuple[Select[int], ColumnElement[int]]:
        """A statement that selects the matching rank keys, and the expression of their records' ids."""

    def estimate(self, db: orm.Session, query: WordQuery) -> int | None:
        """About how many records match; None if counting them is quick enough."""

    def by_stages(self, query: WordQuery, matches: int, *, newest_first: bool) -> Iterator[WordQuery]:
        """Parts of the query to try in turn, best ranked first, so that a great many matches need not be sorted."""

    def frequencies(self, db: orm.Session, candidates: list[str]) -> dict[str, int]:
        """About how many records hold each of these words, for those that any does."""

    def problems(self, db: orm.Session) -> Iterator[str]: ...


def index_of(db: orm.Session) -> WordIndex:
    return sqlite if db.get_bind().dialect.name == "sqlite" else postgresql
