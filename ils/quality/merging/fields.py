"""The fields that the kept record gains from those merged into it."""

from collections.abc import Iterable, Iterator

from ils.catalogue.origins import agency
from ils.core.folding import fold
from ils.marc.convert import convert
from ils.marc.describe import describe
from ils.marc.record import Field
from ils.marc.record import Record as MarcRecord
from schema.terms.catalogue import Flavour

# Ranges of tags: standard numbers, class numbers, notes, subjects, links and web addresses.
_GAINED = {
    Flavour.MARC21: ("020-022", "050-050", "080-084", "500-699", "760-787", "800-830", "856-856"),
    Flavour.UNIMARC: ("010-011", "300-499", "503-503", "600-699", "856-856"),
}
_CONTROL_NUMBERS = {Flavour.MARC21: "035", Flavour.UNIMARC: "039"}


def _is_gained(tag: str, flavour: Flavour) -> bool:
    return tag.isdigit() and any(span[:3] <= tag <= span[4:] for span in _GAINED[flavour])


def _meaning(field: Field, marc: MarcRecord) -> set[object]:
    """What a field says, whatever its tag, punctuation and capitals."""
    said = describe(MarcRecord(marc.leader, [field], marc.flavour))
    return {
        *(("note", fold(note)) for note in said.notes),
        *(("subject", fold(subject.text)) for subject in said.subjects),
        *((link.relation, fold(link.title) or link.control_number or link.standard_number) for link in said.links),
        *(number.number for number in said.numbers),
        *said.classes,
    } or {(field.tag, fold(" ".join(field.values("u") or [text for _code, text in field.subfields()])))}


def _control_numbers(dropped: MarcRecord, flavour: Flavour) -> Iterator[Field]:
    number, source = dropped.control("001").strip(), agency(dropped)
    numbers = [f"({source}){number}" if source else number] if number else []
    numbers += [
        text for field in dropped.tagged("035", _CONTROL_NUMBERS[dropped.flavour]) for text in field.values("a")
    ]
    return (Field.of(_CONTROL_NUMBERS[flavour], "  ", [("a", text)]) for text in numbers)


def gained_fields(kept: MarcRecord, dropped: Iterable[MarcRecord]) -> list[Field]:
    """In the kept record's flavour, and without repeats."""
    known = {said for field in kept.fields if not field.is_control for said in _meaning(field, kept)}
    gained = []
    for record in dropped:
        offered = [field for field in convert(record, kept.flavour).fields if _is_gained(field.tag, kept.flavour)]
        for field in (*_control_numbers(record, kept.flavour), *offered):
            if not (meaning := _meaning(field, kept)) <= known:
                known |= meaning
                gained.append(field)
    return gained


def with_fields(marc: MarcRecord, added: Iterable[Field]) -> MarcRecord:
    """Each goes after the last field whose tag is not higher; the others keep their order."""
    fields = list(marc.fields)
    for field in added:
        before = [at for at, held in enumerate(fields) if held.tag <= field.tag]
        fields.insert(before[-1] + 1 if before else 0, field)
    return MarcRecord(marc.leader, fields, marc.flavour)


def without_fields(marc: MarcRecord, removed: Iterable[Field]) -> MarcRecord:
    """A field that has been edited since stays."""
    unwanted = set(removed)
    return MarcRecord(marc.leader, [field for field in marc.fields if field not in unwanted], marc.flavour)
