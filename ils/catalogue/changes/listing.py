"""Reading the journal of the catalogue: proposals, a day's work, a record's versions, and one change side by side."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Annotated

from sqlalchemy import ColumnElement, func, or_, orm, select

from ils.catalogue.authors.states import HeadingState
from ils.catalogue.changes.journal import IS_PROPOSED
from ils.catalogue.levels import level_held
from ils.catalogue.refs import RecordRef
from ils.catalogue.subjects.captions import CaptionState
from ils.core.errors import NotPermitted
from ils.core.i18n import N_, _
from ils.core.kinds import Day
from ils.core.notes import read_notes
from ils.core.refs import Numbered, StaffRef
from ils.core.results import PAGE_SIZE, Limit, Page, page
from ils.core.tallies import waiting_for
from ils.core.transactions import Access, transaction
from ils.core.work import Work
from ils.marc.editing.facts import record_facts
from ils.marc.record import Record as MarcRecord
from roles.table import Role
from schema.authors import Heading
from schema.catalogue import CatalogueChange, Marc, Record
from schema.people import Staff
from schema.subjects import ClassCaption
from schema.terms.catalogue import CatalogueFile, ChangeKind, ChangeState, Flavour

ChangeRef = Annotated[CatalogueChange, Numbered(CatalogueChange, N_("There is no change {text}."))]
Facts = tuple[tuple[str, str], ...]
_DECIDER = orm.aliased(Staff)
_LEVEL_NOW = func.coalesce(Record.level, Heading.level, ClassCaption.level)
_CHANGES = (
    select(CatalogueChange, Staff.name, _DECIDER.name, _LEVEL_NOW)
    .outerjoin(Staff, Staff.id == CatalogueChange.staff_id)
    .outerjoin(_DECIDER, _DECIDER.id == CatalogueChange.decided_by_id)
    .outerjoin(Record, Record.id == CatalogueChange.record_id)
    .outerjoin(Heading, Heading.id == CatalogueChange.heading_id)
    .outerjoin(ClassCaption, ClassCaption.id == CatalogueChange.caption_id)
)


@dataclass(frozen=True)
class ChangeLine:
    id: int
    file: CatalogueFile
    kind: ChangeKind
    state: ChangeState
    title: str
    record: int | None
    made_at: datetime
    who: str
    level: int | None
    """That of the record, heading or caption now."""
    decided_by: str | None
    reason: str
    restorable: bool


@dataclass(frozen=True)
class ChangeView:
    change: ChangeLine
    before: Facts
    after: Facts
    now: Facts
    """Only where it is neither of those."""


def _line(change: CatalogueChange, who: str | None, decider: str | None, level: int | None) -> ChangeLine:
    return ChangeLine(
        *(change.id, change.file, change.kind, change.state, change.label, change.record_id, change.made_at),
        *(who or _("The operator"), level, decider, read_notes(change.reason)),
        restorable=change.state is ChangeState.APPLIED and change.before is not None,
    )


def change_line(work: Work, change: CatalogueChange) -> ChangeLine:
    work.db.flush()
    return _line(*work.db.execute(_CHANGES.where(CatalogueChange.id == change.id)).one())


def files_of(work: Work) -> list[CatalogueFile]:
    return [CatalogueFile.SUBJECTS] if work.actor.role is Role.D else list(CatalogueFile)


def require_own_file(work: Work, change: CatalogueChange) -> None:
    if change.file not in files_of(work):
        raise NotPermitted(_("The keeper of the dictionary deals with captions only."))


def _on(day: date) -> ColumnElement[bool]:
    first, beyond = (datetime.combine(day + timedelta(days), time()).astimezone() for days in (0, 1))
    return (CatalogueChange.made_at >= first) & (CatalogueChange.made_at < beyond)


@transaction("change.list", Access.READ)
def list_changes(
    work: Work,
    state: ChangeState | None = None,
    day: Day | None = None,
    staff: StaffRef | None = None,
    record: RecordRef | None = None,
    offset: int = 0,
    limit: Limit = PAGE_SIZE,
) -> Page[ChangeLine]:
    """List the changes made and proposed, latest first; with `state=proposed`, those that wait, oldest first.

    What a load, a corrected heading or a correction across records did to a record is listed only under that `record`.
    """
    change = CatalogueChange
    query = _CHANGES.where(change.file.in_(files_of(work)), *[_on(day)] if day else [])
    query = query.where(change.staff_id == staff.id) if staff else query
    if record:
        query = query.where(change.record_number == record.id)
    elif state is not ChangeState.PROPOSED:
        query = query.where(change.load_id.is_(None), change.replacement_id.is_(None), ~change.consequential)
    if state is ChangeState.PROPOSED:
        return page(work, query.where(IS_PROPOSED).order_by(change.id), offset, limit, _line)
    query = query.where(change.state == state) if state else query
    return page(work, query.order_by(change.id.desc()), offset, limit, _line)


@waiting_for("change.decide")
def proposals_to_decide(work: Work) -> int:
    within_reach = (
        (CatalogueChange.file == file) & (level_held(work, file) >= func.coalesce(_LEVEL_NOW, 1))
        for file in files_of(work)
    )
    return (
        work.db.scalar(
            _CHANGES.with_only_columns(func.count(CatalogueChange.id)).where(IS_PROPOSED, or_(*within_reach))
        )
        or 0
    )


def state_now(work: Work, change: CatalogueChange) -> str | None:
    """Packed as the journal has it. None if the thing is gone."""
    if change.heading_id:
        return HeadingState.of(work.db.get_one(Heading, change.heading_id)).pack()
    if change.caption_id:
        return CaptionState.of(work.db.get_one(ClassCaption, change.caption_id)).pack()
    return work.db.scalar(select(Marc.fields).filter_by(record_id=change.record_number))


def record_after(work: Work, change: CatalogueChange) -> tuple[str | None, Flavour | None]:
    """What the next change found, or else the record as it is."""
    later = select(CatalogueChange.before, CatalogueChange.before_flavour).filter_by(record_number=change.record_number)
    later = later.where(CatalogueChange.id > change.id, CatalogueChange.state == ChangeState.APPLIED)
    held = select(Marc.fields, Record.flavour).join(Record).where(Record.id == change.record_number)
    row = work.db.execute(later.order_by(CatalogueChange.id).limit(1)).first() or work.db.execute(held).first()
    return (row[0], row[1]) if row else (None, None)


def _facts(file: CatalogueFile, packed: str | None, flavour: Flavour | None) -> Facts:
    if packed is None:
        return ()
    if file is CatalogueFile.TITLES:
        return tuple(record_facts(MarcRecord.unpack(packed, flavour or Flavour.MARC21)))
    return tuple((HeadingState if file is CatalogueFile.AUTHORS else CaptionState).unpack(packed).facts())


@transaction("change.show", Access.READ)
def show_change(work: Work, change: ChangeRef) -> ChangeView:
    """Show what stood before a change and after it."""
    require_own_file(work, change)
    after, flavour, now = change.after, change.before_flavour, state_now(work, change)
    if change.file is CatalogueFile.TITLES and after is None and change.kind is not ChangeKind.DELETE:
        after, flavour = record_after(work, change)
    is_known = now in (after, change.before if change.state is not ChangeState.APPLIED else after)
    flavour_now = work.db.scalar(select(Record.flavour).filter_by(id=change.record_number))
    return ChangeView(
        change_line(work, change),
        _facts(change.file, change.before, change.before_flavour),
        _facts(change.file, after, flavour),
        () if is_known or not (after or change.before) else _facts(change.file, now, flavour_now),
    )
