"""What the matcher keeps of a record: little enough for half a million to be held at once."""

import re
from sys import intern
from typing import NamedTuple

from ils.marc.record import Record as MarcRecord
from ils.marc.summary import CONTINUING, Summary
from ils.quality.matching.agents import Agent, agent_of
from ils.quality.matching.carriers import carrier_of, medium_of
from ils.quality.matching.events import event_of
from ils.quality.matching.titles import Wording, title_of, wording_of
from ils.quality.matching.wording import SMALL_WORDS, latin_words, numerals, telling_words
from schema.terms.catalogue import Flavour, Genre, Nature, NumberKind, Relation, TitleKind

MOST_NAMES, MOST_NUMBERS, MOST_TITLES = 8, 12, 3
_TRADE_WORDS = SMALL_WORDS | frozenset(
    "co company inc ltd limited corp cie gmbh ag sa press pub publ publisher publishers publishing publications"  # noqa: SIM905
    " books book verlag verl editions edition editeur editeurs editore editrice edizioni librairie impr imprimerie"
    " sons son bros brothers printed print printing printer printers etc sale sn sl n not identified place publication"
    " lieu non identifie inconnu nicht ermittelbar distributed".split()
)
_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_VOLUMES = re.compile(
    r"^\W*+(\d*+)\s*+(?:v(?:\.|$| in)|vol|bd|bde|bände|tomes?\b|t\.|pts?\b|parts?\b|teile)", re.IGNORECASE
)
_COUNT = re.compile(r"(?<![\d-])(?<!in-)(?:\d+-)?(\d{1,4})(?!\d)(?!\s*(?:cm|mm|°|min|x\b))", re.IGNORECASE)
_HEIGHT = re.compile(r"(\d{2})(?:[.,]\d| 1/2)?\s*(?:x\s*\d+\s*)?cm")
_REVISED = re.compile(r"\b(?:rev|enl|augm|corr|new|nouv|neu|nuova|erw|uberarb|abr|expand|updated)")
_NO_LANGUAGE = ("und", "mul", "zxx", "mis")


class Profile(NamedTuple):
    title: Wording
    other_titles: tuple[str, ...]
    agents: tuple[Agent, ...]
    """The main author, if there is one, comes first."""
    responsibility: str
    year: int | None
    other_years: tuple[int, ...]
    """Of copyright, printing, or the last volume."""
    place: str
    publisher: str
    pages: int
    volumes: int
    """0 for a single volume, and -1 for a set that is still open."""
    height: int
    edition: str
    numbers: tuple[str, ...]
    """ISBN, ISSN, ISMN and EAN."""
    marks: tuple[str, ...]
    """A publisher's, national bibliography's or union catalogue's number, or a faulty standard one."""
    series: tuple[tuple[str, str], ...]
    languages: str
    """Their codes, with a space between."""
    nature: Nature
    medium: Genre
    carrier: str
    event_day: str
    event_place: str

    @property
    def is_continuing(self) -> bool:
        return self.nature in CONTINUING

    @property
    def is_stub(self) -> bool:
        return not (self.year or self.publisher or self.pages)


def profile_of(marc: MarcRecord, summary: Summary) -> Profile:
    is_marc21 = marc.flavour is Flavour.MARC21
    imprints = list(marc.tagged(*(("260", "264") if is_marc21 else ("210", "214"))))
    places, publishers, dates = (
        " ".join(text for field in imprints for text in field.values(code)) for code in ("abc" if is_marc21 else "acd")
    )
    physical = marc.first("300" if is_marc21 else "215")
    height = _HEIGHT.search(physical.data) if physical else None
    years = [int(year) for year in _YEAR.findall(dates)]
    year = years[0] if years and summary.year not in years else summary.year
    year = year if year and year >= 1000 else None  # "19--" is no year
    title = title_of(marc, summary)
    return Profile(
        title,
        _other_titles(summary, title),
        tuple(agent_of(name.text, name.type) for name in summary.names[:MOST_NAMES]),
        " ".join(word for word in latin_words(summary.responsibility)[:30] if len(word) > 2),
        year,
        tuple({*years, summary.year or 0} - {year or 0, 0}),
        _trade_name(places),
        _trade_name(publishers),
        *_extent(summary.extent),
        int(height[1]) if height else 0,
        intern(_edition(summary.edition)),
        _numbers(summary),
        _marks(marc, summary),
        _series(summary),
        _languages(marc, summary),
        summary.nature,
        medium_of(summary),
        carrier_of(marc, summary),
        *event_of(marc, summary),
    )


def _other_titles(summary: Summary, own: Wording) -> tuple[str, ...]:
    kinds = (TitleKind.PARALLEL, TitleKind.VARIANT)
    others = (wording_of(title.text).proper for title in summary.other_titles if title.kind in kinds)
    return tuple([title for title in others if title and title != own.proper][:MOST_TITLES])


def _trade_name(text: str) -> str:
    return intern(" ".join([word for word in latin_words(text) if len(word) > 1 and word not in _TRADE_WORDS][:12]))


def _extent(statement: str) -> tuple[int, int]:
    """The longest run of pages, and the number of volumes."""
    volumes = 0
    if found := _VOLUMES.match(statement):
        volumes = int(found[1][:4]) if found[1] else -1
        statement = statement[found.end() :].partition("(")[2]
    pages = max(map(int, _COUNT.findall(statement)), default=0)
    return pages if pages > 1 else 0, 0 if volumes == 1 else volumes


def _edition(statement: str) -> str:
    """Its number; else `revised`; else its words."""
    found = telling_words(statement) if statement else []
    if numbers := [number for number in numerals(found) if len(number) < 4]:
        return numbers[0]
    text = " ".join(found)
    return (
        "revised" if _REVISED.search(text) else " ".join(w for w in found if not w.startswith(("edi", "aufl", "ausg")))
    )


def _numbers(summary: Summary) -> tuple[str, ...]:
    """Only a serial is identified by its ISSN: a book's is that of its series."""
    continuing = summary.nature in CONTINUING
    own = (n.number for n in summary.numbers if n.valid and (continuing or n.kind is not NumberKind.ISSN))
    return tuple(dict.fromkeys(own))[:MOST_NUMBERS]


def _languages(marc: MarcRecord, summary: Summary) -> str:
    coded = marc.first("041" if marc.flavour is Flavour.MARC21 else "101")
    listed = re.findall("[a-z]{3}", " ".join(coded.values("a")).lower()) if coded else []
    return intern(" ".join(code for code in sorted({summary.language, *listed}) if code and code not in _NO_LANGUAGE))


def _marks(marc: MarcRecord, summary: Summary) -> tuple[str, ...]:
    tags = (
        ("010", "015", "016", "024", "028", "035") if marc.flavour is Flavour.MARC21 else ("017", "020", "035", "071")
    )
    marks = [number.number for number in summary.numbers if not number.valid]
    for field in marc.tagged(*tags):
        text = field.get("b" if field.tag == "020" else "a")
        if field.tag == "035" and not text.startswith("(OCoLC)"):  # other numbers there are local
            continue
        if len(digits := "".join(filter(str.isdigit, text)).lstrip("0")) > 3:
            marks.append(digits)
    return tuple(dict.fromkeys(marks))[:MOST_NUMBERS]


def _series(summary: Summary) -> tuple[tuple[str, str], ...]:
    """Each series or host, with the number in it."""
    return tuple(
        (intern(" ".join(telling_words(link.title)[:8])), " ".join(numerals(telling_words(link.numbering))))
        for link in summary.links
        if link.relation in (Relation.SERIES, Relation.PART_OF) and link.title
    )[:MOST_TITLES]
