"""Which headings of the author file name one person or body."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ils.quality.matching.agents import Agent, dates_conflict, same_forename
from ils.quality.matching.wording import sound
from schema.terms import N_, Term

NEIGHBOURS = 30
LIVING_MEMORY = 100


class Clue(Term):
    SAME_NAME = "same_name", N_("Same name")
    INITIALS = "initials", N_("Same surname, with initials or fewer forenames")
    SPELLING = "spelling", N_("Same name in another spelling")
    SAME_DATES = "same_dates", N_("Dates agree")
    SAME_TITLE = "same_title", N_("A title in common")
    AMBIGUOUS = "ambiguous", N_("Could be any of several people")
    OTHER_TIME = "other_time", N_("Published only outside the other's lifetime")


POINTS = {Clue.SAME_NAME: 82, Clue.SPELLING: 76, Clue.INITIALS: 72, Clue.SAME_DATES: 16, Clue.SAME_TITLE: 16}
POINTS |= {Clue.AMBIGUOUS: -14, Clue.OTHER_TIME: -14}


class Output(NamedTuple):
    """What the catalogue has under a heading."""

    titles: frozenset[str] = frozenset()
    first_year: int | None = None


class Namesakes(NamedTuple):
    a: int
    b: int
    score: int
    clues: tuple[Clue, ...]


def _name_clue(ours: Agent, theirs: Agent) -> Clue | None:
    if dates_conflict(ours, theirs) or bool(ours.forenames) != bool(theirs.forenames):
        return None
    if ours.forenames == theirs.forenames:
        return Clue.INITIALS if ours.forenames and max(map(len, ours.forenames)) == 1 else Clue.SAME_NAME
    pairs = list(zip(ours.forenames, theirs.forenames, strict=False))
    if not all(same_forename(*pair) and (min(map(len, pair)) == 1 or _is_respelt(*pair)) for pair in pairs):
        return None
    in_full = len(ours.forenames) == len(theirs.forenames) and all(min(map(len, pair)) > 1 for pair in pairs)
    return Clue.SPELLING if in_full else Clue.INITIALS


def _is_respelt(ours: str, theirs: str) -> bool:
    """Paul is not Paula, nor Jean Jeanne."""
    shorter, longer = sorted((sound(ours), sound(theirs)), key=len)
    return shorter == longer or not (longer.startswith(shorter) or shorter[:-1] == longer[:-1])


def _alike(agents: Sequence[Agent]) -> Iterator[tuple[int, int, Clue]]:
    blocks = defaultdict(list)
    for at, agent in enumerate(agents):
        initial = sound(agent.forenames[0])[0] if agent.forenames else ""
        blocks[agent.is_body, agent.surname.replace(" ", ""), initial].append(at)
    for (_is_body, surname, _initial), block in blocks.items():
        block.sort(key=lambda at: agents[at].forenames)
        for place, a in enumerate(block if surname else (), 1):
            for b in block[place : place + NEIGHBOURS]:
                if clue := _name_clue(agents[a], agents[b]):
                    yield min(a, b), max(a, b), clue


def _is_of_another_time(person: Agent, other: Agent, output: Output) -> bool:
    if other.born or other.died or not output.first_year:
        return False
    too_early = person.born is not None and output.first_year < person.born
    return too_early or (person.died is not None and output.first_year > person.died + LIVING_MEMORY)


def likely_namesakes(
    agents: Sequence[Agent], outputs_of: Callable[[set[int]], dict[int, Output]], least: int
) -> list[Namesakes]:
    """Pairs of positions, best first. `outputs_of` is asked only about the headings that look alike."""
    alike = list(_alike(agents))
    outputs = defaultdict(Output, outputs_of({at for a, b, _clue in alike for at in (a, b)}))
    partners = defaultdict(list)
    for a, b, _clue in alike:
        partners[a].append(b)
        partners[b].append(a)
    rivals = Counter(
        at
        for at, others in partners.items()
        for other in others[1:]
        if not _name_clue(agents[others[0]], agents[other])
    )
    found = []
    for a, b, name in alike:
        ours, theirs = agents[a], agents[b]
        same_dates = (ours.born and ours.born == theirs.born) or (ours.died and ours.died == theirs.died)
        same_title = not outputs[a].titles.isdisjoint(outputs[b].titles)
        other_time = _is_of_another_time(ours, theirs, outputs[b]) or _is_of_another_time(theirs, ours, outputs[a])
        holds = {
            Clue.SAME_DATES: same_dates,
            Clue.SAME_TITLE: same_title,
            Clue.AMBIGUOUS: rivals[a] or rivals[b],
            Clue.OTHER_TIME: other_time and not same_title,
        }
        clues = (name, *(clue for clue, found_so in holds.items() if found_so))
        found.append(Namesakes(a, b, min(sum(POINTS[clue] for clue in clues), 100), clues))
    return sorted((pair for pair in found if pair.score >= least), key=lambda pair: (-pair.score, pair.a, pair.b))
