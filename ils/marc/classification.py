"""Classification records of either flavour: a class number with its caption in one language."""

from datetime import date
from typing import NamedTuple

from ils.core import codes
from ils.marc.editing.splicing import text_of
from ils.marc.flavours import builders
from ils.marc.marks import typed
from ils.marc.punctuation import guarded
from ils.marc.record import Field, Record
from schema.terms.catalogue import Flavour, Scheme

_SCHEME_CODES = {Scheme.DEWEY: "ddc", Scheme.UDC: "udc", Scheme.LC: "lcc", Scheme.OTHER: "z"}
_TAGS = {Flavour.MARC21: ("084", "153"), Flavour.UNIMARC: ("184", "250")}
"""Those of the scheme, and of the number with its caption."""


class Classification(NamedTuple):
    scheme: Scheme
    number: str
    caption: str
    language: str


def read_classification(record: Record) -> Classification | None:
    """None if it lacks the number or the caption."""
    source, entry = (record.first(tag) for tag in _TAGS[record.flavour])
    number, caption = typed(entry.get("a")) if entry else "", text_of(entry, "j")
    if not (number and caption):
        return None
    code = text_of(source, "a").lower()
    scheme = next((scheme for scheme, own in _SCHEME_CODES.items() if own == code), Scheme.OTHER)
    language = codes.language_from_marc(text_of(source, "e") or text_of(record.first("040"), "b"))
    return Classification(scheme, number, caption, language)


def classification_record(
    given: Classification, flavour: Flavour, *, number: str, agency: str, entered: date
) -> Record:
    source, entry = _TAGS[flavour]
    scheme = [("a", _SCHEME_CODES[given.scheme]), *[("e", given.language)] * bool(given.language)]
    fields = [
        *builders(flavour).source(number, agency, entered),
        Field.of(source, "0 ", scheme),
        Field.of(entry, "  ", [("a", given.number), ("j", guarded(given.caption))]),
    ]
    if flavour is Flavour.MARC21:
        leader, coded = "00000nw  a2200000n  4500", Field("008", f"{entered:%y%m%d}aaaaaaaa")
    else:
        general = f"{entered:%Y%m%d}a{given.language or 'und'}y50      ba0"
        leader, coded = "00000nw   2200000   450 ", Field.of("100", "  ", [("a", general)])
    return Record(leader, sorted([*fields, coded], key=lambda field: field.tag), flavour)
