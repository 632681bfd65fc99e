"""A record as the guided form shows it, and the record once the form has been changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ils.core.folding import fold
from ils.marc import draft as areas
from ils.marc.describe import describe
from ils.marc.draft import Draft
from ils.marc.editing import lists
from ils.marc.editing.coded import recode
from ils.marc.editing.links import STATEMENT_TAGS, linking_fields, without_link
from ils.marc.editing.splicing import (
    as_compared,
    copy_of,
    insert,
    is_correction,
    is_punctuated,
    put,
    text_of,
    with_subfield,
)
from ils.marc.marc21 import description as marc21
from ils.marc.marc21.links import STATEMENT
from ils.marc.marks import split_marked, split_typed, typed
from ils.marc.numbers import as_written
from ils.marc.punctuation import first, pieces, trimmed
from ils.marc.record import Field, Record
from ils.marc.summary import Link
from schema.terms.catalogue import Flavour, NumberKind, Relation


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
    statement: _Area


_LAYOUTS = {
    Flavour.MARC21: _Layout(
        _Area(("245",), {"subtitle": "b", "responsibility": "c"}, "akfgnpshbc", marc21.TITLE),
        _Area(("250",), {"edition": "a"}, "ab", marc21.EDITION),
        _Area(("260", "264"), {"place": "a", "publisher": "b"}, "3abcefg", marc21.PUBLICATION),
        _Area(("300",), {"extent": "a", "illustrations": "b", "size": "c"}, "3afbce", marc21.PHYSICAL),
        "c",
        {NumberKind.ISBN: "020", NumberKind.ISSN: "022"},
        _Area(STATEMENT_TAGS[Flavour.MARC21], {}, "atnpxv", STATEMENT),
    ),
    Flavour.UNIMARC: _Layout(
        _Area(("200",), {"subtitle": "e", "responsibility": "f"}, "abefg"),
        _Area(("205",), {"edition": "a"}, "abdfg"),
        _Area(("210", "214"), {"place": "a", "publisher": "c"}, "abcdefgh"),
        _Area(("215",), {"extent": "a", "illustrations": "c", "size": "d"}, "acde"),
        "d",
        {NumberKind.ISBN: "010", NumberKind.ISSN: "011"},
        _Area(STATEMENT_TAGS[Flavour.UNIMARC], {}, "atdefhixv"),
    ),
}
_PUBLISHERS = {"264": "1", "214": "0 "}
"""The second indicators that mean a publisher, and not a maker, a distributor or a copyright date."""


def _field_of(record: Record, area: _Area) -> Field | None:
    fitting = (f for f in record.tagged(*area.tags) if f.data[1:2] in _PUBLISHERS.get(f.tag, f.data[1:2]))
    return next(fitting, None)


def _starred(text: str, skip: int, language: str) -> str:
    """With `*` wherever the form would otherwise file it differently."""
    return f"{text[:skip]}*{text[skip:]}" if skip or split_typed(text, language) != (text, 0) else text


def _own_title(record: Record, field: Field | None, code: str, language: str, skip: int) -> str:
    """One subfield's title. Its part numbers and names are not in the form."""
    marked = trimmed(first(pieces(field.data, record.flavour is Flavour.UNIMARC), code)) if field else ""
    text = split_marked(marked, language)[0]
    return text and _starred(text, skip if skip < len(text) else 0, language)


def _number_field(record: Record, kind: NumberKind) -> Field | None:
    fields = record.tagged(_LAYOUTS[record.flavour].numbers[kind])
    return next((field for field in fields if as_written(kind, field.get("a"))), None)


def _series_of(record: Record) -> tuple[Field, Link] | None:
    """The first statement, or failing that the first established series."""
    series = [pair for pair in linking_fields(record) if pair[1].relation is Relation.SERIES and pair[1].title]
    return min(series, key=lambda pair: pair[0].tag not in STATEMENT_TAGS[record.flavour], default=None)


