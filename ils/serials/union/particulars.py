"""What the union list says of a title, read from its MARC fields and written back to them, in both flavours."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ils.marc.describe import describe
from ils.marc.editing.splicing import copy_of, insert, is_punctuated, put, with_subfield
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
    valid_first = sorted(summary.numbers, key=lambda each: not each.valid)
    numbers = {each.kind: display(each.kind, each.number) for each in reversed(valid_first)}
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


def _replace_all(marc: Record, tag: str, fields: Iterable[Field]) -> None:
    marc.fields = [field for field in marc.fields if field.tag != tag]
    insert(marc, fields)


def with_particulars(original: Record, wanted: Particulars) -> Record:
    """Only the fields of what differs are touched."""
    marc, had, summary = copy_of(original), particulars_of(original), describe(original)
    places, make = _PLACES[marc.flavour], builders(marc.flavour)
    if wanted.coden != had.coden:
        _replace_all(
            marc, places.coden, map(make.number, filter(None, [standard_number(NumberKind.CODEN, wanted.coden)]))
        )
    if wanted.abbreviations != had.abbreviations:
        titles = (Title(TitleKind.ABBREVIATION, text) for text in wanted.abbreviations)
        _replace_all(marc, places.abbreviation, (make.other_title(each, "", has_author=False) for each in titles))
    if (wanted.languages, wanted.summaries) != (had.languages, had.summaries):
        old = marc.first(places.languages)
        codes = [("a", each) for each in wanted.languages] + [(places.summaries, each) for each in wanted.summaries]
        codes += [pair for pair in old.subfields() if pair[0] not in ("a", places.summaries)] if old else []
        put(marc, old, Field.of(places.languages, old.indicators if old else "0 ", codes) if codes else None)
    if wanted.height != had.height:
        old, size = marc.first(places.physical), f"{wanted.height} cm" if wanted.height else ""
        separators = {places.size: " ;"} if is_punctuated(marc) else None
        put(marc, old, with_subfield(old or Field(places.physical, "  "), places.size, size, "abcde", separators))
    if wanted.body != had.body:
        body = _issuing_body(summary)
        new = make.name(wanted.body, AuthorType.BODY, Part.ISSUING_BODY, main=False) if wanted.body else None
        put(marc, body.source if body and body.source in marc.fields else None, new)
    if wanted.subject_code != had.subject_code:
        scheme = summary.classes[0].scheme if summary.classes else Scheme.DEWEY
        field = make.class_number(ClassNumber(scheme, wanted.subject_code or had.subject_code))
        put(marc, marc.first(field.tag), field if wanted.subject_code else None)
    return marc
