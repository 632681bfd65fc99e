"""A person's correction of the grouping, which survives every regrouping."""

from dataclasses import dataclass
from itertools import pairwise, product

from ils.catalogue.levels import title_level
from ils.catalogue.refs import RecordRef
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.quality.rulings import Couple, couple, overrule, rule, ruled
from ils.quality.works.regrouping import editions_of, regroup
from ils.quality.works.showing import members_of, work_id_of
from schema.terms.quality import RulingKind


@dataclass(frozen=True)
class Regrouped:
    records: tuple[int, ...]
    """Those that are now of one work with the record first named."""


def _across(work: Work, kind: RulingKind, ours: set[int], theirs: set[int]) -> list[Couple]:
    return [pair for pair in ruled(work, kind, ours) if not theirs.isdisjoint(pair)]


@transaction("work.split")
def split_work(work: Work, records: tuple[RecordRef, ...]) -> Regrouped:
    """Take records out of their work.

    Several make a work of their own.
    """
    title_level(work)
    if len(works := {work_id_of(work, each) for each in records}) != 1:
        raise Invalid(_("Choose records of one work."), argument="records")
    leaving = {each.id for each in records}
    if not (staying := set(members_of(work, works.pop())) - leaving):
        raise Invalid(
            _("That is the whole work. Choose only the records that do not belong to it."), argument="records"
        )
    overrule(work, RulingKind.SAME_WORK, _across(work, RulingKind.SAME_WORK, leaving, staying))
    rule(work, RulingKind.OTHER_WORKS, (couple(*pair) for pair in product(leaving, staying)))
    rule(work, RulingKind.SAME_WORK, pairwise(sorted(leaving)))
    regroup(work, leaving | staying)
    return Regrouped(tuple(sorted(leaving | editions_of(work, leaving))))


@transaction("work.join")
def join_works(work: Work, record: RecordRef, other: RecordRef) -> Regrouped:
    """Say that two records, with their other editions, are one work."""
    title_level(work)
    if record is other:
        raise Invalid(_("That is the same record. Choose another edition or a translation."), argument="other")
    ours, theirs = ({each.id} | editions_of(work, [each.id]) for each in (record, other))
    if ours != theirs:
        overrule(work, RulingKind.OTHER_WORKS, _across(work, RulingKind.OTHER_WORKS, ours, theirs))
    rule(work, RulingKind.SAME_WORK, [couple(record.id, other.id)])
    regroup(work, ours | theirs)
    return Regrouped(tuple(sorted(editions_of(work, [record.id]))))
