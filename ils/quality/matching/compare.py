"""Comparing two records field by field. A field that either lacks finds nothing."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from ils.quality.matching.agents import Agent, same_agent, same_surname
from ils.quality.matching.compare_titles import title_findings
from ils.quality.matching.findings import Finding
from ils.quality.matching.profile import Profile
from ils.quality.matching.wording import is_slip, sound, unmatched
from schema.terms.catalogue import Genre

_MIXED_MEDIA = (Genre.OBJECT, Genre.IMAGE)


def findings(a: Profile, b: Profile) -> tuple[Finding, ...]:
    found = [*title_findings(a, b), *_authors(a, b), *filter(None, (compare(a, b) for compare in _FIELDS))]
    # A translation seldom keeps a whole phrase for its title, and a serial may change its language.
    same_text = Finding.TITLE_LONG in found or (Finding.EXTENT_SAME in found and Finding.TITLE_SHORT not in found)
    if Finding.LANGUAGE_OTHER in found and (same_text or Finding.NATURE_SERIALS in found):
        found[found.index(Finding.LANGUAGE_OTHER)] = Finding.LANGUAGE_CODE
    if {Finding.TITLE_NUMBER, Finding.SERIES_NUMBER, Finding.EXTENT_SAME}.issubset(found):  # a slip in a figure
        found.remove(Finding.TITLE_NUMBER)
    if Finding.TITLE_SHORT in found:
        if any(not ours.is_body and same_agent(ours, theirs) for ours in a.agents for theirs in b.agents):
            found.remove(Finding.TITLE_SHORT)
    elif a.is_stub != b.is_stub:
        found[found.index(Finding.DATE_MISSING)] = Finding.DATE_STUB
    return tuple(found)


def _is_named(agent: Agent, record: Profile) -> bool:
    if any(same_agent(agent, other) for other in record.agents):
        return True
    if any(same_surname(agent, other) for other in record.agents):
        return False
    said = f"{record.responsibility} {record.publisher if agent.is_body else ''}".split()
    if agent.is_body:
        return same_surname(agent, Agent(" ".join(said), (), True)) and len(said) > 1
    return agent.key in map(sound, said)


def _authors(a: Profile, b: Profile) -> Iterator[Finding]:
    ours, theirs = [_is_named(agent, b) for agent in a.agents], [_is_named(agent, a) for agent in b.agents]
    if any(ours) or any(theirs):
        yield Finding.AUTHOR_SAME if all(ours[:1] + theirs[:1]) else Finding.AUTHOR_SHARED
        strangers = [
            any(not (named or agent.is_body) for agent, named in zip(record.agents, known, strict=True))
            for record, known in ((a, ours), (b, theirs))
        ]
        if all(strangers):
            yield Finding.CONTRIBUTOR_OTHER
    elif not (ours and theirs):
        if ours or theirs:
            yield Finding.AUTHOR_ONE
    elif same_surname(a.agents[0], b.agents[0]):
        yield Finding.AUTHOR_SURNAME
    else:
        kinds = [{agent.is_body for agent in record.agents} for record in (a, b)]
        yield Finding.AUTHOR_OTHER if kinds[0] & kinds[1] else Finding.AUTHOR_KIND


def _statement(a: Profile, b: Profile) -> Finding | None:
    if a.responsibility and b.responsibility and _share(a.responsibility, b.responsibility) < 0.5:
        return Finding.STATEMENT_OTHER
    return None


def _date(a: Profile, b: Profile) -> Finding:
    if not (a.year and b.year):
        return Finding.DATE_MISSING
    if a.year == b.year:
        return Finding.DATE_SAME
    if a.year in b.other_years or b.year in a.other_years:
        return Finding.DATE_SHARED
    return Finding.DATE_NEAR if abs(a.year - b.year) == 1 else Finding.DATE_OTHER


@lru_cache(maxsize=1 << 15)
def _share(ours: str, theirs: str) -> float:
    """How much of the shorter name is in the other, allowing for abbreviations and acronyms."""
    if ours == theirs:
        return 1
    shorter, longer = sorted((ours.split(), theirs.split()), key=lambda found: (len(found), found))
    initials = "".join(word[0] for word in longer)
    found = sum(
        (len(word) > 2 and word in initials)
        or word == initials
        or any(_abbreviates(word, other) or _abbreviates(other, word) or is_slip(word, other) for other in longer)
        for word in shorter
    )
    return 1 if "".join(shorter) in "".join(longer) else found / len(shorter)


def _abbreviates(short: str, long: str) -> bool:
    """`Univ` for University, and `Govt` for Government."""
    return long.startswith(short) or (len(short) > 3 and long.startswith(short[:-1]) and long.endswith(short[-1]))


def _publisher(a: Profile, b: Profile) -> Finding | None:
    if not (a.publisher and b.publisher):
        return None
    share = _share(a.publisher, b.publisher)
    if share > 0.7:
        return Finding.PUBLISHER_SAME
    # "The Society" or "The Author" stands for a name that the record gives elsewhere.
    named = any(
        agent.surname and _share(ours.publisher, agent.surname) > 0.7
        for ours, theirs in ((a, b), (b, a))
        for agent in theirs.agents
        if agent.is_body
    )
    return Finding.PUBLISHER_SHARED if share > 0.3 or named else Finding.PUBLISHER_OTHER


def _place(a: Profile, b: Profile) -> Finding | None:
    if not (a.place and b.place):
        return None
    if a.place[:4] == b.place[:4]:
        return Finding.PLACE_SAME
    return Finding.PLACE_SHARED if _share(a.place, b.place) else Finding.PLACE_OTHER


def _extent(a: Profile, b: Profile) -> Finding | None:
    if a.pages and b.pages:
        gap = abs(a.pages - b.pages)
        if not gap:
            return Finding.EXTENT_SAME
        return Finding.EXTENT_NEAR if gap <= 2 + min(a.pages, b.pages, 400) // 50 else Finding.EXTENT_OTHER
    if a.volumes and b.volumes:
        return (
            Finding.EXTENT_VOLUMES
            if a.volumes == b.volumes or -1 in (a.volumes, b.volumes)
            else Finding.EXTENT_OTHER_VOLUMES
        )
    return Finding.EXTENT_SET if (a.volumes and b.pages) or (b.volumes and a.pages) else None


def _size(a: Profile, b: Profile) -> Finding | None:
    return Finding.SIZE_OTHER if a.height and b.height and abs(a.height - b.height) > 1 else None


def _edition(a: Profile, b: Profile) -> Finding | None:
    if a.edition == b.edition:
        return Finding.EDITION_SAME if a.edition else None
    if not (a.edition and b.edition):
        return None if "1" in (a.edition, b.edition) else Finding.EDITION_ONE
    if (a.edition.isdigit() and b.edition.isdigit()) or {a.edition, b.edition} == {"1", "revised"}:
        return Finding.EDITION_OTHER
    return Finding.EDITION_SAME if _share(a.edition, b.edition) == 1 else Finding.EDITION_WORDED


def _number(a: Profile, b: Profile) -> Finding | None:
    if not set(a.numbers).isdisjoint(b.numbers):
        return Finding.NUMBER_SAME
    if not {*a.marks, *a.numbers}.isdisjoint((*b.marks, *b.numbers)):
        return Finding.MARK_SAME
    return Finding.NUMBER_OTHER if a.numbers and b.numbers else None


def _series(a: Profile, b: Profile) -> Finding | None:
    if not (a.series and b.series):
        return None
    pairs = [(ours, theirs) for ours in a.series for theirs in b.series if ours[0] and theirs[0]]
    shared = [(ours[1].split(), theirs[1].split()) for ours, theirs in pairs if _share(ours[0], theirs[0]) > 0.6]
    numbered = [set(ours) <= set(theirs) or set(theirs) <= set(ours) for ours, theirs in shared if ours and theirs]
    if any(numbered) or any(len(ours[1]) > 1 and ours[1] == theirs[1] for ours, theirs in pairs):
        return Finding.SERIES_NUMBER
    return Finding.SERIES_OTHER_NUMBER if numbered else Finding.SERIES_SAME if shared else Finding.SERIES_OTHER


def _language(a: Profile, b: Profile) -> Finding | None:
    differ = a.languages and b.languages and set(a.languages.split()).isdisjoint(b.languages.split())
    return Finding.LANGUAGE_OTHER if differ else None


def _nature(a: Profile, b: Profile) -> Finding | None:
    return (None, Finding.NATURE_OTHER, Finding.NATURE_SERIALS)[a.is_continuing + b.is_continuing]


def _carrier(a: Profile, b: Profile) -> Finding | None:
    if a.medium is not b.medium:
        # Cataloguers disagree on what a kit or a picture book is.
        return None if a.medium in _MIXED_MEDIA or b.medium in _MIXED_MEDIA else Finding.MEDIUM_OTHER
    return Finding.CARRIER_OTHER if a.carrier and b.carrier and a.carrier != b.carrier else None


def _event(a: Profile, b: Profile) -> Finding | None:
    if a.event_day and b.event_day and a.event_day != b.event_day:
        return Finding.EVENT_OTHER_DAY
    ours, theirs = a.event_place.split(), b.event_place.split()
    if ours and theirs and len(unmatched(ours, theirs)) == len(ours):
        return Finding.EVENT_OTHER_PLACE
    return Finding.EVENT_SAME if a.event_day and b.event_day else None


_FIELDS: tuple[Callable[[Profile, Profile], Finding | None], ...] = (
    *(_statement, _date, _publisher, _place, _extent, _size, _edition),
    *(_number, _series, _language, _nature, _carrier, _event),
)
