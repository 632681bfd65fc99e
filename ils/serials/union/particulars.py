"""What the union list says of a title, read from its MARC fields and written back to them, in both flavours."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ils.marc.describe import describe
from ils.marc.flavours import builders
from ils.marc.numbers import display, standard_number
from ils.marc.record import Field, Record
from ils.marc.summary import ClassNumber, Name, Summary, Title
from schema.terms.catalogue import AuthorType, Flavour, NumberKind, Part, Scheme, TitleKind

_HEIGHT = re.compile(r"(\d{1,3})(?:[.,]\d+)?(?:\s*[-x×]\s*[\d.,]+)?\s*cm")


@dataclass(frozen=True)
class _Places:
    coden: str
    abbreviation: str
    languages: str
    summaries: str
    physical: str
    size: str


_PLACES = {
    Flavour.MARC21: _Places("030", "210", "041", "b", "300", "c"),
    Flavour.UNIMARC: _Places("040", "531", "101", "d", "215", "d"),
}


@dataclass(frozen=True)
class Particulars:
    issn: str
    coden: str
    abbreviations: tuple[str, ...]
    """The preferred one first."""
    languages: tuple[str, ...]
    summaries: tuple[str, ...]
    subject_code: str
    subjects: tuple[str, ...]
    body: str
    height: int | None
    place: str
    publisher: str
    country: str
    dates: str


def particulars_of(marc: Record) -> Particulars:
    summary, places = describe(marc), _PLACES[marc.flavour]
    numbers = {each.kind: display(each.kind, each.number) for each in sorted(summary.numbers[::-1], key=_is_valid)}
    sizes = (_HEIGHT.search(field.data) for field in marc.tagged(places.physical))
    body = _issuing_body(summary)
    return Particulars(
        issn=numbers.get(NumberKind.ISSN, ""),
        coden=numbers.get(NumberKind.CODEN, ""),
        abbreviations=tuple(each.text for each in summary.other_titles if each.kind is TitleKind.ABBREVIATION),
        languages=_languages(marc, "a") or tuple(filter(None, [summary.language])),
        summaries=_languages(marc, places.summaries),
        subject_code=summary.classes[0].number if summary.classes else "",
        subjects=tuple(each.text for each in summary.subjects),
        body=body.text if body else "",
        height=next((int(size[1]) for size in sizes if size), None),
        place=summary.place,
        publisher=summary.publisher,
        country=summary.country,
        dates=dates_of(marc) or str(summary.year or ""),
    )


def _is_valid(number: tuple[object, object, bool]) -> bool:
    return number[2]


def _issuing_body(summary: Summary) -> Name | None:
    bodies = [name for name in summary.names if name.type is AuthorType.BODY]
    return min(bodies, key=lambda name: name.part is not Part.ISSUING_BODY, default=None)


def _languages(marc: Record, code: str) -> tuple[str, ...]:
    """Older records run several codes together."""
    texts = (text for field in marc.tagged(_PLACES[marc.flavour].languages) for text in field.values(code))
    return tuple(dict.fromkeys(each for text in texts for each in re.findall("[a-z]{3}", text.lower())))


def dates_of(marc: Record) -> str:
    """`1969-` or `1938-1968`, from the coded data."""
    general = marc.first("100")
    coded = marc.control("008")[7:15] if marc.flavour is Flavour.MARC21 else general.get("a")[9:17] if general else ""
    first, last = coded[:4], coded[4:]
    if not (first.isdigit() and int(first)):
        return ""
    return first if first == last else f"{first}-{last if last.isdigit() and last != '9999' else ''}"


def with_fields(marc: Record, goes: Callable[[Field], bool], new: Iterable[Field]) -> Record:
    """The new fields stand where the first that goes stood, or else in the order of tags."""
    fields, added = [field for field in marc.fields if not goes(field)], list(new)
    later = (at for at, field in enumerate(fields) if added and field.tag > added[0].tag)
    place = next((at for at, field in enumerate(marc.fields) if goes(field)), next(later, len(fields)))
    return replace(marc, fields=[*fields[:place], *added, *fields[place:]])


def _with_subfields(marc: Record, tag: str, codes: str, new: list[tuple[str, str]], indicators: str) -> Record:
    old = marc.first(tag)
    kept = [(code, text) for code, text in old.subfields() if code not in codes] if old else []
    subfields = sorted(kept + new, key=lambda subfield: subfield[0].isdigit() * "z" + subfield[0])
    made = [Field.of(tag, old.indicators if old else indicators, subfields)] if subfields else []
    return with_fields(marc, lambda field: field is old, made)


def with_particulars(marc: Record, wanted: Particulars) -> Record:
    """Only the fields of what differs are touched."""
    had, summary = particulars_of(marc), describe(marc)
    places, make = _PLACES[marc.flavour], builders(marc.flavour)
    if wanted.coden != had.coden:
        coden = filter(None, [standard_number(NumberKind.CODEN, wanted.coden)])
        marc = with_fields(marc, lambda field: field.tag == places.coden, map(make.number, coden))
    if wanted.abbreviations != had.abbreviations:
        titles = (Title(TitleKind.ABBREVIATION, text) for text in wanted.abbreviations)
        fields = [make.other_title(title, summary.language, has_author=False) for title in titles]
        marc = with_fields(marc, lambda field: field.tag == places.abbreviation, fields)
    if (wanted.languages, wanted.summaries) != (had.languages, had.summaries):
        codes = [("a", each) for each in wanted.languages] + [(places.summaries, each) for each in wanted.summaries]
        marc = _with_subfields(marc, places.languages, "a" + places.summaries, codes, "0 ")
    if wanted.height != had.height:
        size = [(places.size, f"{wanted.height} cm")] if wanted.height else []
        marc = _with_subfields(marc, places.physical, places.size, size, "  ")
    if wanted.body != had.body:
        old = _issuing_body(summary)
        named = [make.name(wanted.body, AuthorType.BODY, Part.ISSUING_BODY, main=False)] if wanted.body else []
        marc = with_fields(marc, lambda field: old is not None and field == old.source, named)
    if wanted.subject_code != had.subject_code:
        scheme = summary.classes[0].scheme if summary.classes else Scheme.DEWEY
        field = make.class_number(ClassNumber(scheme, wanted.subject_code or had.subject_code))
        first = marc.first(field.tag)
        marc = with_fields(marc, lambda each: each is first, [field] if wanted.subject_code else [])
    return marc
