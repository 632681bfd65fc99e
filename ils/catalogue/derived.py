"""All that is worked out from a record's MARC fields. It needs no database, so no lock is held for it."""

from dataclasses import dataclass
from typing import NamedTuple

from ils.catalogue.origins import agency
from ils.core.folding import words
from ils.core.i18n import N_
from ils.marc.describe import describe
from ils.marc.record import Record as MarcRecord
from ils.marc.summary import Summary, Title
from ils.search.indexing import Words, words_of
from ils.search.keys import filing_key, heading_filing, title_key
from schema.terms.catalogue import Flavour, Relation, TitleKind

UNTITLED = N_("[No title]")
MOST_TITLES = 50


class Filed(NamedTuple):
    filing: str
    title_key: str
    kind: TitleKind
    text: str


@dataclass(slots=True)
class Derived:
    packed: str
    flavour: Flavour
    agency: str
    summary: Summary
    title: str
    imprint: str
    titles: list[Filed]
    """The title proper first."""
    subject_filings: list[str]
    words: Words

    @property
    def marc(self) -> MarcRecord:
        return MarcRecord.unpack(self.packed, self.flavour)


def _imprint(summary: Summary) -> str:
    publication = " : ".join(filter(None, (summary.place, summary.publisher)))
    return ", ".join(filter(None, (summary.edition, publication, str(summary.year or ""))))


def _filed(title: Title, filing_words: list[str]) -> Filed:
    return Filed(filing_key(filing_words), title_key(filing_words), title.kind, title.text)


def derive(marc: MarcRecord, packed: str | None = None) -> Derived:
    summary = describe(marc)
    proper = summary.title
    filing_words = words(proper.text[proper.skip :]) or words(proper.text)
    titles = [_filed(proper, filing_words)]
    series = [Title(TitleKind.SERIES, k.title, k.skip) for k in summary.links if k.relation is Relation.SERIES]
    filings = {titles[0].filing, ""}
    for other in (summary.other_titles + series)[:MOST_TITLES]:
        if (filed := _filed(other, words(other.text[other.skip :]))).filing not in filings:
            filings.add(filed.filing)
            titles.append(filed)
    return Derived(
        packed or marc.pack(),
        marc.flavour,
        agency(marc),
        summary,
        summary.full_title or UNTITLED,
        _imprint(summary),
        titles,
        [heading_filing(subject.text) for subject in summary.subjects],
        words_of(summary, filing_words),
    )
