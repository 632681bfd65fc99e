"""The field builders that both flavours offer, behind one interface."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Protocol

from ils.marc.marc21 import building as marc21
from ils.marc.punctuation import Pieces
from ils.marc.record import Field, Record
from ils.marc.summary import ClassNumber, Coded, Link, StandardNumber, Title
from ils.marc.unimarc import building as unimarc
from schema.terms.catalogue import AuthorType, Flavour, Part


class Builders(Protocol):
    """Each takes text that is fit to show, and gives fields from which `describe` reads that text."""

    def leader(self, coded: Coded) -> str: ...
    def source(self, control_number: str, agency: str, entered: date) -> list[Field]: ...
    def coded_fields(self, coded: Coded, entered: date) -> list[Field]: ...
    def number(self, standard: StandardNumber) -> Field: ...
    def class_number(self, given: ClassNumber) -> Field: ...
    def title(
        self,
        proper: Title,
        subtitle: str,
        responsibility: str,
        *,
        language: str,
        has_author: bool,
        parts: Sequence[tuple[str, str]] = (),
    ) -> Field: ...
    def other_title(self, given: Title, language: str, *, has_author: bool) -> Field: ...
    def edition(self, statement: str) -> Field: ...
    def publication(self, subfields: Iterable[tuple[str, str]]) -> Field: ...
    def physical(self, subfields: Iterable[tuple[str, str]]) -> Field: ...
    def series(self, given: Link, language: str) -> list[Field]: ...
    def link(self, given: Link, language: str) -> Field: ...
    def note(self, text: str, tag: str = ...) -> Field: ...
    def name(self, text: str, kind: AuthorType, part: Part, *, main: bool) -> Field: ...
    def subject(self, head: str, subdivisions: Pieces, *, tag: str = ..., thesaurus: str = "") -> Field: ...
    def name_subject(self, text: str, kind: AuthorType, work: str, subdivisions: Pieces, thesaurus: str) -> Field: ...
    def online(self, label: str, address: str) -> Field: ...


def builders(flavour: Flavour) -> Builders:
    if flavour is Flavour.MARC21:
        return marc21
    return unimarc


def assembled(coded: Coded, fields: Iterable[Field], flavour: Flavour) -> Record:
    """A record of these fields in the order of their tags. Names and subjects keep their own order."""

    def place(field: Field) -> str:
        is_heading = "600" <= field.tag < "660" or "700" <= field.tag < "730"
        return field.tag[0] + "00" if is_heading else field.tag

    return Record(builders(flavour).leader(coded), sorted(fields, key=place), flavour)
