"""One load: each batch is read and prepared without the lock, then decided and written under it."""

from collections import Counter
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass

from sqlalchemy import delete

from ils.catalogue import store
from ils.catalogue.links import tie_links
from ils.catalogue.loading.arrival import Arrival, Outcome, Target
from ils.catalogue.loading.filing import KINDS, Filer
from ils.catalogue.loading.recognising import Plan, Recogniser
from ils.catalogue.loading.shelving import Shelver
from ils.catalogue.loading.twins import TWIN_FINDERS
from ils.catalogue.origins import LONGEST_NUMBER, insert_origins
from ils.core.bulk import batched
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc.copies import CopyMapping, parent_number
from ils.marc.detect import RecordKind
from schema.loads import Load, LoadNote, RecordOrigin
from schema.terms.catalogue import ChangeKind, LoadState

MOST_NOTES_RETURNED = 100
MOST_WARNINGS_KEPT = 10_000
MOST_HOLDINGS_WAITING = 20_000
_COUNTS = (*map(str, Outcome), "deleted", "matched", "items", "warnings")


@dataclass(frozen=True)
class Terms:
    """What the person asked of a load."""

    file_name: str
    source: str
    library_id: int | None
    level: int
    deletions: bool
    dry_run: bool
    mapping: CopyMapping | None
    match: bool


@dataclass(frozen=True)
class NoteLine:
    position: int
    rejected: bool
    title: str
    message: str


