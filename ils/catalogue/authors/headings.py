"""Making, correcting and deleting a heading."""

from dataclasses import dataclass, replace
from typing import Annotated

from sqlalchemy import select

from ils.catalogue.authors.listing import HeadingLine, look_alikes
from ils.catalogue.authors.refs import HeadingRef, headings_named
from ils.catalogue.authors.repointing import records_using
from ils.catalogue.authors.states import HeadingState, add_heading, journal_edit, require_fit, write_heading
from ils.catalogue.changes.journal import Outcome, Saved, drop_proposals, enter_change
from ils.catalogue.describing import HOUSE_FLAVOUR
from ils.catalogue.levels import level_for, require_level
from ils.core.arguments import KEEP, Keep
from ils.core.errors import Refused
from ils.core.i18n import _, ngettext
from ils.core.kinds import Note, Text
from ils.core.transactions import transaction
from ils.core.work import Work
from ils.marc.editing.form import likely_type
from ils.marc.editing.names import BODIES
from ils.marc.marks import typed
from ils.marc.names import FORENAMES, person_type
from schema.authors import Heading, HeadingLink, HeadingRelation
from schema.catalogue import CatalogueChange
from schema.terms.catalogue import AuthorType, CatalogueFile, ChangeKind

Name = Annotated[str, Text(longest=1000)]


@dataclass(frozen=True)
class HeadingMade:
    id: int
    text: str
    type: AuthorType
    existed: bool
    """The file had just this name already, and no second heading was made."""
    alike: tuple[HeadingLine, ...]


def _save(work: Work, heading: Heading, state: HeadingState) -> Saved:
    level = level_for(work, CatalogueFile.AUTHORS)
    if state == HeadingState.of(heading):
        return Saved(heading.id, heading.text, Outcome.UNCHANGED)
    if level < heading.level:
        require_fit(work, heading, state)
        return Saved(heading.id, heading.text, Outcome.PROPOSED, journal_edit(work, heading, state, proposed=True).id)
    return Saved(heading.id, state.text, Outcome.APPLIED, write_heading(work, heading, state, level).id)


@transaction("heading.create")
def create_heading(
    work: Work,
    text: Name,
    type: AuthorType | None = None,  # noqa: A002 (the name that scripts use)
    reference: bool = False,
    note: Note = "",
) -> HeadingMade:
    """Add a name to the author file.

    A person is written `Surname, Forename, dates`. Without a `type`, it is guessed from the name. A see-reference
    is then linked to its authority. If the file has just that name, what is given here is added to it.
    """
    level, text = level_for(work, CatalogueFile.AUTHORS), typed(text)
    named = headings_named(work, text)
    if named:
        heading, held = named[0], HeadingState.of(named[0])
        changes = {"type": type or held.type, "reference": reference or held.reference, "note": note or held.note}
        _save(work, heading, replace(held, **changes))  # type: ignore[arg-type]
    else:
        state = HeadingState(text, type or likely_type(text), reference, note)
        heading = add_heading(work, state, level, HOUSE_FLAVOUR.get(work))
    alike = tuple(line for line in look_alikes(work, text, heading.type) if line.id != heading.id)
    return HeadingMade(heading.id, heading.text, heading.type, bool(named), alike)


@transaction("heading.edit")
def edit_heading(
    work: Work,
    heading: HeadingRef,
    text: Name | Keep = KEEP,
    type: AuthorType | Keep = KEEP,  # noqa: A002
    reference: bool | Keep = KEEP,
    note: Note | Keep = KEEP,
) -> Saved:
    """Correct a heading, in every record that uses it.

    Below the heading's level, the correction becomes a proposal.
    """
    held = HeadingState.of(heading)
    name = held.text if text is KEEP else typed(text)
    kind = held.type if type is KEEP else type
    if kind is held.type and name != held.text and kind not in BODIES:
        kind = person_type(name, under_surname=kind not in FORENAMES)
    is_reference = held.reference if reference is KEEP else reference
    return _save(work, heading, HeadingState(name, kind, is_reference, held.note if note is KEEP else note))


@transaction("heading.delete")
def delete_heading(work: Work, heading: HeadingRef) -> Saved:
    """Delete a heading that no record uses."""
    number, state = heading.id, HeadingState.of(heading)
    require_level(work, CatalogueFile.AUTHORS, heading.level, heading.text)
    if used := len(records_using(work, heading)):
        raise Refused(ngettext("{count} record uses this heading.", "{count} records use this heading.", used))
    references = (
        select(Heading.text).join(HeadingRelation).join(HeadingLink, HeadingLink.relation_id == HeadingRelation.id)
    )
    if names := work.db.scalars(references.where(HeadingLink.heading_id == number, Heading.is_reference)).all():
        raise Refused(_("First delete or unlink its see-references: {names}.", names="; ".join(names[:5])))
    drop_proposals(work, CatalogueChange.heading_id == number)
    before = {"before": state.pack(), "before_level": heading.level}
    change = enter_change(work, CatalogueFile.AUTHORS, ChangeKind.DELETE, state.text, proposed=False, **before)
    work.db.delete(heading)
    return Saved(number, state.text, Outcome.APPLIED, change.id)
