"""How each kind of catalogue is asked. What is said here of the national ones is untried."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ils.marc.numbers import standard_number
from ils.network.sru.query import quoted
from ils.search.request import By
from schema.terms.catalogue import CatalogueFile, NumberKind
from schema.terms.network import Dialect

Ways = Mapping[str, str]
"""The index and relation for each `By`, and for `isbn` and `issn`. What is missing is asked as `any`."""


@dataclass(frozen=True)
class Database:
    ways: Ways
    path: str = ""
    """From the address of the titles: `/x` goes on from it, and `x` takes the place of its last part."""


@dataclass(frozen=True)
class Manner:
    version: str
    schema: str
    titles: Database
    others: Mapping[CatalogueFile, Database] = field(default_factory=dict)
    address: str = ""
    word_by_word: bool = False
    """It takes several words in quotes for a phrase."""

    def database(self, file: CatalogueFile) -> Database | None:
        return self.titles if file is CatalogueFile.TITLES else self.others.get(file)

    def cql(self, database: Database, text: str, by: By) -> str:
        if by in (By.ANY, By.NUMBER):
            for kind in (NumberKind.ISBN, NumberKind.ISSN):
                bare, number = text.replace("-", "").replace(" ", ""), standard_number(kind, text)
                if number and number.valid and len(bare) <= 13 and kind.value in database.ways:
                    return f"{database.ways[kind.value]} {quoted(bare)}"
        way = database.ways.get(by, database.ways[By.ANY])
        terms = [term for term in map(quoted, text.split() if self.word_by_word else [text]) if term != '""']
        return " and ".join(f"{way} {term}".strip() for term in terms)


def _ways(relation: str, **indexes: str) -> Ways:
    return {way: f"{index} {relation}" for way, index in indexes.items()}


_ANY: Ways = {By.ANY: ""}  # A bare term, which every server must take.
_DC = {
    **_ANY,
    **_ways("=", title="dc.title", author="dc.creator", subject="dc.subject", isbn="bath.isbn", issn="bath.issn"),
}
_OURS = {**_DC, **_ways("=", number="dc.identifier", series="bath.seriesTitle"), By.CLASS: "bath.classification ="}
_BNF = _ways(
    "all",
    any="bib.anywhere",
    title="bib.title",
    author="bib.author",
    subject="bib.subject",
    isbn="bib.isbn",
    issn="bib.issn",
)
_SUDOC = _ways("=", any="tou", title="mti", author="aut", subject="msu", isbn="isb", issn="isn")
_DNB = _ways("=", any="woe", title="tit", author="per", subject="sw", isbn="num", issn="num")
_AUTHORS, _CLASSES = CatalogueFile.AUTHORS, CatalogueFile.SUBJECTS

MANNERS = {
    Dialect.ILS: Manner(
        "1.2",
        "marcxchange",
        Database(_OURS),
        {_AUTHORS: Database(_ANY, "/authors"), _CLASSES: Database(_ANY, "/classes")},
    ),
    Dialect.STANDARD: Manner("1.2", "marcxml", Database(_DC), word_by_word=True),
    Dialect.LOC: Manner(
        "1.1",
        "marcxml",
        Database(_DC),
        {_AUTHORS: Database(_ways("=", any="bath.name"), "NAF")},
        "http://lx2.loc.gov:210/LCDB",
        word_by_word=True,
    ),
    Dialect.BNF: Manner(
        "1.2",
        "unimarcxchange",
        Database(_BNF),
        {_AUTHORS: Database(_ways("all", any="aut.accesspoint"))},
        "https://catalogue.bnf.fr/api/SRU",
    ),
    Dialect.SUDOC: Manner(
        "1.1", "unimarc", Database(_SUDOC), {}, "https://www.sudoc.abes.fr/cbs/sru/", word_by_word=True
    ),
    Dialect.DNB: Manner(
        "1.1",
        "MARC21-xml",
        Database(_DNB),
        {_AUTHORS: Database(_ways("=", any="woe"), "authorities")},
        "https://services.dnb.de/sru/dnb",
        word_by_word=True,
    ),
}
