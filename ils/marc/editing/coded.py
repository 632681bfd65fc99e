"""Changing a record's coded data, position by position."""

from datetime import date
from typing import NamedTuple

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.describe import describe
from ils.marc.editing.splicing import put, with_subfield
from ils.marc.flavours import assembled, builders
from ils.marc.record import Field, Record
from ils.marc.summary import CONTINUING, Coded
from schema.terms.catalogue import Flavour, Genre

LEADER = "LDR"
_ANY_DAY = date(2000, 1, 1)


class Span(NamedTuple):
    """Positions in the leader, a control field, or the `$a` of a coded field."""

    tag: str
    start: int
    end: int
    but: tuple[int, ...] = ()


class _Places(NamedTuple):
    year: Span
    date_type: Span
    last_year: Span
    kind: tuple[Span, ...]
    """Nature, genre and frequency. The form of item and the mark of an official publication are not ours."""


_PLACES = {
    Flavour.MARC21: _Places(
        Span("008", 7, 11),
        Span("008", 6, 7),
        Span("008", 11, 15),
        (Span("008", 18, 35, but=(23, 28)), Span("006", 0, 18)),
    ),
    Flavour.UNIMARC: _Places(
        Span("100", 9, 13),
        Span("100", 8, 9),
        Span("100", 13, 17),
        (Span("105", 0, 13), Span("110", 0, 11), Span("135", 0, 13)),
    ),
}
_TYPE_AND_LEVEL = Span(LEADER, 6, 8)


def recode(record: Record, old: Coded, new: Coded) -> None:
    was, wanted = (_model(coded, record.flavour) for coded in (old, new))
    places = _PLACES[record.flavour]
    if old.year != new.year:
        _copy(record, wanted, places.year)
    if (old.nature in CONTINUING) != (new.nature in CONTINUING):
        _copy(record, wanted, places.last_year)
    _copy(record, wanted, places.date_type, unless_as_in=was)
    if old.language != new.language:
        _set_language(record, wanted, old.language, new.language)
    if old.country != new.country:
        _set_country(record, wanted, new.country)
    if old[:3] != new[:3]:
        _set_kind(record, was, wanted, new)


def _model(coded: Coded, flavour: Flavour) -> Record:
    return assembled(coded, builders(flavour).coded_fields(coded, _ANY_DAY), flavour)


def _set_code(record: Record, tag: str, code: str, value: str, blank: str = "  ") -> None:
    field = record.first(tag)
    put(record, field, with_subfield(field or Field(tag, blank), code, value))


def _set_language(record: Record, wanted: Record, old: str, new: str) -> None:
    if record.flavour is Flavour.UNIMARC:
        _set_code(record, "101", "a", new or "und", "0 ")
        return
    _copy(record, wanted, Span("008", 35, 38))
    if old and (listed := record.first("041")) and listed.get("a").lower().startswith(old):
        _set_code(record, "041", "a", new + listed.get("a")[3:])


def _set_country(record: Record, wanted: Record, new: str) -> None:
    if record.flavour is Flavour.UNIMARC:
        _set_code(record, "102", "a", new)
        return
    _copy(record, wanted, Span("008", 15, 18))
    listed = record.first("044")
    if listed and listed.get("a"):
        _set_code(record, "044", "a", wanted.control("008")[15:18].strip())
    if wanted.first("044") or (listed and listed.get("c")):
        _set_code(record, "044", "c", new)


def _set_kind(record: Record, was: Record, wanted: Record, new: Coded) -> None:
    """The positions that say it, if that is enough; else all those whose meaning depends on it."""
    spans = (_TYPE_AND_LEVEL, *_PLACES[record.flavour].kind)
    same_layout = record.flavour is Flavour.UNIMARC or was.leader[6:8] == wanted.leader[6:8]
    for narrowly in (True, False) if same_layout else (False,):
        for span in spans:
            _copy(record, wanted, span, unless_as_in=was if narrowly else None)
        if describe(record).coded[:3] == new[:3]:
            return
    if describe(record).genre is Genre.THESIS is not new.genre:
        message = _("The record has a thesis note. Remove that in the MARC editor to give it another genre.")
        raise Invalid(message, argument="genre")


def _codes(record: Record, tag: str) -> str | None:
    if tag == LEADER:
        return record.leader
    field = record.first(tag)
    return None if field is None else field.data if field.is_control else field.get("a")


def _copy(record: Record, wanted: Record, span: Span, *, unless_as_in: Record | None = None) -> None:
    own, new = _codes(record, span.tag), _codes(wanted, span.tag)
    usual = (_codes(unless_as_in, span.tag) if unless_as_in else None) or ""
    field = record.first(span.tag)
    if new is None:
        if field and unless_as_in is None and _is_about_kind(field):
            put(record, field, None)
        return
    places = [at for at in range(span.start, span.end) if usual[at : at + 1] != new[at] and at not in span.but]
    if not places:
        return
    if own is None:
        put(record, None, wanted.first(span.tag))
        return
    if field and span.tag == "006" and own[:1] != new[:1]:  # only the first is read
        record.fields = [each for each in record.fields if (each.tag, each.data[:1]) != ("006", new[:1])]
        record.fields.insert(record.fields.index(field), Field("006", new))
        return
    codes = "".join(new[at] if at in places else code for at, code in enumerate(own.ljust(len(new))))
    if field is None:
        record.leader = codes
    elif field.is_control:
        put(record, field, Field(field.tag, codes))
    else:
        rest = [(code, value) for code, value in field.subfields() if code != "a"]
        put(record, field, Field.of(field.tag, field.indicators, [("a", codes), *rest]))


def _is_about_kind(field: Field) -> bool:
    """A 006 for a computer file or a map says something that the form does not."""
    return field.tag != "006" or field.data[:1] in ("a", "s")
