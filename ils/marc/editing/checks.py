"""What is wrong in a record typed in the MARC editor, line by line."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ils.core import codes
from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.describe import describe
from ils.marc.detect import RecordKind, kind_of
from ils.marc.dictionary import is_local, meaning_of
from ils.marc.dictionary.meaning import Meaning
from ils.marc.editing.notation import LEADER, LEADER_LENGTH, lines_of, parsed
from ils.marc.formats.draft import is_data_tag
from ils.marc.marc21.reading import NUMBER_KINDS as MARC21_NUMBERS
from ils.marc.numbers import checked
from ils.marc.record import Field, Record
from ils.marc.unimarc.reading import NUMBER_KINDS as UNIMARC_NUMBERS
from schema.terms.catalogue import Flavour, NumberKind

LONGEST_FIELD = 9999
"""In bytes: what ISO 2709 can carry."""
_NUMBERS = {Flavour.MARC21: MARC21_NUMBERS, Flavour.UNIMARC: UNIMARC_NUMBERS}
_LENGTHS = {Flavour.MARC21: {"006": 18, "008": 40}, Flavour.UNIMARC: {"100": 36, "105": 13, "110": 11}}
_TYPES = {Flavour.MARC21: "acdefgijkmoprt", Flavour.UNIMARC: "abcdefgijklmr"}
_LEVELS = {Flavour.MARC21: "abcdims", Flavour.UNIMARC: "acims"}
_NOT_SAID = ("und", "xx", "vp", "zz", "")
_MAIN_ENTRIES = {Flavour.MARC21: ("100", "110", "111", "130"), Flavour.UNIMARC: ("700", "710", "720")}


class Problem(NamedTuple):
    line: int
    message: str
    blocks: bool
    """Whether it stands in the way of saving. A fault that the record came with never does."""


def problems_in(text: str, flavour: Flavour, held: Record | None = None) -> list[Problem]:
    """Those that block come first."""
    before = [Field(LEADER, held.leader), *held.fields] if held else []
    tags_before = Counter(field.tag for field in before)
    had = Counter((field.tag, fault) for field in before for fault in _faults(field, tags_before, flavour))
    lines, found = list(lines_of(text, flavour, held)), []
    fields = [line.field for line in lines if line.field]
    tags = Counter(field.tag for field in fields)
    for number, field, problem in lines:
        if field is None:
            found.append(Problem(number, problem, True))
            continue
        for fault in _faults(field, tags, flavour):
            had[field.tag, fault] -= 1
            found.append(Problem(number, fault, had[field.tag, fault] < 0))
        found += [Problem(number, doubt, False) for doubt in _doubts(field, flavour)]
    if not tags[LEADER]:
        found.append(Problem(1, _("The record needs its leader: a line that begins with LDR."), True))
    elif len(fields) == len(lines) and not describe(parsed(text, flavour, held)).title.text:
        message = _("The record needs a title, in {tag} $a.", tag="245" if flavour is Flavour.MARC21 else "200")
        found.append(Problem(1, message, held is None or bool(describe(held).title.text)))
    return sorted(found, key=lambda problem: not problem.blocks)


def checked_record(text: str, flavour: Flavour, held: Record | None = None, *, despite_faults: bool = False) -> Record:
    """Even `despite_faults`, every line must be readable and the record one of a title."""
    record = parsed(text, flavour, held)
    is_title = kind_of(record) is RecordKind.BIBLIOGRAPHIC and len(record.leader) == LEADER_LENGTH
    for line, message, blocks in () if despite_faults and is_title else problems_in(text, flavour, held):
        if blocks:
            raise Invalid(_("Line {line}: {problem}", line=line, problem=message), argument="marc")
    return record


def _faults(field: Field, tags: Counter[str], flavour: Flavour) -> Iterator[str]:
    meaning = meaning_of(field.tag, flavour)
    rivals = _MAIN_ENTRIES[flavour] if field.tag in _MAIN_ENTRIES[flavour] else (field.tag,)
    if meaning and meaning.once and not field.get("6") and sum(tags[tag] for tag in rivals) > 1:
        yield _("A record has only one field {tags}.", tags="/".join(rivals))
    if len(field.data.encode(errors="replace")) >= LONGEST_FIELD:
        yield _("The field is longer than {longest} bytes; divide it.", longest=LONGEST_FIELD)
    if field.tag == LEADER:
        yield from _leader_faults(field.data, flavour)
    elif is_data_tag(field.tag):
        yield from _subfield_faults(field, flavour)
        yield from _indicator_faults(field, meaning) if meaning else ()
    length = _LENGTHS[flavour].get(field.tag)
    if length and (own := len(field.data if field.is_control else field.get("a"))) != length:
        yield _("Field {tag} has {length} positions, not {own}.", tag=field.tag, length=length, own=own)
    yield from _code_faults(field, flavour)


def _leader_faults(leader: str, flavour: Flavour) -> Iterator[str]:
    if len(leader) != LEADER_LENGTH or not (leader.isascii() and leader.isprintable()):
        yield _("The leader must be 24 plain characters.")
        return
    for at, allowed in ((6, _TYPES[flavour]), (7, _LEVELS[flavour])):
        if leader[at] not in allowed or kind_of(Record(leader, [], flavour)) is not RecordKind.BIBLIOGRAPHIC:
            yield _("Position {place} of the leader is one of: {codes}.", place=at, codes=" ".join(allowed))
            return


def _subfield_faults(field: Field, flavour: Flavour) -> Iterator[str]:
    if field.is_control:
        yield _("The field has no subfield. Begin its text with $a.")
    for code, value in field.subfields():
        if not (code.isascii() and code.isalnum()):
            yield _("A subfield's code is a letter or a digit. Write a dollar sign as {dollar}.")
        elif not value.strip():
            yield _("Subfield ${code} is empty.", code=code)
    if kind := _NUMBERS[flavour].get(field.tag):
        for value in filter(str.strip, field.values("a")):
            try:
                checked(kind, value)
            except Invalid as error:
                code = "y" if kind is NumberKind.ISSN and flavour is Flavour.MARC21 else "z"
                yield f"{error.message} {_('If it is printed so, put it in ${code}.', code=code)}"


def _indicator_faults(field: Field, meaning: Meaning) -> Iterator[str]:
    for place, (own, allowed) in enumerate(zip(field.indicators, meaning.indicators, strict=False), 1):
        if own.replace(" ", "#") not in allowed + "|":
            message = _("Indicator {place} of {tag} is one of: {codes}.")
            yield message.format(place=place, tag=field.tag, codes=" ".join(allowed))


def _code_faults(field: Field, flavour: Flavour) -> Iterator[str]:
    languages, countries = [], []
    if flavour is Flavour.UNIMARC:
        languages = field.values("abcdefghij") if field.tag == "101" else []
        countries = [c for c in field.values("a") if field.tag == "102" and not codes.country_from_iso(c)]
    elif field.tag == "041" and field.data[1:2] != "7":
        languages = field.values("abdefghj")
    elif field.tag == "008" and len(field.data) == _LENGTHS[flavour]["008"]:
        languages, countries = [field.data[35:38]], [c for c in [field.data[15:18]] if not codes.country_from_marc(c)]
    for code in languages:
        if code.strip(" |").lower() not in _NOT_SAID and not codes.language_from_marc(code):
            yield _("“{code}” is not a language's code.", code=code)
    for code in countries:
        if code.strip(" |").lower() not in _NOT_SAID:
            yield _("“{code}” is not a country's code.", code=code.strip())


def _doubts(field: Field, flavour: Flavour) -> Iterator[str]:
    meaning = meaning_of(field.tag, flavour)
    if meaning is None and not is_local(field.tag):
        yield _("Field {tag} is not among the usual ones; it is kept as typed.", tag=field.tag)
    elif meaning and meaning.codes and "1" not in dict(field.subfields()):
        for code in dict(field.subfields()):
            if code.isalpha() and code not in meaning.codes:
                yield _("Subfield ${code} is not usual in field {tag}.", code=code, tag=field.tag)
