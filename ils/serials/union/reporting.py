"""Holdings that a library reports in a file, set against those that it has in the union list."""

from collections import Counter

from sqlalchemy import select

from ils.catalogue.holders import GONE
from ils.catalogue.items import set_shelfmark
from ils.core.work import Work
from ils.serials.union.runs import IS_RUN, new_run, restate
from schema.catalogue import Record
from schema.holdings import Item
from schema.people import Partner


class Reporter:
    """Reporting the same runs again changes nothing."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self._met: set[int] = set()
        self.counts = Counter[str](added=0, updated=0, unchanged=0)

    def report(self, record: Record, library: Partner, shelfmark: str, holdings: str, barcode: str = "") -> Item:
        """The run meant is the one of that item number; else the one with that statement, or that shelf mark."""
        query = select(Item).filter_by(record_id=record.id, library_id=library.id).where(IS_RUN)
        runs = [run for run in self._work.db.scalars(query.where(Item.status.not_in(GONE)).order_by(Item.id))]
        free = [run for run in runs if run.id not in self._met]
        likely = (
            *(run for run in free if run.barcode == barcode),
            *(run for run in runs if (run.shelfmark, run.holdings) == (shelfmark, holdings)),
            *(run for run in free if run.holdings == holdings),
            *(run for run in free if run.shelfmark == shelfmark),
        )
        if not likely:
            run, outcome = new_run(self._work, record, library, shelfmark, holdings), "added"
        else:
            run = likely[0]
            outcome = "unchanged" if (run.shelfmark, run.holdings) == (shelfmark, holdings) else "updated"
            restate(self._work, run, holdings)
            set_shelfmark(run, shelfmark)
        self._met.add(run.id)
        self.counts[outcome] += 1
        return run
