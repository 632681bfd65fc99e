"""People and bodies as the matcher knows them, whatever was done with their particles, initials and spelling."""

import re
from functools import lru_cache
from typing import NamedTuple

from ils.marc.names import person_of
from ils.quality.matching.wording import SMALL_WORDS, latin_words, likeness, sound
from schema.terms.catalogue import AuthorType

_PARTICLES = frozenset("de d du des la le l van von der den ten ter zu di da del della dos das do al el y of".split())  # noqa: SIM905
_HONORIFICS = frozenset(
    "sir lady lord dame mrs mr miss dr prof rev abbe pere saint baron comte comtesse marquis duc prince graf"  # noqa: SIM905
    " freiherr earl viscount jr sr ed hrsg".split()
)
_ASIDE = re.compile(r"\(([^()]*)\)?")
_FROM_DATES = re.compile(r"\d.*")
_YEAR = re.compile(r"(?<!\d)\d{3,4}(?![\d.]{2})")
_LIFE = re.compile(r"(?<![\d.])(\d{3,4}|\d\d\.\.)?\??\s{0,9}-\s*(?:[a-z.]+ )?((?:1\d|20|\d)\d\d(?!\d))?")
_DIED = re.compile(r"\b(?:d|m|died|mort|gest)\b\.? ?(?:ca\. )?(\d{3,4})")
_BORN = re.compile(r"\b(?:b|n|born|geb)\b\.? ?(?:ca\. )?(\d{3,4})")
_ACTIVE = re.compile(r"\b(?:fl|active|actif)\b")


class Agent(NamedTuple):
    surname: str
    """By its sound, without particles. For a body, its telling words."""
    forenames: tuple[str, ...]
    is_body: bool
    born: int | None = None
    died: int | None = None

    @property
    def key(self) -> str:
        return self.surname.partition(" ")[0]


@lru_cache(maxsize=1 << 16)
def agent_of(text: str, kind: AuthorType) -> Agent:
    if kind in (AuthorType.BODY, AuthorType.CONFERENCE):
        return Agent(" ".join(word for word in latin_words(text) if word not in SMALL_WORDS), (), True)
    person = person_of(text)
    entry, given = _name_words(person.entry), _name_words(_FROM_DATES.sub("", person.forenames))
    fuller = _name_words(person.fuller_form)
    if fuller and len(fuller) >= len(given) and (not given or fuller[0][0] == given[0][0]):
        given = fuller
    if not given and len(entry) > 1 and kind is AuthorType.COMPOUND_FORENAME and "-" not in person.entry:
        entry, given = entry[-1:], entry[:-1]  # written in direct order
    return Agent(" ".join(map(sound, entry)), tuple(given), False, *_life(text))


def _name_words(text: str) -> list[str]:
    every = [word for word in latin_words(_ASIDE.sub(" ", text)) if not word[0].isdigit()]
    initials = {letter.lower() for letter in re.findall(r"\b([A-Z])(?:\.|$| )", text)}
    own = [word for word in every if word in initials or not (word in _PARTICLES or word in _HONORIFICS)]
    return own or every


def _life(text: str) -> tuple[int | None, int | None]:
    if not _YEAR.search(text) or _ACTIVE.search(text):
        return None, None
    if died := _DIED.search(text):
        return None, int(died[1])
    if born := _BORN.search(text):
        return int(born[1]), None
    for life in _LIFE.finditer(text):
        if life[1] or life[2]:
            return int(life[1]) if life[1] and life[1].isdigit() else None, int(life[2]) if life[2] else None
    return None, None


def same_surname(ours: Agent, theirs: Agent) -> bool:
    """For bodies, that most words of the shorter name are in the longer."""
    if ours.surname == theirs.surname:
        return bool(ours.surname)
    first, second = set(ours.surname.split()), set(theirs.surname.split())
    if ours.is_body or theirs.is_body:
        return len(first & second) > 0.7 * min(len(first), len(second))
    if first and second and (first <= second or second <= first):
        return True
    return likeness(ours.surname.replace(" ", ""), theirs.surname.replace(" ", "")) >= 82


def same_forename(ours: str, theirs: str) -> bool:
    """An initial stands for any name that it begins."""
    ours, theirs = sorted((sound(ours), sound(theirs)), key=len)
    return theirs.startswith(ours) or likeness(ours, theirs) >= 80


def same_agent(ours: Agent, theirs: Agent) -> bool:
    """Leniently, for records that already agree in their title."""
    if not same_surname(ours, theirs):
        return False
    if not (ours.forenames and theirs.forenames):
        return True
    return any(same_forename(first, second) for first in ours.forenames for second in theirs.forenames)


def dates_conflict(ours: Agent, theirs: Agent) -> bool:
    """Different dates mean different people; so does a birth after the other's death, or long before it."""
    if any(a and b and a != b for a, b in ((ours.born, theirs.born), (ours.died, theirs.died))):
        return True
    spans = ((ours.born, theirs.died), (theirs.born, ours.died))
    return any(born and died and not 10 < died - born < 110 for born, died in spans)
