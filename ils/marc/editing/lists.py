"""The areas that are lists: authors, class numbers, subjects and notes. An entry that stays keeps its field."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

from ils.marc.describe import describe
from ils.marc.draft import Author, Draft, note_fields, subject_fields
from ils.marc.editing import names
from ils.marc.editing.splicing import as_compared, insert, is_correction, put
from ils.marc.flavours import builders
from ils.marc.marc21 import headings as marc21_headings
from ils.marc.marc21.reading import SCHEMES as MARC21_SCHEMES
from ils.marc.marks import typed
from ils.marc.names import CREATORS
from ils.marc.punctuation import guarded, shown, verbatim
from ils.marc.record import Field, Record
from ils.marc.summary import SUBDIVISION, ClassNumber
from ils.marc.unimarc import headings as unimarc_headings
from ils.marc.unimarc.reading import SCHEMES as UNIMARC_SCHEMES
from schema.terms.catalogue import Flavour

Entry = TypeVar("Entry")


class ListArea(ABC, Generic[Entry]):
    def __init__(self, record: Record) -> None:
        self.record, self.flavour = record, record.flavour

    @abstractmethod
    def entries_in(self, field: Field) -> list[Entry]: ...

    @abstractmethod
    def made(self, entry: Entry) -> list[Field]: ...

    @abstractmethod
    def altered(self, field: Field, old: Entry, new: Entry | None) -> Field | None:
        """The field with that entry corrected or taken out."""

    def key(self, entry: Entry) -> str:
        return as_compared(str(entry))

    def corrects(self, old: Entry, new: Entry) -> bool:
        return is_correction(self.key(old), self.key(new))

    def read(self) -> list[Entry]:
        found: dict[str, Entry] = {}
        for field in self.record.fields:
            for entry in self.entries_in(field):
                found.setdefault(self.key(entry), entry)
        return list(found.values())

    def write(self, entries: Sequence[Entry]) -> None:
        old, wanted = {self.key(e): e for e in self.read()}, {self.key(e): e for e in entries if self.key(e)}
        fresh = [entry for key, entry in wanted.items() if key not in old]
        for key, entry in old.items():
            successor = wanted.get(key) or next((new for new in fresh if self.corrects(entry, new)), None)
            if successor in fresh:
                fresh.remove(successor)
            if key not in wanted or self.differs(entry, wanted[key]):
                self.replace(entry, successor)
        for entry in fresh:
            insert(self.record, self.made(entry))
        if [self.key(entry) for entry in self.read()] != list(wanted):
            self._reorder(list(wanted))

    def differs(self, old: Entry, new: Entry) -> bool:
        """Of two entries with the same key."""
        return False

    def replace(self, old: Entry, new: Entry | None) -> None:
        for field in list(self.record.fields):
            if self.key(old) in map(self.key, self.entries_in(field)):
                put(self.record, field, self.altered(field, old, new))

    def is_movable(self, field: Field) -> bool:
        return field.tag != "880"

    def _reorder(self, keys: list[str]) -> None:
        fields = self.record.fields
        ranks = {
            at: keys.index(key)
            for at, field in enumerate(fields)
            for key in map(self.key, self.entries_in(field)[:1])
            if key in keys and self.is_movable(field)
        }
        for at, field in zip(ranks, [fields[at] for at in sorted(ranks, key=ranks.__getitem__)], strict=True):
            fields[at] = field


class Authors(ListArea[Author]):
    def entries_in(self, field: Field) -> list[Author]:
        name = names.author_in(field, self.flavour)
        return [(name.text, name.type, name.part)] if name else []

    def key(self, entry: Author) -> str:
        return as_compared(entry[0])

    def made(self, entry: Author) -> list[Field]:
        return [builders(self.flavour).name(typed(entry[0]), *entry[1:], main=False)]

    def differs(self, old: Author, new: Author) -> bool:
        return old[1:] != new[1:]

    def altered(self, field: Field, old: Author, new: Author | None) -> Field | None:
        if new and (self.key(old), old[1]) != (self.key(new), new[1]):
            field = names.renamed(field, self.flavour, typed(new[0]), new[1])
        return None if new is None else field if old[2] is new[2] else names.with_part(field, self.flavour, new[2])

    def _is_main(self, field: Field) -> bool:
        name = names.author_in(field, self.flavour)
        return name is not None and name.main

    def is_movable(self, field: Field) -> bool:
        return super().is_movable(field) and not self._is_main(field)

    def read(self) -> list[Author]:
        main = [entry for field in self.record.fields if self._is_main(field) for entry in self.entries_in(field)]
        return sorted(super().read(), key=lambda entry: self.key(entry) not in map(self.key, main[:1]))

    def write(self, entries: Sequence[Author]) -> None:
        was = self.read()[:1]
        super().write(entries)
        if [(self.key(e), e[2]) for e in was] != [(self.key(e), e[2]) for e in entries[:1]]:
            self._make_main(self.key(entries[0]) if entries and entries[0][2] in CREATORS else "")
            super().write(entries)

    def _make_main(self, key: str) -> None:
        for field in [field for field in self.record.fields if field.tag != "880"]:
            for entry in self.entries_in(field):
                is_main = self.key(entry) == key
                key = "" if is_main else key
                if is_main != self._is_main(field):
                    put(self.record, field, None)
                    insert(self.record, [names.ranked(field, self.flavour, entry[2], main=is_main)])
        if self.flavour is Flavour.MARC21 and (title := self.record.first("245")):
            has_main = self.record.first("100", "110", "111", "130") is not None
            put(self.record, title, Field(title.tag, f"{has_main:d}{title.data[1:]}"))


def _with_each(field: Field, kept: dict[str, str]) -> Field | None:
    """With some `$a` replaced, or taken out if their replacement is empty."""
    subfields = [(code, kept.get(value, value) if code == "a" else value) for code, value in field.subfields()]
    subfields = [(code, value) for code, value in subfields if value]
    return Field.of(field.tag, field.indicators, subfields) if "a" in dict(subfields) else None


class Classes(ListArea[ClassNumber]):
    def entries_in(self, field: Field) -> list[ClassNumber]:
        is_class = field.tag in (MARC21_SCHEMES if self.flavour is Flavour.MARC21 else UNIMARC_SCHEMES)
        return describe(Record(self.record.leader, [field], self.flavour)).classes if is_class else []

    def key(self, entry: ClassNumber) -> str:
        return entry.number and f"{entry.scheme} {as_compared(entry.number)}"

    def corrects(self, old: ClassNumber, new: ClassNumber) -> bool:
        return old.scheme is new.scheme

    def made(self, entry: ClassNumber) -> list[Field]:
        return [builders(self.flavour).class_number(entry)]

    def altered(self, field: Field, old: ClassNumber, new: ClassNumber | None) -> Field | None:
        meant = [v for v in field.values("a") if old in self.entries_in(Field.of(field.tag, "  ", [("a", v)]))]
        return _with_each(field, dict.fromkeys(meant, verbatim(new.number) if new else ""))


class Subjects(ListArea[str]):
    def entries_in(self, field: Field) -> list[str]:
        return [subject.text for subject in names.subjects_in(field, self.flavour)]

    def made(self, entry: str) -> list[Field]:
        return subject_fields(Draft("", subjects=[entry]), self.flavour)

    def corrects(self, old: str, new: str) -> bool:
        return is_correction(old.partition(SUBDIVISION)[0], new.partition(SUBDIVISION)[0])

    def altered(self, field: Field, old: str, new: str | None) -> Field | None:
        if names.own_tag(field, self.flavour) == ("653" if self.flavour is Flavour.MARC21 else "610"):
            meant = [value for value in field.values("a") if self.key(shown(typed(value))) == self.key(old)]
            return _with_each(field, dict.fromkeys(meant, guarded(typed(new)) if new else ""))
        if new is None:
            return None
        head, *terms = typed(new).split(SUBDIVISION)
        mended = self._with_terms(self._with_head(field, old.partition(SUBDIVISION)[0], head), terms)
        return mended if [*map(self.key, self.entries_in(mended))] == [self.key(new)] else self.made(new)[0]

    def _with_head(self, field: Field, old: str, new: str) -> Field:
        if self.key(old) == self.key(new):
            return field
        if (name := names.name_in(field, self.flavour)) and name.text == old:
            return names.renamed(field, self.flavour, new, name.type)
        return _with_each(field, {field.get("a"): guarded(new)}) or field

    def _with_terms(self, field: Field, terms: list[str]) -> Field:
        """A subdivision that stays, or is only mended, keeps its code: place, period or form."""
        codes = (marc21_headings if self.flavour is Flavour.MARC21 else unimarc_headings).SUBDIVISION_CODES
        subfields = field.subfields()
        had = [(code, shown(typed(value))) for code, value in subfields if code and code in codes]
        if [text for _code, text in had] == terms:
            return field
        rest = [(code, value) for code, value in subfields if not code or code not in codes]
        end = max((at + 1 for at, (code, _value) in enumerate(rest) if code.isalpha()), default=0)
        coded = [(next((c for c, text in had if is_correction(text, term)), "x"), guarded(term)) for term in terms]
        return Field.of(field.tag, field.indicators, [*rest[:end], *coded, *rest[end:]])


class Notes(ListArea[str]):
    """The general notes. Those of a special kind are left to the MARC editor."""

    def entries_in(self, field: Field) -> list[str]:
        is_general = field.tag == ("500" if self.flavour is Flavour.MARC21 else "300")
        return [text for text in map(typed, field.values("a")) if text] if is_general else []

    def made(self, entry: str) -> list[Field]:
        return note_fields(Draft("", notes=[entry]), self.flavour)

    def altered(self, field: Field, old: str, new: str | None) -> Field | None:
        meant = [value for value in field.values("a") if self.key(value) == self.key(old)]
        return _with_each(field, dict.fromkeys(meant, verbatim(typed(new)) if new else ""))
