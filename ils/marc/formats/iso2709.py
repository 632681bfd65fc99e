"""ISO 2709, the exchange format: a leader, a directory of fields, then their data.

Lengths and offsets are often wrong, since they count bytes and many programs count characters.
The terminators are seldom wrong, so they are trusted first.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import accumulate
from operator import itemgetter

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.marc.charsets.decoder import Decoder
from ils.marc.formats.canonical import LEADER_LENGTH
from ils.marc.formats.draft import Draft, Unreadable, cut_short
from ils.marc.formats.source import Source
from ils.marc.record import FIELD_END, Record

MAX_FIELD_BYTES = 9_999
MAX_BYTES = 99_999

# A leader, and the first entry of its directory.
RECORD_START = re.compile(rb"[\d ]{5}.{5}(?:22[\d ]{5}.{7}|..\d{5}...45..)\w{3}\d{9}", re.DOTALL)

_FIELD_END, _RECORD_END = b"\x1e", b"\x1d"
_ENTRY = 12
_ENTRY_AFTER_LEADER = re.compile(rb".{24}\w{3}\d{9}", re.DOTALL)
_STRETCH_END = re.compile(rb"\x1d|\d{5}[a-z]{2}...22\d{5}...45..\d{12}", re.DOTALL)  # or the next leader
_PADDING = b"\0\t\n\r\x1a\x1d\x1e \xef\xbb\xbf"


def read(source: Source, decoder: Decoder) -> Iterator[Draft | Unreadable]:
    while opening := source.peek(5):
        length = int(opening) if opening.isdigit() else 0
        raw = source.peek(length)
        if length > LEADER_LENGTH and raw.find(_RECORD_END) == length - 1:
            yield _parse(source.take(length), decoder, [])
        elif found := _salvage(source, decoder):
            yield found


def write(record: Record) -> bytes:
    fields = [(field.data + FIELD_END).encode() for field in record.fields]
    directory = []
    offset = 0
    for field, data in zip(record.fields, fields, strict=True):
        if len(data) > MAX_FIELD_BYTES:
            message = _("Field {tag} is over 9,999 bytes, too long for ISO 2709. Use MARCXML.", tag=field.tag)
            raise Invalid(message)
        directory.append(f"{field.tag}{len(data):04}{offset:05}")
        offset += len(data)
    base = LEADER_LENGTH + _ENTRY * len(fields) + 1
    length = base + offset + 1
    if length > MAX_BYTES:
        raise Invalid(_("The record is over 99,999 bytes, too long for ISO 2709. Use MARCXML."))
    head = f"{length:05}{record.leader[5:10]}22{base:05}{record.leader[17:20]}45{record.leader[22:]}"
    return b"".join([head.encode(), "".join(directory).encode(), _FIELD_END, *fields, _RECORD_END])


def _salvage(source: Source, decoder: Decoder) -> Draft | Unreadable | None:
    """Take the next stretch of a file in which lengths and terminators disagree; None if it is padding."""
    ahead = source.peek(256)
    if ahead[0] in _PADDING and not RECORD_START.match(ahead):
        padding = len(ahead) - len(ahead.lstrip(_PADDING))
        start = RECORD_START.search(ahead)  # blanks may stand for a leader's length
        source.take(min(padding, start.start()) if start else padding)
        return None

    end, ending = source.find(_STRETCH_END, 1) or (None, b"")
    is_terminated = ending == _RECORD_END
    raw = source.take_rest() if end is None else source.take(end + is_terminated)
    if not _ENTRY_AFTER_LEADER.match(raw) or _FIELD_END not in raw:
        if end is None and raw[:5].isdigit():
            return cut_short(raw)
        if _FIELD_END not in raw and not raw[:5].isdigit():
            return None  # stray bytes between records
        return Unreadable(_("The record has no leader and directory."), raw)

    missing = int(raw[:5]) - len(raw) if raw[:5].isdigit() else 0
    if is_terminated and missing > 0 and _is_rest_of_record(source.peek(missing)):
        return _parse(raw + source.take(missing), decoder, [])
    if is_terminated:
        return _parse(raw, decoder, [_("The record's stated length was wrong.")])
    whole = raw.rstrip(b"\r\n\x1a")
    found = _parse(whole + _RECORD_END, decoder, [_("The record had no terminator.")])
    if isinstance(found, Draft) and whole.endswith(_FIELD_END):
        return found
    return cut_short(raw) if end is None else Unreadable(_("The record breaks off before its end."), raw)


def _is_rest_of_record(data: bytes) -> bool:
    """Whether the terminator before these bytes was a stray one, inside a field."""
    return data.endswith(_FIELD_END + _RECORD_END) and not RECORD_START.search(data)


def _parse(raw: bytes, decoder: Decoder, warnings: list[str]) -> Draft | Unreadable:
    base = raw.find(_FIELD_END, LEADER_LENGTH) + 1
    head, body = raw[: max(base - 1, 0)].decode("latin-1"), raw[base:-1]
    leader, directory = head[:LEADER_LENGTH], head[LEADER_LENGTH:]
    tags = _tags_if_in_order(directory, body)
    if tags is None:
        leader, fields = _find_fields(head, body, warnings)
        if not fields:
            return Unreadable(_("The record's directory does not match its fields."), raw)
        tags = [tag for tag, _data in fields]
        if len(body) - sum(len(data) + 1 for _tag, data in fields) > 2:
            warnings.append(_("Text that the directory does not list was left out."))
        body = b"".join(data.replace(_FIELD_END, b"\0") + _FIELD_END for _tag, data in fields)

    text, transcoded, decoding_warnings = decoder.decode(body)
    values = text.split(FIELD_END)[:-1]
    if len(values) != len(tags):  # a multi-byte encoding, wrongly chosen, swallows terminators
        return Unreadable(_("The record is not in the encoding that was asked for."), raw)
    return Draft(raw, leader, tags, values, warnings + decoding_warnings, transcoded, body.isascii())


def _tags_if_in_order(directory: str, body: bytes) -> list[str] | None:
    """The tags, when the directory lists the fields as they follow each other: nearly always."""
    count, remainder = divmod(len(directory), _ENTRY)
    if remainder or not 1 < count < 1000 or body.count(_FIELD_END) != count or body[-1:] != _FIELD_END:
        return None
    tags_in, offsets_in = _columns(count)
    offsets = list(offsets_in(directory))
    return list(tags_in(directory)) if offsets == sorted(offsets) else None


@lru_cache(maxsize=200)
def _columns(count: int) -> tuple[Callable[[str], tuple[str, ...]], Callable[[str], tuple[str, ...]]]:
    """What cuts all the tags, and all the offsets, from a directory of this size in one call."""
    entries = range(0, count * _ENTRY, _ENTRY)
    return (
        itemgetter(*(slice(at, at + 3) for at in entries)),
        itemgetter(*(slice(at + 7, at + _ENTRY) for at in entries)),
    )


def _find_fields(head: str, body: bytes, warnings: list[str]) -> tuple[str, list[tuple[str, bytes]]]:
    """The leader and the fields of an irregular record, by the first reading that makes sense of it."""
    leader, directory = head[:LEADER_LENGTH], head[LEADER_LENGTH:]
    if fields := _by_directory(directory, body, "latin-1"):
        return leader, fields
    warnings.append(_("The directory did not match the fields, and was rebuilt."))
    if fields := _by_directory(directory, body, "utf-8") or _by_terminators(directory, body):
        return leader, fields
    # A leader that has lost or gained a few bytes; entries are then counted back from the end.
    length = (len(head) + _ENTRY // 2) % _ENTRY + LEADER_LENGTH - _ENTRY // 2
    return head[:length], _by_directory(head[length:], body, "latin-1")


def _by_directory(directory: str, body: bytes, counted_in: str) -> list[tuple[str, bytes]]:
    """The fields, if each entry points at a whole one. Latin-1 counts bytes, and UTF-8 characters."""
    if not re.fullmatch("(?:...[0-9]{9})++", directory):
        return []
    text = body.decode(counted_in, "surrogateescape")
    fields = []
    room = len(text)  # entries that overlap must not multiply the record
    for at in range(0, len(directory), _ENTRY):
        length, offset = int(directory[at + 3 : at + 7]), int(directory[at + 7 : at + _ENTRY])
        data = text[offset : offset + length]
        room -= length
        if room < 0 or len(data) != length or not data.endswith(FIELD_END):
            return []
        fields.append((directory[at : at + 3], data[:-1].encode(counted_in, "surrogateescape")))
    return fields


def _by_terminators(directory: str, body: bytes) -> list[tuple[str, bytes]]:
    """The fields paired with the entries in turn; none unless there are as many of each."""
    parts = body.removesuffix(_FIELD_END).split(_FIELD_END)
    if len(directory) == _ENTRY * len(parts):
        return [(directory[at * _ENTRY : at * _ENTRY + 3], part) for at, part in enumerate(parts)]
    # Some writers let the numbers of an oversize record spill out of their columns.
    fields = []
    at = 0
    for part, offset in zip(parts, accumulate((len(part) + 1 for part in parts), initial=0), strict=False):
        fields.append((directory[at : at + 3], part))
        at += 3 + len(f"{len(part) + 1:04}{offset:05}")
    return fields if at == len(directory) else []
