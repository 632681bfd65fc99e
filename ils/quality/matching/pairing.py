"""Finding the duplicates among many records."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ils.quality.matching import blocking
from ils.quality.matching.findings import Finding
from ils.quality.matching.profile import Profile
from ils.quality.matching.scoring import are_worth_judging, judge

Wanted = Callable[[int, int], bool]
Advance = Callable[[float], None]
"""Hears what fraction of the work is done."""
_REPORT_EVERY = 2000


class Pair(NamedTuple):
    """Two records, by their positions."""

    a: int
    b: int
    score: int
    findings: tuple[Finding, ...]


def candidates(records: Sequence[Profile], wanted: Wanted | None, advance: Advance | None) -> Iterator[tuple[int, int]]:
    """Each pair once, however many keys it shares."""
    seen: set[int] = set()
    looked_at = 0
    for stage, keys in enumerate(blocking.KEYS):
        blocks = blocking.blocks(records, keys)
        for done, block in enumerate(blocks):
            for a, b in blocking.pairs_in(block, records):
                if advance and not looked_at % _REPORT_EVERY:
                    advance((stage + done / len(blocks)) / len(blocking.KEYS))
                looked_at += 1
                pair = a * len(records) + b
                if pair not in seen and (not wanted or wanted(a, b)) and are_worth_judging(records[a], records[b]):
                    seen.add(pair)
                    yield a, b


def likely_pairs(
    records: Sequence[Profile], least: int, wanted: Wanted | None = None, advance: Advance | None = None
) -> list[Pair]:
    """The pairs that score at least so much, best first."""
    judged = (Pair(a, b, *judge(records[a], records[b])) for a, b in candidates(records, wanted, advance))
    return sorted((pair for pair in judged if pair.score >= least), key=lambda pair: (-pair.score, pair.a, pair.b))
