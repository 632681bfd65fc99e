"""The record as it stands in the editor: what was opened, and what has been made of it since."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ils.catalogue.describing import Opened
from ils.core.errors import Invalid
from ils.marc.draft import Draft, build, numbers_in
from ils.marc.editing.form import qualified, values_of, with_values
from ils.marc.editing.notation import unwritten, written
from ils.marc.editing.revising import draft_of, revised
from ils.marc.numbers import checked, display, spellings
from ils.marc.record import Record
from schema.terms.catalogue import Flavour, Frequency, Genre, Nature, NumberKind, Scheme

Changes = Mapping[str, Any]
"""Lines of the guided form that differ from `base`."""
UNTITLED = "…"
ISSN_LENGTH = 8


def issn_in(typed: str) -> str:
    """The ISSN, if that or a serial's barcode is what was given for an ISBN."""
    found = next((number for number in spellings(typed) if len(number) == ISSN_LENGTH), "")
    return display(NumberKind.ISSN, found)


def starting_values(given: Changes) -> dict[str, Any]:
    """From arguments of `record.create` as a script would give them."""
    values = {name: value for name, value in given.items() if value}
    for name in ("author", "subject", "classes"):
        if isinstance(values.get(name), str):
            values[name] = tuple(filter(None, map(str.strip, values[name].split(";"))))
    if "class_number" in values:
        main = qualified(values.pop("class_number"), values.pop("scheme", Scheme.DEWEY))
        values["classes"] = (main, *values.get("classes", ()))
    if year := re.search("[0-9]{4}", str(values.pop("year", ""))):
        values["year"] = int(year[0])
    if issn := issn_in(values.get("isbn", "")):
        values = {"nature": Nature.SERIAL, **values, "isbn": "", "issn": issn}
    terms = {"nature": Nature, "genre": Genre, "frequency": Frequency}
    return values | {name: vocabulary(values[name]) for name, vocabulary in terms.items() if name in values}


class WrongNumber(NamedTuple):
    kind: NumberKind
    text: str
    problem: str


@dataclass
class WorkingCopy:
    opened: Opened

    held: Record | None = None
    """As the catalogue has it, or as a new one was given. The faults that it has do not keep it from being saved."""
    base: Record | None = None
    """What the form was filled from. None while a new record is only lines of the form."""

    def __post_init__(self) -> None:
        self.held = self.base = unwritten(self.opened.marc, self.opened.flavour) if self.opened.marc else self.held

    @property
    def flavour(self) -> Flavour:
        return self.base.flavour if self.base else self.opened.flavour

    def values(self) -> dict[str, Any]:
        return values_of(draft_of(self.base) if self.base else Draft(""))

    def record(self, changes: Changes, *, untitled: bool = False) -> Record:
        """`untitled` lets a new record be shown before it has its title."""
        draft = with_values(draft_of(self.base) if self.base else Draft(""), changes)
        if untitled and not draft.title.strip("* "):
            draft = replace(draft, title=UNTITLED)
        if self.base:
            return revised(self.base, draft)
        return build(draft, self.flavour, entered=self.opened.today, agency=self.opened.agency, control_number="")

    def record_so_far(self, changes: Changes) -> Record:
        """Without the lines that cannot be understood yet."""
        try:
            return self.record(changes, untitled=True)
        except Invalid as error:
            at_fault = "series_number" if error.argument == "series" else error.argument
            if at_fault not in changes:
                raise
            return self.record_so_far({name: value for name, value in changes.items() if name != at_fault})

    def wrong_numbers(self, changes: Changes) -> Iterator[WrongNumber]:
        """Of those just typed. One that the record came with is not asked about again."""
        for kind in (kind for kind in (NumberKind.ISBN, NumberKind.ISSN) if changes.get(kind)):
            held = numbers_in(self.values()[kind])
            for text in (text for text in numbers_in(changes[kind]) if text not in held):
                try:
                    checked(kind, text)
                except Invalid as error:
                    yield WrongNumber(kind, text, error.message)

    def arguments(self, changes: Changes) -> dict[str, Any]:
        """For `record.edit` or `record.create`. MARC that was typed has been checked by then."""
        if self.opened.id:
            typed = {"marc": written(self.base), "despite_faults": True} if self.base and self.base != self.held else {}
            return {"record": self.opened.id, "version": self.opened.version, **typed, **changes}
        if self.base:
            return {"marc": written(self.record(changes)), "flavour": self.flavour, "despite_faults": True}
        return {"flavour": self.flavour, **changes}
