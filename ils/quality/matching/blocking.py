"""Choosing the pairs worth comparing, in time that grows with the number of records and not with its square."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from ils.quality.matching.profile import Profile

SMALL_BLOCK = 12
NEIGHBOURS = 4


def _title_keys(record: Profile) -> Iterable[str]:
    title = record.title
    return {text.replace(" ", "")[:12] for text in (title.opening, title.whole, *record.other_titles) if text}


def _number_keys(record: Profile) -> Iterable[str]:
    return {*record.numbers, *record.marks}


def _author_keys(record: Profile) -> Iterable[str]:
    return {f"{agent.key[:8]} {record.year}" for agent in record.agents[:2]}


def _imprint_keys(record: Profile) -> Iterable[str]:
    """For a slip at the start of a title that has no author."""
    return [f"{record.year} {record.pages} {record.place[:4]}"] if record.year and record.pages else []


KEYS: tuple[Callable[[Profile], Iterable[str]], ...] = (_title_keys, _number_keys, _author_keys, _imprint_keys)
_ORDERS: tuple[Callable[[Profile], tuple[object, ...]], ...] = (
    lambda r: (r.title.whole, r.year or 0, r.agents[0].surname if r.agents else "", r.pages, r.publisher),
    lambda r: (r.year or 0, r.pages, r.title.whole, r.publisher),
    lambda r: (r.agents[0].surname if r.agents else "", r.title.opening, r.year or 0, r.event_day, r.publisher),
)


def blocks(records: Sequence[Profile], keys: Callable[[Profile], Iterable[str]]) -> list[list[int]]:
    """The positions of the records that share each key."""
    by_key: dict[str, list[int]] = defaultdict(list)
    for at, record in enumerate(records):
        for key in keys(record):
            by_key[key].append(at)
    return [block for block in by_key.values() if len(block) > 1]


def pairs_in(block: list[int], records: Sequence[Profile]) -> Iterator[tuple[int, int]]:
    """Every pair of a small block. A large one is sorted in several ways, and only neighbours are paired."""
    if len(block) <= SMALL_BLOCK:
        yield from combinations(block, 2)
        return
    for order in _ORDERS:
        ranked = [at for _place, at in sorted((order(records[at]), at) for at in block)]
        for place, first in enumerate(ranked, 1):
            for second in ranked[place : place + NEIGHBOURS]:
                yield (first, second) if first < second else (second, first)
