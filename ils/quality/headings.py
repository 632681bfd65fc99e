"""Duplicate authors: finding headings that name one person or body, and telling them apart."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import select

from ils.catalogue.authors.links import LINKS
from ils.catalogue.authors.refs import HeadingRef
from ils.catalogue.levels import level_for
from ils.core.bulk import batched
from ils.core.errors import Invalid
from ils.core.folding import fold, words
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.quality.matching.agents import Agent, agent_of
from ils.quality.matching.namesakes import Clue, Namesakes, Output, likely_namesakes
from ils.quality.rulings import Couple, couple, overrule, rule, ruled
from ils.quality.settings import REVIEW_FROM
from schema.authors import Contribution, Heading
from schema.catalogue import Record
from schema.subjects import Subject
from schema.terms.catalogue import CatalogueFile
from schema.terms.quality import RulingKind

TITLES_SHOWN = 3
HEADINGS_BETWEEN_REPORTS = 5000


@dataclass(frozen=True)
class Author:
    id: int
    text: str
    records: int
    titles: tuple[str, ...]


@dataclass(frozen=True)
class AuthorPair:
    a: Author
    """The one proposed for keeping."""
    b: Author
    score: int
    reasons: tuple[Clue, ...]


class _Title(NamedTuple):
    filing: str
    title: str
    year: int | None


class _AuthorFile:
    """The authorities by position, with the records by or about those that have been asked for."""

    def __init__(self, work: Work) -> None:
        self._work = work
        authorities = select(Heading.id, Heading.text, Heading.type, Heading.level).where(~Heading.is_reference)
        self.headings = work.db.execute(authorities.order_by(Heading.id)).all()
        self.agents: list[Agent] = []
        for some in batched(self.headings, HEADINGS_BETWEEN_REPORTS):
            if self.agents:
                work.progress(_("Comparing the authors"), len(self.agents) / len(self.headings))
            self.agents += [agent_of(heading.text, heading.type) for heading in some]
        self._records: dict[int, dict[int, _Title]] = defaultdict(dict)

    def outputs_of(self, places: set[int]) -> dict[int, Output]:
        place_of = {self.headings[at].id: at for at in places}
        for use in (Contribution, Subject):
            query = select(use.heading_id, Record.id, Record.filing, Record.title, Record.year)
            query = query.join_from(use, Record, Record.id == use.record_id).order_by(Record.id)
            for some in batched(place_of):
                for heading, number, filing, title, year in self._work.db.execute(
                    query.where(use.heading_id.in_(some))
                ):
                    self._records[place_of[heading]][number] = _Title(filing, title, year)
        return {
            at: Output(
                frozenset(title.filing for title in records.values()),
                min((title.year for title in records.values() if title.year), default=None),
            )
            for at, records in self._records.items()
        }

    def needs_merging(self, a: int, b: int) -> bool:
        """Both are in use, and not as a name in its own script beside the romanised one."""
        ours, theirs = self._records[a], self._records[b]
        in_one_script = fold(self.headings[a].text).isascii() == fold(self.headings[b].text).isascii()
        return bool(ours and theirs) and (in_one_script or ours.keys().isdisjoint(theirs))

    def shown(self, pair: Namesakes) -> AuthorPair:
        best, other = map(self._author, sorted((pair.a, pair.b), key=self._merit, reverse=True))
        return AuthorPair(best, other, pair.score, pair.clues)

    def _author(self, at: int) -> Author:
        heading, records = self.headings[at], self._records[at]
        titles = dict.fromkeys(f"{title} ({year})" if year else title for _filing, title, year in records.values())
        return Author(heading.id, heading.text, len(records), tuple(titles)[:TITLES_SHOWN])

    def _merit(self, at: int) -> tuple[int, ...]:
        agent, heading = self.agents[at], self.headings[at]
        fullness = (bool(agent.born) + bool(agent.died), len("".join(agent.forenames)))
        return (*fullness, heading.level, len(self._records[at]), not heading.text.isupper())


def is_sought(find: str, *names: str) -> bool:
    return all(word in fold(" ".join(names)) for word in words(find))


@transaction("heading.duplicates", Access.READ)
def list_duplicate_headings(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[AuthorPair]:
    """List the pairs of headings that seem to name one person or body, the likeliest first.

    Different dates mean different people. Headings that are linked to each other are taken to be meant so.
    """
    file = _AuthorFile(work)
    settled = ruled(work, RulingKind.OTHER_AUTHORS) | {couple(a, b) for a, b, _kind in work.db.execute(LINKS)}
    pairs = []
    for pair in likely_namesakes(file.agents, file.outputs_of, REVIEW_FROM.get(work)):
        a, b = file.headings[pair.a], file.headings[pair.b]
        if is_sought(find, a.text, b.text) and (a.id, b.id) not in settled and file.needs_merging(pair.a, pair.b):
            pairs.append(pair)
    return Page(len(pairs), tuple(map(file.shown, pairs[offset : offset + limit])))


def _pair(work: Work, a: Heading, b: Heading) -> list[Couple]:
    level_for(work, CatalogueFile.AUTHORS)
    if a is b:
        raise Invalid(_("Name two different headings."), argument="b")
    return [couple(a.id, b.id)]


@transaction("heading.dismiss")
def dismiss_headings(work: Work, a: HeadingRef, b: HeadingRef) -> None:
    """Say that two headings are different people, which is remembered."""
    rule(work, RulingKind.OTHER_AUTHORS, _pair(work, a, b))


@transaction("heading.reopen")
def reopen_headings(work: Work, a: HeadingRef, b: HeadingRef) -> None:
    """Let two headings that were told apart be proposed again."""
    overrule(work, RulingKind.OTHER_AUTHORS, _pair(work, a, b))
