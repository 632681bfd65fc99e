"""Gathering many records into works."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ils.quality.matching.clusters import Clusters
from ils.quality.matching.pairing import Advance
from ils.quality.matching.works import WorkProfile, same_work

NEIGHBOURS = 15
_REPORT_EVERY = 2000
Pairs = Iterable[tuple[int, int]]


def work_pairs(records: Sequence[WorkProfile], advance: Advance | None = None) -> Iterator[tuple[int, int]]:
    """Enough pairs of positions to connect the records of each work, those described identically first."""
    first_of: dict[WorkProfile, int] = {}
    blocks: dict[str, list[int]] = defaultdict(list)
    for at, record in enumerate(records):
        if (first := first_of.setdefault(record, at)) == at:
            for key in record.keys:
                blocks[key].append(at)
        elif same_work(record, record):
            yield first, at
    seen: set[int] = set()
    for done, block in enumerate(blocks.values()):
        if advance and not done % _REPORT_EVERY:
            advance(done / len(blocks))
        block.sort(key=lambda at: (records[at].creators[:1] and records[at].creators[0].surname) or "")
        block.sort(key=lambda at: records[at].titles[-1].opening)
        for place, a in enumerate(block, 1):
            for b in block[place : place + NEIGHBOURS]:
                if (pair := min(a, b) * len(records) + max(a, b)) not in seen:
                    seen.add(pair)
                    if same_work(records[a], records[b]):
                        yield a, b


def works_among(
    records: Sequence[WorkProfile], joined: Pairs = (), apart: Pairs = (), advance: Advance | None = None
) -> list[list[int]]:
    """The positions of each work's records. What people have joined or kept apart comes first."""
    clusters = Clusters(apart)
    for pairs in (joined, work_pairs(records, advance)):
        for a, b in pairs:
            clusters.join(a, b)
    return clusters.groups()
