"""Authority records of either flavour: what one says, and the record that says it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from ils.marc.editing.names import name_in, renamed, subjects_in
from ils.marc.editing.splicing import copy_of, insert, put, text_of
from ils.marc.flavours import builders
from ils.marc.punctuation import guarded
from ils.marc.record import Field, Record
from ils.marc.summary import SUBDIVISION
from schema.terms.catalogue import AuthorType, DescriptorTie, Flavour, HeadingTie, Part


class Named(Enum):
    """What a heading names."""

    AUTHOR = auto()
    TOPIC = auto()
    PLACE = auto()
    GENRE = auto()
    WORK = auto()


class Form(NamedTuple):
    text: str
    named: Named = Named.AUTHOR
    type: AuthorType | None = None
    """Of an author."""
    tie: HeadingTie | DescriptorTie | None = None
    """What this form is to the heading, where it is a reference."""


@dataclass(frozen=True)
class Authority:
    heading: Form
    see_from: Sequence[Form] = ()
    see_also: Sequence[Form] = ()
    note: str = ""
    """Where the form was found."""


class _Layout(NamedTuple):
    block: str
    """The first digit of the heading's tag; references are under 4 and 5 in both flavours."""
    as_subject: dict[str, tuple[str, Named]]
    """By a tag's last two digits: the bibliographic field that is laid out alike."""
    note: str
    tie_code: str
    ties: dict[str, HeadingTie | DescriptorTie]


_SHARED_TIES: dict[str, HeadingTie | DescriptorTie] = {
    "a": HeadingTie.EARLIER,
    "b": HeadingTie.LATER,
    "g": DescriptorTie.BROADER,
    "h": DescriptorTie.NARROWER,
}
_LAYOUTS = {
    Flavour.MARC21: _Layout(
        "1",
        {"00": ("600", Named.AUTHOR), "10": ("610", Named.AUTHOR), "11": ("611", Named.AUTHOR)}
        | {"30": ("630", Named.WORK), "50": ("650", Named.TOPIC), "47": ("647", Named.TOPIC)}
        | {"48": ("648", Named.TOPIC), "51": ("651", Named.PLACE), "55": ("655", Named.GENRE)},
        "670",
        "w",
        _SHARED_TIES,
    ),
    Flavour.UNIMARC: _Layout(
        "2",
        {"00": ("600", Named.AUTHOR), "10": ("601", Named.AUTHOR), "20": ("602", Named.AUTHOR)}
        | dict.fromkeys(["30", "31", "35", "40", "41", "45"], ("605", Named.WORK))
        | {"50": ("606", Named.TOPIC), "15": ("607", Named.PLACE), "80": ("608", Named.GENRE)},
        "810",
        "5",
        _SHARED_TIES | {"e": HeadingTie.PSEUDONYM, "f": HeadingTie.PSEUDONYM},
    ),
}
# MARC 21 has no code for these, and says them in words in $i.
_IN_WORDS = {HeadingTie.PSEUDONYM: "Alternate identity:", HeadingTie.POPULAR: "Popular form:"}


def _as_subject(field: Field, flavour: Flavour) -> tuple[Field, Named] | None:
    tag, named = _LAYOUTS[flavour].as_subject.get(field.tag[1:], ("", Named.WORK))
    if field.tag[1:] in ("40", "41", "45") and flavour is Flavour.UNIMARC and field.get("1"):
        tag = "604"
    return (Field(tag, field.data), named) if tag else None


def _form(field: Field, flavour: Flavour) -> Form | None:
    alike = _as_subject(field, flavour)
    subjects = subjects_in(alike[0], flavour) if alike else []
    if not (alike and subjects):
        return None
    (text, name), layout = subjects[0], _LAYOUTS[flavour]
    tie = layout.ties.get(field.get(layout.tie_code)[:1])
    if flavour is Flavour.MARC21 and (words := field.get("i").strip().lower()):
        tie = HeadingTie.PSEUDONYM if "identity" in words else HeadingTie.POPULAR if "popular" in words else tie
    if name and name.text == text:
        return Form(text, Named.AUTHOR, name.type, tie)
    named = Named.WORK if field.get("t") else Named.TOPIC if alike[1] is Named.AUTHOR else alike[1]
    return Form(text, named, None, tie)


def _forms(record: Record, block: str) -> list[tuple[Field, Form]]:
    fields = (field for field in record.fields if field.tag[0] == block)
    return [(field, form) for field in fields if (form := _form(field, record.flavour))]


