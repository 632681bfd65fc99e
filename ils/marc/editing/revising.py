"""A record as the guided form shows it, and the record once the form has been changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ils.marc import draft as areas
from ils.marc.describe import describe
from ils.marc.draft import BETWEEN, Draft, numbers_in, several
from ils.marc.editing import lists
from ils.marc.editing.coded import recode
from ils.marc.editing.series import held_series, write_series
from ils.marc.editing.splicing import (
    as_compared,
    copy_of,
    insert,
    is_punctuated,
    put,
    text_of,
    texts_of,
    with_subfield,
    with_subfields,
)
from ils.marc.editing.titles import starred, with_title
from ils.marc.marc21 import description as marc21
from ils.marc.marks import split_marked, typed
from ils.marc.numbers import as_written, standard_number
from ils.marc.punctuation import first, pieces, trimmed
from ils.marc.record import Field, Record
from schema.terms.catalogue import Flavour, NumberKind

_REPEATED = ("place", "publisher")


class _Area(NamedTuple):
    tags: tuple[str, ...]
    codes: Mapping[str, str]
    """The subfield for each line of the form."""
    order: str
    separators: Mapping[str, str] = {}


class _Layout(NamedTuple):
    title: _Area
    edition: _Area
    publication: _Area
    physical: _Area
    date: str
    numbers: Mapping[NumberKind, str]


_LAYOUTS = {
    Flavour.MARC21: _Layout(
        _Area(("245",), {"subtitle": "b", "responsibility": "c"}, "akfgnpshbc", marc21.TITLE),
        _Area(("250",), {"edition": "a"}, "ab", marc21.EDITION),
        _Area(("260", "264"), {"place": "a", "publisher": "b"}, "3abcefg", marc21.PUBLICATION),
        _Area(("300",), {"extent": "a", "illustrations": "b", "size": "c"}, "3afbce", marc21.PHYSICAL),
        "c",
        {NumberKind.ISBN: "020", NumberKind.ISSN: "022"},
    ),
    Flavour.UNIMARC: _Layout(
        _Area(("200",), {"subtitle": "e", "responsibility": "f"}, "abefg"),
        _Area(("205",), {"edition": "a"}, "abdfg"),
        _Area(("210", "214"), {"place": "a", "publisher": "c"}, "abcdefgh"),
        _Area(("215",), {"extent": "a", "illustrations": "c", "size": "d"}, "acde"),
        "d",
        {NumberKind.ISBN: "010", NumberKind.ISSN: "011"},
    ),
}
_PUBLISHERS = {"264": "1", "214": "0 "}
"""The second indicators that mean a publisher, and not a maker, a distributor or a copyright date."""


def _field_of(record: Record, area: _Area) -> Field | None:
    fitting = (f for f in record.tagged(*area.tags) if f.data[1:2] in _PUBLISHERS.get(f.tag, f.data[1:2]))
    return next(fitting, None)


def _own_title(record: Record, field: Field | None, code: str, language: str, skip: int) -> str:
    """One subfield's title. Its part numbers and names are not in the form."""
    marked = trimmed(first(pieces(field.data, record.flavour is Flavour.UNIMARC), code)) if field else ""
    text = split_marked(marked, language)[0]
    return text and starred(text, skip if skip < len(text) else 0, language)


def _number_fields(record: Record, kind: NumberKind) -> list[tuple[Field, str]]:
    fields = record.tagged(_LAYOUTS[record.flavour].numbers[kind])
    return [(field, number) for field in fields if (number := as_written(kind, field.get("a")))]


def _line(field: Field | None, name: str, code: str) -> str:
    return BETWEEN.join(texts_of(field, code)) if name in _REPEATED else text_of(field, code)


def draft_of(record: Record) -> Draft:
    layout, summary = _LAYOUTS[record.flavour], describe(record)
    texts = {
        name: _line(_field_of(record, area), name, code)
        for area in (layout.title, layout.edition, layout.publication, layout.physical)
        for name, code in area.codes.items()
    }
    for kind in layout.numbers:
        texts[kind] = "; ".join(dict.fromkeys(number for _field, number in _number_fields(record, kind)))
    if series := list(held_series(record, summary.language)):
        texts["series"], texts["series_number"] = series[0]
    title = record.first(*layout.title.tags)
    alone = Record(record.leader, [*record.tagged("008", "101"), *filter(None, [title])], record.flavour)
    return Draft(
        title=_own_title(record, title, "a", summary.language, describe(alone).title.skip),
        more_series=[str(each) for each in series[1:]],
        authors=lists.Authors(record).read(),
        classes=lists.Classes(record).read(),
        subjects=lists.Subjects(record).read(),
        notes=lists.Notes(record).read(),
        **summary.coded._asdict(),
        **texts,  # type: ignore[arg-type]
    )


