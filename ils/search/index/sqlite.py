"""SQLite's FTS5, over `search_text` as its external content."""

from collections.abc import Iterator, Sequence

from sqlalchemy import BigInteger, BindParameter, ColumnElement, Select, Text, column, func, orm, select, table

from ils.core.bulk import batched
from ils.core.i18n import _
from ils.search.index.rank import record_of
from ils.search.word_query import ANYWHERE, AllOf, AnyOf, Without, Word, WordQuery, Zone

_INDEX = table("search_index", column("rowid", BigInteger), column("search_index", Text))
_WORDS = table("search_index_words", column("term", Text), column("doc", BigInteger))
_KEYS = select(_INDEX.c.rowid)
_RECORD = record_of(_INDEX.c.rowid)
_ZONES = ", ".join(zone.name for zone in Zone)


def added(db: orm.Session, rows: Sequence[tuple[int | str, ...]]) -> None:
    marks = ", ?" * len(Zone)
    db.connection().exec_driver_sql(f"INSERT INTO search_index (rowid, {_ZONES}) VALUES (?{marks})", list(rows))


def removing(db: orm.Session, record_ids: list[int]) -> None:
    for some in batched(record_ids):
        db.connection().exec_driver_sql(
            f"INSERT INTO search_index (search_index, rowid, {_ZONES}) SELECT 'delete', rank_key, {_ZONES}"
            f" FROM search_text WHERE record_id IN ({', '.join('?' * len(some))}) ORDER BY rank_key",
            tuple(some),
        )


def written(query: WordQuery) -> str:
    match query:
        case Word(text, zones, beginning):
            word = f'"{text}"*' if beginning else f'"{text}"'
            return word if zones == ANYWHERE else f"{{{' '.join(zone.name for zone in zones)}}}: {word}"
        case AllOf(parts):
            return f"({' AND '.join(map(written, parts))})"
        case AnyOf(parts):
            return f"({' OR '.join(map(written, parts))})"
        case Without(wanted, unwanted):
            return f"({written(wanted)} NOT {written(unwanted)})"


def matching(written: BindParameter[str]) -> tuple[Select[int], ColumnElement[int]]:
    return _KEYS.where(_INDEX.c.search_index == written), _RECORD


def estimate(db: orm.Session, query: WordQuery) -> int | None:
    """The index counts without reading a row."""
    return None


def by_stages(query: WordQuery, matches: int, *, newest_first: bool) -> Iterator[WordQuery]:
    """One stage will do, since the index itself holds the rank keys, and in order."""
    yield query


def frequencies(db: orm.Session, candidates: list[str]) -> dict[str, int]:
    counts = select(_WORDS.c.term, func.sum(_WORDS.c.doc)).group_by(_WORDS.c.term)
    return {
        term: count for some in batched(candidates) for term, count in db.execute(counts.where(_WORDS.c.term.in_(some)))
    }


def problems(db: orm.Session) -> Iterator[str]:
    # FTS5's own integrity check needs the write lock, and would hold up the desk; counting words does not.
    word_counts = " + ".join(
        f"length({zone.name}) - length(replace({zone.name}, ' ', '')) + ({zone.name} <> '')" for zone in Zone
    )
    ask = db.connection().exec_driver_sql
    expected = ask(f"SELECT coalesce(sum({word_counts}), 0) FROM search_text").scalar()
    held = ask("SELECT coalesce(sum(doc), 0) FROM search_index_words").scalar()
    if held != expected:
        yield _("The search index holds {held} words instead of {expected}.", held=held, expected=expected)
