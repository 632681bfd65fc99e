"""Searching the whole catalogue for duplicates."""

from dataclasses import dataclass

from sqlalchemy import delete, select

from ils.core.bulk import batched, insert_rows
from ils.core.i18n import _
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.quality.duplicates.scanning import ScoredPair, scan
from ils.quality.duplicates.waiting import recluster
from ils.quality.matching.clusters import Clusters
from ils.quality.rulings import ruled
from ils.quality.settings import Thresholds
from ils.quality.sources import from_catalogue
from schema.catalogue import Record
from schema.quality import DuplicatePair
from schema.terms.quality import PairOrigin, RulingKind

PAIRS_PER_BATCH = 5000


@dataclass(frozen=True)
class Duplicates:
    records: int
    groups: int
    pairs: tuple[ScoredPair, ...]


@transaction("duplicate.find", Access.BATCHES)
def find_duplicates(work: Work) -> Duplicates:
    """Search the catalogue for duplicates.

    What is found takes the place of the last search's findings. Reported pairs stay, and pairs that a person
    has told apart do not come back.
    """
    record_ids = work.db.scalars(select(Record.id).order_by(Record.id)).all()
    found = scan(from_catalogue(work, record_ids, work.watcher), Thresholds.of(work), work.watcher)
    with work.batch():
        work.db.execute(delete(DuplicatePair).where(DuplicatePair.origin == PairOrigin.FOUND))
        told_apart = ruled(work, RulingKind.NOT_DUPLICATES)
        staying = work.db.execute(select(DuplicatePair.record_id, DuplicatePair.other_id)).all()
    pairs = [pair for pair in found.pairs if (pair.a, pair.b) not in told_apart]
    connected = Clusters()
    for a, b in (*staying, *((int(pair.a), int(pair.b)) for pair in pairs)):
        connected.join(a, b)
    for done, some in enumerate(batched(pairs, PAIRS_PER_BATCH)):
        if done:
            work.progress(_("Listing the duplicates"), done * PAIRS_PER_BATCH / len(pairs))
        with work.batch():
            _queue(work, some, connected)
    with work.batch():
        reported = select(DuplicatePair.cluster).where(DuplicatePair.origin != PairOrigin.FOUND)
        recluster(work, {*work.db.scalars(reported), *(connected.root(a) for a, _b in staying)})
    return Duplicates(found.records, len(connected.groups()), tuple(pairs))


def _queue(work: Work, pairs: list[ScoredPair], connected: Clusters) -> None:
    """A record may have been deleted or merged while the search ran."""
    named = {end for pair in pairs for end in (pair.a, pair.b)}
    here = {n for some in batched(named) for n in work.db.scalars(select(Record.id).where(Record.id.in_(some)))}
    rows = [
        (pair.a, pair.b, connected.root(int(pair.a)), pair.score, str(PairOrigin.FOUND))
        for pair in pairs
        if pair.a in here and pair.b in here
    ]
    insert_rows(work.db, DuplicatePair, "record_id other_id cluster score origin", rows, new_only=True)
