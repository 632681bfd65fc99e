"""A record as the MARC editor shows it, a line for each field: `245 10 $aTitle :$bsubtitle`.

`#` is a blank in the leader, control fields and indicators. What could be mistaken, or not seen, is spelt in
braces: `{dollar}`, `{nsb}`, `{U+200F}`. Reading back what was written gives the very same record.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.formats.canonical import NOT_TEXT
from ils.marc.formats.draft import is_data_tag
from ils.marc.marks import NSB, NSE
from ils.marc.record import SUBFIELD_MARK, Field, Record
from schema.terms.catalogue import Flavour

LEADER = "LDR"
LEADER_LENGTH = 24
_NAMES = {"$": "dollar", "{": "lcub", NSB: "nsb", NSE: "nse"}
_NAMED = {name: character for character, name in _NAMES.items()}
_SPELT = re.compile(r"\{(dollar|lcub|nsb|nse|U\+[0-9A-F]{4,5})\}")
_LINE = re.compile(r"\s*=?([0-9A-Za-z]{3})(?:\s(.*))?", re.DOTALL)
_UNSEEN = ("Cc", "Cf", "Cs", "Zl", "Zp")
_BLANKS = "#_\\"


class Line(NamedTuple):
    number: int
    """From 1."""
    field: Field | None
    problem: str = ""


def _spelt(text: str, also: str = "") -> str:
    def spell(character: str) -> str:
        if character in _NAMES:
            return f"{{{_NAMES[character]}}}"
        unseen = character in also or unicodedata.category(character) in _UNSEEN
        return f"{{U+{ord(character):04X}}}" if unseen else character

    return text if text.isprintable() and not any(c in text for c in "${" + also) else "".join(map(spell, text))


def _plain(text: str) -> str:
    return _SPELT.sub(lambda found: _NAMED.get(found[1]) or chr(int(found[1][2:], 16)).replace("\x1f", "\0"), text)


def field_text(field: Field) -> str:
    """Its line without the tag."""
    head, *subfields = field.data.split(SUBFIELD_MARK)
    if not subfields:
        return _spelt(head, "#\\" if len(head) > 2 else _BLANKS).replace(" ", "#")
    return _spelt(head, _BLANKS).replace(" ", "#") + " $" + "$".join(map(_spelt, subfields))


def written(record: Record) -> str:
    return "\n".join(f"{field.tag} {field_text(field)}" for field in [Field(LEADER, record.leader), *record.fields])


def unwritten(text: str, flavour: Flavour) -> Record:
    """The record that `written` was given, stray spaces and all. What people type goes through `parsed`."""
    leader, *fields = (_field(line[:3], line[4:]) for line in text.split("\n"))
    return Record(leader.data, fields, flavour)


def _blanked(text: str, blanks: str) -> str:
    return _plain(text.translate(dict.fromkeys(map(ord, blanks), " ")))


def _field(tag: str, rest: str) -> Field:
    head, mark, subfields = rest.partition("$")
    if not is_data_tag(tag) and (not mark or len(_plain(head.strip())) != 2):
        return Field(tag, _blanked(rest.strip(), "#\\" if len(rest.strip()) > 2 else _BLANKS))
    by_position = len(head) == 3 and head[2] == " "
    indicators = _blanked(head[:2] if by_position else head.strip(), _BLANKS) or "  "
    if len(indicators) != 2 or not (indicators.isascii() and indicators.isprintable()):
        raise Invalid(_("After the tag come two indicators, with # for a blank, and then $ and a subfield's code."))
    return Field(tag, indicators + "".join(SUBFIELD_MARK + _plain(part) for part in (mark + subfields).split("$")[1:]))


def _tidied(field: Field, flavour: Flavour) -> Field:
    """Without the spaces that people type around a subfield's code. Coded data keeps its blanks."""
    is_coded = field.tag == "010" if flavour is Flavour.MARC21 else field.tag.startswith("1")
    if field.is_control or is_coded:
        return field
    return Field.of(field.tag, field.indicators, [(c, v if c in "17" else v.strip()) for c, v in field.subfields()])


def lines_of(text: str, flavour: Flavour, held: Record | None = None) -> Iterator[Line]:
    """A field that `held` has already is taken just as it is, with whatever faults."""
    known = {f"{field.tag} {field_text(field)}": field for field in held.fields} if held else {}
    for number, line in enumerate(text.replace("\r\n", "\n").removeprefix("\ufeff").split("\n"), 1):
        if line in known:
            yield Line(number, known[line])
        elif found := _LINE.fullmatch(line):
            try:
                field = _tidied(_field(found[1], found[2] or ""), flavour)
            except Invalid as error:
                yield Line(number, None, error.message)
                continue
            unfit = NOT_TEXT.search(field.data)
            problem = unfit and _("A field cannot hold the control character U+{code:04X}.", code=ord(unfit[0]))
            yield Line(number, None if unfit else field, problem or "")
        elif line.strip():
            yield Line(number, None, _("A line begins with a tag of three characters and a space."))


def parsed(text: str, flavour: Flavour, held: Record | None = None) -> Record:
    """Raises `Invalid` for the first line that cannot be read. `checks.problems_in` finds all that is wrong."""
    fields = []
    for number, field, problem in lines_of(text, flavour, held):
        if field is None:
            raise Invalid(_("Line {line}: {problem}", line=number, problem=problem), argument="marc")
        fields.append(field)
    leader = next((field.data for field in fields if field.tag == LEADER), "")
    return Record(leader.ljust(LEADER_LENGTH), [field for field in fields if field.tag != LEADER], flavour)
