"""Correcting a field across a search result or a load, with a preview and an undo."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

from sqlalchemy import exists, select

from ils.catalogue.changes.journal import drop_proposals
from ils.catalogue.changes.undoing import undo_changes
from ils.catalogue.levels import title_level
from ils.catalogue.loading.history import AnyLoadRef
from ils.catalogue.saving import save_record, write_journalled
from ils.catalogue.store import marc_of
from ils.core.batches import short_batches
from ils.core.errors import Invalid, Refused
from ils.core.i18n import N_, _
from ils.core.kinds import Line
from ils.core.notes import noted
from ils.core.refs import Numbered
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.editing.facts import field_fact
from ils.marc.editing.replacing import Action, Correction, new_fault
from ils.marc.record import Record as MarcRecord
from ils.search.request import By, Search
from ils.search.sets import Finder
from schema.catalogue import CatalogueChange, Record, Replacement
from schema.loads import RecordOrigin
from schema.people import Staff
from schema.terms.catalogue import ChangeState, Flavour

MOST_EXAMPLES = 200
ReplacementRef = Annotated[Replacement, Numbered(Replacement, N_("There is no correction {text}."))]


@dataclass(frozen=True)
class Example:
    record: int
    title: str
    before: tuple[str, ...]
    after: tuple[str, ...]
    fault: str
    """Why the record is left as it is, if it is."""


@dataclass(frozen=True)
class Replaced:
    id: int | None
    dry_run: bool
    examined: int
    changed: int
    proposed: int
    """Records above the actor's level."""
    faulty: int
    examples: tuple[Example, ...]


@dataclass(frozen=True)
class ReplacementLine:
    id: int
    description: str
    made_at: datetime
    who: str | None
    changed: int
    proposed: int
    undone: bool


@dataclass(frozen=True)
class Unreplaced:
    id: int
    restored: int
    kept: int
    """Records in which the same field has been changed again, or that are now above the actor's level."""


@dataclass
class _Run:
    work: Work
    correction: Correction
    description: str
    id: int | None = None
    changed: int = 0
    proposed: int = 0
    faulty: int = 0
    examples: list[Example] = field(default_factory=list)

    def plan(self, record_ids: Sequence[int]) -> list[tuple[Record, MarcRecord]]:
        held, level, planned = marc_of(self.work, record_ids), title_level(self.work), []
        wanted = {n: new for n, marc in held.items() if (new := self.correction.applied_to(marc)) != marc}
        for record in self.work.db.scalars(select(Record).where(Record.id.in_(wanted)).order_by(Record.id)):
            old, new = held[record.id], wanted[record.id]
            if fault := new_fault(old, new):
                self.faulty += 1
            else:
                planned.append((record, new))
                self.proposed += record.level > level
                self.changed += record.level <= level
            if len(self.examples) < MOST_EXAMPLES:
                self.examples.append(Example(record.id, record.title, _only_in(old, new), _only_in(new, old), fault))
        return planned

    def write(self, planned: list[tuple[Record, MarcRecord]]) -> None:
        work = self.work
        row = work.db.get(Replacement, self.id) if self.id else None
        row = row or Replacement(description=self.description, made_at=work.now, staff_id=work.actor.staff_id)
        row.changed, row.proposed = self.changed, self.proposed
        work.db.add(row)
        work.db.flush()
        self.id = work.entry.result_id = row.id
        level = title_level(work)
        for record, marc in planned:
            if record.level > level:
                save_record(work, record, marc, replacement_id=row.id)
        write_journalled(work, {r.id: marc for r, marc in planned if r.level <= level}, level, replacement_id=row.id)


def _only_in(one: MarcRecord, other: MarcRecord) -> tuple[str, ...]:
    return tuple(f"{each.tag} {field_fact(each, one)[1]}" for each in one.fields if each not in other.fields)


def _description(correction: Correction, scope: str) -> str:
    place = f"{correction.tag} ${correction.code}" if correction.code else correction.tag
    texts = " → ".join(f"“{text}”" for text in (correction.old, correction.new) if text)
    return " · ".join(filter(None, [f"{_(correction.action.label)}: {place}", texts, scope]))


@transaction("record.replace", Access.BATCHES)
def replace_in_records(
    work: Work,
    tag: str,
    subfield: Line = "",
    find: Line = "",
    replacement: Line = "",
    action: Action = Action.REPLACE,
    query: Line = "",
    by: By = By.ANY,
    load: AnyLoadRef | None = None,
    everything: bool = False,
    flavour: Flavour | None = None,
    dry_run: bool = False,
) -> Replaced:
    """Correct a field across many records.

    They are those that a `query` finds or a `load` brought, or `everything`. A `dry_run` changes nothing.
    Records above your level get a proposal, and one that the correction would spoil is left and reported.
    """
    title_level(work)
    correction = Correction(action, tag, subfield.removeprefix("$"), find, replacement)
    if not (query or load or everything):
        raise Invalid(_("Say which records: a search, a load, or the whole catalogue."), argument="query")
    chosen = select(Record.id).where(Record.id.in_(Finder(work.db).find(Search(query, by))[0].ids(work.db)))
    if load:
        chosen = chosen.where(exists().where(RecordOrigin.record_id == Record.id, RecordOrigin.load_id == load.id))
    ids = work.db.scalars(chosen.where(*[Record.flavour == flavour] * bool(flavour)).order_by(Record.id)).all()
    run = _Run(
        work, correction, _description(correction, " · ".join(filter(None, [query, load.file_name if load else ""])))
    )
    for some in short_batches(work, ids, _("Examining records")):
        if dry_run:
            run.plan(some)
        elif any(correction.applied_to(marc) != marc for marc in marc_of(work, some).values()):
            with work.batch():
                if planned := run.plan(some):
                    run.write(planned)
    return Replaced(run.id, dry_run, len(ids), run.changed, run.proposed, run.faulty, tuple(run.examples))


@transaction("replacement.list", Access.READ)
def list_replacements(work: Work, offset: int = 0, limit: Limit = PAGE_SIZE) -> Page[ReplacementLine]:
    """List the corrections made across records, latest first."""
    row = Replacement
    query = select(row.id, row.description, row.made_at, Staff.name, row.changed, row.proposed, row.undone)
    return page(work, query.outerjoin_from(row, Staff).order_by(row.id.desc()), offset, limit, ReplacementLine)


@transaction("replacement.undo", Access.BATCHES)
def undo_replacement(work: Work, replacement: ReplacementRef) -> Unreplaced:
    """Undo a correction across records, and withdraw those of its proposals that still wait."""
    number, level = replacement.id, title_level(work)
    if replacement.undone:
        raise Refused(_("That correction has been undone already."))
    own = CatalogueChange.replacement_id == number
    made = CatalogueChange.state.in_([ChangeState.APPLIED, ChangeState.ACCEPTED])
    changes, restored = work.db.scalars(select(CatalogueChange.id).where(own, made)).all(), 0
    for some in short_batches(work, changes, _("Restoring records")):
        with work.batch():
            restored += len(undo_changes(work, some, level))
    with work.batch():
        drop_proposals(work, own, noted(N_("The correction was undone.")))
        work.db.get_one(Replacement, number).undone = True
    return Unreplaced(number, restored, len(changes) - restored)
