"""Deciding whether an arriving record is new, is here already, or is a later state of one that is."""

from collections import defaultdict
from dataclasses import dataclass, field

from sqlalchemy import select

from ils.catalogue.derived import Derived
from ils.catalogue.likeness import likeness
from ils.catalogue.loading.arrival import Arrival, Outcome, Target
from ils.catalogue.origins import digest
from ils.catalogue.redirects import record_or_survivor
from ils.catalogue.store import marc_of
from ils.core.among import among
from ils.core.dependants import is_depended_on
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.copies import CopyMapping, without_copies
from ils.marc.describe import describe
from ils.marc.numbers import standard_number
from ils.marc.record import Record as MarcRecord
from schema.catalogue import Record
from schema.loads import RecordOrigin

MOST_NAMESAKES_COMPARED = 10
_ORIGINS = (
    select(
        *(RecordOrigin.control_number, RecordOrigin.record_id, RecordOrigin.agency, RecordOrigin.digest),
        *(RecordOrigin.source, RecordOrigin.load_id, RecordOrigin.matched),
    )
    .where(among(RecordOrigin.control_number, "numbers"))
    .order_by(RecordOrigin.id)
)


@dataclass(slots=True)
class Known:
    """A record that has been seen under a control number."""

    target: Target
    agency: str
    digest: str
    source: str
    in_this_file: bool
    matched: bool = False
    body: str | None = None
    marc: MarcRecord | None = None
    unwritten: Derived | None = None


@dataclass
class Plan:
    """What one batch will write."""

    add: list[Arrival] = field(default_factory=list)
    replace: list[Arrival] = field(default_factory=list)
    delete: list[Arrival] = field(default_factory=list)
    repeats: list[Arrival] = field(default_factory=list)
    """The same record again with other copies, as some systems export it."""
    matches: list[Arrival] = field(default_factory=list)
    """Duplicates of records that are here, which only bring their copies."""


def _body(marc: MarcRecord, mapping: CopyMapping | None) -> str:
    bare = without_copies(marc, mapping)
    return digest(MarcRecord("", [field for field in bare.fields if field.tag != "005"], marc.flavour).pack())


