"""A caption's state: what the journal keeps of it, and writing one under the rule of levels."""

import json
from dataclasses import asdict, dataclass
from typing import Self

from sqlalchemy import delete, select

from ils.catalogue.authorities import classes_for
from ils.catalogue.changes.journal import Outcome, Saved, drop_proposals, enter_change
from ils.catalogue.levels import level_for, require_level
from ils.catalogue.subjects.dictionary import descriptors_for, drop_idle
from ils.catalogue.subjects.marking import descriptors_in, with_stars
from ils.core.codes import language_name
from ils.core.folding import fold
from ils.core.i18n import _
from ils.core.work import Work
from ils.marc import summary
from ils.marc.classification import Classification
from schema.catalogue import CatalogueChange
from schema.subjects import ClassCaption, ClassNumber, DescriptorUse
from schema.terms.catalogue import CatalogueFile, ChangeKind, Scheme


@dataclass(frozen=True)
class CaptionState:
    scheme: Scheme
    number: str
    language: str
    text: str
    marked: str | None

    @classmethod
    def of(cls, caption: ClassCaption) -> Self:
        owner = caption.class_number
        return cls(owner.scheme, owner.number, caption.language, caption.text, caption.marked)

    @classmethod
    def unpack(cls, packed: str) -> Self:
        values = json.loads(packed)
        return cls(**values | {"scheme": Scheme(values["scheme"])})

    def pack(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @property
    def label(self) -> str:
        return f"{self.number} {self.text}"

    def facts(self) -> list[tuple[str, str]]:
        return [
            (_("Class number"), f"{self.number} ({_(self.scheme.label)})"),
            (_("Language"), self.language and language_name(self.language)),
            (_("Caption"), self.text),
            (_("Descriptors"), ", ".join(descriptors_in(self.marked or ""))),
        ]


def classification_of(caption: ClassCaption) -> Classification:
    return Classification(caption.class_number.scheme, caption.class_number.number, caption.text, caption.language)


def class_for(work: Work, number: str, scheme: Scheme) -> ClassNumber:
    """Found or made."""
    [found] = classes_for(work, [summary.ClassNumber(scheme, number)]).values()
    return work.db.get_one(ClassNumber, found)


def caption_in(work: Work, owner: ClassNumber, language: str) -> ClassCaption | None:
    return work.db.scalar(select(ClassCaption).filter_by(class_number_id=owner.id, language=language))


def reworded(owner: ClassNumber, caption: ClassCaption | None, language: str, text: str) -> CaptionState:
    """With other words by someone who is not D. The stars of the words that stay are kept."""
    marked = None if caption is None or caption.marked is None else with_stars(text, descriptors_in(caption.marked))
    if caption and caption.text == text:
        marked = caption.marked
    return CaptionState(owner.scheme, owner.number, language, text, marked)


def _journal(
    work: Work, caption: ClassCaption | None, state: CaptionState | None, *, proposed: bool = False
) -> CatalogueChange:
    held = CaptionState.of(caption) if caption else None
    kind = ChangeKind.CREATE if held is None else ChangeKind.EDIT if state else ChangeKind.DELETE
    columns = {"caption_id": caption.id, "before_level": caption.level} if caption else {}
    label = next(each.label for each in (held, state) if each)
    states = {"before": held and held.pack(), "after": state and state.pack()}
    return enter_change(work, CatalogueFile.SUBJECTS, kind, label, proposed=proposed, **columns, **states)


def _set_descriptors(work: Work, caption: ClassCaption, marked: str) -> None:
    own = DescriptorUse.caption_id == caption.id
    had = work.db.scalars(select(DescriptorUse.descriptor_id).where(own)).all()
    work.db.execute(delete(DescriptorUse).where(own))
    used = descriptors_for(work, descriptors_in(marked)).values()
    work.db.add_all(DescriptorUse(descriptor_id=number, caption_id=caption.id) for number in used)
    work.db.flush()
    drop_idle(work, had)


def write_caption(work: Work, owner: ClassNumber, state: CaptionState, level: int) -> CatalogueChange:
    caption = caption_in(work, owner, state.language)
    change = _journal(work, caption, state)
    caption = caption or ClassCaption(class_number=owner, language=state.language)
    caption.text, caption.filing, caption.marked = state.text, fold(state.text), state.marked
    caption.level, caption.changed_at = level, work.now
    work.db.add(caption)
    work.db.flush()
    change.caption_id = caption.id
    _set_descriptors(work, caption, state.marked or "")
    return change


def save_caption(work: Work, owner: ClassNumber, state: CaptionState) -> Saved:
    """Applied if the actor's level is at least the caption's, and otherwise kept as a proposal."""
    level, caption = level_for(work, CatalogueFile.SUBJECTS), caption_in(work, owner, state.language)
    if caption and CaptionState.of(caption) == state:
        return Saved(owner.id, state.label, Outcome.UNCHANGED)
    if caption and level < caption.level:
        return Saved(owner.id, state.label, Outcome.PROPOSED, _journal(work, caption, state, proposed=True).id)
    return Saved(owner.id, state.label, Outcome.APPLIED, write_caption(work, owner, state, level).id)


def remove_caption(work: Work, caption: ClassCaption) -> CatalogueChange:
    require_level(work, CatalogueFile.SUBJECTS, caption.level, caption.text)
    drop_proposals(work, CatalogueChange.caption_id == caption.id)
    change = _journal(work, caption, None)
    _set_descriptors(work, caption, "")
    work.db.delete(caption)
    work.db.flush()
    return change
