"""MARC-in-JSON: one record, an array of them, one to a line, or any of those inside an envelope."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate

from ils.core.i18n import _
from ils.marc.charsets.decoder import Decoder
from ils.marc.formats.draft import Draft, Unreadable, cut_short, is_data_tag
from ils.marc.formats.source import MAX_NESTING, MAX_RECORD_BYTES, Source, nested_too_deep
from ils.marc.record import Field, Record

# An object with a leader or fields, perhaps after a few small members such as an id.
_SMALL_MEMBER = rb'"[^"]{0,80}+"\s*+:\s*+(?:"[^"]{0,300}+"|[\w.+-]++|\{[^{}]{0,300}+\}|\[[^][{]{0,300}+\])\s*+,\s*+'
RECORD_START = re.compile(rb'\{\s*+(?:%b){0,8}?"(?:leader"\s*+:|fields"\s*+:\s*+\[)' % _SMALL_MEMBER)

_PARSER = json.JSONDecoder(strict=False, parse_int=str, parse_float=str, parse_constant=str)
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_DEPTH_CHANGE = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_NOT_BRACKETS = bytes(set(range(256)) - set(_DEPTH_CHANGE))
_PUNCTUATION = b"[], \t\r\n\0\x1a\x1e\xef\xbb\xbf"


def read(source: Source, decoder: Decoder) -> Iterator[Draft | Unreadable]:
    depth = 0  # of the arrays and envelopes around the records
    has_envelope = False
    if not source.find(RECORD_START):
        return
    while True:
        found = source.find(RECORD_START)
        between = source.take(found[0]) if found else source.take_rest()
        if not depth and depth_after(between) > 0 and found:
            has_envelope = b"{" in between
        stray = b"" if has_envelope else between.strip(_PUNCTUATION)
        depth += depth_after(between if has_envelope or not found else between.replace(stray, b""))
        if not found and depth > 0:
            yield cut_short(stray)
        elif stray:
            yield Unreadable(_("This is not a MARC-in-JSON record."), stray)
        if not found:
            return
        record = _next_record(source, decoder)
        yield record
        if isinstance(record, Unreadable) and not source.peek(1):
            return


def write(record: Record) -> str:
    fields = [{field.tag: _content(field)} for field in record.fields]
    return json.dumps({"leader": record.leader, "fields": fields}, ensure_ascii=False)


def _content(field: Field) -> object:
    if field.is_control and not is_data_tag(field.tag):
        return field.data
    subfields = [{code: value} for code, value in field.subfields()]
    return {"ind1": field.data[0], "ind2": field.data[1], "subfields": subfields}


def depth_after(data: bytes) -> int:
    """How many brackets the text leaves open. Too many at any point are refused."""
    brackets = _STRING.sub(b"", data).translate(None, _NOT_BRACKETS)
    depth = 0
    for depth in accumulate(map(_DEPTH_CHANGE.__getitem__, brackets)):
        if depth > MAX_NESTING:
            raise nested_too_deep()
    return depth


def _next_record(source: Source, decoder: Decoder) -> Draft | Unreadable:
    following = source.find(RECORD_START, 1)
    stretch = source.peek(following[0] if following else MAX_RECORD_BYTES)
    try:
        # Latin-1 makes the length in characters the length in bytes.
        parsed, length = _PARSER.raw_decode(stretch.decode("latin-1"))
        raw = stretch[:length]
        draft = Draft(raw)
        if not raw.isascii():
            text, draft.transcoded, draft.warnings = decoder.decode(raw)
            parsed = _PARSER.decode(text)
    except RecursionError:
        raise nested_too_deep() from None
    except ValueError:
        source.take(len(stretch))
        if not following and depth_after(stretch) > 0:
            return cut_short(stretch)
        return Unreadable(_("The record is not valid JSON."), stretch)

    source.take(length)
    try:
        _fill(draft, parsed)
    except TypeError:
        depth_after(raw)
        return Unreadable(_("This is not a MARC-in-JSON record."), raw)
    return draft


def _fill(draft: Draft, record: dict[str, object]) -> None:
    draft.leader = _text(record.get("leader"))
    for tag, content in _members(record.get("fields")):
        if isinstance(content, dict):
            subfields = [(code, _text(value)) for code, value in _members(content.get("subfields"))]
            draft.add_data(tag, (_text(content.get("ind1")), _text(content.get("ind2"))), subfields)
        else:
            draft.add_control(tag, _text(content))


def _members(objects: object) -> Iterator[tuple[str, object]]:
    """The names and values in a list of objects."""
    if not isinstance(objects, list | None):
        raise TypeError
    for member in objects or ():
        if not isinstance(member, dict):
            raise TypeError
        yield from member.items()


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    raise TypeError
