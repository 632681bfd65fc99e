"""Duplicate authors: finding headings that name one person or body, and merging them."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import select

from ils.catalogue.authors.links import link_headings
from ils.catalogue.authors.refs import HeadingRef
from ils.catalogue.levels import level_for, require_level
from ils.core.bulk import batched
from ils.core.errors import Invalid, NeedsConfirmation
from ils.core.folding import words
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.results import PAGE_SIZE, Limit, Page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.quality.matching.agents import agent_of, dates_conflict
from ils.quality.matching.namesakes import Clue, Output, likely_namesakes
from ils.quality.rulings import couple, overrule, rule, ruled
from ils.quality.settings import REVIEW_FROM
from schema.authors import Contribution, Heading, HeadingLink, HeadingRelation
from schema.catalogue import Record
from schema.subjects import Subject
from schema.terms.catalogue import CatalogueFile, HeadingTie
from schema.terms.quality import RulingKind

TITLES_SHOWN = 4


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


def _records_under(work: Work, heading_ids: list[int]) -> dict[int, dict[int, tuple[str, str, int | None]]]:
    """The filing title, title and year of each record by or about each heading."""
    found: dict[int, dict[int, tuple[str, str, int | None]]] = defaultdict(dict)
    for use in (Contribution, Subject):
        query = select(use.heading_id, Record.id, Record.filing, Record.title, Record.year)
        query = query.join_from(use, Record, Record.id == use.record_id).order_by(Record.id)
        for some in batched(heading_ids):
            for heading, number, filing, title, year in work.db.execute(query.where(use.heading_id.in_(some))):
                found[heading or 0][number] = (filing, title, year)
    return found


@transaction("heading.duplicates", Access.READ)
def list_duplicate_headings(work: Work, find: Line = "", offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[AuthorPair]:
    """List the pairs of headings that seem to name one person or body, the likeliest first.

    Different dates mean different people. Headings that are linked to each other are taken to be meant so.
    """
    authorities = select(Heading.id, Heading.text, Heading.type, Heading.level).where(~Heading.is_reference)
    headings = work.db.execute(authorities.order_by(Heading.id)).all()
    under: dict[int, dict[int, tuple[str, str, int | None]]] = defaultdict(dict)

    def outputs_of(places: set[int]) -> dict[int, Output]:
        under.update(_records_under(work, [headings[at].id for at in places]))
        outputs = {}
        for at in places:
            records = under[headings[at].id].values()
            years = [year for _filing, _title, year in records if year]
            outputs[at] = Output(frozenset(filing for filing, _title, _year in records), min(years, default=None))
        return outputs

    def author(at: int) -> Author:
        number, text, *_rest = headings[at]
        titles = dict.fromkeys(
            f"{title} ({year})" if year else title for _filing, title, year in under[number].values()
        )
        return Author(number, text, len(under[number]), tuple(titles)[:TITLES_SHOWN])

    def merit(at: int) -> tuple[object, ...]:
        agent, heading = agents[at], headings[at]
        fullness = (bool(agent.born) + bool(agent.died), len("".join(agent.forenames)))
        return (*fullness, heading.level, len(under[heading.id]), not heading.text.isupper())

    agents = [agent_of(heading.text, heading.type) for heading in headings]
    linked = work.db.execute(
        select(HeadingRelation.heading_id, HeadingLink.heading_id).join_from(HeadingRelation, HeadingLink)
    )
    settled, sought = ruled(work, RulingKind.OTHER_AUTHORS) | {couple(a, b) for a, b in linked}, words(find)
    pairs = [
        pair
        for pair in likely_namesakes(agents, outputs_of, REVIEW_FROM.get(work))
        if (headings[pair.a].id, headings[pair.b].id) not in settled
        and under[headings[pair.a].id]
        and under[headings[pair.b].id]
        and all(word in " ".join(words(f"{headings[pair.a].text} {headings[pair.b].text}")) for word in sought)
    ]
    shown = ((sorted(pair[:2], key=merit, reverse=True), pair) for pair in pairs[offset : offset + limit])
    return Page(len(pairs), tuple(AuthorPair(author(a), author(b), pair.score, pair.clues) for (a, b), pair in shown))


@dataclass(frozen=True)
class HeadingMerged:
    id: int
    text: str
    records: int
    """That were rewritten."""


@transaction("heading.merge")
def merge_headings(work: Work, keep: HeadingRef, drop: tuple[HeadingRef, ...], anyway: bool = False) -> HeadingMerged:
    """Merge the headings of one author, in all their records.

    A dropped form stays as a see-reference to the kept one. `anyway` merges in spite of different dates.
    """
    if not drop or keep in drop:
        raise Invalid(_("Name another heading to merge into this one."), argument="drop")
    for heading in (keep, *drop):
        require_level(work, CatalogueFile.AUTHORS, heading.level, heading.text)
        if heading.is_reference:
            raise Invalid(_("“{name}” is only a see-reference. Has it been merged already?", name=heading.text))
        if not anyway and dates_conflict(agent_of(keep.text, keep.type), agent_of(heading.text, heading.type)):
            message = _("“{kept}” and “{name}” have different dates, and so seem to be different people.")
            raise NeedsConfirmation(message.format(kept=keep.text, name=heading.text), argument="anyway")
    rewritten = 0
    for heading in drop:
        heading.is_reference = True
        work.db.flush()
        rewritten += link_headings(work, heading, keep, HeadingTie.VARIANT).records
    return HeadingMerged(keep.id, keep.text, rewritten)


@transaction("heading.dismiss")
def dismiss_headings(work: Work, a: HeadingRef, b: HeadingRef, undo: bool = False) -> None:
    """Say that two headings are different people, which is remembered.

    `undo` takes that back.
    """
    level_for(work, CatalogueFile.AUTHORS)
    if a is b:
        raise Invalid(_("Name two different headings."), argument="b")
    (overrule if undo else rule)(work, RulingKind.OTHER_AUTHORS, [couple(a.id, b.id)])
