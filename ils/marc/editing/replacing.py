"""One correction of a field, to be made in many records."""

import re
import unicodedata
from dataclasses import dataclass

from ils.core.errors import Invalid
from ils.core.i18n import N_, _
from ils.marc.editing.checks import problems_in
from ils.marc.editing.notation import lines_of, written
from ils.marc.editing.splicing import copy_of, insert
from ils.marc.formats.draft import is_data_tag
from ils.marc.record import Field, Record
from schema.terms import Term
from schema.terms.catalogue import Flavour


class Action(Term):
    REPLACE = "replace", N_("Replace text")
    REMOVE = "remove", N_("Remove the field or subfield")
    ADD = "add", N_("Add a field")


@dataclass(frozen=True)
class Correction:
    action: Action
    tag: str
    """An X stands for any digit: 6XX."""
    code: str
    """Empty for any subfield, or for the whole field."""
    old: str
    new: str

    def __post_init__(self) -> None:
        adds = self.action is Action.ADD
        if not re.fullmatch("[0-9]{3}" if adds else "[0-9][0-9Xx]{2}", self.tag):
            raise Invalid(
                _("Give a tag of three digits, such as 650; to replace or remove, 6XX will do."), argument="tag"
            )
        if not re.fullmatch("[0-9a-z]?", self.code):
            raise Invalid(_("A subfield's code is one letter or digit."), argument="subfield")
        if self.action is Action.REPLACE and not (self.old or (self.code and self.new)):
            raise Invalid(_("Give the text to replace, or a subfield and all that it is to say."), argument="find")
        if adds:
            self._added(Flavour.MARC21)

    def _added(self, flavour: Flavour) -> Field:
        bare = is_data_tag(self.tag) and not re.match(r"\s*(\S\S\s*)?\$\w", self.new)
        text = f"## ${self.code or 'a'}{self.new.replace('$', '{dollar}')}" if bare else self.new
        [(_line, field, problem)] = lines_of(f"{self.tag} {text}", flavour)
        if field is None or not self.new:
            raise Invalid(problem or _("This is needed."), argument="replacement")
        return field

    def _corrected(self, text: str) -> str:
        """Composed or decomposed letters make no difference; case does."""
        composed, old = unicodedata.normalize("NFC", text), unicodedata.normalize("NFC", self.old)
        if old not in composed:
            return text
        return "" if self.action is Action.REMOVE else composed.replace(old, self.new) if old else self.new

    def _field(self, field: Field) -> Field | None:
        if not re.fullmatch(self.tag.upper().replace("X", "[0-9]"), field.tag):
            return field
        if field.is_control:
            return field if self.code else Field(field.tag, data) if (data := self._corrected(field.data)) else None
        had = field.subfields()
        subfields = [(code, self._corrected(text) if self.code in ("", code) else text) for code, text in had]
        if subfields == had:
            return field
        kept = [new for new, old in zip(subfields, had, strict=True) if new[1] or new == old]
        whole = self.action is Action.REMOVE and not self.code
        return None if whole or not kept else Field.of(field.tag, field.indicators, kept)

    def applied_to(self, record: Record) -> Record:
        result = copy_of(record)
        if self.action is not Action.ADD:
            result.fields = [new for field in record.fields if (new := self._field(field))]
        elif (field := self._added(record.flavour)) not in record.fields:
            insert(result, [field])
        return result


def new_fault(before: Record, after: Record) -> str:
    """What the correction would break, if anything."""
    return next((p.message for p in problems_in(written(after), after.flavour, before) if p.blocks), "")
