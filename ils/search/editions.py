"""Folding the editions of one work into one line of the results."""

from collections import Counter

from sqlalchemy import func, orm, select

from ils.core.bulk import batched
from ils.search.selection import Order, Selection
from schema.quality import WorkMember


def folded(db: orm.Session, found: Selection, total: int, wanted: int, order: Order) -> tuple[dict[int, int], int]:
    """The first lines, each the best record of its work with how many were found; and how many lines there are."""
    members = select(WorkMember.work_id, func.count()).where(WorkMember.record_id.in_(found.ids(db)))
    sizes = Counter({work: count for work, count in db.execute(members.group_by(WorkMember.work_id))})
    lines, fetching = total - sizes.total() + len(sizes), min(wanted, total)
    firsts: dict[int, tuple[int, int]] = {}
    while len(firsts) < min(wanted, lines) and fetching < 4 * total:
        ids = found.first(db, min(fetching, total), order, total)
        in_works = select(WorkMember.record_id, WorkMember.work_id)
        works = {
            n: work for some in batched(ids) for n, work in db.execute(in_works.where(WorkMember.record_id.in_(some)))
        }
        for number in ids:
            firsts.setdefault(works.get(number, -number), (number, sizes[works[number]] if number in works else 1))
        fetching *= 4
    return dict(list(firsts.values())[:wanted]), lines
