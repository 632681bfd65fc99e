"""Changing the names in a record's fields, and keeping what stands beside them: relators, titles, identifiers."""

from collections.abc import Collection, Sequence

from ils.marc.editing.splicing import copy_of, ending_of, with_ending
from ils.marc.flavours import builders
from ils.marc.marc21 import headings as marc21
from ils.marc.names import MARC21_RELATOR, UNIMARC_RELATOR
from ils.marc.punctuation import pieces
from ils.marc.record import Field, Record
from ils.marc.summary import Name, Subject
from ils.marc.unimarc import headings as unimarc
from ils.marc.unimarc.links import embedded_fields
from schema.terms.catalogue import AuthorType, Flavour, Part

BODIES = (AuthorType.BODY, AuthorType.CONFERENCE)
_AUTHOR_TAGS = {Flavour.MARC21: marc21.NAME_TAGS, Flavour.UNIMARC: unimarc.NAME_TAGS}
_SUBJECT_TAGS = {Flavour.MARC21: marc21.SUBJECT_TAGS, Flavour.UNIMARC: unimarc.SUBJECT_TAGS}
_OTHER_NAME_TAGS = {
    Flavour.MARC21: ("600", "610", "611", "800", "810", "811"),
    Flavour.UNIMARC: ("600", "601", "602"),
}


def own_tag(field: Field, flavour: Flavour) -> str:
    """For a field in another script, that of its twin."""
    return field.get("6")[:3] if flavour is Flavour.MARC21 and field.tag == "880" else field.tag


def name_in(field: Field, flavour: Flavour) -> Name | None:
    tag = own_tag(field, flavour)
    if tag not in _AUTHOR_TAGS[flavour] and tag not in _OTHER_NAME_TAGS[flavour]:
        return None
    if flavour is Flavour.UNIMARC:
        return unimarc.name_of(field, pieces(field.data, True))
    return marc21.name_of(field, tag, marc21.split_at_title(pieces(field.data))[0])


def author_in(field: Field, flavour: Flavour) -> Name | None:
    """A name that stands for itself, and not as a subject or as the author of a work contained."""
    return name_in(field, flavour) if own_tag(field, flavour) in _AUTHOR_TAGS[flavour] and not field.get("t") else None


def subjects_in(field: Field, flavour: Flavour) -> Sequence[Subject]:
    if (tag := own_tag(field, flavour)) not in _SUBJECT_TAGS[flavour]:
        return []
    return marc21.subjects_of(field, tag) if flavour is Flavour.MARC21 else unimarc.subjects_of(field)


def _name_codes(tag: str, flavour: Flavour) -> str:
    if flavour is Flavour.MARC21:
        return {"10": "abndc", "11": "aeqndc"}.get(tag[1:], "abcdq")
    return "abcdefgh" if tag == "601" or tag[:2] == "71" else "abcdfg"


def _tag_and_indicators(field: Field, model: Field, flavour: Flavour, kind: AuthorType) -> tuple[str, str]:
    tag, is_body = field.tag, kind in BODIES
    if flavour is Flavour.MARC21:
        stays = tag == "880" or (tag == "720" and not is_body)
        is_special = own_tag(field, flavour)[1:] == model.tag[1:] and field.data[0] == ("1" if is_body else "3")
        first = field.data[0] if is_special or (tag == "720" and stays) else model.data[0]  # a jurisdiction, a family
        return tag if stays else tag[0] + model.tag[1:], first + field.data[1]
    if not is_body and (tag == "602" or tag[:2] == "72"):
        return tag, field.indicators
    if tag[0] == "6":
        return "601" if is_body else "600", model.indicators
    return model.tag[:2] + ("2" if tag == "730" else tag[2]), model.indicators