def draft_of(record: Record) -> Draft:
    layout, summary = _LAYOUTS[record.flavour], describe(record)
    texts = {
        name: text_of(_field_of(record, area), code)
        for area in (layout.title, layout.edition, layout.publication, layout.physical)
        for name, code in area.codes.items()
    }
    for kind in layout.numbers:
        texts[kind] = as_written(kind, field.get("a")) if (field := _number_field(record, kind)) else ""
    if series := _series_of(record):
        link = series[1]
        texts |= {"series": _starred(link.title, link.skip, summary.language), "series_number": link.numbering}
    title = record.first(*layout.title.tags)
    alone = Record(record.leader, [*record.tagged("008", "101"), *filter(None, [title])], record.flavour)
    return Draft(
        title=_own_title(record, title, "a", summary.language, describe(alone).title.skip),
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
            _set(result, area, area.codes[name], typed(getattr(new, name)))
    if old.year != new.year:
        _set_date(result, old.year, new.year)
    for kind in changed.intersection(layout.numbers):
        _set_number(result, NumberKind(kind), new)
    if changed & {"series", "series_number"}:
        _set_series(result, new, title_changed="series" in changed)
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


def _set(record: Record, area: _Area, code: str, text: str) -> None:
    field, tag = _field_of(record, area), area.tags[-1 if record.flavour is Flavour.MARC21 else 0]
    blank = Field(tag, " " + _PUBLISHERS.get(tag, " "))
    separators = area.separators if is_punctuated(record) else None
    put(record, field, with_subfield(field or blank, code, text, area.order, separators))


def _with_title(field: Field, model: Field, code: str, order: str) -> Field:
    """The model's title, with its marks or its count of characters that do not file."""
    marked = trimmed(model.get("t") or model.get("a"))
    changed = with_subfield(field, code, marked, order) or field
    counts = field.tag in ("245", "440", "830") and model.tag in ("245", "830")
    second = model.data[1] if counts else " " if field.tag == "200" and field.data[1] > "1" else field.data[1]
    return Field(field.tag, changed.data[0] + second + changed.data[2:])


def _set_title(record: Record, new: Draft) -> None:
    area = _LAYOUTS[record.flavour].title
    [model] = areas.title_fields(replace(new, subtitle="", responsibility=""), record.flavour)
    field = record.first(*area.tags)
    put(record, field, _with_title(field, model, "a", area.order) if field else model)


def _set_date(record: Record, old: int | None, new: int | None) -> None:
    layout = _LAYOUTS[record.flavour]
    date = text_of(_field_of(record, layout.publication), layout.date)
    amended = date.replace(str(old), str(new), 1) if old and new and str(old) in date else str(new or "")
    _set(record, layout.publication, layout.date, amended)


def _set_number(record: Record, kind: NumberKind, new: Draft) -> None:
    """The qualifier and the price beside the number stay."""
    field = _number_field(record, kind)
    alone = Draft("", isbn=new.isbn) if kind is NumberKind.ISBN else Draft("", issn=new.issn)
    model = next(iter(areas.number_fields(alone, record.flavour)), None)
    if field is None or model is None:
        put(record, field, model or (with_subfield(field, "a", "") if field and field.values("yz") else None))
        return
    [(code, number)] = model.subfields()
    subfields, text = field.subfields(), field.get("a")
    written = as_written(kind, text)
    amended = text.replace(written, number, 1) if written in text else number
    subfields[subfields.index(("a", text))] = (code, amended)
    put(record, field, Field.of(field.tag, field.indicators, subfields))


def _set_series(record: Record, new: Draft, *, title_changed: bool) -> None:
    models, held = areas.series_fields(new, record.flavour), _series_of(record)
    if held is None:
        insert(record, models)
        return
    old, area = held[1], _LAYOUTS[record.flavour].statement
    series = [(field, link) for field, link in linking_fields(record) if link.relation is Relation.SERIES]
    is_pair = len(series) == 2 and len(describe(Record(record.leader, [*dict(series)], record.flavour)).links) == 1
    own = [(field, link) for field, link in series if is_pair or fold(link.title) == fold(old.title)]
    if title_changed and not (models and is_correction(old.title, new.series) and not new.series_control):
        for _field, link in own:
            record.fields = without_link(record, link).fields
        insert(record, models)
        return
    for field, link in own:
        changed = field
        if title_changed and fold(link.title) == fold(old.title):
            model = models[0] if field.tag in ("490", "225") else models[-1]
            changed = _with_title(field, model, "t" if field.get("t") else "a", area.order)
        if as_compared(new.series_number) != as_compared(old.numbering):
            separators = area.separators if is_punctuated(record) else None
            changed = with_subfield(changed, "v", typed(new.series_number), area.order, separators) or changed
        put(record, field, changed)
