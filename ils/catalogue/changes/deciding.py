"""Accepting or rejecting a proposal, and restoring an earlier version."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import TypeVar

from ils.catalogue.authors.states import HeadingState, add_heading, write_heading
from ils.catalogue.changes.journal import PROPOSALS, Decision, Outcome, Saved, decide
from ils.catalogue.changes.listing import ChangeLine, ChangeRef, change_line, require_own_file
from ils.catalogue.describing import HOUSE_FLAVOUR
from ils.catalogue.levels import require_level
from ils.catalogue.saving import add_record, fields_of, save_record
from ils.catalogue.subjects.captions import CaptionState, class_for, save_caption
from ils.core.errors import NeedsConfirmation, Refused
from ils.core.i18n import _
from ils.core.kinds import Line
from ils.core.registry import Registry
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.marc.editing.splicing import combined
from ils.marc.record import Record as MarcRecord
from schema.authors import Heading
from schema.catalogue import CatalogueChange, Record
from schema.subjects import ClassCaption
from schema.terms.catalogue import CatalogueFile, ChangeKind, ChangeState, Flavour

State = TypeVar("State", HeadingState, CaptionState)
RESTORING: Registry[Callable[[Work, int], None]] = Registry()
"""Asked, with its id, before a deleted record comes back. One that was merged away must be refused."""


def _combined_state(base: State, now: State, proposed: State) -> tuple[State, bool]:
    changed = {f.name: value for f in fields(base) if (value := getattr(proposed, f.name)) != getattr(base, f.name)}
    clash = any(getattr(now, name) not in (getattr(base, name), value) for name, value in changed.items())
    return replace(now, **changed), clash


def _require_no_clash(clash: bool, confirm: bool) -> None:
    if clash and not confirm:
        message = _("Someone has changed the same thing since this was proposed. Accepting it overwrites their change.")
        raise NeedsConfirmation(message, argument="confirm")


def _apply(work: Work, change: CatalogueChange, level: int, confirm: bool) -> None:
    """What the proposal changed is carried over to the present state, so that other changes made since stay."""
    before, after, flavour = change.before or "", change.after or "", change.before_flavour or Flavour.MARC21
    if change.record_id:
        record = work.db.get_one(Record, change.record_id)
        marc, clash = combined(
            MarcRecord.unpack(before, flavour), fields_of(work, record), MarcRecord.unpack(after, flavour)
        )
        _require_no_clash(clash, confirm)
        save_record(work, record, marc)
    elif change.heading_id:
        heading = work.db.get_one(Heading, change.heading_id)
        state, clash = _combined_state(
            HeadingState.unpack(before), HeadingState.of(heading), HeadingState.unpack(after)
        )
        _require_no_clash(clash, confirm)
        write_heading(work, heading, state, level)
    elif change.caption_id:
        caption = work.db.get_one(ClassCaption, change.caption_id)
        now, wanted = CaptionState.of(caption), CaptionState.unpack(after)
        _require_no_clash(_combined_state(CaptionState.unpack(before), now, wanted)[1], confirm)
        save_caption(work, caption.class_number, replace(now, text=wanted.text, marked=wanted.marked))
    else:
        raise Refused(_("“{label}” is no longer there; the proposal can only be rejected.", label=change.label))


@transaction("change.decide")
def decide_change(work: Work, change: ChangeRef, accept: bool, reason: Line = "", confirm: bool = False) -> ChangeLine:
    """Accept or reject a proposed change.

    It takes the level of the record, heading or caption; anyone may withdraw a proposal of their own.
    `confirm` accepts it over a later change to the same thing.
    """
    require_own_file(work, change)
    decision = Decision.ACCEPT if accept else Decision.REJECT
    PROPOSALS.after(change.state, decision, _("The change to “{label}”", label=change.label))
    if accept or change.staff_id != work.actor.staff_id:
        level = require_level(work, change.file, change_line(work, change).level or 1, change.label)
        if accept:
            _apply(work, change, level, confirm)
    decide(work, change, decision, reason)
    return change_line(work, change)


def _restore_record(work: Work, change: CatalogueChange, marc: MarcRecord) -> Saved:
    number = change.record_number or 0
    if record := work.db.get(Record, number):
        return save_record(work, record, marc)
    for objection in RESTORING.all().values():
        objection(work, number)
    return Saved(number, add_record(work, number, marc).title, Outcome.APPLIED)


def _restore_heading(work: Work, change: CatalogueChange, state: HeadingState, level: int) -> Saved:
    heading = work.db.get(Heading, change.heading_id) if change.heading_id else None
    if heading is None:
        return Saved(add_heading(work, state, level, HOUSE_FLAVOUR.get(work)).id, state.text, Outcome.APPLIED)
    if HeadingState.of(heading) == state:
        return Saved(heading.id, state.text, Outcome.UNCHANGED)
    return Saved(heading.id, state.text, Outcome.APPLIED, write_heading(work, heading, state, level).id)


@transaction("change.restore")
def restore_version(work: Work, change: ChangeRef) -> Saved:
    """Put a record, heading or caption back as it was before a change.

    What was deleted comes back. The restoring is a change like any other, and can be restored in its turn.
    """
    require_own_file(work, change)
    if change.state is not ChangeState.APPLIED or change.before is None:
        is_creation = change.kind is ChangeKind.CREATE
        raise Refused(
            _("Nothing stood before it was made.") if is_creation else _("That change has no earlier version.")
        )
    needed = change_line(work, change).level or change.before_level or 1
    level = require_level(work, change.file, needed, change.label)
    if change.file is CatalogueFile.TITLES:
        return _restore_record(work, change, MarcRecord.unpack(change.before, change.before_flavour or Flavour.MARC21))
    if change.file is CatalogueFile.AUTHORS:
        return _restore_heading(work, change, HeadingState.unpack(change.before), level)
    state = CaptionState.unpack(change.before)
    caption = work.db.get(ClassCaption, change.caption_id) if change.caption_id else None
    owner = caption.class_number if caption else class_for(work, state.number, state.scheme)
    return save_caption(work, owner, replace(state, number=owner.number))