def revised(record: Record, new: Draft) -> Record:
    """Raises `Invalid`, naming the line, for what no record could hold."""
    result, old, layout = copy_of(record), draft_of(record), _LAYOUTS[record.flavour]
    changed = {
        name
        for name in Draft.__slots__
        if isinstance(value := getattr(new, name), str) and as_compared(value) != as_compared(getattr(old, name) or "")
    }
    if "title" in changed:
        _set_title(result, new)
    for area in (layout.title, layout.edition, layout.publication, layout.physical):
        for name in (name for name in area.codes if name in changed):
            _set(result, area, name, area.codes[name], getattr(new, name))
    if old.year != new.year:
        _set_date(result, old.year, new.year)
    for kind in changed.intersection(layout.numbers):
        _set_numbers(result, NumberKind(kind), numbers_in(getattr(new, kind)))
    if changed & {"series", "series_number"} or list(old.more_series) != list(new.more_series):
        write_series(result, old, new)
    for kind_of_list, was, wanted in (
        (lists.Authors, old.authors, areas.typed_authors(new)),
        (lists.Classes, old.classes, new.classes),
        (lists.Subjects, old.subjects, new.subjects),
        (lists.Notes, old.notes, new.notes),
    ):
        if list(was) != list(wanted):
            kind_of_list(result).write(wanted)  # type: ignore[arg-type]
    if changed & {"nature", "genre", "language", "country"} or (old.year, old.frequency) != (new.year, new.frequency):
        recode(result, describe(record).coded, areas.coded_data(new))
    return result


def _set(record: Record, area: _Area, name: str, code: str, line: str) -> None:
    field, tag = _field_of(record, area), area.tags[-1 if record.flavour is Flavour.MARC21 else 0]
    blank = Field(tag, " " + _PUBLISHERS.get(tag, " "))
    separators = area.separators if is_punctuated(record) else None
    if name in _REPEATED:
        put(record, field, with_subfields(field or blank, code, several(line), area.order, separators))
    else:
        put(record, field, with_subfield(field or blank, code, typed(line), area.order, separators))


def _set_title(record: Record, new: Draft) -> None:
    area = _LAYOUTS[record.flavour].title
    [model] = areas.title_fields(replace(new, subtitle="", responsibility=""), record.flavour)
    field = record.first(*area.tags)
    put(record, field, with_title(field, model, "a", area.order) if field else model)


def _set_date(record: Record, old: int | None, new: int | None) -> None:
    layout = _LAYOUTS[record.flavour]
    date = text_of(_field_of(record, layout.publication), layout.date)
    amended = date.replace(str(old), str(new), 1) if old and new and str(old) in date else str(new or "")
    _set(record, layout.publication, "year", layout.date, amended)


def _set_numbers(record: Record, kind: NumberKind, wanted: list[str]) -> None:
    """A number that goes gives its field to one that comes, so that a mended one keeps its qualifier and price."""
    held = _number_fields(record, kind)
    known, staying = {number for _field, number in held}, {as_written(kind, text) for text in wanted}
    fresh = [text for text in dict.fromkeys(wanted) if as_written(kind, text) not in known]
    for field in (field for field, number in held if number not in staying):
        same = [text for text in fresh if standard_number(kind, text) == standard_number(kind, field.get("a"))]
        if successor := next(iter(same or fresh), None):
            fresh.remove(successor)
            put(record, field, _renumbered(field, kind, _number_field(kind, successor, record.flavour)))
        else:
            put(record, field, with_subfield(field, "a", "") if field.values("yz") else None)
    insert(record, [_number_field(kind, text, record.flavour) for text in fresh])


def _number_field(kind: NumberKind, text: str, flavour: Flavour) -> Field:
    return areas.number_fields(Draft("", isbn=text) if kind is NumberKind.ISBN else Draft("", issn=text), flavour)[0]


def _renumbered(field: Field, kind: NumberKind, model: Field) -> Field:
    [(code, number)] = model.subfields()
    subfields, text = field.subfields(), field.get("a")
    written = as_written(kind, text)
    subfields[subfields.index(("a", text))] = (code, text.replace(written, number, 1) if written in text else number)
    return Field.of(field.tag, field.indicators, subfields)