class Loader:
    def __init__(self, work: Work, terms: Terms) -> None:
        self._work, self._terms = work, terms
        self._recogniser = Recogniser(work, terms.source, terms.level, terms.deletions, terms.mapping)
        self._shelver = Shelver(work, terms.library_id)
        self._filer = Filer(work, terms.source, terms.level, deletions=terms.deletions)
        self._last_title: Target | None = None
        self._waiting_holdings: list[Arrival] = []
        self.load_id: int | None = None
        self.counts = Counter[str](dict.fromkeys(_COUNTS, 0))
        self.notes: list[NoteLine] = []

    def prepare(self, arrivals: list[Arrival]) -> None:
        """Work out all that is derived from those that are not here already. `take` does it if need be."""
        titles = [a for a in arrivals if a.kind is RecordKind.BIBLIOGRAPHIC and not a.is_prepared]
        self._recogniser.look_up({arrival.origin.control_number for arrival in titles})
        for arrival in titles:
            known = self._recogniser.namesakes(arrival.origin.control_number)
            if not (known and any(record.digest == arrival.origin.digest for record in known)):
                arrival.prepare()

    def take(self, arrivals: list[Arrival]) -> None:
        self.prepare(arrivals)
        if self._terms.match:
            self._find_twins([arrival for arrival in arrivals if arrival.is_prepared])
        self._batch(arrivals, last=False)

    @property
    def unknown_libraries(self) -> list[str]:
        return sorted(self._shelver.unknown_libraries)

    def _find_twins(self, arrivals: list[Arrival]) -> None:
        for find in TWIN_FINDERS.all().values():
            for arrival, twin in zip(arrivals, find(self._work, [a.derived for a in arrivals]), strict=True):
                arrival.twin = twin
                arrival.follows = None if twin is None or twin.earlier is None else arrivals[twin.earlier]

    def finish(self) -> None:
        """Holdings that came before their titles get their turn."""
        waiting, self._waiting_holdings = self._waiting_holdings, []
        for some in batched(waiting):
            self._batch(some, last=True)
        if self.load_id:
            with self._work.batch():
                self._work.db.get_one(Load, self.load_id).state = LoadState.FINISHED

    def _batch(self, arrivals: list[Arrival], *, last: bool) -> None:
        writing = not self._terms.dry_run
        titles = [arrival for arrival in arrivals if arrival.kind is RecordKind.BIBLIOGRAPHIC]
        numbers = {a.origin.control_number for a in titles} | {_parent(a) for a in arrivals if a.is_holdings}
        with self._work.batch() if writing else nullcontext():
            self._recogniser.look_up(numbers)
            plan = self._recogniser.plan(titles)
            self._attach_holdings(arrivals, last=last)
            if headings := [arrival for arrival in arrivals if arrival.kind in KINDS]:
                self.counts["deleted"] += self._filer.take(headings, self._load().id if writing else None)
            copies = self._shelver.plan(arrivals)
            settled = [arrival for arrival in arrivals if arrival.outcome]
            self.counts.update(str(arrival.outcome) for arrival in settled)
            self.counts.update(deleted=len(plan.delete), matched=len(plan.matches), items=len(copies))
            notes = self._notes(settled)
            if writing:
                load = self._load()
                self._write(plan, load.id)
                self._shelver.write(copies, load.id)
                self._work.db.add_all(LoadNote(load_id=load.id, raw=raw or None, **vars(n)) for n, raw in notes)
        self._recogniser.batch_done(written=writing)

    def _attach_holdings(self, arrivals: Iterable[Arrival], *, last: bool) -> None:
        """By the title's control number; a holdings record that names none belongs to the title before it."""
        for arrival in arrivals:
            if not arrival.is_holdings:
                self._last_title = arrival.target
                continue
            number = _parent(arrival)
            known = self._recogniser.namesakes(number)
            arrival.target = known[-1].target if known else None if number else self._last_title
            if arrival.target:
                arrival.outcome = Outcome.UNCHANGED
            elif number and not last and len(self._waiting_holdings) < MOST_HOLDINGS_WAITING:
                self._waiting_holdings.append(arrival)
            else:
                arrival.reject(_("These are holdings of a title that is not here ({number}).", number=number or "?"))

    def _notes(self, arrivals: list[Arrival]) -> list[tuple[NoteLine, bytes]]:
        """Every rejection is kept, with the record's bytes; of warnings, only the first many."""
        kept = []
        for arrival in arrivals:
            if not arrival.notes:
                continue
            rejected = arrival.outcome is Outcome.REJECTED
            self.counts["warnings"] += not rejected
            if rejected or self.counts["warnings"] <= MOST_WARNINGS_KEPT:
                kept.append(
                    (
                        NoteLine(arrival.position, rejected, arrival.title, " ".join(arrival.notes)),
                        arrival.raw,
                    )
                )
        self.notes = sorted(self.notes + [note for note, _raw in kept], key=lambda note: not note.rejected)
        del self.notes[MOST_NOTES_RETURNED:]
        return kept

    def _load(self) -> Load:
        work, terms = self._work, self._terms
        if self.load_id:
            load = work.db.get_one(Load, self.load_id)
        else:
            load = Load(file_name=terms.file_name, source=terms.source, state=LoadState.UNFINISHED)
            load.started_at, load.staff_id = work.now, work.actor.staff_id
            load.library_id = terms.library_id or work.actor.library_id
            work.db.add(load)
            work.db.flush()
            self.load_id = self._recogniser.load_id = work.entry.result_id = load.id
        for name, count in self.counts.items():
            setattr(load, name, count)
        return load

    def _write(self, plan: Plan, load_id: int) -> None:
        work, terms = self._work, self._terms
        for arrival, number in zip(plan.add, store.new_record_ids(work, len(plan.add)), strict=True):
            assert arrival.target is not None
            arrival.target.id = number
        store.add_records(work, {_id(arrival): arrival.derived for arrival in plan.add}, terms.level, load_id)

        replaced = {_id(arrival): arrival.derived for arrival in plan.replace}
        store.note_changes(work, ChangeKind.EDIT, list(replaced), load_id)
        store.replace_records(work, replaced, terms.level, corrected=False)
        for arrival in plan.replace:
            superseded = delete(RecordOrigin).filter_by(record_id=_id(arrival), source=terms.source)
            work.db.execute(superseded.filter_by(control_number=arrival.origin.control_number))

        written = plan.add + plan.replace
        insert_origins(work, [(_id(a), a.origin) for a in written + plan.repeats], terms.source, load_id)
        insert_origins(work, [(_id(a), a.origin) for a in plan.matches], terms.source, load_id, matched=True)
        tie_links(work, [_id(arrival) for arrival in written + plan.matches])

        deleted = [_id(arrival) for arrival in plan.delete]
        store.note_changes(work, ChangeKind.DELETE, deleted, load_id)
        store.delete_records(work, deleted)


def _parent(holdings: Arrival) -> str:
    return parent_number(holdings.marc).strip()[:LONGEST_NUMBER] if holdings.marc else ""


def _id(arrival: Arrival) -> int:
    assert arrival.target is not None
    assert arrival.target.id is not None
    return arrival.target.id