class Recogniser:
    def __init__(self, work: Work, source: str, level: int, deletions: bool, mapping: CopyMapping | None) -> None:
        self._mapping = mapping
        self._work, self._source, self._level, self._deletions = work, source, level, deletions
        self.load_id: int | None = None
        self._known: dict[str, list[Known]] = {}
        self._unwritten: dict[str, list[Known]] = defaultdict(list)
        self._to_abridge: list[Known] = []

    def look_up(self, numbers: set[str]) -> None:
        self._known = {}
        rows = self._work.db.connection().execute(_ORIGINS, {"numbers": numbers}) if numbers else ()
        for number, record, agency, content, source, load, matched in rows:
            if source == self._source or not self._source:
                ours = load is not None and load == self.load_id
                self._known.setdefault(number, []).append(Known(Target(record), agency, content, source, ours, matched))

    def namesakes(self, number: str) -> list[Known]:
        """Oldest first. A load that names no source recognises the records of any."""
        return self._known.get(number, []) + self._unwritten.get(number, [])

    def plan(self, arrivals: list[Arrival]) -> Plan:
        plan = Plan()
        for arrival in arrivals:
            namesakes = self.namesakes(arrival.origin.control_number)
            if self._deletions and arrival.is_deleted:
                self._plan_deletion(arrival, namesakes, plan)
            elif not (
                (namesakes and self._plan_known(arrival, namesakes, plan))
                or (arrival.twin and self._plan_match(arrival, plan))
            ):
                self._plan_addition(arrival, plan, clashes=bool(namesakes))
        return plan

    def batch_done(self, *, written: bool) -> None:
        """What was written is looked up from now on; a dry run must remember it instead, and briefly."""
        if written:
            self._unwritten.clear()
            self._to_abridge.clear()
        while self._to_abridge:
            known = self._to_abridge.pop()
            known.body, known.unwritten = self._body_of(known), None

    def _plan_match(self, arrival: Arrival, plan: Plan) -> bool:
        """The twin was found before the lock was taken, and may have gone since."""
        assert arrival.twin is not None
        held = record_or_survivor(self._work.db, arrival.twin.record) if arrival.twin.record else None
        target = Target(held.id) if held else arrival.follows and arrival.follows.target
        if not target or any(going.target == target for going in plan.delete):
            return False
        if not arrival.twin.sure:
            message = _("It may repeat “{title}” (score {score}), which is for a person to decide.")
            arrival.notes.append(message.format(title=held.title if held else "", score=arrival.twin.score))
            return False
        arrival.outcome, arrival.target = Outcome.UNCHANGED, target
        plan.matches.append(arrival)
        self._remember(arrival)
        return True

    def _plan_addition(self, arrival: Arrival, plan: Plan, *, clashes: bool) -> None:
        arrival.outcome, arrival.target = Outcome.ADDED, Target()
        plan.add.append(arrival)
        self._remember(arrival)
        number = arrival.origin.control_number
        if clashes:
            arrival.notes.append(_("Another record has the control number {number}; both are kept.", number=number))
        if number == arrival.origin.digest:
            arrival.notes.append(_("It has no control number, so a later load cannot update it."))
        if not arrival.derived.summary.title.text:
            arrival.notes.append(_("It has no title."))
        if arrival.is_deleted:
            arrival.notes.append(_("Its source marks it as deleted; it was loaded, as deletions were not asked for."))
        for kind, text, valid in arrival.derived.summary.numbers:
            # A number that the record itself cancels is not valid either, but nothing is wrong with it.
            if not valid and not ((read := standard_number(kind, text)) and read.valid):
                arrival.notes.append(_("The {kind} {number} is not valid.", kind=kind.label, number=text))

    def _plan_known(self, arrival: Arrival, namesakes: list[Known], plan: Plan) -> bool:
        same = next((known for known in namesakes if known.digest == arrival.origin.digest), None)
        recent = namesakes[-MOST_NAMESAKES_COMPARED:]
        same = same or next((known for known in recent if self._is_as_held(known, arrival)), None)
        if same:
            arrival.outcome, arrival.target, same.in_this_file = Outcome.UNCHANGED, same.target, True
            return True
        earlier_in_file = [known for known in recent if known.in_this_file]
        body = _body(arrival.derived.marc, self._mapping) if earlier_in_file else None
        if repeated := next((known for known in earlier_in_file if self._body_of(known) == body), None):
            arrival.outcome, arrival.target = Outcome.UNCHANGED, repeated.target
            plan.repeats.append(arrival)
            self._remember(arrival)
            return True
        earlier = self._earlier_state(arrival, recent)
        if earlier is None:
            return False
        arrival.outcome, arrival.target, earlier.in_this_file = Outcome.UNCHANGED, earlier.target, True
        if arrival.is_deleted:
            arrival.notes.append(_("Its source marks it as deleted; it is kept, as deletions were not asked for."))
        elif reason := self._protection(earlier):
            arrival.notes.append(_("Not updated: {reason}", reason=reason))
        else:
            arrival.outcome = Outcome.UPDATED
            plan.replace.append(arrival)
            self._remember(arrival)
        return True

    def _plan_deletion(self, arrival: Arrival, namesakes: list[Known], plan: Plan) -> None:
        arrival.outcome = Outcome.UNCHANGED
        held = self._earlier_state(arrival, namesakes[-MOST_NAMESAKES_COMPARED:])
        if held is None:
            return
        needed = self._work.db.scalar(select(is_depended_on(Record)).select_from(Record).filter_by(id=held.target.id))
        if reason := _("it has copies, orders or loans.") if needed else self._protection(held):
            arrival.notes.append(_("Not deleted: {reason}", reason=reason))
        else:
            arrival.outcome, arrival.target, arrival.copies, held.in_this_file = (
                Outcome.UPDATED,
                held.target,
                [],
                True,
            )
            plan.delete.append(arrival)

    def _earlier_state(self, arrival: Arrival, namesakes: list[Known]) -> Known | None:
        """Only the same source's record, and never a plainly different one. A deletion may be just a number."""
        summary = arrival.derived.summary
        bare_deletion = arrival.is_deleted and not summary.title.text
        scored = [
            (1.0 if bare_deletion else likeness(describe(held), summary), known)
            for known in namesakes
            if (known.source, known.agency) == (self._source, arrival.origin.agency)
            and not known.in_this_file
            and (held := self._marc_of(known))
        ]
        score, best = max(scored, key=lambda pair: pair[0], default=(0.0, None))
        return best if score else None

    def _protection(self, known: Known) -> str | None:
        record = self._work.db.get_one(Record, known.target.id)
        if known.matched:
            return _("it was matched to a record from elsewhere.")
        if record.corrected:
            return _("it has been corrected here.")
        if record.level > self._level:
            return _("it has level {level}, above this load's.", level=record.level)
        return None

    def _remember(self, arrival: Arrival) -> None:
        assert arrival.target is not None
        agency, number, content = arrival.origin
        known = Known(arrival.target, agency, content, self._source, True, unwritten=arrival.derived)
        self._unwritten[number].append(known)
        self._to_abridge.append(known)

    def _is_as_held(self, known: Known, arrival: Arrival) -> bool:
        """As when our own export comes back with a correction made here."""
        held = None if known.in_this_file else self._marc_of(known)
        return held is not None and held.pack() == arrival.packed

    def _marc_of(self, known: Known) -> MarcRecord | None:
        if known.unwritten:
            return known.unwritten.marc
        if known.marc is None and (number := known.target.id):
            known.marc = marc_of(self._work, [number]).get(number)
        return known.marc

    def _body_of(self, known: Known) -> str | None:
        if known.body is None and (marc := self._marc_of(known)):
            known.body = _body(marc, self._mapping)
        return known.body
