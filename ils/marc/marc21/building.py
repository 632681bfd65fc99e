"""Builders of MARC 21 fields, one for each area. Texts come in clean and go out with ISBD punctuation."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from ils.marc.marc21 import coded, description, headings, links
from ils.marc.marc21.reading import NUMBER_KINDS, OTHER_NUMBER_KINDS, SCHEMES
from ils.marc.marks import marked, split_marked
from ils.marc.names import FORENAMES, MARC21_RELATOR, body_of, person_of
from ils.marc.numbers import display
from ils.marc.punctuation import Pieces, guarded, pieces, verbatim
from ils.marc.record import Field
from ils.marc.summary import ClassNumber, Link, StandardNumber, Title
from schema.terms.catalogue import AuthorType, NumberKind, Part, Scheme, TitleKind

leader = coded.leader
coded_fields = coded.fields

_PERSON = {"q": " ", "d": ", "}
_BODY = {"b": ". "}
_THESAURUS_INDICATORS = {"lc": "0", "mesh": "2", "rvm": "6", "": "4"}


def source(control_number: str, agency: str, entered: date) -> list[Field]:
    """Who made the record, and their number for it. The day is in 008."""
    found = [Field("001", control_number)] if control_number else []
    if agency:
        found += [Field("003", agency), Field.of("040", "  ", [("a", agency), ("c", agency)])]
    return found


def number(standard: StandardNumber) -> Field:
    code, text = "a" if standard.valid else "z", standard.number
    if standard.kind is NumberKind.ISSN:
        return Field.of("022", "  ", [("a" if standard.valid else "y", display(standard.kind, text))])
    for indicator, kind in OTHER_NUMBER_KINDS.items():
        if kind is standard.kind:
            return Field.of("024", indicator + " ", [(code, text)])
    return Field.of(next(tag for tag, kind in NUMBER_KINDS.items() if kind is standard.kind), "  ", [(code, text)])


def class_number(given: ClassNumber) -> Field:
    tag = next(tag for tag, scheme in SCHEMES.items() if scheme is given.scheme)
    indicators = {Scheme.DEWEY: "04", Scheme.LC: " 4"}.get(given.scheme, "  ")
    return Field.of(tag, indicators, [("a", verbatim(given.number))])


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
    text, count = _filed(proper.text, proper.skip)
    subfields = [("a", text), *parts, ("b", subtitle), ("c", responsibility)]
    return _punctuated("245", f"{has_author:d}{count}", subfields, description.TITLE)


def other_title(given: Title, language: str, *, has_author: bool) -> Field:
    text, count = _filed(given.text, given.skip)
    if given.kind is TitleKind.ABBREVIATION:
        return Field.of("210", "1 ", [("a", verbatim(given.text))])
    if given.kind is TitleKind.UNIFORM:
        tag, indicators = ("240", "1" + count) if has_author else ("130", count + " ")
        return Field.of(tag, indicators, [("a", guarded(text))])
    indicators = "31" if given.kind is TitleKind.PARALLEL else "3 "
    return Field.of("246", indicators, [("a", _uncounted(given.text, given.skip, language))])


def edition(statement: str) -> Field:
    return _punctuated("250", "  ", [("a", statement)], description.EDITION)


def publication(subfields: Iterable[tuple[str, str]]) -> Field:
    """Places (`a`), publishers (`b`) and the date (`c`)."""
    return _punctuated("264", " 1", subfields, description.PUBLICATION)


def physical(subfields: Iterable[tuple[str, str]]) -> Field:
    """Extent (`a`), details (`b`), size (`c`) and what accompanies (`e`)."""
    return _punctuated("300", "  ", subfields, description.PHYSICAL, final="")


def series(given: Link, language: str) -> list[Field]:
    if not given.title:
        return [link(given, language)]
    text, count = _filed(given.title, given.skip)
    issn = display(NumberKind.ISSN, given.standard_number) if len(given.standard_number) == 8 else ""
    stated = [("a", given.title), ("x", issn), ("v", given.numbering)]
    established = _punctuated("830", " " + count, [("a", text), ("v", given.numbering)], links.STATEMENT)
    return [
        _punctuated("490", "1 ", stated, links.STATEMENT, final=""),
        _extended(established, [("w", given.control_number)]),
    ]


def link(given: Link, language: str) -> Field:
    place = links.PLACES[given.relation].split()[0]
    is_issn = len(given.standard_number) == 8
    subfields = [
        ("t", given.title and _uncounted(given.title, given.skip, language)),
        ("g", given.numbering and guarded(given.numbering)),
        ("x", display(NumberKind.ISSN, given.standard_number)) if is_issn else ("z", given.standard_number),
        ("w", given.control_number),
    ]
    return _extended(Field(place[:3], "0" + place[3:].ljust(1)), subfields)


def note(text: str, tag: str = "500") -> Field:
    return Field.of(tag, "0 " if tag == "505" else "  ", [("a", verbatim(text))])


def name(text: str, kind: AuthorType, part: Part, *, main: bool) -> Field:
    return _extended(_heading("1" if main else "7", text, kind), [("4", MARC21_RELATOR[part])])


def subject(head: str, subdivisions: Pieces, *, tag: str = "650", thesaurus: str = "") -> Field:
    if tag == "653":
        return Field.of(tag, "  ", [("a", guarded(head))])
    return _subject(Field.of(tag, "  ", [("a", guarded(head))]), subdivisions, thesaurus)


def name_subject(text: str, kind: AuthorType, work: str, subdivisions: Pieces, thesaurus: str) -> Field:
    heading = _extended(_heading("6", text, kind), [("t", work and guarded(work))])
    return _subject(heading, subdivisions, thesaurus)


def online(label: str, address: str) -> Field:
    return _extended(Field("856", "4 "), [("u", address), ("y", label)])


def _subject(heading: Field, subdivisions: Pieces, thesaurus: str) -> Field:
    indicator = _THESAURUS_INDICATORS.get(thesaurus, "7")
    first = "0" if heading.tag == "630" else heading.data[0]
    subfields = [(code, guarded(text)) for code, text in subdivisions]
    subfields.append(("2", thesaurus if indicator == "7" else ""))
    return _extended(Field(heading.tag, first + indicator + heading.data[2:]), subfields)


def _heading(block: str, text: str, kind: AuthorType) -> Field:
    """The name in its subfields; whole in `$a` if it would not read back from them."""
    if kind is AuthorType.BODY:
        tag, indicators = block + "10", "2 "
        top, *units = body_of(text)
        split = _punctuated(tag, indicators, [("a", top), *(("b", unit) for unit in units)], _BODY)
    elif kind is AuthorType.CONFERENCE:
        tag, indicators = block + "11", "2 "
        split = _punctuated(tag, indicators, [("a", text)], {})
    else:
        tag, indicators, person = block + "00", "0 " if kind in FORENAMES else "1 ", person_of(text)
        subfields = [
            ("a", ", ".join(filter(None, person[:2]))),
            ("q", person.fuller_form and f"({person.fuller_form})"),
            ("d", person.dates),
        ]
        split = _punctuated(tag, indicators, subfields, _PERSON)
    read = headings.name_of(split, tag, pieces(split.data))
    return split if read and read.text == text else Field.of(tag, indicators, [("a", guarded(text))])


def _filed(text: str, skip: int) -> tuple[str, str]:
    """The text and its non-filing indicator; with marks where no indicator can say it."""
    for count in (skip, skip + 1, skip + 2):  # a diacritic counts as a character
        if count <= 9 and split_marked(text, "", str(count))[1] == skip:
            return text, str(count)
    return marked(text, skip), "0"


def _uncounted(text: str, skip: int, language: str) -> str:
    """A title in a field that has no non-filing indicator."""
    return guarded(text if split_marked(text, language)[1] == skip else marked(text, skip, always=True))


def _punctuated(
    tag: str,
    indicators: str,
    subfields: Iterable[tuple[str, str]],
    separators: Mapping[str, str],
    final: str = ".",
) -> Field:
    present = [(code, text) for code, text in subfields if text]
    endings = [separators[code].rstrip() for code, _text in present[1:]] + [final]
    written = (
        (code.lower(), guarded(text, ending=ending)) for (code, text), ending in zip(present, endings, strict=False)
    )
    return Field.of(tag, indicators, written)


def _extended(field: Field, subfields: Iterable[tuple[str, str]]) -> Field:
    return Field.of(field.tag, field.data, [(code, text) for code, text in subfields if text])
