"""Builders of UNIMARC fields, one for each area. Texts come in clean and take no ISBD punctuation."""

from collections.abc import Iterable, Sequence
from datetime import date

from ils.marc.marks import marked, split_marked
from ils.marc.names import FORENAMES, UNIMARC_RELATOR, body_of, person_of
from ils.marc.numbers import display
from ils.marc.punctuation import Pieces, guarded, pieces, verbatim
from ils.marc.record import Field
from ils.marc.summary import ClassNumber, Link, StandardNumber, Title
from ils.marc.unimarc import coded, headings, links
from ils.marc.unimarc.reading import NUMBER_KINDS, SCHEMES
from schema.terms.catalogue import AuthorType, NumberKind, Part, TitleKind

leader = coded.leader
coded_fields = coded.fields

_BODIES = (AuthorType.BODY, AuthorType.CONFERENCE)
_OTHER_TITLES = {TitleKind.UNIFORM: ("500", "10"), TitleKind.PARALLEL: ("510", "1 ")}


def source(control_number: str, agency: str, entered: date) -> list[Field]:
    """Who made the record, when, and their number for it."""
    found = [Field("001", control_number)] if control_number else []
    day = entered.isoformat().replace("-", "")
    return [*found, _extended(Field("801", " 0"), [("b", agency), ("c", day)])]


def number(standard: StandardNumber) -> Field:
    tag = next(tag for tag, kind in NUMBER_KINDS.items() if kind is standard.kind)
    return Field.of(tag, "  ", [("a" if standard.valid else "z", display(standard.kind, standard.number))])


def class_number(given: ClassNumber) -> Field:
    tag = next(tag for tag, scheme in SCHEMES.items() if scheme is given.scheme)
    return Field.of(tag, "  ", [("a", verbatim(given.number))])


def title(
    proper: Title,
    subtitle: str,
    responsibility: str,
    *,
    language: str,
    has_author: bool,
    parts: Sequence[tuple[str, str]] = (),
) -> Field:
    """`parts` are further subfields of the title proper, with this flavour's codes."""
    text = _filed(proper.text, proper.skip, language)
    return _field("200", "1 ", [("a", text), *parts, ("e", subtitle), ("f", responsibility)])


def other_title(given: Title, language: str, *, has_author: bool) -> Field:
    if given.kind is TitleKind.ABBREVIATION:
        return Field.of("531", "  ", [("a", verbatim(given.text))])
    tag, indicators = _OTHER_TITLES.get(given.kind, ("517", "1 "))
    return _field(tag, indicators, [("a", _filed(given.text, given.skip, language))])


def edition(statement: str) -> Field:
    return _field("205", "  ", [("a", statement)])


def publication(subfields: Iterable[tuple[str, str]]) -> Field:
    """Places (`a`), publishers (`b`) and the date (`c`)."""
    codes = {"a": "a", "b": "c", "c": "d"}
    return _field("210", "  ", [(codes[code], text) for code, text in subfields])


def physical(subfields: Iterable[tuple[str, str]]) -> Field:
    """Extent (`a`), details (`b`), size (`c`) and what accompanies (`e`)."""
    codes = {"a": "a", "b": "c", "c": "d", "e": "e"}
    return _field("215", "  ", [(codes[code], text) for code, text in subfields])


def series(given: Link, language: str) -> list[Field]:
    if not given.title:
        return [link(given, language)]
    issn = display(NumberKind.ISSN, given.standard_number) if len(given.standard_number) == 8 else ""
    stated = [("a", _filed(given.title, given.skip, language)), ("x", issn), ("v", given.numbering)]
    return [_field("225", "2 ", stated), link(given, language)]


def link(given: Link, language: str) -> Field:
    is_issn = len(given.standard_number) == 8
    subfields = [
        ("0", given.control_number),
        ("t", given.title and _filed(given.title, given.skip, language)),
        ("x", display(NumberKind.ISSN, given.standard_number)) if is_issn else ("y", given.standard_number),
        ("v", given.numbering),
    ]
    return _field(links.PLACES[given.relation][:3], " 0", subfields)


def note(text: str, tag: str = "300") -> Field:
    return Field.of(tag, {"327": "1 ", "328": " 1"}.get(tag, "  "), [("a", verbatim(text))])


def name(text: str, kind: AuthorType, part: Part, *, main: bool) -> Field:
    level = "0" if main else "1" if part is Part.AUTHOR else "2"
    heading = _heading(("71" if kind in _BODIES else "70") + level, text, kind)
    return _extended(heading, [("4", UNIMARC_RELATOR[part])])


def subject(head: str, subdivisions: Pieces, *, tag: str = "606", thesaurus: str = "") -> Field:
    return _field(tag, "0 " if tag == "610" else "  ", [("a", head), *subdivisions, ("2", thesaurus)])


def name_subject(text: str, kind: AuthorType, work: str, subdivisions: Pieces, thesaurus: str) -> Field:
    heading = _heading("601" if kind in _BODIES else "600", text, kind)
    return _field(heading.tag, heading.data, [("t", work), *subdivisions, ("2", thesaurus)])


def online(label: str, address: str) -> Field:
    return _extended(Field("856", "4 "), [("u", address), ("2", label)])


def _heading(tag: str, text: str, kind: AuthorType) -> Field:
    """The name in its subfields; whole in `$a` if it would not read back from them."""
    if kind in _BODIES:
        indicators = "12" if kind is AuthorType.CONFERENCE else "02"
        top, *units = body_of(text)
        subfields = [("a", top), *(("b", unit) for unit in units)]
    else:
        indicators, person = " 0" if kind in FORENAMES else " 1", person_of(text)
        subfields = list(zip("acgf" if kind in FORENAMES else "abgf", person, strict=True))
    split = _field(tag, indicators, subfields)
    read = headings.name_of(split, pieces(split.data, True))
    return split if read and read.text == text else _field(tag, indicators, [("a", text)])


def _filed(text: str, skip: int, language: str) -> str:
    """With its marks; an empty pair says that what looks like an article files."""
    return marked(text, skip, always=split_marked(text, language)[1] > 0)


def _field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    return Field.of(tag, indicators, [(code, guarded(text, signs=True)) for code, text in subfields if text])


def _extended(field: Field, subfields: Iterable[tuple[str, str]]) -> Field:
    return Field.of(field.tag, field.data, [(code, text) for code, text in subfields if text])
