"""What a record says, in terms that are the same for both flavours.

All text here is fit to show: composed Unicode, no filing marks, no trailing ISBD punctuation.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from ils.marc.record import Field
from schema.terms.catalogue import (
    AuthorType,
    Frequency,
    Genre,
    Nature,
    NumberKind,
    Part,
    Relation,
    Scheme,
    TitleKind,
)

CONTINUING = (Nature.SERIAL, Nature.SERIES, Nature.INTEGRATING)
SUBDIVISION = " -- "


class Coded(NamedTuple):
    """What the leader and the fields of fixed length say."""

    nature: Nature
    genre: Genre
    frequency: Frequency | None
    language: str
    country: str
    year: int | None


class Title(NamedTuple):
    kind: TitleKind
    text: str
    skip: int = 0
    """How many leading characters do not file."""


class Name(NamedTuple):
    text: str
    """The heading with its dates: `Dufour, Valentin, 1826-1896`."""
    type: AuthorType
    part: Part
    main: bool
    source: Field


class Subject(NamedTuple):
    text: str
    """The whole string: `Italy -- History -- 1492-1559`."""
    name: Name | None = None


class ClassNumber(NamedTuple):
    scheme: Scheme
    number: str


class StandardNumber(NamedTuple):
    kind: NumberKind
    number: str
    """Capitals and digits only; a valid ISBN is in its 13-digit form."""
    valid: bool


class Link(NamedTuple):
    """A series or another related title, as the record names it: by a title, a number or both."""

    relation: Relation
    title: str
    skip: int = 0
    numbering: str = ""
    control_number: str = ""
    standard_number: str = ""


@dataclass(slots=True)
class Summary:
    title: Title
    """The title proper with its part numbers and names; its text is empty if the record has none."""
    subtitle: str = ""
    responsibility: str = ""
    edition: str = ""
    place: str = ""
    publisher: str = ""
    year: int | None = None
    extent: str = ""
    isbd: str = ""
    nature: Nature = Nature.MONOGRAPH
    genre: Genre = Genre.TEXT
    frequency: Frequency | None = None
    language: str = ""
    """ISO 639-2/B, as both flavours use it: `fre`."""
    country: str = ""
    """ISO 3166, whichever code the flavour uses: `DE`."""
    other_titles: list[Title] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    """The main author, if there is one, comes first."""
    subjects: list[Subject] = field(default_factory=list)
    classes: list[ClassNumber] = field(default_factory=list)
    numbers: list[StandardNumber] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Public notes on the content, which a search of any word reads."""

    @classmethod
    def of_coded(cls, coded: Coded) -> Self:
        """A summary that has nothing yet but its coded data."""
        summary = cls(Title(TitleKind.PROPER, ""))
        summary.nature, summary.genre, summary.frequency = coded[:3]
        summary.language, summary.country, summary.year = coded[3:]
        return summary

    @property
    def coded(self) -> Coded:
        return Coded(self.nature, self.genre, self.frequency, self.language, self.country, self.year)

    @property
    def full_title(self) -> str:
        return f"{self.title.text} : {self.subtitle}" if self.subtitle else self.title.text