def read_authority(record: Record) -> Authority | None:
    """None if it has no heading. A heading repeated in another script is a see-reference."""
    layout = _LAYOUTS[record.flavour]
    headings, see_from, see_also = ([form for _f, form in _forms(record, block)] for block in (layout.block, "4", "5"))
    if not headings:
        return None
    return Authority(headings[0], headings[1:] + see_from, see_also, text_of(record.first(layout.note), "a"))


def _field(block: str, form: Form, flavour: Flavour) -> Field:
    layout = _LAYOUTS[flavour]
    if form.type:
        name = builders(flavour).name(form.text, form.type, Part.AUTHOR, main=False)
        ending = name.tag[1:] if flavour is Flavour.MARC21 else name.tag[1] + "0"
        blank = Field.of(name.tag, name.indicators, [("a", form.text)])
        indicators, subfields = name.indicators, renamed(blank, flavour, form.text, form.type).subfields()
    else:
        ending = next(ending for ending, (_tag, named) in layout.as_subject.items() if named is form.named)
        head, *terms = map(guarded, form.text.split(SUBDIVISION))
        indicators = " 0" if flavour is Flavour.MARC21 and form.named is Named.WORK else "  "
        subfields = [("a", head), *(("x", term) for term in terms)]
    tie = [(layout.tie_code, code) for code, tie in layout.ties.items() if tie is form.tie][:1]
    if flavour is Flavour.MARC21 and isinstance(form.tie, HeadingTie) and form.tie in _IN_WORDS:
        tie = [("w", "r"), ("i", _IN_WORDS[form.tie])]
    return Field.of(block + ending, indicators, [*tie, *subfields])


def authority_record(authority: Authority, flavour: Flavour, *, number: str, agency: str, entered: date) -> Record:
    form, layout = authority.heading, _LAYOUTS[flavour]
    fields = [
        *builders(flavour).source(number, agency, entered),
        _field(layout.block, form._replace(tie=None), flavour),
    ]
    if flavour is Flavour.MARC21:
        leader = "00000nz  a2200000n  4500"
        uses = "aab" if form.named in (Named.AUTHOR, Named.WORK) else "bab"
        fields.append(Field("008", f"{entered:%y%m%d}n| a||nn{uses}n          |a a|a     d"))
    else:
        entity = {"200": "a", "210": "b", "215": "c", "230": "f", "280": "l"}.get(fields[-1].tag, "j")
        leader = f"00000nx  {entity}2200000   45  "
        fields.append(Field.of("100", "  ", [("a", f"{entered:%Y%m%d}aundy50      ba0")]))
    return brought_up_to_date(Record(leader, sorted(fields, key=lambda field: field.tag), flavour), authority)


def brought_up_to_date(record: Record, authority: Authority) -> Record:
    """With this heading, these references and this note, and all else as it was."""
    result, flavour, layout = copy_of(record), record.flavour, _LAYOUTS[record.flavour]
    (field, held), *other_scripts = _forms(record, layout.block)
    wanted = authority.heading
    if (held.text, held.type) != (wanted.text, wanted.type):
        put(result, field, _renamed_heading(field, wanted, flavour))
    references = {"4": authority.see_from, "5": authority.see_also}
    still = {form.text.casefold() for form in (wanted, *authority.see_from, *authority.see_also)}
    had = other_scripts + _forms(record, "4")
    result.fields = [
        each
        for each in result.fields
        if not any(each == f and form.named is wanted.named and form.text.casefold() not in still for f, form in had)
    ]
    known = {form.text.casefold() for _f, form in had + _forms(record, "5")}
    for block, forms in references.items():
        insert(result, [_field(block, form, flavour) for form in forms if form.text.casefold() not in known])
    note = record.first(layout.note)
    if authority.note and authority.note != text_of(note, "a"):
        new = Field.of(layout.note, "  ", [("a", guarded(" ".join(authority.note.split())))])
        put(result, note, new)
        insert(result, filter(None, [note]))  # the earlier source stays, after the new one
    return result


def _renamed_heading(field: Field, wanted: Form, flavour: Flavour) -> Field:
    model, alike = _field(field.tag[0], wanted._replace(tie=None), flavour), _as_subject(field, flavour)
    if not (wanted.type and alike and name_in(alike[0], flavour)):
        return model
    mended = renamed(alike[0], flavour, wanted.text, wanted.type)
    return Field(field.tag if mended.tag == alike[0].tag else model.tag, mended.data)
