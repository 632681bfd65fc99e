"""PostgreSQL's GIN index, over a generated column of `search_text` that the server keeps in step itself."""

from collections.abc import Iterator, Sequence
from datetime import date

from sqlalchemy import BindParameter, ColumnElement, Select, cast, literal_column, orm, select, text
from sqlalchemy.types import UserDefinedType

from ils.core.i18n import _
from ils.search.word_query import ANYWHERE, AllOf, AnyOf, Without, Word, WordQuery, Zone
from schema.search import SearchText

FEW_ENOUGH_TO_SORT, FEW_ENOUGH_TO_COUNT = 1000, 10_000
_SAMPLES = ((300, 1), (3000, 35))
"""Rows to read, and matches needed among them. Most words are shown to be rare by the first."""
_LENGTH_STAGES = [[f"#n{length}" for length in lengths] for lengths in ([1], [2], [3], [4], [5, 6], [7, 8, 9])]
_YEARS_AHEAD = 3
_ENOUGH_TO_COMPARE = 200
_SAMPLE = text("""
    SELECT reltuples, sample.* FROM pg_class, LATERAL (
        SELECT count(*), count(*) FILTER (WHERE search_index @@ CAST(:words AS tsquery)) AS matching FROM search_text
        TABLESAMPLE SYSTEM (CASE WHEN reltuples > :few THEN least(100 * :sampled / reltuples, 100) ELSE 0 END)
        REPEATABLE (1)
    ) AS sample WHERE oid = 'search_text'::regclass
""")


class _TsQuery(UserDefinedType[str]):
    """SQLAlchemy's own would load its whole dialect for PostgreSQL, also where SQLite is used."""

    cache_ok = True

    def get_col_spec(self, **_options: object) -> str:
        return "tsquery"


def added(db: orm.Session, rows: Sequence[tuple[int | str, ...]]) -> None:
    """The generated column has done it."""


def removing(db: orm.Session, record_ids: list[int]) -> None:
    """The index loses a row with the table."""


def written(query: WordQuery) -> str:
    match query:
        case Word(word, zones, beginning):
            ending = ":*" if beginning else ""
            return "(" + " | ".join(f"'{zone.value}{word}'{ending}" for zone in zones) + ")"
        case AllOf(parts):
            return f"({' & '.join(map(written, parts))})"
        case AnyOf(parts):
            return f"({' | '.join(map(written, parts))})"
        case Without(wanted, unwanted):
            return f"({written(wanted)} & !{written(unwanted)})"


def matching(written: BindParameter[str]) -> tuple[Select[int], ColumnElement[int]]:
    matches = literal_column("search_index").bool_op("@@")(cast(written, _TsQuery))
    # Given the bare key to order by, the planner walks every row in that order, hoping to meet a screenful early.
    return select(SearchText.rank_key + literal_column("0")).where(matches), SearchText.record_id.expression


def estimate(db: orm.Session, query: WordQuery) -> int | None:
    """A count reads every row that matches. The sample is always the same pages, which so stay in memory."""
    for size, least in _SAMPLES:
        values = {"words": written(query), "sampled": size, "few": FEW_ENOUGH_TO_COUNT}
        rows, sampled, matching = db.execute(_SAMPLE, values).one()
        if matching < least:
            return None
    about: int = round(rows * matching / sampled)
    return round(about, 2 - len(str(about))) if about > FEW_ENOUGH_TO_COUNT else None


def by_stages(query: WordQuery, matches: int, *, newest_first: bool) -> Iterator[WordQuery]:
    """A rank key is read from its row, so the rows are first picked by the marks of their title's length or year."""
    if matches > FEW_ENOUGH_TO_SORT:
        for stage in _year_stages() if newest_first else _LENGTH_STAGES:
            yield AllOf((query, AnyOf(tuple(Word(mark, (Zone.marks,)) for mark in stage))))
    yield query


def _year_stages() -> Iterator[list[str]]:
    """Longer spans the further back. A year further ahead than the first is a slip, and comes last."""
    year = date.today().year
    yield [f"#y{later}" for later in range(year, year + _YEARS_AHEAD)]
    for span in (1, 2, 4, 8, 16, 32):
        yield [f"#y{earlier}" for earlier in range(year - span, year)]
        year -= span


def frequencies(db: orm.Session, candidates: list[str]) -> dict[str, int]:
    db.execute(text("SET LOCAL enable_seqscan = off"))  # The LIMIT tempts the planner to scan for each word.
    counts = text(
        "SELECT word, (SELECT count(*) FROM (SELECT FROM search_text WHERE search_index @@ query::tsquery"
        " LIMIT :enough) AS some_rows) FROM unnest(CAST(:words AS text[]), CAST(:queries AS text[]))"
        " AS candidate(word, query)"
    )
    queries = [written(Word(word, ANYWHERE)) for word in candidates]
    rows = db.execute(counts, {"words": candidates, "queries": queries, "enough": _ENOUGH_TO_COMPARE})
    return {word: count for word, count in rows if count}


def problems(db: orm.Session) -> Iterator[str]:
    if not db.scalar(text("SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass('ix_search_index')")):
        yield _("The search index is missing or invalid.")
