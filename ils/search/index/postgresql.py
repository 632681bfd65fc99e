"""PostgreSQL's GIN index, over a generated column of `search_text` that the server keeps in step itself."""

from collections.abc import Iterator, Sequence

from sqlalchemy import ColumnElement, Select, cast, literal_column, orm, select, text
from sqlalchemy.dialects.postgresql import TSQUERY

from ils.core.i18n import _
from ils.search.word_query import ANYWHERE, AllOf, AnyOf, Without, Word, WordQuery
from schema.search import SearchText

_ENOUGH_TO_COMPARE = 200


def added(db: orm.Session, rows: Sequence[tuple[int | str, ...]]) -> None:
    """The generated column has done it."""


def removing(db: orm.Session, record_ids: list[int]) -> None:
    """The index loses a row with the table."""


def _written(query: WordQuery) -> str:
    match query:
        case Word(word, zones, beginning):
            ending = ":*" if beginning else ""
            return "(" + " | ".join(f"'{zone.value}{word}'{ending}" for zone in zones) + ")"
        case AllOf(parts):
            return f"({' & '.join(map(_written, parts))})"
        case AnyOf(parts):
            return f"({' | '.join(map(_written, parts))})"
        case Without(wanted, unwanted):
            return f"({_written(wanted)} & !{_written(unwanted)})"


def matching(query: WordQuery) -> tuple[Select[int], ColumnElement[int]]:
    matches = literal_column("search_index").bool_op("@@")(cast(_written(query), TSQUERY))
    # Given the bare key to order by, the planner walks every row in that order, hoping to meet a screenful early.
    return select(SearchText.rank_key + literal_column("0")).where(matches), SearchText.record_id.expression


def frequencies(db: orm.Session, candidates: list[str]) -> dict[str, int]:
    db.execute(text("SET LOCAL enable_seqscan = off"))  # The LIMIT tempts the planner to scan for each word.
    counts = text(
        "SELECT word, (SELECT count(*) FROM (SELECT FROM search_text WHERE search_index @@ query::tsquery"
        " LIMIT :enough) AS some_rows) FROM unnest(CAST(:words AS text[]), CAST(:queries AS text[]))"
        " AS candidate(word, query)"
    )
    queries = [_written(Word(word, ANYWHERE)) for word in candidates]
    rows = db.execute(counts, {"words": candidates, "queries": queries, "enough": _ENOUGH_TO_COMPARE})
    return {word: count for word, count in rows if count}


def problems(db: orm.Session) -> Iterator[str]:
    if not db.scalar(text("SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass('ix_search_index')")):
        yield _("The search index is missing or invalid.")
