"""What people have decided about pairs, which no later search may overrule."""

from collections.abc import Collection, Iterable

from sqlalchemy import delete, select

from ils.core.bulk import batched
from ils.core.work import Work
from schema.quality import Campaign, Ruling
from schema.terms.quality import RulingKind

Couple = tuple[int, int]
"""Two numbers, the lower first."""


def couple(a: int, b: int) -> Couple:
    return (a, b) if a < b else (b, a)


def ruled(work: Work, kind: RulingKind, numbers: Collection[int] | None = None) -> set[Couple]:
    """All of that kind, or those that name any of these numbers."""
    every = select(Ruling.low, Ruling.high).where(Ruling.kind == kind)
    queries = [every]
    if numbers is not None:
        queries = [every.where(end.in_(some)) for some in batched(numbers) for end in (Ruling.low, Ruling.high)]
    return {(low, high) for query in queries for low, high in work.db.execute(query)}


def rule(work: Work, kind: RulingKind, couples: Iterable[Couple], campaign: Campaign | None = None) -> None:
    wanted = set(couples)
    who = {"made_on": work.today, "staff_id": work.actor.staff_id, "campaign_id": campaign.id if campaign else None}
    new = wanted - ruled(work, kind, {low for low, _high in wanted})
    work.db.add_all(Ruling(kind=kind, low=low, high=high, **who) for low, high in sorted(new))
    work.db.flush()


def overrule(work: Work, kind: RulingKind, couples: Iterable[Couple]) -> None:
    for low, high in couples:
        work.db.execute(delete(Ruling).filter_by(kind=kind, low=low, high=high))


def carry_rulings(work: Work, dropped: int, kept: int) -> list[int]:
    """What was decided about a record holds for the one that it is merged into. Returns the new rulings' ids."""
    carried = []
    for kind in (RulingKind.NOT_DUPLICATES, RulingKind.SAME_WORK, RulingKind.OTHER_WORKS):
        others = {low + high - dropped for low, high in ruled(work, kind, [dropped])} - {kept}
        new = {couple(kept, other) for other in others} - ruled(work, kind, [kept])
        carried += [Ruling(kind=kind, low=low, high=high) for low, high in sorted(new)]
    work.db.add_all(carried)
    work.db.flush()
    return [ruling.id for ruling in carried]
