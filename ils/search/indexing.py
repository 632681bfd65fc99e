"""Keeping the words of each record in the index."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import delete, exists, orm, select

from ils.core.bulk import batched, insert_rows
from ils.core.checks import check
from ils.core.folding import words
from ils.core.i18n import N_, _
from ils.core.work import Work
from ils.marc.summary import Summary
from ils.search.index import index_of
from ils.search.index.rank import rank_key
from ils.search.word_query import Zone
from ils.search.wording import coded_word, exact_word, indexed
from schema.catalogue import Record
from schema.search import SearchText
from schema.terms.catalogue import Relation

LONGEST_ZONE = 20_000
_COLUMNS = " ".join(["record_id", "rank_key", *(zone.name for zone in Zone)])


class Words(NamedTuple):
    title_length: int
    year: int | None
    zones: tuple[str, ...]


def _zone(texts: list[str], *, joined: bool = True) -> str:
    return indexed(" ".join(texts)[:LONGEST_ZONE], joined=joined) if texts else ""


def words_of(summary: Summary, filing_words: list[str]) -> Words:
    """`filing_words` are those of the title proper from its filing mark."""
    title = summary.title
    forms = [filing_words, words(title.text)] if title.skip else [filing_words]
    if summary.subtitle:
        forms.append(forms[-1] + words(summary.subtitle))
    series = [link.title for link in summary.links if link.relation is Relation.SERIES]
    rest = [
        summary.responsibility,
        summary.edition,
        summary.place,
        summary.publisher,
        str(summary.year or ""),
    ]
    marks = (
        *dict.fromkeys(map(exact_word, forms)),
        coded_word("language", summary.language),
        coded_word("country", summary.country),
        coded_word("nature", summary.nature),
    )
    zones = (
        " ".join(marks),
        _zone([title.text]),
        _zone([summary.subtitle, *(other.text for other in summary.other_titles)]),
        _zone([name.text for name in summary.names] or [summary.responsibility]),
        _zone([subject.text for subject in summary.subjects]),
        _zone(series),
        _zone(rest + summary.notes, joined=False),
    )
    return Words(len(filing_words), summary.year, zones)


def index_records(db: orm.Session, records: dict[int, Words]) -> None:
    rows = sorted(
        (rank_key(found.title_length, found.year, number), number, found.zones) for number, found in records.items()
    )
    if rows:
        insert_rows(db, SearchText, _COLUMNS, [(number, key, *zones) for key, number, zones in rows])
        index_of(db).added(db, [(key, *zones) for key, _number, zones in rows])


def unindex_records(db: orm.Session, record_ids: list[int]) -> None:
    index_of(db).removing(db, record_ids)
    for some in batched(record_ids):
        db.execute(delete(SearchText).where(SearchText.record_id.in_(some)))


@check(N_("The search index"))
def every_record_is_indexed(work: Work) -> Iterator[str]:
    yield from index_of(work.db).problems(work.db)
    unindexed = select(Record.id).where(~exists().where(SearchText.record_id == Record.id))
    for number in work.db.scalars(unindexed).all():
        yield _("Record {number} is not in the search index.", number=number)