def renamed(field: Field, flavour: Flavour, text: str, kind: AuthorType) -> Field:
    model = builders(flavour).name(text, kind, Part.AUTHOR, main=False)
    subfields, codes = field.subfields(), _name_codes(own_tag(field, flavour), flavour)
    end = next((at for at, (code, _value) in enumerate(subfields) if code == "t"), len(subfields))
    places = [at for at, (code, _value) in enumerate(subfields[:end]) if code and code in codes] or [0]
    *name, (code, last) = model.subfields()[:-1]
    name.append((code, with_ending(last, ending_of(subfields[places[-1]][1]))))
    rest = [subfield for at, subfield in enumerate(subfields) if at > places[0] and at not in places]
    tag, indicators = _tag_and_indicators(field, model, flavour, kind)
    before = subfields[: places[0]]
    if field.tag == "880":
        before = [(c, value[0] + model.tag[1:] + value[3:] if c == "6" else value) for c, value in before]
    return Field.of(tag, indicators, [*before, *name, *rest])


def _relator_codes(field: Field, flavour: Flavour) -> tuple[str, ...]:
    return ("4",) if flavour is Flavour.UNIMARC else ("4", "j" if own_tag(field, flavour)[1:] == "11" else "e")


def with_part(field: Field, flavour: Flavour, part: Part) -> Field:
    subfields = [subfield for subfield in field.subfields() if subfield[0] not in _relator_codes(field, flavour)]
    subfields = [
        (code, with_ending(value, ".") if ending_of(value) == "," and not rest else value)
        for at, (code, value) in enumerate(subfields)
        for rest in [[own for own, _value in subfields[at + 1 :] if own.isalpha()]]
    ]
    relator = (MARC21_RELATOR if flavour is Flavour.MARC21 else UNIMARC_RELATOR)[part]
    return Field.of(field.tag, field.indicators, [*subfields, ("4", relator)])


def ranked(field: Field, flavour: Flavour, part: Part, *, main: bool) -> Field:
    """As the main entry or an added one."""
    if flavour is Flavour.UNIMARC:
        block = "70" if field.tag == "730" else field.tag[:2]
        return Field(block + ("0" if main else "1" if part is Part.AUTHOR else "2"), field.data)
    tag = ("1" if main else "7") + ("00" if field.tag == "720" else field.tag[1:])
    moved = Field(tag, f"{field.data[0]} {field.data[2:]}")
    name = author_in(moved, flavour)
    return moved if name and name.part is part else with_part(moved, flavour, part)


def with_name_replaced(record: Record, old: Collection[str], text: str, kind: AuthorType) -> Record:
    """Wherever the record has one of the old forms. If it then has the same heading twice, one goes."""
    result, flavour, forms = copy_of(record), record.flavour, {form.casefold() for form in old}

    def replaced(field: Field) -> Field:
        if flavour is Flavour.UNIMARC and field.tag == "604" and (inner := embedded_fields(field)):
            return Field(field.tag, field.data.replace("".join(inner[0]), "".join(replaced(inner[0])), 1))
        name = name_in(field, flavour)
        is_meant = name and name.text.casefold() in forms and (name.text, name.type) != (text, kind)
        return renamed(field, flavour, text, kind) if is_meant else field

    result.fields = [replaced(field) for field in record.fields]
    touched = {_identity(field, flavour) for field in result.fields if field not in record.fields} - {None}
    for identity in touched:
        _keep_one(result, [at for at, field in enumerate(result.fields) if _identity(field, flavour) == identity])
    return result


def _identity(field: Field, flavour: Flavour) -> tuple[str, ...] | None:
    if field.tag == "880":
        return None
    if name := author_in(field, flavour):
        return ("author", name.text.casefold())
    subjects = subjects_in(field, flavour)
    return ("subject", subjects[0].text.casefold(), field.data[1:2], field.get("2")) if subjects else None


def _keep_one(record: Record, places: list[int]) -> None:
    """The main entry, or else the first, with the relators of them all."""
    flavour, fields = record.flavour, record.fields
    kept = min(places, key=lambda at: not ((name := author_in(fields[at], flavour)) and name.main))
    for at in places:
        known = fields[kept].subfields()
        relators = [each for each in fields[at].subfields() if each[0] in _relator_codes(fields[at], flavour)]
        fields[kept] = Field.of(fields[kept].tag, fields[kept].data, [each for each in relators if each not in known])
    record.fields = [field for at, field in enumerate(fields) if at == kept or at not in places]
