"""A query of the word index, in a form that each engine writes in its own syntax."""

from dataclasses import dataclass
from enum import Enum


class Zone(Enum):
    """A column of `search_text`, by the letter that marks its words in PostgreSQL's index."""

    marks = "x"
    """Words that nobody types, standing for a whole title or for coded data."""
    title = "t"
    other_title = "o"
    author = "a"
    subject = "s"
    series = "i"
    rest = "r"


Zones = tuple[Zone, ...]
TITLES: Zones = (Zone.title, Zone.other_title)
ANYWHERE: Zones = (*TITLES, Zone.author, Zone.subject, Zone.series, Zone.rest)


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    """Folded, so only letters and digits: it needs no escaping."""
    zones: Zones
    beginning: bool = False


@dataclass(frozen=True, slots=True)
class AllOf:
    parts: tuple["WordQuery", ...]


@dataclass(frozen=True, slots=True)
class AnyOf:
    parts: tuple["WordQuery", ...]


@dataclass(frozen=True, slots=True)
class Without:
    wanted: "WordQuery"
    unwanted: "WordQuery"


WordQuery = Word | AllOf | AnyOf | Without
