"""The pairs that wait for a decision, and the groups that they make."""

from collections.abc import Collection, Iterable

from sqlalchemy import delete, select, update

from ils.core.bulk import batched
from ils.core.work import Work
from ils.quality.matching.clusters import Clusters
from ils.quality.matching.profile import profile_of
from ils.quality.matching.scoring import Verdict, judge
from ils.quality.rulings import Couple, couple, ruled
from ils.quality.sources import from_catalogue
from schema.quality import DuplicatePair
from schema.terms.quality import PairOrigin, RulingKind


def verdict_on(work: Work, a: int, b: int) -> Verdict:
    return judge(*(profile_of(marc, summary) for _name, marc, summary in from_catalogue(work, (a, b))))


def clusters_of(work: Work, record_ids: Collection[int]) -> set[int]:
    named = DuplicatePair.record_id.in_(record_ids) | DuplicatePair.other_id.in_(record_ids)
    return set(work.db.scalars(select(DuplicatePair.cluster).where(named)))


def recluster(work: Work, clusters: Iterable[int]) -> None:
    """After pairs were added to these groups or taken from them."""
    columns = select(DuplicatePair.id, DuplicatePair.record_id, DuplicatePair.other_id, DuplicatePair.cluster)
    pairs = [
        row for some in batched(clusters) for row in work.db.execute(columns.where(DuplicatePair.cluster.in_(some)))
    ]
    connected = Clusters()
    for _id, a, b, _cluster in pairs:
        connected.join(a, b)
    if moved := [{"id": n, "cluster": connected.root(a)} for n, a, _b, was in pairs if connected.root(a) != was]:
        work.db.execute(update(DuplicatePair), moved)


def queue_pair(work: Work, a: int, b: int, origin: PairOrigin, note: str = "") -> DuplicatePair:
    low, high = couple(a, b)
    pair = work.db.scalar(select(DuplicatePair).filter_by(record_id=low, other_id=high))
    pair = pair or DuplicatePair(record_id=low, other_id=high, cluster=low)
    pair.score, pair.origin, pair.note = verdict_on(work, low, high).score, origin, note
    pair.staff_id = None if origin is PairOrigin.FOUND else work.actor.staff_id
    work.db.add(pair)
    work.db.flush()
    recluster(work, clusters_of(work, (a, b)))
    return pair


def withdraw_pairs(work: Work, couples: Collection[Couple]) -> None:
    clusters = clusters_of(work, {number for each in couples for number in each})
    for low, high in couples:
        work.db.execute(delete(DuplicatePair).filter_by(record_id=low, other_id=high))
    recluster(work, clusters)


def hand_pairs_over(work: Work, dropped: Collection[int], kept: int) -> None:
    """Whatever waited to be compared with a dropped record now waits with the kept one."""
    clusters = clusters_of(work, [*dropped, kept])
    pairs = work.db.scalars(select(DuplicatePair).where(DuplicatePair.cluster.in_(clusters))).all()
    taken = {(pair.record_id, pair.other_id) for pair in pairs}
    settled = ruled(work, RulingKind.NOT_DUPLICATES, [kept])
    for pair in pairs:
        ends = (pair.record_id, pair.other_id)
        low, high = now = couple(*(kept if end in dropped else end for end in ends))
        if low == high or now in settled or (now != ends and now in taken):
            work.db.delete(pair)
        elif now != ends:
            pair.record_id, pair.other_id, pair.score = low, high, verdict_on(work, low, high).score
            taken.add(now)
    work.db.flush()
    recluster(work, clusters)
